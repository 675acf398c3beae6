package fletcher.pde.internal.mesh;

import fletcher.krylov.space.Communicator;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Predicate;

/**
 * A uniform grid on an interval, rectangle or box, which stores nothing for a node or a cell.
 *
 * <p>Nodes and cubes (intervals in 1D, squares in 2D) are numbered with x fastest. Each cube is cut
 * into the d! simplices around its main diagonal: a simplex walks from the cube's lowest node to
 * its highest along the axes in one order, its <em>shape</em>. Cell c has cube {@code c / d!} and
 * shape {@code c % d!}.
 */
public final class Box implements Geometry {
  private static final String AXES = "xyz";
  private static final List<String> SIDES =
      List.of("left", "right", "bottom", "top", "back", "front");
  private static final int[][][] WALKS = {
    {{0}}, {{0, 1}, {1, 0}}, {{0, 1, 2}, {0, 2, 1}, {1, 0, 2}, {1, 2, 0}, {2, 0, 1}, {2, 1, 0}}
  };

  private final double[] lower;
  private final double[] upper;
  private final int[] cells;
  private final int[][] walks;
  private final int[][] offsets;
  private final Names<Predicate<double[]>> regions;
  private final Names<Function<Slab, Facets>> boundaries;

  /** Makes a grid from each axis's two ends and number of cubes. */
  public Box(double[] lower, double[] upper, int[] cells) {
    this(
        lower.clone(),
        upper.clone(),
        cells.clone(),
        new Names<>("region", Map.of()),
        sides(cells.length));
  }

  private Box(
      double[] lower,
      double[] upper,
      int[] cells,
      Names<Predicate<double[]>> regions,
      Names<Function<Slab, Facets>> boundaries) {
    check(lower, upper, cells);
    this.lower = lower;
    this.upper = upper;
    this.cells = cells;
    this.regions = regions;
    this.boundaries = boundaries;
    walks = WALKS[cells.length - 1];
    offsets = new int[walks.length][cells.length + 1];
    for (int shape = 0; shape < walks.length; shape++) {
      for (int k = 0; k < cells.length; k++) {
        offsets[shape][k + 1] = offsets[shape][k] + stride(walks[shape][k]);
      }
    }
  }

  private static void check(double[] lower, double[] upper, int[] cells) {
    double nodes = 1;
    for (int axis = 0; axis < cells.length; axis++) {
      char name = AXES.charAt(axis);
      if (cells[axis] < 1) {
        throw new IllegalArgumentException(
            "cells along " + name + " must be at least 1, not " + cells[axis]);
      }
      double step = (upper[axis] - lower[axis]) / cells[axis];
      double largest = Math.max(Math.abs(lower[axis]), Math.abs(upper[axis]));
      if (!Double.isFinite(step) || step <= 2 * Math.ulp(largest)) {
        throw new IllegalArgumentException(
            name
                + "Min and "
                + name
                + "Max must be finite, ascending and far enough apart for "
                + cells[axis]
                + " cells, not "
                + lower[axis]
                + " and "
                + upper[axis]);
      }
      nodes *= cells[axis] + 1.0;
    }
    if (nodes > Integer.MAX_VALUE) {
      throw new IllegalArgumentException(
          "cells " + Arrays.toString(cells) + " give more than " + Integer.MAX_VALUE + " nodes");
    }
  }

  private static Names<Function<Slab, Facets>> sides(int dimension) {
    var sides = new LinkedHashMap<String, Function<Slab, Facets>>();
    for (int side = 0; side < 2 * dimension; side++) {
      int axis = side / 2;
      boolean high = side % 2 == 1;
      sides.put(SIDES.get(side), slab -> slab.side(axis, high));
    }
    return new Names<>("boundary", sides);
  }

  /** Returns the number of cubes along an axis, which is 0 beyond the dimension. */
  public int cells(int axis) {
    return axis < cells.length ? cells[axis] : 0;
  }

  /** Returns the number of nodes along an axis, which is 1 beyond the dimension. */
  public int nodes(int axis) {
    return cells(axis) + 1;
  }

  /** Returns the difference between the numbers of two neighbouring nodes along an axis. */
  public int stride(int axis) {
    return axis == 0 ? 1 : axis == 1 ? nodes(0) : nodes(0) * nodes(1);
  }

  /** Returns the distance between neighbouring nodes along an axis. */
  public double spacing(int axis) {
    return (upper[axis] - lower[axis]) / cells[axis];
  }

  /** Returns the coordinate of the i-th node along an axis; both ends are exact. */
  public double position(int axis, int i) {
    return i == cells[axis]
        ? upper[axis]
        : lower[axis] + (upper[axis] - lower[axis]) * i / cells[axis];
  }

  /** Returns the number of cells in a cube: 1, 2 or 6. */
  public int shapeCount() {
    return walks.length;
  }

  /** Returns the axis along which a shape walks from corner k to corner k + 1. */
  public int step(int shape, int k) {
    return walks[shape][k];
  }

  /** Returns the number of a shape's corner minus that of its cube's lowest node. */
  int offset(int shape, int corner) {
    return offsets[shape][corner];
  }

  /** Returns the lowest node of a cube. This holds for the local numbers of a slab too. */
  int lowestNode(int cube) {
    int row = cube / cells[0];
    return cells.length < 3 ? cube + row : cube + row + row / cells[1] * nodes(0);
  }

  @Override
  public int dimension() {
    return cells.length;
  }

  @Override
  public int nodeCount() {
    return nodes(0) * nodes(1) * nodes(2);
  }

  @Override
  public long cellCount() {
    long count = shapeCount();
    for (int n : cells) {
      count *= n;
    }
    return count;
  }

  @Override
  public double coordinate(int node, int axis) {
    return position(axis, node / stride(axis) % nodes(axis));
  }

  @Override
  public int corner(long cell, int corner) {
    return lowestNode((int) (cell / shapeCount())) + offsets[(int) (cell % shapeCount())][corner];
  }

  @Override
  public double lower(int axis) {
    return lower[axis];
  }

  @Override
  public double upper(int axis) {
    return upper[axis];
  }

  @Override
  public List<String> regionNames() {
    return regions.list();
  }

  @Override
  public List<String> boundaryNames() {
    return boundaries.list();
  }

  Predicate<double[]> region(String name) {
    return regions.get(name);
  }

  Function<Slab, Facets> boundary(String name) {
    return boundaries.get(name);
  }

  @Override
  public Box withRegion(String name, Predicate<double[]> test) {
    return new Box(lower, upper, cells, regions.with(name, test), boundaries);
  }

  @Override
  public Box withBoundary(String name, Predicate<double[]> test) {
    return new Box(
        lower, upper, cells, regions, boundaries.with(name, slab -> Selection.facets(slab, test)));
  }

  @Override
  public Box refined() {
    int[] doubled =
        Arrays.stream(cells).map(n -> (int) Math.min(2L * n, Integer.MAX_VALUE)).toArray();
    return new Box(lower, upper, doubled, regions, boundaries);
  }

  /** Halves each number of cubes, rounding up, while all of them are at least 4. */
  @Override
  public Optional<Geometry> coarser() {
    if (Arrays.stream(cells).anyMatch(n -> n < 4)) {
      return Optional.empty();
    }
    int[] halved = Arrays.stream(cells).map(n -> (n + 1) / 2).toArray();
    return Optional.of(new Box(lower, upper, halved, regions, boundaries));
  }

  @Override
  public Optional<double[]> nearbyBoundaryPoint(double[] outside) {
    var point = new double[cells.length];
    for (int axis = 0; axis < point.length; axis++) {
      point[axis] = Math.max(lower[axis], Math.min(upper[axis], outside[axis]));
      if (!(Math.abs(point[axis] - outside[axis]) <= Rim.REACH * spacing(axis))) {
        return Optional.empty();
      }
    }
    return Optional.of(point);
  }

  @Override
  public long locate(double[] point, double[] weights) {
    int dimension = cells.length;
    long cube = 0;
    for (int axis = dimension - 1; axis >= 0; axis--) {
      double slack = Simplex.slack(lower[axis], upper[axis]);
      if (!(point[axis] >= lower[axis] - slack && point[axis] <= upper[axis] + slack)) {
        return -1;
      }
      double t = Math.max(0, (point[axis] - lower[axis]) / spacing(axis));
      int i = Math.min((int) t, cells[axis] - 1);
      cube = cube * cells[axis] + i;
      weights[axis] = Math.min(1, t - i);
    }
    // The cell walks the axes in descending order of the point's fractions within the cube.
    int shape = 0;
    while (!descends(walks[shape], weights)) {
      shape++;
    }
    double first = weights[walks[shape][0]];
    double second = dimension > 1 ? weights[walks[shape][1]] : 0;
    double third = dimension > 2 ? weights[walks[shape][2]] : 0;
    weights[0] = 1 - first;
    weights[1] = first - second;
    if (dimension > 1) {
      weights[2] = second - third;
    }
    if (dimension > 2) {
      weights[3] = third;
    }
    return cube * shapeCount() + shape;
  }

  private static boolean descends(int[] walk, double[] fractions) {
    for (int k = 1; k < walk.length; k++) {
      if (fractions[walk[k - 1]] < fractions[walk[k]]) {
        return false;
      }
    }
    return true;
  }

  @Override
  public int maxRanks() {
    return nodes(cells.length - 1);
  }

  @Override
  public Slab local(Communicator communicator) {
    return new Slab(this, communicator);
  }
}

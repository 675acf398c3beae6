package fletcher.pde.internal.mesh;

import fletcher.krylov.space.Communicator;
import fletcher.krylov.space.Space;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** An unstructured mesh of any dimension, held whole by this process. A {@link Draft} makes one. */
public final class Triangulation implements Geometry {
  private final int dimension;
  private final double[] coordinates;
  private final int[] cells;
  private final boolean ordered;
  private final Facets boundary;
  private final Names<BitSet> regions;
  private final Names<Facets> boundaries;
  private final @Nullable Triangulation parent;
  private final double[] lower;
  private final double[] upper;
  private @Nullable CellTree tree;
  private @Nullable Rim rim;

  Triangulation(
      int dimension,
      double[] coordinates,
      int[] cells,
      boolean ordered,
      Facets boundary,
      Names<BitSet> regions,
      Names<Facets> boundaries,
      @Nullable Triangulation parent) {
    this.dimension = dimension;
    this.coordinates = coordinates;
    this.cells = cells;
    this.ordered = ordered;
    this.boundary = boundary;
    this.regions = regions;
    this.boundaries = boundaries;
    this.parent = parent;
    lower = Arrays.copyOf(coordinates, dimension);
    upper = lower.clone();
    for (int axis = 0; axis < dimension; axis++) {
      measure(axis);
    }
  }

  private void measure(int axis) {
    double least = lower[axis];
    double most = least;
    for (int i = axis; i < coordinates.length; i += dimension) {
      least = coordinates[i] < least ? coordinates[i] : least;
      most = coordinates[i] > most ? coordinates[i] : most;
    }
    lower[axis] = least;
    upper[axis] = most;
  }

  @Override
  public int dimension() {
    return dimension;
  }

  @Override
  public int nodeCount() {
    return coordinates.length / dimension;
  }

  @Override
  public long cellCount() {
    return cells.length / (dimension + 1);
  }

  @Override
  public double coordinate(int node, int axis) {
    return coordinates[node * dimension + axis];
  }

  @Override
  public int corner(long cell, int corner) {
    return cells[(int) cell * (dimension + 1) + corner];
  }

  /** Returns the coordinates of one node after another. The caller must not change them. */
  double[] coordinates() {
    return coordinates;
  }

  /** Returns the corners of all cells, ascending within each. The caller must not change them. */
  int[] corners() {
    return cells;
  }

  /** Says whether nodes with close numbers are known to be close in space. */
  boolean isOrdered() {
    return ordered;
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

  BitSet region(String name) {
    return regions.get(name);
  }

  Facets boundary() {
    return boundary;
  }

  Facets boundary(String name) {
    return boundaries.get(name);
  }

  @Override
  public Triangulation withRegion(String name, Predicate<double[]> test) {
    Names<BitSet> more = regions.with(name, Selection.cells(whole(), test));
    return new Triangulation(
        dimension,
        coordinates,
        cells,
        ordered,
        boundary,
        more,
        boundaries,
        parent == null ? null : parent.withRegion(name, test));
  }

  @Override
  public Triangulation withBoundary(String name, Predicate<double[]> test) {
    Names<Facets> more = boundaries.with(name, Selection.facets(whole(), test));
    return new Triangulation(
        dimension,
        coordinates,
        cells,
        ordered,
        boundary,
        regions,
        more,
        parent == null ? null : parent.withBoundary(name, test));
  }

  /** Returns some of the nodes and cells, with their part of the regions and boundaries. */
  Triangulation piece(
      double[] points,
      int[] corners,
      Function<BitSet, BitSet> cellsOf,
      Function<Facets, Facets> facetsOf) {
    return new Triangulation(
        dimension,
        points,
        corners,
        ordered,
        facetsOf.apply(boundary),
        regions.map(cellsOf),
        boundaries.map(facetsOf),
        null);
  }

  private LocalMesh whole() {
    return local(Space.ofThreads(1).communicator());
  }

  @Override
  public Triangulation refined() {
    return new Subdivision(this).draft().buildFiner(this);
  }

  /** Returns the mesh that this one was refined from, or else a new {@link Decimation}. */
  @Override
  public Optional<Geometry> coarser() {
    return parent != null ? Optional.of(parent) : Decimation.of(this).map(Geometry.class::cast);
  }

  @Override
  public long locate(double[] point, double[] weights) {
    return tree(slack()).locate(point, weights);
  }

  /** Refining makes no curve rounder, so the first mesh's facets decide what is near. */
  @Override
  public synchronized Optional<double[]> nearbyBoundaryPoint(double[] outside) {
    if (parent != null) {
      return parent.nearbyBoundaryPoint(outside);
    }
    if (rim == null) {
      rim = newRim();
    }
    return rim.nearest(outside, Rim.REACH, facet -> true);
  }

  Rim newRim() {
    return new Rim(dimension, coordinates, cells, boundary);
  }

  /** The slack is that of the whole mesh, so it is the same in every call. */
  synchronized CellTree tree(double slack) {
    if (tree == null) {
      tree = new CellTree(this, slack);
    }
    return tree;
  }

  @Override
  public int maxRanks() {
    return nodeCount();
  }

  @Override
  public LocalMesh local(Communicator communicator) {
    return new Subdomain(
        this, communicator, new Partition(this, communicator.size()).share(communicator.rank()));
  }
}

package fletcher.pde.internal.inverse.lattice;

import fletcher.krylov.space.Communicator;
import fletcher.krylov.space.Space;
import fletcher.pde.internal.halo.Halo;
import fletcher.pde.internal.matrix.Layout;
import fletcher.pde.internal.mesh.Box;
import fletcher.pde.internal.mesh.Slab;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.IntStream;

/**
 * The unknowns of one grid in 2D or 3D, and their division among ranks.
 *
 * <p>Along an axis with m unknowns the indices run from 1 to m. Indices 0 and m + 1 are padding,
 * which stands for the boundary and holds zero. A <em>line</em> runs along x. It is named by its
 * <em>layer</em>, the index along the last axis, and its <em>row</em>, which is the index along y
 * in 3D and 0 in 2D. Each rank owns a range of layers.
 */
public final class Lattice {
  /** The layers of its neighbours that a rank keeps, enough to smooth without asking again. */
  public static final int GHOST_LAYERS = 5;

  /** Stands for an axis where the values belong to nodes, not to the edges along an axis. */
  public static final int NODES = -1;

  /** Work on one line; {@code first} tells that this thread has done no line before. */
  @FunctionalInterface
  public interface LineTask {
    void run(int layer, int row, boolean first);
  }

  private final Space space;

  private final int[] counts;
  private final int[] origin;

  /** The first layer of each rank, and then the number of layers. */
  private final int[] starts;

  private final int rank;

  private final Map<List<Integer>, Halo> halos = new HashMap<>();

  private Lattice(Space space, int[] counts, int[] origin, int[] starts) {
    this.space = space;
    this.counts = counts;
    this.origin = origin;
    this.starts = starts;
    starts[0] = 0;
    starts[starts.length - 1] = counts[counts.length - 1] + 2;
    rank = starts.length == 2 ? 0 : space.communicator().rank();
  }

  /** Returns the lattice of a layout that is a whole box but for some sides. Collective. */
  public static Optional<Lattice> of(Space space, Layout layout) {
    if (!(layout.mesh() instanceof Slab slab) || slab.dimension() < 2) {
      return Optional.empty();
    }
    Box box = slab.geometry();
    int dimension = box.dimension();
    double[] touched = touchedSides(slab, layout);
    var counts = new int[dimension];
    var origin = new int[dimension];
    long size = 1;
    for (int axis = 0; axis < dimension; axis++) {
      origin[axis] = -(int) touched[2 * axis];
      counts[axis] = box.nodes(axis) - 2 - origin[axis] + (int) touched[2 * axis + 1];
      size *= counts[axis];
    }
    if (size == 0 || size != layout.globalSize()) {
      return Optional.empty();
    }
    var starts = new int[slab.communicator().size() + 1];
    Arrays.setAll(starts, r -> slab.firstLayerOf(r) - origin[dimension - 1]);
    return Optional.of(new Lattice(space, counts, origin, starts));
  }

  /** Returns 1 for each side, low then high along each axis, where the layout has a node. */
  private static double[] touchedSides(Slab slab, Layout layout) {
    Box box = slab.geometry();
    var touched = new double[2 * box.dimension()];
    int length = box.nodes(0);
    for (int start = 0; start < slab.nodeCount(); start += length) {
      touched[0] = layout.contains(start) ? 1 : touched[0];
      touched[1] = layout.contains(start + length - 1) ? 1 : touched[1];
      for (int axis = 1; axis < box.dimension(); axis++) {
        int index = slab.globalNode(start) / box.stride(axis) % box.nodes(axis);
        if ((index == 0 || index == box.cells(axis)) && layout.count(start, start + length) > 0) {
          touched[2 * axis + (index == 0 ? 0 : 1)] = 1;
        }
      }
    }
    slab.communicator().max(touched, touched.length);
    return touched;
  }

  /** Returns the lattice of the even indices along one axis. */
  public Lattice coarsened(int axis) {
    int[] halved = counts.clone();
    halved[axis] /= 2;
    int[] layers = Arrays.stream(starts).map(s -> axis == lastAxis() ? (s + 1) / 2 : s).toArray();
    return new Lattice(space, halved, origin, layers);
  }

  /** Returns the same lattice as one that every rank holds whole. */
  public Lattice gathered() {
    return new Lattice(space, counts, origin, new int[2]);
  }

  public Space space() {
    return space;
  }

  public int dimension() {
    return counts.length;
  }

  public int lastAxis() {
    return counts.length - 1;
  }

  /** Returns the number of unknowns along an axis. */
  public int count(int axis) {
    return counts[axis];
  }

  /** Returns the finest lattice's index 0 as a node index of the box: −1 if that side is free. */
  public int origin(int axis) {
    return origin[axis];
  }

  /** Returns the number of unknowns on all ranks. */
  public long globalSize() {
    return (long) layerSize() * counts[lastAxis()];
  }

  /** Returns the number of unknowns in a layer. */
  public int layerSize() {
    return counts[0] * (lastRow() - firstRow() + 1);
  }

  /** Returns the number of unknowns that this rank owns. */
  public int size() {
    return layerSize() * ownedLayers(rank);
  }

  /** Returns the length of a padded line. */
  public int width() {
    return counts[0] + 2;
  }

  /** Returns the length that holds the even indices of a padded line, or the odd ones. */
  public int halfWidth() {
    return counts[0] / 2 + 2;
  }

  /** Returns the number of rows in a layer, with the padding. */
  public int rows() {
    return dimension() == 3 ? counts[1] + 2 : 1;
  }

  public int firstRow() {
    return dimension() == 3 ? 1 : 0;
  }

  public int lastRow() {
    return dimension() == 3 ? counts[1] : 0;
  }

  /** Returns by how many layers a step along an axis moves. */
  public int layerStep(int axis) {
    return axis == lastAxis() ? 1 : 0;
  }

  /** Returns by how many rows a step along an axis moves. */
  public int rowStep(int axis) {
    return axis == 1 && dimension() == 3 ? 1 : 0;
  }

  /** Returns whether a line has unknowns, or edges along an axis that start at it and reach one. */
  public boolean holds(int layer, int row, int axis) {
    return layer >= 1 - layerStep(axis)
        && layer <= counts[lastAxis()]
        && row >= firstRow() - rowStep(axis)
        && row <= lastRow();
  }

  public int rank() {
    return rank;
  }

  /** Returns the number of ranks that share the layers. */
  public int ranks() {
    return starts.length - 1;
  }

  public Communicator communicator() {
    return space.communicator();
  }

  /** Returns the first layer of a rank, which may be padding. */
  public int start(int rank) {
    return starts[rank];
  }

  /** Returns the first layer of unknowns that this rank owns. */
  public int firstLayer() {
    return Math.max(1, starts[rank]);
  }

  /** Returns one past the last layer of unknowns that this rank owns. */
  public int endLayer() {
    return firstLayer() + ownedLayers(rank);
  }

  /** Returns how many layers of unknowns a rank owns. */
  public int ownedLayers(int rank) {
    int end = Math.min(starts[rank + 1], counts[lastAxis()] + 1);
    return Math.max(0, end - Math.max(1, starts[rank]));
  }

  /** Returns how many layers every rank can give to its neighbours, up to the ghost layers. */
  public int ghostLayers() {
    int layers = GHOST_LAYERS;
    for (int r = 0; r < ranks() && ranks() > 1; r++) {
      layers = Math.min(layers, ownedLayers(r));
    }
    return layers;
  }

  /**
   * Returns the exchange of {@code depth} layers with the ranks below and above. They are read at
   * the start and just before {@code end} of the owned values, and arrive with the lower first.
   */
  Halo halo(int depth, int valuesPerLayer, int end) {
    int count = depth * valuesPerLayer;
    int[] neighbours =
        IntStream.of(rank - 1, rank + 1).filter(r -> r >= 0 && r < ranks()).toArray();
    return halos.computeIfAbsent(
        List.of(count, end),
        key ->
            new Halo(
                communicator(),
                neighbours,
                ends(neighbours, count, end),
                ends(neighbours, count, 2 * count)));
  }

  private int[][] ends(int[] neighbours, int count, int end) {
    return Arrays.stream(neighbours)
        .mapToObj(
            r ->
                (r < rank ? IntStream.range(0, count) : IntStream.range(end - count, end))
                    .toArray())
        .toArray(int[][]::new);
  }

  /** Runs a loop over the owned layers of unknowns, counted from 0, on all threads. */
  public void forLayers(Space.Loop loop) {
    space.forRange(ownedLayers(rank), 4 * layerSize(), loop);
  }

  /**
   * Visits the owned lines, padding included, and {@code ghosts} layers of each neighbour, on all
   * threads. Each thread asks for its own task, which can therefore hold scratch lines.
   */
  public void forLines(int ghosts, Supplier<LineTask> tasks) {
    int first = Math.max(0, starts[rank] - ghosts);
    int end = Math.min(starts[ranks()], starts[rank + 1] + ghosts);
    space.forRange(
        end - first,
        4 * layerSize(),
        (part, from, to) -> {
          LineTask task = tasks.get();
          for (int layer = first + from; layer < first + to; layer++) {
            for (int row = 0; row < rows(); row++) {
              task.run(layer, row, layer == first + from && row == 0);
            }
          }
        });
  }

  /** Returns whether a condition holds on any rank that shares the layers. */
  public boolean any(boolean condition) {
    return ranks() > 1 ? space.any(condition) : condition;
  }
}

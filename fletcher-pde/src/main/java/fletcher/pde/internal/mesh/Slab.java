package fletcher.pde.internal.mesh;

import fletcher.krylov.space.Communicator;
import fletcher.pde.internal.halo.Halo;
import java.util.BitSet;
import java.util.stream.IntStream;
import java.util.stream.LongStream;

/**
 * One rank's share of a {@link Box}: whole layers of nodes along the last axis, with one ghost
 * layer towards each neighbour. The local nodes and cells are numbered like a box of just those
 * layers.
 */
public final class Slab implements LocalMesh {
  private final Box box;
  private final Communicator communicator;
  private final int lastAxis;
  private final int layerSize;
  private final int cellsPerLayer;
  private final int firstLayer;
  private final int layerCount;
  private final int ownedFrom;
  private final int ownedTo;
  private final Halo halo;

  Slab(Box box, Communicator communicator) {
    this.box = box;
    this.communicator = communicator;
    if (communicator.size() > box.maxRanks()) {
      throw new IllegalArgumentException(
          communicator.size()
              + " ranks cannot share a mesh with "
              + box.maxRanks()
              + " layers of nodes; use fewer ranks or more cells");
    }
    lastAxis = box.dimension() - 1;
    layerSize = box.stride(lastAxis);
    ownedFrom = firstLayerOf(communicator.rank());
    ownedTo = firstLayerOf(communicator.rank() + 1);
    firstLayer = Math.max(0, ownedFrom - 1);
    layerCount = Math.min(ownedTo, box.cells(lastAxis)) + 1 - firstLayer;
    long perLayer = box.cellCount() / box.cells(lastAxis);
    if (perLayer * (layerCount - 1) > Integer.MAX_VALUE) {
      throw new IllegalArgumentException(
          "a mesh of "
              + box.cellCount()
              + " cells needs more than "
              + communicator.size()
              + " ranks");
    }
    cellsPerLayer = (int) perLayer;
    halo = connect();
  }

  private Halo connect() {
    int rank = communicator.rank();
    int[] neighbours =
        IntStream.of(rank - 1, rank + 1).filter(r -> r >= 0 && r < communicator.size()).toArray();
    var sent = new int[neighbours.length][];
    var received = new int[neighbours.length][];
    for (int i = 0; i < neighbours.length; i++) {
      sent[i] = nodesOfLayer(neighbours[i] < rank ? ownedFrom : ownedTo - 1);
      received[i] = nodesOfLayer(neighbours[i] < rank ? ownedFrom - 1 : ownedTo);
    }
    return new Halo(communicator, neighbours, sent, received);
  }

  private int[] nodesOfLayer(int layer) {
    int first = (layer - firstLayer) * layerSize;
    return IntStream.range(first, first + layerSize).toArray();
  }

  /** Returns the first layer that a rank owns; one past the last rank gives the total. */
  public int firstLayerOf(int rank) {
    return (int) ((long) rank * box.nodes(lastAxis) / communicator.size());
  }

  /** Returns the index in the box of the first local layer, which is a ghost except on rank 0. */
  public int firstLayer() {
    return firstLayer;
  }

  /** Returns the number of local layers, ghosts included. */
  public int layerCount() {
    return layerCount;
  }

  /** Returns the number of nodes in a layer. */
  public int layerSize() {
    return layerSize;
  }

  @Override
  public Box geometry() {
    return box;
  }

  @Override
  public Communicator communicator() {
    return communicator;
  }

  @Override
  public int nodeCount() {
    return layerCount * layerSize;
  }

  @Override
  public int firstOwned() {
    return (ownedFrom - firstLayer) * layerSize;
  }

  @Override
  public int ownedCount() {
    return (ownedTo - ownedFrom) * layerSize;
  }

  @Override
  public int globalNode(int node) {
    return node + firstLayer * layerSize;
  }

  @Override
  public int firstGlobalNode(int rank) {
    return firstLayerOf(rank) * layerSize;
  }

  @Override
  public double coordinate(int node, int axis) {
    return box.coordinate(globalNode(node), axis);
  }

  @Override
  public int cellCount() {
    return (layerCount - 1) * cellsPerLayer;
  }

  @Override
  public int firstOwnedCell() {
    return (ownedFrom - firstLayer) * cellsPerLayer;
  }

  @Override
  public int localCell(long globalCell) {
    long cell = globalCell - (long) firstLayer * cellsPerLayer;
    return cell >= 0 && cell < cellCount() ? (int) cell : -1;
  }

  @Override
  public long globalCell(int cell) {
    return cell + (long) firstLayer * cellsPerLayer;
  }

  @Override
  public CellFinder finder(boolean anyCell) {
    return (point, weights) -> localCell(box.locate(point, weights));
  }

  @Override
  public int corner(int cell, int corner) {
    int shapes = box.shapeCount();
    return box.lowestNode(cell / shapes) + box.offset(cell % shapes, corner);
  }

  @Override
  public void corners(int first, int count, int[] nodes) {
    int shapes = box.shapeCount();
    int width = lastAxis + 2;
    int cube = first / shapes;
    int shape = first % shapes;
    int lowest = box.lowestNode(cube);
    int leftInRow = box.cells(0) - cube % box.cells(0);
    for (int i = 0; i < count; i++) {
      for (int k = 0; k < width; k++) {
        nodes[i * width + k] = lowest + box.offset(shape, k);
      }
      if (++shape == shapes) {
        shape = 0;
        cube++;
        lowest++;
        if (--leftInRow == 0) {
          lowest = box.lowestNode(cube);
          leftInRow = box.cells(0);
        }
      }
    }
  }

  @Override
  public BitSet region(String name) {
    return Selection.cells(this, box.region(name));
  }

  @Override
  public Facets boundary() {
    var all = new Facets(LongStream.empty());
    for (int axis = 0; axis <= lastAxis; axis++) {
      all = all.union(side(axis, false)).union(side(axis, true));
    }
    return all;
  }

  @Override
  public Facets boundary(String name) {
    return box.boundary(name).apply(this);
  }

  /**
   * A cell has a facet on its cube's high side if it walks along that axis first, and on the low
   * side if it does so last.
   */
  Facets side(int axis, boolean high) {
    int[] cubes = {1, 1, 1};
    for (int a = 0; a <= lastAxis; a++) {
      cubes[a] = a == lastAxis ? layerCount - 1 : box.cells(a);
    }
    int index = (high ? box.cells(axis) - 1 : 0) - (axis == lastAxis ? firstLayer : 0);
    if (index < 0 || index >= cubes[axis]) {
      return new Facets(LongStream.empty());
    }
    int stride = axis == 0 ? 1 : axis == 1 ? cubes[0] : cubes[0] * cubes[1];
    int count = cubes[0] * cubes[1] * cubes[2] / cubes[axis];
    LongStream.Builder codes = LongStream.builder();
    for (int i = 0; i < count; i++) {
      int cube = (i / stride * cubes[axis] + index) * stride + i % stride;
      for (int shape = 0; shape < box.shapeCount(); shape++) {
        if (box.step(shape, high ? 0 : lastAxis) == axis) {
          codes.add(Facets.code(cube * box.shapeCount() + shape, high ? 0 : lastAxis + 1));
        }
      }
    }
    return new Facets(codes.build());
  }

  @Override
  public Halo halo() {
    return halo;
  }
}

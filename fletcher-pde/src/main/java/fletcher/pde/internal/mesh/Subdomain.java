package fletcher.pde.internal.mesh;

import fletcher.krylov.space.Communicator;
import fletcher.pde.internal.halo.Halo;
import java.util.Arrays;
import java.util.BitSet;
import java.util.TreeMap;
import java.util.stream.IntStream;
import java.util.stream.LongStream;

/**
 * One rank's share of a {@link Triangulation}: an equal part of the node numbers, which {@link
 * Bisection} has made a compact piece of the domain.
 */
final class Subdomain implements LocalMesh {
  private final Triangulation whole;
  private final Communicator communicator;
  private final int width;
  private final int ownedFrom;
  private final int ownedTo;

  /** The global numbers of the ghosts, ascending. */
  private final int[] ghosts;

  private final int firstOwned;

  /** The global numbers of the local cells that lower ranks own, ascending. */
  private final int[] ghostCells;

  private final int cellsFrom;
  private final int cellsTo;
  private final int[] corners;
  private final Halo halo;

  Subdomain(Triangulation whole, Communicator communicator) {
    this.whole = whole;
    this.communicator = communicator;
    if (communicator.size() > whole.maxRanks()) {
      throw new IllegalArgumentException(
          communicator.size()
              + " ranks cannot share a mesh of "
              + whole.nodeCount()
              + " nodes; use fewer ranks or a finer mesh");
    }
    width = whole.dimension() + 1;
    ownedFrom = firstGlobalNode(communicator.rank());
    ownedTo = firstGlobalNode(communicator.rank() + 1);
    cellsFrom = firstCellFrom(ownedFrom);
    cellsTo = firstCellFrom(ownedTo);
    ghostCells = IntStream.range(0, cellsFrom).filter(this::touchesOwned).toArray();
    if (communicator.size() == 1) {
      corners = whole.corners();
      ghosts = new int[0];
      firstOwned = 0;
    } else {
      corners = new int[cellCount() * width];
      Arrays.setAll(corners, i -> whole.corner(globalCell(i / width), i % width));
      ghosts = Arrays.stream(corners).filter(node -> !owns(node)).sorted().distinct().toArray();
      firstOwned = (int) Arrays.stream(ghosts).filter(node -> node < ownedFrom).count();
      Arrays.setAll(corners, i -> localNode(corners[i]));
    }
    halo = connect();
  }

  /** Returns the first global cell whose lowest node is this one or a later one. */
  private int firstCellFrom(int node) {
    int low = 0;
    int high = (int) whole.cellCount();
    while (low < high) {
      int middle = (low + high) >>> 1;
      if (whole.corner(middle, 0) < node) {
        low = middle + 1;
      } else {
        high = middle;
      }
    }
    return low;
  }

  private boolean owns(int globalNode) {
    return globalNode >= ownedFrom && globalNode < ownedTo;
  }

  private boolean touchesOwned(int globalCell) {
    for (int k = 0; k < width; k++) {
      if (owns(whole.corner(globalCell, k))) {
        return true;
      }
    }
    return false;
  }

  private int localNode(int globalNode) {
    if (owns(globalNode)) {
      return globalNode - ownedFrom + firstOwned;
    }
    return Arrays.binarySearch(ghosts, globalNode) + (globalNode < ownedFrom ? 0 : ownedCount());
  }

  private int globalCell(int cell) {
    return cell < ghostCells.length ? ghostCells[cell] : cell - ghostCells.length + cellsFrom;
  }

  /** A cell with another rank's node is local there too, so that rank needs our nodes of it. */
  private Halo connect() {
    var shared = new TreeMap<Integer, BitSet>();
    for (int i = 0; ghosts.length > 0 && i < corners.length; i++) {
      int global = globalNode(corners[i]);
      if (!owns(global)) {
        BitSet nodes = shared.computeIfAbsent(ownerOf(global), rank -> new BitSet());
        for (int k = 0; k < width; k++) {
          nodes.set(corner(i / width, k));
        }
      }
    }
    int[] neighbours = shared.keySet().stream().mapToInt(Integer::intValue).toArray();
    int[][] sent =
        shared.values().stream()
            .map(nodes -> ownedBy(communicator.rank(), nodes))
            .toArray(int[][]::new);
    int[][] received =
        shared.entrySet().stream()
            .map(e -> ownedBy(e.getKey(), e.getValue()))
            .toArray(int[][]::new);
    return new Halo(communicator, neighbours, sent, received);
  }

  private int[] ownedBy(int rank, BitSet nodes) {
    return nodes.stream().filter(node -> ownerOf(globalNode(node)) == rank).toArray();
  }

  private int ownerOf(int globalNode) {
    return (int) (((globalNode + 1L) * communicator.size() - 1) / whole.nodeCount());
  }

  @Override
  public Geometry geometry() {
    return whole;
  }

  @Override
  public Communicator communicator() {
    return communicator;
  }

  @Override
  public int nodeCount() {
    return ownedCount() + ghosts.length;
  }

  @Override
  public int firstOwned() {
    return firstOwned;
  }

  @Override
  public int ownedCount() {
    return ownedTo - ownedFrom;
  }

  @Override
  public int globalNode(int node) {
    if (node < firstOwned) {
      return ghosts[node];
    }
    int global = node - firstOwned + ownedFrom;
    return global < ownedTo ? global : ghosts[node - ownedCount()];
  }

  @Override
  public int firstGlobalNode(int rank) {
    return (int) ((long) rank * whole.nodeCount() / communicator.size());
  }

  @Override
  public double coordinate(int node, int axis) {
    return whole.coordinate(globalNode(node), axis);
  }

  @Override
  public int cellCount() {
    return ghostCells.length + cellsTo - cellsFrom;
  }

  @Override
  public int firstOwnedCell() {
    return ghostCells.length;
  }

  @Override
  public int localCell(long globalCell) {
    if (globalCell >= cellsFrom) {
      return globalCell < cellsTo ? (int) globalCell - cellsFrom + ghostCells.length : -1;
    }
    return Math.max(-1, Arrays.binarySearch(ghostCells, (int) globalCell));
  }

  @Override
  public int corner(int cell, int corner) {
    return corners[cell * width + corner];
  }

  @Override
  public void corners(int first, int count, int[] nodes) {
    System.arraycopy(corners, first * width, nodes, 0, count * width);
  }

  @Override
  public BitSet region(String name) {
    var cells = new BitSet(cellCount());
    whole.region(name).stream().map(this::localCell).filter(cell -> cell >= 0).forEach(cells::set);
    return cells;
  }

  @Override
  public Facets boundary() {
    return localPart(whole.boundary());
  }

  @Override
  public Facets boundary(String name) {
    return localPart(whole.boundary(name));
  }

  private Facets localPart(Facets facets) {
    LongStream.Builder codes = LongStream.builder();
    for (int facet = 0; facet < facets.count(); facet++) {
      int cell = localCell(facets.cell(facet));
      if (cell >= 0) {
        codes.add(Facets.code(cell, facets.opposite(facet)));
      }
    }
    return new Facets(codes.build());
  }

  @Override
  public Halo halo() {
    return halo;
  }
}

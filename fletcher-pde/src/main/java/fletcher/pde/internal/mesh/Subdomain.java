package fletcher.pde.internal.mesh;

import fletcher.krylov.space.Communicator;
import fletcher.pde.internal.halo.Halo;
import java.util.Arrays;
import java.util.BitSet;
import java.util.TreeMap;

/** A rank's {@link Share} of an unstructured mesh, joined to those of its neighbours. */
final class Subdomain implements LocalMesh {
  private final Geometry whole;
  private final Communicator communicator;
  private final Share share;
  private final Triangulation piece;
  private final int dimension;
  private final int width;
  private final double[] coordinates;
  private final int[] corners;
  private final int firstOwned;
  private final int ownedCount;
  private final Halo halo;

  Subdomain(Geometry whole, Communicator communicator, Share share) {
    this.whole = whole;
    this.communicator = communicator;
    this.share = share;
    piece = share.piece();
    dimension = piece.dimension();
    width = dimension + 1;
    coordinates = piece.coordinates();
    corners = piece.corners();
    firstOwned = share.firstOwned();
    ownedCount = share.ownedCount();
    halo = connect();
  }

  private boolean owns(int node) {
    return node >= firstOwned && node < firstOwned + ownedCount;
  }

  /** A cell with another rank's node is local there too, so that rank needs our nodes of it. */
  private Halo connect() {
    var shared = new TreeMap<Integer, BitSet>();
    for (int i = 0; ownedCount < nodeCount() && i < corners.length; i++) {
      if (!owns(corners[i])) {
        BitSet nodes = shared.computeIfAbsent(ownerOf(corners[i]), rank -> new BitSet());
        Arrays.stream(corners, i - i % width, i - i % width + width).forEach(nodes::set);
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
    return nodes.stream().filter(node -> ownerOf(node) == rank).toArray();
  }

  private int ownerOf(int node) {
    return Partition.ownerOf(globalNode(node), communicator.size(), whole.nodeCount());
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
  public int dimension() {
    return dimension;
  }

  @Override
  public int nodeCount() {
    return ownedCount + share.ghosts().length;
  }

  @Override
  public int firstOwned() {
    return firstOwned;
  }

  @Override
  public int ownedCount() {
    return ownedCount;
  }

  @Override
  public int globalNode(int node) {
    return owns(node) ? node - firstOwned + share.ownedFrom() : share.globalNode(node);
  }

  @Override
  public int firstGlobalNode(int rank) {
    return Partition.firstNode(rank, communicator.size(), whole.nodeCount());
  }

  @Override
  public double coordinate(int node, int axis) {
    return coordinates[node * dimension + axis];
  }

  @Override
  public int cellCount() {
    return (int) piece.cellCount();
  }

  @Override
  public int firstOwnedCell() {
    return share.ghostCells().length;
  }

  @Override
  public int localCell(long globalCell) {
    return share.localCell(globalCell);
  }

  @Override
  public long globalCell(int cell) {
    return share.globalCell(cell);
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
  public CellFinder finder(boolean anyCell) {
    double slack = whole.slack();
    CellFinder search = (point, weights) -> piece.tree(slack).locate(point, weights);
    return anyCell ? new Walk(piece, search) : search;
  }

  @Override
  public BitSet region(String name) {
    return (BitSet) piece.region(name).clone();
  }

  @Override
  public Facets boundary() {
    return piece.boundary();
  }

  @Override
  public Facets boundary(String name) {
    return piece.boundary(name);
  }

  @Override
  public Halo halo() {
    return halo;
  }
}

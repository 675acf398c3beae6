package fletcher.pde.internal.space;

import fletcher.pde.internal.element.Basis;
import fletcher.pde.internal.halo.Halo;
import fletcher.pde.internal.matrix.NodeMap;
import fletcher.pde.internal.mesh.LocalMesh;
import java.util.Arrays;
import java.util.BitSet;

/**
 * Numbers the nodes of any basis. A node belongs to the lowest vertex of its place, and so to that
 * vertex's rank. The nodes follow their vertices' order: the vertex itself, then its edges, then
 * its cells. That order is the same on any number of ranks, and keeps neighbours close in memory.
 */
final class DofMap implements NodeMap {
  private final LocalMesh mesh;
  private final int degree;
  private final int[] places;

  /** Node k of cell c is at {@code c * places.length + k}. */
  private final int[] table;

  /** For each node, one of its indices in the table. */
  private final int[] witness;

  private final int firstOwned;
  private final int ownedCount;
  private final Halo halo;

  DofMap(LocalMesh mesh, Basis basis) {
    this.mesh = mesh;
    degree = basis.degree();
    places = basis.places(mesh.dimension() + 1);
    if ((long) mesh.cellCount() * places.length + mesh.nodeCount() > Integer.MAX_VALUE) {
      throw new IllegalArgumentException(
          "%s on %s cells needs more ranks".formatted(basis, mesh.geometry().cellCount()));
    }
    table = new int[mesh.cellCount() * places.length];
    int[] firstNode = number();
    witness = new int[firstNode[mesh.nodeCount()]];
    for (int index = 0; index < table.length; index++) {
      witness[table[index]] = index;
    }
    firstOwned = firstNode[mesh.firstOwned()];
    ownedCount = firstNode[mesh.firstOwned() + mesh.ownedCount()] - firstOwned;
    halo = connect();
  }

  /** Fills the table, and returns the first node of each vertex. */
  private int[] number() {
    var start = new int[mesh.nodeCount() + 1];
    for (int index = 0; index < table.length; index++) {
      start[lowestVertex(index) + 1]++;
    }
    Arrays.parallelPrefix(start, Integer::sum);
    var listed = new long[table.length];
    int[] next = start.clone();
    for (int index = 0; index < table.length; index++) {
      listed[next[lowestVertex(index)]++] = ((long) key(index) << Integer.SIZE) | index;
    }
    var firstNode = new int[start.length];
    int count = 0;
    for (int vertex = 0; vertex < mesh.nodeCount(); vertex++) {
      Arrays.sort(listed, start[vertex], start[vertex + 1]);
      for (int i = start[vertex]; i < start[vertex + 1]; i++) {
        if (i == start[vertex] || listed[i] >> Integer.SIZE != listed[i - 1] >> Integer.SIZE) {
          count++;
        }
        table[(int) listed[i]] = count - 1;
      }
      firstNode[vertex + 1] = count;
    }
    return firstNode;
  }

  /** The corners of a cell ascend, so the first of a place is its lowest. */
  private int lowestVertex(int index) {
    return mesh.corner(index / places.length, firstCorner(placeAt(index)));
  }

  /** Tells apart the nodes of one vertex: by their cell, or by the other end of their edge. */
  private int key(int index) {
    int cell = index / places.length;
    return Integer.bitCount(placeAt(index)) > mesh.dimension()
        ? mesh.nodeCount() + cell
        : mesh.corner(cell, lastCorner(placeAt(index)));
  }

  /** A cell with a vertex of another rank is local there too, so that rank has all its nodes. */
  private Halo connect() {
    int[] neighbours = mesh.halo().neighbours();
    var sent = new int[neighbours.length][];
    var received = new int[neighbours.length][];
    for (int i = 0; i < neighbours.length; i++) {
      int from = mesh.firstGlobalNode(neighbours[i]);
      int to = mesh.firstGlobalNode(neighbours[i] + 1);
      var theirs = new BitSet();
      for (int vertex = 0; vertex < mesh.nodeCount(); vertex++) {
        theirs.set(vertex, mesh.globalNode(vertex) >= from && mesh.globalNode(vertex) < to);
      }
      BitSet shared = nodesAround(theirs);
      sent[i] =
          shared.stream().filter(n -> n >= firstOwned && n < firstOwned + ownedCount).toArray();
      received[i] = shared.stream().filter(n -> theirs.get(lowestVertex(witness[n]))).toArray();
    }
    return new Halo(mesh.communicator(), neighbours, sent, received);
  }

  private BitSet nodesAround(BitSet vertices) {
    var nodes = new BitSet();
    for (int cell = 0; cell < mesh.cellCount(); cell++) {
      boolean touches = false;
      for (int k = 0; k <= mesh.dimension(); k++) {
        touches |= vertices.get(mesh.corner(cell, k));
      }
      for (int k = 0; touches && k < places.length; k++) {
        nodes.set(node(cell, k));
      }
    }
    return nodes;
  }

  int node(int cell, int k) {
    return table[cell * places.length + k];
  }

  @Override
  public LocalMesh mesh() {
    return mesh;
  }

  @Override
  public int degree() {
    return degree;
  }

  @Override
  public int nodeCount() {
    return witness.length;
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
  public Halo halo() {
    return halo;
  }

  @Override
  public double coordinate(int node, int axis) {
    int place = placeAt(witness[node]);
    double sum = 0;
    for (int rest = place; rest != 0; rest &= rest - 1) {
      sum += mesh.coordinate(mesh.corner(witness[node] / places.length, firstCorner(rest)), axis);
    }
    return sum / Integer.bitCount(place);
  }

  @Override
  public int nodesPerCell() {
    return places.length;
  }

  @Override
  public void cellNodes(int firstCell, int count, int[] nodes) {
    System.arraycopy(table, firstCell * places.length, nodes, 0, count * places.length);
  }

  @Override
  public int end(int node, int which) {
    int place = placeAt(witness[node]);
    int corner = which == 0 ? firstCorner(place) : lastCorner(place);
    for (int k = 0; k < places.length; k++) {
      if (places[k] == 1 << corner) {
        return node(witness[node] / places.length, k);
      }
    }
    return node;
  }

  private int placeAt(int index) {
    return places[index % places.length];
  }

  private static int firstCorner(int place) {
    return Integer.numberOfTrailingZeros(place);
  }

  private static int lastCorner(int place) {
    return firstCorner(Integer.highestOneBit(place));
  }
}

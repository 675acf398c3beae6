package fletcher.pde.internal.matrix;

import fletcher.pde.internal.halo.Halo;
import fletcher.pde.internal.mesh.LocalMesh;
import java.util.Arrays;
import java.util.BitSet;
import java.util.stream.IntStream;

/**
 * The nodes that carry a field's unknowns, and their places in a vector.
 *
 * <p>The owned nodes of the set are the <em>entries</em> from 0 to {@link #size}, in node order.
 * They lie side by side, at some offset, in a vector of the solver. The set's ghost nodes are the
 * <em>ghost entries</em> from {@code size()} on, in node order too.
 */
public final class Layout {
  private final NodeMap map;
  private final BitSet nodes;
  private final int size;
  private final int ghostCount;
  private final long globalSize;

  // Runs of consecutive nodes of the set, each either owned or not.
  private final int[] runStart;
  private final int[] runEnd;
  private final int[] runEntry;

  private final Halo halo;

  private Layout(NodeMap map, BitSet nodes) {
    this.map = map;
    this.nodes = nodes;
    int firstOwned = map.firstOwned();
    int endOwned = firstOwned + map.ownedCount();
    size = nodes.get(firstOwned, endOwned).cardinality();
    ghostCount = nodes.cardinality() - size;
    double[] total = {size};
    mesh().communicator().sum(total, 1);
    globalSize = (long) total[0];

    IntStream.Builder starts = IntStream.builder();
    IntStream.Builder ends = IntStream.builder();
    for (int start = nodes.nextSetBit(0); start >= 0; ) {
      int limit = start < firstOwned ? firstOwned : start < endOwned ? endOwned : map.nodeCount();
      int end = Math.min(nodes.nextClearBit(start), limit);
      starts.add(start);
      ends.add(end);
      start = nodes.nextSetBit(end);
    }
    runStart = starts.build().toArray();
    runEnd = ends.build().toArray();
    runEntry = new int[runStart.length];
    int[] next = {0, size};
    for (int run = 0; run < runStart.length; run++) {
      int kind = runStart[run] >= firstOwned && runStart[run] < endOwned ? 0 : 1;
      runEntry[run] = next[kind];
      next[kind] += runEnd[run] - runStart[run];
    }

    halo = map.halo().renumbered(this::entry, node -> contains(node) ? entry(node) - size : -1);
  }

  /**
   * Returns the layout of a set of local nodes, whose ghosts agree with their owners. Collective.
   */
  public static Layout of(NodeMap map, BitSet nodes) {
    return new Layout(map, (BitSet) nodes.clone());
  }

  /** Returns the layout of a set of vertices. Collective. */
  public static Layout of(LocalMesh mesh, BitSet nodes) {
    return of(NodeMap.vertices(mesh), nodes);
  }

  /** Returns the layout of every node. Collective. */
  public static Layout all(NodeMap map) {
    var nodes = new BitSet(map.nodeCount());
    nodes.set(0, map.nodeCount());
    return new Layout(map, nodes);
  }

  /** Returns the layout of every vertex. Collective. */
  public static Layout all(LocalMesh mesh) {
    return all(NodeMap.vertices(mesh));
  }

  public NodeMap nodeMap() {
    return map;
  }

  public LocalMesh mesh() {
    return map.mesh();
  }

  /** Returns the number of owned entries. */
  public int size() {
    return size;
  }

  /** Returns the number of ghost entries. */
  public int ghostCount() {
    return ghostCount;
  }

  /** Returns the number of entries on all ranks together. */
  public long globalSize() {
    return globalSize;
  }

  public boolean contains(int node) {
    return nodes.get(node);
  }

  /** Returns the set's first node from the given one on, or -1. */
  public int nextNode(int from) {
    return nodes.nextSetBit(from);
  }

  /** Returns a node's entry, or -1 if it has none. For many look-ups use {@link #entries}. */
  public int entry(int node) {
    int run = firstRunEndingAfter(node);
    return nodes.get(node) ? runEntry[run] + node - runStart[run] : -1;
  }

  /** Returns a new table of each local node's entry, or -1. */
  public int[] entries() {
    var entries = new int[map.nodeCount()];
    Arrays.fill(entries, -1);
    for (int run = 0; run < runStart.length; run++) {
      for (int node = runStart[run]; node < runEnd[run]; node++) {
        entries[node] = runEntry[run] + node - runStart[run];
      }
    }
    return entries;
  }

  /** Returns a new table of each entry's node, ghost entries included. */
  public int[] nodes() {
    var table = new int[size + ghostCount];
    for (int run = 0; run < runStart.length; run++) {
      for (int node = runStart[run]; node < runEnd[run]; node++) {
        table[runEntry[run] + node - runStart[run]] = node;
      }
    }
    return table;
  }

  /**
   * Writes the value of ghost entry {@code size() + k} to {@code ghosts[k]}, from the owned entries
   * that each rank has at its offset in x. Collective.
   */
  public void fetchGhosts(double[] x, int offset, double[] ghosts) {
    halo.fetch(x, offset, ghosts, 0);
  }

  /**
   * Copies entries to {@code values[node - fromNode]} for the set's nodes in a range, and leaves
   * the values of other nodes as they are.
   *
   * @param ghosts the result of {@link #fetchGhosts}
   */
  public void toNodes(
      double[] x, int offset, double[] ghosts, int fromNode, int toNode, double[] values) {
    for (int run = firstRunEndingAfter(fromNode); startsBefore(run, toNode); run++) {
      int from = Math.max(fromNode, runStart[run]);
      int count = Math.min(toNode, runEnd[run]) - from;
      int entry = runEntry[run] + from - runStart[run];
      if (entry < size) {
        System.arraycopy(x, offset + entry, values, from - fromNode, count);
      } else {
        System.arraycopy(ghosts, entry - size, values, from - fromNode, count);
      }
    }
  }

  /** Copies {@code values[node - fromNode]} to the owned entries of the nodes in a range. */
  public void fromNodes(double[] values, int fromNode, int toNode, double[] x, int offset) {
    for (int run = firstRunEndingAfter(fromNode); startsBefore(run, toNode); run++) {
      int from = Math.max(fromNode, runStart[run]);
      int count = Math.min(toNode, runEnd[run]) - from;
      int entry = runEntry[run] + from - runStart[run];
      if (entry < size) {
        System.arraycopy(values, from - fromNode, x, offset + entry, count);
      }
    }
  }

  /** Returns how many nodes of a range are in the set. */
  public int count(int fromNode, int toNode) {
    int count = 0;
    for (int run = firstRunEndingAfter(fromNode); startsBefore(run, toNode); run++) {
      count += Math.min(toNode, runEnd[run]) - Math.max(fromNode, runStart[run]);
    }
    return count;
  }

  private int firstRunEndingAfter(int node) {
    int found = Arrays.binarySearch(runEnd, node);
    return found >= 0 ? found + 1 : -found - 1;
  }

  private boolean startsBefore(int run, int node) {
    return run < runStart.length && runStart[run] < node;
  }
}

package fletcher.core.internal.factor;

import static fletcher.core.internal.factor.EliminationTree.NONE;

import fletcher.core.problem.SparseMatrix;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * The plan of a multifrontal factorization: the rows of each front, and where in it each entry of
 * the matrix and each row of its children belongs. Rows are numbered in the order of elimination.
 */
final class FrontTree {
  /** Waiting blocks of fewer entries than this are not worth adding up early. */
  private static final long SMALL_STACK = 65_536;

  /** One front. Its children are the fronts whose blocks lie on top of the stack. */
  static final class Node {
    final int firstColumn;
    final int width;
    final int children;

    /** The number of fronts from the first one below it up to itself. */
    final int subtree;

    /** Its own columns, and then the rows below them, in rising order. */
    final int[] rows;

    /** Where each row below its columns lies in the parent. */
    final int[] places;

    Node(int firstColumn, int width, List<Node> below, int[] rows) {
      this.firstColumn = firstColumn;
      this.width = width;
      children = below.size();
      int fronts = 1;
      for (Node child : below) {
        fronts += child.subtree;
      }
      subtree = fronts;
      this.rows = rows;
      places = new int[rows.length - width];
    }

    long entries() {
      return TriangularFactor.entries(rows.length, width);
    }
  }

  /** The fronts, children before parents. */
  final List<Node> nodes = new ArrayList<>();

  final Branches branches;

  /** Column j and row j, from the diagonal on, have the entries from {@code entryStarts[j]}. */
  final int[] entryStarts;

  /** Each entry's place along its column or row of the front. */
  final int[] entryPlaces;

  /** Each entry's index in the caller's values; its complement if it is above the diagonal. */
  final int[] entrySources;

  /** The most entries of triangles that wait for their parents at once. */
  long stackEntries;

  private final List<Node> stack = new ArrayList<>();
  private long stacked;

  FrontTree(SparseMatrix matrix, boolean lowerOnly, Supernodes supernodes, Runnable check) {
    int n = matrix.rows();
    int[] column = Adjacency.inverse(supernodes.nodes);
    entryStarts = new int[n + 1];
    forEachEntry(matrix, lowerOnly, column, (i, j, k) -> entryStarts[Math.min(i, j)]++);
    Adjacency.accumulate(entryStarts);
    entryPlaces = new int[entryStarts[n]];
    entrySources = new int[entryStarts[n]];
    check.run();
    forEachEntry(
        matrix,
        lowerOnly,
        column,
        (i, j, k) -> {
          int at = --entryStarts[Math.min(i, j)];
          entryPlaces[at] = Math.max(i, j);
          entrySources[at] = lowerOnly || i >= j ? k : ~k;
        });
    addFronts(supernodes, check);
    branches = new Branches(nodes, n);
  }

  private interface EntryVisitor {
    void visit(int row, int column, int index);
  }

  private static void forEachEntry(
      SparseMatrix matrix, boolean lowerOnly, int[] column, EntryVisitor visitor) {
    int[] starts = matrix.rowStarts();
    int[] indices = matrix.columnIndices();
    for (int i = 0; i < column.length; i++) {
      for (int k = starts[i]; k < starts[i + 1]; k++) {
        if (!lowerOnly || indices[k] <= i) {
          visitor.visit(column[i], column[indices[k]], k);
        }
      }
    }
  }

  private void addFronts(Supernodes supernodes, Runnable check) {
    int[] placeOf = Adjacency.filled(supernodes.nodes.length, NONE);
    int[] waiting = new int[supernodes.count()];
    long[] waitingEntries = new long[supernodes.count()];
    var pacer = new Pacer(check);
    for (int s = 0; s < supernodes.count(); s++) {
      int order = supernodes.orders[s];
      pacer.did((long) order * order);
      long block = add(supernodes.starts[s], supernodes.width(s), waiting[s], order, placeOf);
      int parent = supernodes.parents[s];
      if (parent != NONE) {
        waiting[parent]++;
        waitingEntries[parent] += block;
        // Below a few dense rows, thousands of children would each keep a copy of the same block.
        // A front without columns adds them up.
        int parentOrder = supernodes.orders[parent];
        if (waitingEntries[parent] > 4 * triangle(parentOrder) + SMALL_STACK) {
          waitingEntries[parent] = add(0, 0, waiting[parent], parentOrder, placeOf);
          waiting[parent] = 1;
        }
      }
    }
  }

  /** Adds a front of at most the given order, and returns the entries of the block it leaves. */
  private long add(int firstColumn, int width, int children, int order, int[] placeOf) {
    List<Node> below = stack.subList(stack.size() - children, stack.size());
    int firstEntry = entryStarts[firstColumn];
    int endEntry = entryStarts[firstColumn + width];
    int[] rows = new int[order];
    for (int j = 0; j < width; j++) {
      rows[j] = firstColumn + j;
      placeOf[firstColumn + j] = j;
    }
    int count = include(entryPlaces, firstEntry, endEntry, rows, width, placeOf);
    for (Node child : below) {
      count = include(child.rows, child.width, child.rows.length, rows, count, placeOf);
    }
    Arrays.sort(rows, width, count);
    for (int i = width; i < count; i++) {
      placeOf[rows[i]] = i;
    }
    for (int k = firstEntry; k < endEntry; k++) {
      entryPlaces[k] = placeOf[entryPlaces[k]];
    }
    for (Node child : below) {
      for (int i = 0; i < child.places.length; i++) {
        child.places[i] = placeOf[child.rows[child.width + i]];
      }
      stacked -= triangle(child.places.length);
    }
    for (int i = 0; i < count; i++) {
      placeOf[rows[i]] = NONE;
    }
    var node =
        new Node(firstColumn, width, below, count < order ? Arrays.copyOf(rows, count) : rows);
    below.clear();
    nodes.add(node);
    if (count > width) {
      stack.add(node);
    }
    stacked += triangle(count - width);
    stackEntries = Math.max(stackEntries, stacked);
    return triangle(count - width);
  }

  private static int include(int[] given, int from, int to, int[] rows, int size, int[] placeOf) {
    int count = size;
    for (int k = from; k < to; k++) {
      if (placeOf[given[k]] == NONE) {
        placeOf[given[k]] = count;
        rows[count++] = given[k];
      }
    }
    return count;
  }

  static long triangle(int order) {
    return order * (order + 1L) / 2;
  }
}

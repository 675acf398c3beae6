package fletcher.core.internal.factor;

import fletcher.core.problem.SparseMatrix;
import org.jspecify.annotations.Nullable;

/**
 * What LDLᵀ and LU need to know of a pattern, and what they will cost if no pivot is delayed. LU
 * works on the pattern of A + Aᵀ, and costs twice the figures given here. Any number of
 * factorizations may share an analysis.
 */
public final class Analysis {
  /** The rows of each front, the permutations, the diagonal and work vectors, per unknown. */
  private static final long BYTES_PER_ROW = 100;

  /** The row of the matrix that each column of L stands for. */
  final int[] order;

  final int largestFront;
  private final SparseMatrix pattern;
  private final boolean lowerOnly;
  private final Supernodes supernodes;
  private final long entries;
  private final long room;
  private final double flops;
  private @Nullable FrontTree tree;

  /**
   * Analyses a symmetric matrix from its lower triangle. Entries above the diagonal are ignored.
   *
   * @param order the rows in the order of elimination, such as {@link Ordering} gives
   * @param check called now and then; it may throw to end the work
   */
  public static Analysis ofLower(SparseMatrix matrix, int[] order, Runnable check) {
    return new Analysis(matrix, true, graphOf(matrix), order, check);
  }

  /** Analyses a matrix that lists all its entries, in the order that {@link Ordering} chooses. */
  public static Analysis of(SparseMatrix matrix, Runnable check) {
    Adjacency graph = graphOf(matrix);
    return new Analysis(matrix, false, graph, Ordering.of(graph, check), check);
  }

  private Analysis(
      SparseMatrix matrix, boolean lowerOnly, Adjacency graph, int[] given, Runnable check) {
    pattern = matrix;
    this.lowerOnly = lowerOnly;
    check.run();
    supernodes = new Supernodes(new EliminationTree(graph, given));
    order = supernodes.nodes;
    long stored = 0;
    long padded = 0;
    double work = 0;
    int largest = 0;
    for (int s = 0; s < supernodes.count(); s++) {
      padded += TriangularFactor.entries(supernodes.orders[s], supernodes.width(s));
      stored += Front.entries(supernodes.orders[s], supernodes.width(s));
      work += Front.flops(supernodes.orders[s], supernodes.width(s));
      largest = Math.max(largest, supernodes.orders[s]);
    }
    entries = stored;
    room = padded;
    flops = work;
    largestFront = largest;
  }

  /** Returns the number of entries of L below the diagonal. */
  public long entries() {
    return entries;
  }

  /** Returns the additions and multiplications of one LDLᵀ factorization. */
  public double flops() {
    return flops;
  }

  /** Returns about how much memory LDLᵀ takes: its factors, a front and the waiting blocks. */
  public long bytes() {
    long front = (long) largestFront * largestFront;
    return Double.BYTES * (room + 2 * front) + BYTES_PER_ROW * order.length;
  }

  /** The plan is as large as the matrix, so it waits until a factorization is wanted. */
  synchronized FrontTree tree(Runnable check) {
    if (tree == null) {
      tree = new FrontTree(pattern, lowerOnly, supernodes, check);
    }
    return tree;
  }

  private static Adjacency graphOf(SparseMatrix matrix) {
    requireSquare(matrix);
    return Adjacency.of(matrix.rowStarts(), matrix.columnIndices());
  }

  static void requireSquare(SparseMatrix matrix) {
    if (matrix.columns() != matrix.rows()) {
      throw new IllegalArgumentException(
          "matrix must be square, but is " + matrix.rows() + " by " + matrix.columns());
    }
  }
}

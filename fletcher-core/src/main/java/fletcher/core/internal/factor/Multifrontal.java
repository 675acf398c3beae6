package fletcher.core.internal.factor;

import java.util.Arrays;

/**
 * Duff and Reid's multifrontal factorization P R A C Q = L D U, for diagonal scalings R and C. A
 * pivot that would be unstable is delayed to the parent's front. With symmetric fronts U is Lᵀ. An
 * object serves one thread at a time, and reuses its storage for new values.
 */
final class Multifrontal {
  /** Delays may multiply the planned work by this much, and add the allowance. */
  private static final double WORK_FACTOR = 30;

  private static final double WORK_ALLOWANCE = 5e8;

  /** D⁻¹, pivot by pivot: the diagonal, and the entry below it where a 2×2 block starts. */
  final double[] inverse;

  final double[] coupling;

  private final Analysis analysis;
  private final FrontTree tree;
  private final Front front;
  private final FrontStack stack;
  private final Pacer pacer;

  private final TriangularFactor lower;

  /** Uᵀ. */
  private final TriangularFactor upper;

  private final int[] pivotRows;
  private final int[] pivotColumns;

  // R and C, in the order of elimination.
  private final double[] rowScales;
  private final double[] columnScales;

  private final double[] forward;
  private final double[] backward;
  private int pivots;
  private long delays;

  /**
   * Makes room for the factors.
   *
   * @throws IllegalArgumentException if they cannot fit the heap
   */
  Multifrontal(Analysis analysis, Front front, Runnable check) {
    int triangles = front.isSymmetric() ? 1 : 2;
    long bytes = triangles * analysis.bytes();
    if (bytes > Runtime.getRuntime().maxMemory()) {
      throw new IllegalArgumentException(
          "the sparse factorization needs " + (bytes >> 20) + " MB, which is more than fits");
    }
    this.analysis = analysis;
    this.front = front;
    int n = analysis.order.length;
    tree = analysis.tree(check);
    front.reserve(analysis.largestFront);
    stack = new FrontStack(tree, n, triangles);
    pacer = new Pacer(check);
    lower = new TriangularFactor(tree.nodes.size());
    upper = front.isSymmetric() ? lower : new TriangularFactor(tree.nodes.size());
    inverse = new double[n];
    coupling = new double[n];
    pivotRows = new int[n];
    pivotColumns = new int[n];
    rowScales = new double[n];
    Arrays.fill(rowScales, 1);
    columnScales = rowScales.clone();
    forward = new double[n];
    backward = new double[n];
  }

  /** Sets the diagonals of R and C for the next factorization. They start as ones. */
  void scale(double[] rows, double[] columns) {
    for (int k = 0; k < rowScales.length; k++) {
      rowScales[k] = rows[analysis.order[k]];
      columnScales[k] = columns[analysis.order[k]];
    }
  }

  /** Returns false, with no usable factors, if a pivot is missing or the delays cost too much. */
  boolean factor(double[] values, double threshold) {
    pivots = 0;
    delays = 0;
    stack.clear();
    double budget = WORK_FACTOR * analysis.flops() + WORK_ALLOWANCE;
    for (int f = 0; f < tree.nodes.size(); f++) {
      FrontTree.Node node = tree.nodes.get(f);
      int delayed = stack.delayed(node.children);
      delays += delayed;
      budget -= Front.flops(delayed + node.rows.length, delayed + node.width);
      if (budget < 0) {
        return false;
      }
      front.reset(delayed + node.rows.length, delayed + node.width);
      addEntries(node, delayed, values);
      stack.addTo(front, node.children);
      front.eliminate(delayed + node.width, threshold, pacer);
      store(f);
      if (node.places.length > 0) {
        stack.push(front, node);
      }
    }
    return pivots == inverse.length;
  }

  private void addEntries(FrontTree.Node node, int shift, double[] values) {
    int[] rows = node.rows;
    System.arraycopy(rows, 0, front.rows, shift, rows.length);
    System.arraycopy(rows, 0, front.columns, shift, rows.length);
    for (int own = 0; own < node.width; own++) {
      int j = node.firstColumn + own;
      double[] column = front.lower[shift + own];
      double[] row = front.upper[shift + own];
      for (int k = tree.entryStarts[j]; k < tree.entryStarts[j + 1]; k++) {
        int place = tree.entryPlaces[k];
        int source = tree.entrySources[k];
        if (source >= 0) {
          column[shift + place] += rowScales[rows[place]] * values[source] * columnScales[j];
        } else if (!front.isSymmetric()) {
          row[shift + place] += rowScales[j] * values[~source] * columnScales[rows[place]];
        }
      }
    }
  }

  private void store(int f) {
    int width = front.eliminated;
    upper.store(f, front.upper, front.columns, front.order, width);
    if (!front.isSymmetric()) {
      for (int k = 0; k < width; k++) {
        multiply(front.inverse[k], front.lower[k], k + 1, front.order);
      }
      lower.store(f, front.lower, front.rows, front.order, width);
    }
    System.arraycopy(front.inverse, 0, inverse, pivots, width);
    System.arraycopy(front.coupling, 0, coupling, pivots, width);
    System.arraycopy(front.rows, 0, pivotRows, pivots, width);
    System.arraycopy(front.columns, 0, pivotColumns, pivots, width);
    pivots += width;
  }

  private static void multiply(double factor, double[] x, int from, int to) {
    for (int i = from; i < to; i++) {
      x[i] *= factor;
    }
  }

  /** Writes A⁻¹b or A⁻ᵀb. The arrays may be the same. */
  void solve(boolean transposed, double[] b, double[] x) {
    int[] order = analysis.order;
    double[] before = transposed ? columnScales : rowScales;
    double[] after = transposed ? rowScales : columnScales;
    for (int k = 0; k < order.length; k++) {
      forward[k] = before[k] * b[order[k]];
    }
    if (transposed) {
      upper.solve(forward);
      divide(pivotColumns, pivotRows);
      lower.solveTranspose(backward);
    } else {
      lower.solve(forward);
      divide(pivotRows, pivotColumns);
      upper.solveTranspose(backward);
    }
    for (int k = 0; k < order.length; k++) {
      x[order[k]] = after[k] * backward[k];
    }
  }

  /** Returns whether the factors are symmetric, with positive pivots in the planned order. */
  boolean isPlannedAndDefinite() {
    for (int k = 0; k < pivots; k++) {
      if (pivotRows[k] != k || coupling[k] != 0 || !(inverse[k] > 0)) {
        return false;
      }
    }
    return front.isSymmetric() && pivots == inverse.length && delays == 0;
  }

  /** Returns the diagonal of A⁻¹, if {@link #isPlannedAndDefinite}. */
  double[] inverseDiagonal() {
    double[] ordered = SelectedInversion.diagonal(tree, lower, inverse, pacer);
    double[] diagonal = new double[ordered.length];
    for (int k = 0; k < ordered.length; k++) {
      diagonal[analysis.order[k]] = rowScales[k] * ordered[k] * columnScales[k];
    }
    return diagonal;
  }

  /** Replaces x by G x, where G Gᵀ = A⁻¹, if {@link #isPlannedAndDefinite}. */
  void applyInverseRoot(double[] x) {
    for (int k = 0; k < x.length; k++) {
      backward[k] = Math.sqrt(inverse[k]) * x[analysis.order[k]];
    }
    lower.solveTranspose(backward);
    for (int k = 0; k < x.length; k++) {
      x[analysis.order[k]] = columnScales[k] * backward[k];
    }
  }

  private void divide(int[] from, int[] to) {
    for (int k = 0; k < pivots; k += coupling[k] == 0 ? 1 : 2) {
      double value = forward[from[k]];
      backward[to[k]] = inverse[k] * value;
      if (coupling[k] != 0) {
        double next = forward[from[k + 1]];
        backward[to[k]] += coupling[k] * next;
        backward[to[k + 1]] = coupling[k] * value + inverse[k + 1] * next;
      }
    }
  }
}

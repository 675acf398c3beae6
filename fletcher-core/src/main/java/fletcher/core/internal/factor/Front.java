package fletcher.core.internal.factor;

import fletcher.krylov.space.Space;
import java.util.Arrays;

/**
 * A dense matrix whose leading rows and columns are eliminated, leaving their Schur complement.
 *
 * <p>Each column of the lower triangle and each row of the upper one is an array of its own, used
 * from the diagonal on. An update then runs over the same indices of several arrays, which is the
 * only form that the JIT compiler vectorizes.
 */
abstract class Front {
  /** Smaller entries count as zero, since a product of two would underflow. */
  static final double NEGLIGIBLE = 1e-150;

  /** This many columns at a time are brought up to date and offered as pivots. */
  private static final int WINDOW = 4;

  /** The other columns take this many pivots at once, which stay in the cache meanwhile. */
  private static final int PANEL = 32;

  /** An update of fewer multiplications is not worth a second thread. */
  private static final long SHARED_WORK = 200_000;

  /** Entry (i, j) is {@code lower[j][i]} for i ≥ j. */
  double[][] lower = {};

  /** Entry (i, j) is {@code upper[i][j]} for i < j. */
  double[][] upper = {};

  /** The row and the column of the sparse matrix that each index stands for. */
  int[] rows = {};

  int[] columns = {};

  /** The diagonal of D⁻¹. */
  double[] inverse = {};

  /** Entry (k + 1, k) of D⁻¹, which is not zero exactly where a 2×2 pivot starts. */
  double[] coupling = {};

  int order;
  int eliminated;

  private final Space space;
  private final Space.Loop updateShare = (part, from, to) -> updateShare(from, to);

  // Pivots before `applied` have reached all columns; columns before `end` have got all pivots.
  private int applied;
  private int end;

  Front(Space space) {
    this.space = space;
  }

  /** Returns the entries of L below the diagonal in the first columns of a front. */
  static long entries(int order, int pivots) {
    return (long) pivots * order - (long) pivots * (pivots + 1) / 2;
  }

  /** Returns the operations that eliminate the first columns of a symmetric front. */
  static double flops(int order, int pivots) {
    double rest = order - pivots;
    return pivots * (order * rest + (double) pivots * pivots / 3);
  }

  /** Returns whether the lower triangle is all that is left after the pivots. */
  abstract boolean isSymmetric();

  /**
   * Takes a stable pivot in column j, if there is one in the rows before {@code end}: moves it into
   * place, scales its column and counts it as eliminated.
   */
  abstract boolean takePivot(int j, int end, double threshold);

  /** Makes room for a front of the given order. */
  final void reserve(int capacity) {
    lower = new double[capacity][capacity];
    upper = new double[capacity][0];
    rows = new int[capacity];
    columns = new int[capacity];
    inverse = new double[capacity];
    coupling = new double[capacity];
  }

  /** Becomes the zero matrix, of which the given number of columns may be eliminated. */
  final void reset(int size, int candidates) {
    if (size > rows.length) {
      reserve(size + size / 8);
    }
    order = size;
    eliminated = 0;
    for (int j = (isSymmetric() ? candidates : size) - 1; j >= 0 && upper[j].length == 0; j--) {
      upper[j] = new double[rows.length];
    }
    for (int j = 0; j < size; j++) {
      Arrays.fill(lower[j], j, size, 0);
      if (!isSymmetric()) {
        Arrays.fill(upper[j], j, size, 0);
      }
    }
  }

  /** Eliminates as many of the first columns as keep the entries of L below 1/threshold. */
  final void eliminate(int candidates, double threshold, Pacer pacer) {
    applied = 0;
    end = 0;
    while (end < candidates) {
      int from = end;
      end = Math.min(candidates, end + WINDOW);
      update(applied, from, end);
      boolean again = sweep(threshold);
      while (again && end == candidates) {
        again = sweep(threshold);
      }
      if (eliminated - applied >= PANEL || end == candidates) {
        updateRest(pacer);
      }
    }
  }

  /** Offers each column of the window once, and returns whether any was taken. */
  private boolean sweep(double threshold) {
    int first = eliminated;
    for (int j = first; j < end; j = Math.max(j + 1, eliminated)) {
      int before = eliminated;
      if (takePivot(j, end, threshold)) {
        update(before, eliminated, end);
      }
    }
    return eliminated > first;
  }

  private void updateRest(Pacer pacer) {
    int rest = order - end;
    long work = (long) (eliminated - applied) * rest * rest / 2;
    if (work < SHARED_WORK) {
      update(applied, end, order);
    } else {
      space.forRange(rest, (eliminated - applied) * rest, updateShare);
    }
    applied = eliminated;
    pacer.did(2 * work);
  }

  /** Equal shares of the range become equal areas of the triangle. */
  private void updateShare(int from, int to) {
    double rest = order - end;
    int first = order - (int) Math.sqrt(rest * (rest - from));
    update(applied, first, order - (int) Math.sqrt(rest * (rest - to)));
  }

  /**
   * Subtracts the pivots since {@code firstPivot} from columns and rows {@code from} to {@code to}.
   */
  private void update(int firstPivot, int from, int to) {
    subtract(lower, upper, firstPivot, from, to);
    if (!isSymmetric()) {
      subtract(upper, lower, firstPivot, from, to);
    }
  }

  /** Sets a[j][i] −= Σₖ b[k][j] a[k][i], for i ≥ j. */
  private void subtract(double[][] a, double[][] b, int firstPivot, int from, int to) {
    for (int j = from; j < to; j++) {
      int k = firstPivot;
      for (; k + 4 <= eliminated; k += 4) {
        subtractFour(a, b, k, j, order);
      }
      if (k + 2 <= eliminated) {
        subtractTwo(a, b, k, j, order);
        k += 2;
      }
      if (k < eliminated) {
        subtractOne(a, b, k, j, order);
      }
    }
  }

  /** Four is the most that the compiler still vectorizes. */
  private static void subtractFour(double[][] a, double[][] b, int k, int j, int order) {
    double b0 = b[k][j];
    double b1 = b[k + 1][j];
    double b2 = b[k + 2][j];
    double b3 = b[k + 3][j];
    if (b0 == 0 && b1 == 0 && b2 == 0 && b3 == 0) {
      return;
    }
    double[] a0 = a[k];
    double[] a1 = a[k + 1];
    double[] a2 = a[k + 2];
    double[] a3 = a[k + 3];
    double[] target = a[j];
    for (int i = j; i < order; i++) {
      target[i] -= b0 * a0[i] + b1 * a1[i] + b2 * a2[i] + b3 * a3[i];
    }
  }

  private static void subtractTwo(double[][] a, double[][] b, int k, int j, int order) {
    double b0 = b[k][j];
    double b1 = b[k + 1][j];
    double[] a0 = a[k];
    double[] a1 = a[k + 1];
    double[] target = a[j];
    for (int i = j; i < order; i++) {
      target[i] -= b0 * a0[i] + b1 * a1[i];
    }
  }

  private static void subtractOne(double[][] a, double[][] b, int k, int j, int order) {
    double b0 = b[k][j];
    double[] a0 = a[k];
    double[] target = a[j];
    for (int i = j; i < order; i++) {
      target[i] -= b0 * a0[i];
    }
  }

  /** Returns the largest size among some entries, leaving out any that is NaN. */
  static double largest(double[] values, int from, int to) {
    double largest = 0;
    for (int i = from; i < to; i++) {
      double size = Math.abs(values[i]);
      if (size > largest) {
        largest = size;
      }
    }
    return largest;
  }

  static void exchange(double[] x, int i, double[] y, int j) {
    double value = x[i];
    x[i] = y[j];
    y[j] = value;
  }

  static void exchange(int[] indices, int i, int j) {
    int index = indices[i];
    indices[i] = indices[j];
    indices[j] = index;
  }
}

package fletcher.pde.internal.inverse.factor;

import fletcher.pde.internal.inverse.Solver;
import fletcher.pde.internal.matrix.csr.Csr;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * An LU factorization by rows, after Gilbert and Peierls, with threshold pivoting.
 *
 * <p>Step k eliminates row {@code order[k]}. It pivots on the diagonal unless that is much smaller
 * than the rest of the row, so the fill is nearly that of the symmetric ordering. EJML's LU always
 * takes the largest pivot, which ruins the ordering under strong convection: there it was over 300
 * times slower.
 */
final class SparseLu implements Solver {
  /** The diagonal is kept as pivot if it has at least this share of the largest candidate. */
  private static final double THRESHOLD = 0.01;

  private final int[] order;

  /** The column that each step pivots on. */
  private final int[] pivot;

  // Without their diagonals; rows and columns are steps. U has a unit diagonal.
  private final Csr lower;
  private final Csr upper;
  private final double[] diagonal;
  private final double[] work;

  private SparseLu(int[] order, int[] pivot, Csr lower, double[] diagonal, Csr upper) {
    this.order = order;
    this.pivot = pivot;
    this.lower = lower;
    this.diagonal = diagonal;
    this.upper = upper;
    work = new double[order.length];
  }

  /** Returns the factors, or null if a row has no pivot. */
  static @Nullable SparseLu of(Csr a, int[] order) {
    return new Elimination(a, order).run();
  }

  @Override
  public void solve(boolean transpose, double[] b, double[] x) {
    int n = work.length;
    int[] in = transpose ? pivot : order;
    int[] out = transpose ? order : pivot;
    for (int k = 0; k < n; k++) {
      work[k] = b[in[k]];
    }
    if (transpose) {
      for (int k = 0; k < n; k++) {
        subtract(work[k], upper, k, work);
      }
      for (int k = n - 1; k >= 0; k--) {
        work[k] /= diagonal[k];
        subtract(work[k], lower, k, work);
      }
    } else {
      for (int k = 0; k < n; k++) {
        work[k] = (work[k] - lower.rowTimes(k, work, 0)) / diagonal[k];
      }
      for (int k = n - 1; k >= 0; k--) {
        work[k] -= upper.rowTimes(k, work, 0);
      }
    }
    for (int k = 0; k < n; k++) {
      x[out[k]] = work[k];
    }
  }

  private static void subtract(double factor, Csr rows, int i, double[] x) {
    int[] column = rows.column;
    double[] value = rows.value;
    for (int k = rows.start[i], end = rows.start[i + 1]; k < end; k++) {
      x[column[k]] -= factor * value[k];
    }
  }

  @Override
  public boolean isExact() {
    return true;
  }

  @Override
  public String description() {
    return "sparse LU";
  }

  /** The state of a factorization under way, in which U still has the matrix's column numbers. */
  private static final class Elimination {
    private final Csr a;
    private final int[] order;
    private final int n;
    private final int[] pivot;
    private final double[] diagonal;
    private final Csr.Builder lower;
    private final Csr.Builder upper;

    /** The step that pivoted on each column, or -1. */
    private final int[] stepOf;

    /** How many leading entries of each row of U a search must follow (Eisenstat and Liu). */
    private final int[] searched;

    private final boolean[] pruned;
    private final double[] row;
    private final int[] visitedIn;
    private final int[] path;
    private final int[] resumeAt;

    /** From {@code top} on, the columns of the present row in an order fit for elimination. */
    private final int[] reach;

    private int top;

    Elimination(Csr a, int[] order) {
      this.a = a;
      this.order = order;
      n = order.length;
      pivot = new int[n];
      diagonal = new double[n];
      lower = new Csr.Builder(n, a.entries());
      upper = new Csr.Builder(n, a.entries());
      stepOf = new int[n];
      Arrays.fill(stepOf, -1);
      searched = new int[n];
      pruned = new boolean[n];
      row = new double[n];
      visitedIn = stepOf.clone();
      path = new int[n];
      resumeAt = new int[n];
      reach = new int[n];
    }

    @Nullable SparseLu run() {
      for (int k = 0; k < n; k++) {
        Csr u = upper.view();
        eliminate(k, u);
        int chosen = choosePivot(order[k]);
        if (chosen < 0) {
          return null;
        }
        pivot[k] = chosen;
        diagonal[k] = row[chosen];
        store(k);
      }
      Csr u = upper.build().relabelled(j -> stepOf[j]);
      return new SparseLu(order, pivot, lower.build(), diagonal, u);
    }

    private void eliminate(int k, Csr u) {
      top = n;
      for (int p = a.start[order[k]]; p < a.start[order[k] + 1]; p++) {
        row[a.column[p]] += a.value[p];
        if (visitedIn[a.column[p]] != k) {
          search(a.column[p], k, u);
        }
      }
      for (int p = top; p < n; p++) {
        if (stepOf[reach[p]] >= 0) {
          subtract(row[reach[p]], u, stepOf[reach[p]], row);
        }
      }
    }

    /** Puts every column that the root leads to in front of the reach, depth first. */
    private void search(int root, int k, Csr u) {
      int depth = 0;
      path[0] = root;
      resumeAt[0] = 0;
      visitedIn[root] = k;
      while (depth >= 0) {
        int step = stepOf[path[depth]];
        int count = step < 0 ? 0 : searched[step];
        int p = resumeAt[depth];
        while (p < count && visitedIn[u.column[u.start[step] + p]] == k) {
          p++;
        }
        if (p == count) {
          reach[--top] = path[depth--];
        } else {
          resumeAt[depth++] = p + 1;
          path[depth] = u.column[u.start[step] + p];
          resumeAt[depth] = 0;
          visitedIn[path[depth]] = k;
        }
      }
    }

    private int choosePivot(int preferred) {
      int best = -1;
      double largest = 0;
      for (int p = top; p < n; p++) {
        if (stepOf[reach[p]] < 0 && Math.abs(row[reach[p]]) > largest) {
          best = reach[p];
          largest = Math.abs(row[best]);
        }
      }
      boolean keep = stepOf[preferred] < 0 && Math.abs(row[preferred]) >= THRESHOLD * largest;
      return best >= 0 && keep ? preferred : best;
    }

    private void store(int k) {
      for (int p = top; p < n; p++) {
        int j = reach[p];
        if (stepOf[j] >= 0) {
          lower.add(stepOf[j], row[j]);
        } else if (j != pivot[k]) {
          upper.add(j, row[j] / diagonal[k]);
          searched[k]++;
        }
        row[j] = 0;
      }
      lower.endRow();
      upper.endRow();
      stepOf[pivot[k]] = k;
      Csr u = upper.view();
      for (int p = top; p < n; p++) {
        int step = stepOf[reach[p]];
        if (step >= 0 && step < k && !pruned[step]) {
          prune(u, step, pivot[k]);
        }
      }
    }

    /** If a row of U holds the new pivot, its open columns can be reached through the new row. */
    private void prune(Csr u, int step, int newPivot) {
      int first = u.start[step];
      int end = u.start[step + 1];
      int p = first;
      while (p < end && u.column[p] != newPivot) {
        p++;
      }
      if (p == end) {
        return;
      }
      int kept = first;
      for (p = first; p < end; p++) {
        int j = u.column[p];
        if (stepOf[j] >= 0) {
          double value = u.value[p];
          u.column[p] = u.column[kept];
          u.value[p] = u.value[kept];
          u.column[kept] = j;
          u.value[kept++] = value;
        }
      }
      searched[step] = kept - first;
      pruned[step] = true;
    }
  }
}

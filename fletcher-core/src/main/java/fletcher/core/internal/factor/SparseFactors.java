package fletcher.core.internal.factor;

import fletcher.core.problem.SparseMatrix;
import fletcher.krylov.space.Space;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Exact solves with a square sparse matrix and its transpose, in any units. A narrow band is
 * factored as it is; any other matrix is ordered, and factored as LDLᵀ if its values are symmetric
 * and as LU if not. An object serves one thread at a time, and reuses its storage for new values.
 */
public final class SparseFactors {
  /** Up to this distance from the diagonal, a band costs less than the fronts of an ordering. */
  private static final int NARROW_BAND = 4;

  /** A pivot has at least this share of the largest entry in its column. */
  private static final double THRESHOLD = 0.01;

  /** The same, for a second try after entries have grown too far for refinement to mend. */
  private static final double STRICT_THRESHOLD = 0.25;

  /**
   * What follows from a pattern.
   *
   * @param pattern with its columns renumbered
   * @param numbers each column's new number; empty if they keep their own
   * @param analysis null for a narrow band
   */
  private record Plan(SparseMatrix pattern, int[] numbers, int band, @Nullable Analysis analysis) {
    static Plan of(SparseMatrix given, Runnable check) {
      Analysis.requireSquare(given);
      int[] numbers = Transversal.renumbering(given, check);
      SparseMatrix pattern = Transversal.renumbered(given, numbers);
      int band = Math.max(1, bandOf(pattern));
      return new Plan(
          pattern, numbers, band, band <= NARROW_BAND ? null : Analysis.of(pattern, check));
    }
  }

  private final Plan plan;

  /** By symmetry. */
  private final Map<Boolean, Workshop> workshops;

  private final SparseMatrix pattern;
  private final int band;
  private final @Nullable Analysis analysis;
  private final Space space;
  private final Runnable check;
  private final Equilibration scales;
  private final ResidualCorrection correction;
  private final double[] renumbered;
  private @Nullable BandLu banded;
  private @Nullable Multifrontal fronts;
  private boolean symmetric;

  /**
   * Analyses the matrix's pattern, which must stay as it is. The factors take no room yet.
   *
   * @param space the threads that share the work
   * @param check called every few milliseconds, here and in {@link #factor}; it may throw
   */
  public SparseFactors(SparseMatrix pattern, Space space, Runnable check) {
    this(Plan.of(pattern, check), new HashMap<>(), space, check);
  }

  private SparseFactors(Plan plan, Map<Boolean, Workshop> workshops, Space space, Runnable check) {
    this.workshops = workshops;
    this.plan = plan;
    this.space = space;
    this.check = check;
    pattern = plan.pattern;
    band = plan.band;
    analysis = plan.analysis;
    scales = new Equilibration(pattern);
    correction = new ResidualCorrection(pattern, scales);
    renumbered = new double[plan.numbers.length];
  }

  /** Returns an object with the same analysis and no factors yet. Only one may factor at a time. */
  public SparseFactors copy() {
    return new SparseFactors(plan, workshops, space, check);
  }

  /** Returns the planned entries of L and U. A solve takes two operations for each. */
  public long entries() {
    return analysis == null ? (2L * band + 1) * pattern.rows() : 2 * analysis.entries();
  }

  /** Returns about how much memory LU takes. LDLᵀ takes half. */
  public long bytes() {
    return analysis == null ? 2 * Double.BYTES * entries() : 2 * analysis.bytes();
  }

  /**
   * Factors the matrix with the given values, which lie as in the analysed matrix.
   *
   * @return false, with no usable factors, if it is singular to working precision or not finite
   * @throws IllegalArgumentException if the factors cannot fit the heap
   */
  public boolean factor(double[] values) {
    if (!scales.fit(values)) {
      return false;
    }
    return analysis == null ? factorBand(values) : factorFronts(analysis, values);
  }

  private boolean factorBand(double[] values) {
    if (banded == null) {
      banded = new BandLu(pattern.rows(), band);
    }
    banded.clear();
    int[] columns = pattern.columnIndices();
    for (int i = 0; i < pattern.rows(); i++) {
      for (int k = pattern.rowStarts()[i]; k < pattern.rowStarts()[i + 1]; k++) {
        banded.add(i, columns[k], scales.rows[i] * values[k] * scales.columns[columns[k]]);
      }
    }
    return banded.factorize();
  }

  private boolean factorFronts(Analysis tree, double[] values) {
    boolean isSymmetric = correction.isSymmetric(values);
    if (fronts == null || symmetric != isSymmetric) {
      fronts = null;
      symmetric = isSymmetric;
      fronts =
          new Multifrontal(
              workshops.computeIfAbsent(symmetric, kind -> new Workshop(tree, kind, space, check)));
    }
    if (symmetric) {
      scales.symmetrize();
    }
    fronts.scale(scales.rows, scales.columns);
    return fronts.factor(values, THRESHOLD)
        && (correction.calibrate(fronts, values)
            || (correction.isUnstable()
                && fronts.factor(values, STRICT_THRESHOLD)
                && correction.calibrate(fronts, values)));
  }

  /** Writes A⁻¹b or A⁻ᵀb, after a factorization that succeeded. The arrays may be the same. */
  public void solve(boolean transposed, double[] b, double[] x) {
    int[] numbers = plan.numbers;
    if (numbers.length == 0) {
      solveRenumbered(transposed, b, x);
    } else if (transposed) {
      for (int j = 0; j < numbers.length; j++) {
        renumbered[numbers[j]] = b[j];
      }
      solveRenumbered(true, renumbered, x);
    } else {
      solveRenumbered(false, b, renumbered);
      for (int j = 0; j < numbers.length; j++) {
        x[j] = renumbered[numbers[j]];
      }
    }
  }

  private void solveRenumbered(boolean transposed, double[] b, double[] x) {
    if (fronts != null) {
      correction.solve(fronts, transposed, b, x);
    } else if (banded != null) {
      multiply(transposed ? scales.columns : scales.rows, b, x);
      banded.solve(x, transposed);
      multiply(transposed ? scales.rows : scales.columns, x, x);
    } else {
      throw new IllegalStateException("nothing has been factored");
    }
  }

  /** Returns a few words that name the method of the last factorization. */
  public String description() {
    if (analysis == null) {
      return "band LU";
    }
    return symmetric ? "sparse LDLT" : "sparse LU";
  }

  private static void multiply(double[] factors, double[] x, double[] out) {
    for (int i = 0; i < factors.length; i++) {
      out[i] = factors[i] * x[i];
    }
  }

  private static int bandOf(SparseMatrix pattern) {
    int band = 0;
    for (int i = 0; i < pattern.rows(); i++) {
      for (int k = pattern.rowStarts()[i]; k < pattern.rowStarts()[i + 1]; k++) {
        band = Math.max(band, Math.abs(pattern.columnIndices()[k] - i));
      }
    }
    return band;
  }
}

package fletcher.core.internal.factor;

import fletcher.core.problem.SparseMatrix;
import fletcher.krylov.space.Space;
import java.util.Arrays;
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

  /** The relative difference between A x and Aᵀx that counts as rounding. */
  private static final double SYMMETRIC = 1e-14;

  /** A matrix counts as singular if a known solution of size 1 comes back with a larger error. */
  private static final double LARGEST_ERROR = 1e-3;

  private final SparseMatrix pattern;
  private final Space space;
  private final Runnable check;
  private final int band;

  /** Null for a narrow band. */
  private final @Nullable Analysis analysis;

  private final Equilibration scales;
  private final double[] product;
  private final double[] transposedProduct;
  private @Nullable BandLu banded;
  private @Nullable Multifrontal fronts;
  private boolean symmetric;

  /**
   * Analyses the matrix's pattern, which must stay as it is. The factors take no room yet.
   *
   * @param space the threads that share large fronts
   * @param check called every few milliseconds, here and in {@link #factor}; it may throw
   */
  public SparseFactors(SparseMatrix pattern, Space space, Runnable check) {
    this(
        pattern, space, check, bandOf(pattern) <= NARROW_BAND ? null : Analysis.of(pattern, check));
  }

  private SparseFactors(
      SparseMatrix pattern, Space space, Runnable check, @Nullable Analysis analysis) {
    this.pattern = pattern;
    this.space = space;
    this.check = check;
    this.analysis = analysis;
    band = analysis == null ? Math.max(1, bandOf(pattern)) : 0;
    scales = new Equilibration(pattern);
    product = new double[pattern.rows()];
    transposedProduct = new double[pattern.rows()];
  }

  /** Returns an object with the same analysis and no factors yet. */
  public SparseFactors copy() {
    return new SparseFactors(pattern, space, check, analysis);
  }

  /** Returns the planned additions and multiplications of LU. LDLᵀ takes half. */
  public double flops() {
    return analysis == null ? 2.0 * band * band * pattern.rows() : 2 * analysis.flops();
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

  private boolean factorFronts(Analysis plan, double[] values) {
    boolean isSymmetric = multiplyKnownSolution(values);
    if (fronts == null || symmetric != isSymmetric) {
      fronts = null;
      symmetric = isSymmetric;
      Front front = symmetric ? new SymmetricFront(space) : new GeneralFront(space);
      fronts = new Multifrontal(plan, front, check);
    }
    if (symmetric) {
      scales.symmetrize();
      multiplyKnownSolution(values);
    }
    fronts.scale(scales.rows, scales.columns);
    if (!fronts.factor(values, THRESHOLD)) {
      return false;
    }
    fronts.solve(false, product, product);
    for (int i = 0; i < product.length; i++) {
      if (!(Math.abs(product[i] / scales.columns[i] - noise(i)) <= LARGEST_ERROR)) {
        return false;
      }
    }
    return true;
  }

  /** Multiplies A and Aᵀ by a vector with scaled entries of size 1; returns whether they agree. */
  private boolean multiplyKnownSolution(double[] values) {
    int[] columns = pattern.columnIndices();
    Arrays.fill(transposedProduct, 0);
    for (int i = 0; i < product.length; i++) {
      double known = scales.columns[i] * noise(i);
      double sum = 0;
      for (int k = pattern.rowStarts()[i]; k < pattern.rowStarts()[i + 1]; k++) {
        sum += values[k] * scales.columns[columns[k]] * noise(columns[k]);
        transposedProduct[columns[k]] += values[k] * known;
      }
      product[i] = sum;
    }
    for (int i = 0; i < product.length; i++) {
      if (!(Math.abs(product[i] - transposedProduct[i]) * scales.rows[i] <= SYMMETRIC)) {
        return false;
      }
    }
    return true;
  }

  /** Returns a number from 0 to 1 that looks random. Its mean shows a constant null vector. */
  private static double noise(int index) {
    int bits = (index + 1) * 0x9e3779b9;
    return (((bits ^ (bits >>> 15)) * 0x85ebca6b) >>> 1) * 0x1p-31;
  }

  /** Writes A⁻¹b or A⁻ᵀb, after a factorization that succeeded. The arrays may be the same. */
  public void solve(boolean transposed, double[] b, double[] x) {
    if (fronts != null) {
      fronts.solve(transposed, b, x);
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
    Analysis.requireSquare(pattern);
    int band = 0;
    for (int i = 0; i < pattern.rows(); i++) {
      for (int k = pattern.rowStarts()[i]; k < pattern.rowStarts()[i + 1]; k++) {
        band = Math.max(band, Math.abs(pattern.columnIndices()[k] - i));
      }
    }
    return band;
  }
}

package fletcher.pde.internal.inverse;

import fletcher.krylov.space.Space;
import fletcher.pde.internal.matrix.Action;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Makes an approximate inverse B exact, by GMRES on A B until the residual is rounding error. If
 * that stalls, another solver takes over for good.
 */
public final class Gmres implements Solver {
  /** A smaller relative residual is not worth having, even where rounding would allow it. */
  private static final double TOLERANCE = 1e-13;

  /** A residual below this share of D x is the rounding error of the product. */
  private static final double ROUNDING = 1e-15;

  /** A stalled residual below this share of D x still counts as that error. */
  private static final double LOOSE_ROUNDING = 1e-12;

  /** Where rounding leaves more of b than this, the matrix is singular to working precision. */
  private static final double SINGULAR = 1e-4;

  /** Short runs save orthogonalization. They grow while they gain less than {@link #GOOD_RUN}. */
  private static final int SHORTEST_RUN = 4;

  private static final int LONGEST_RUN = 128;
  private static final double GOOD_RUN = 0.02;

  /** A run of full length that leaves more of the residual has stalled. */
  private static final double STALLED_RUN = 0.3;

  /** Vectors that any number of solvers of one size may share, since one solves at a time. */
  public static final class Vectors {
    private final List<double[]> made = new ArrayList<>();

    private double[] get(int index, int size) {
      while (made.size() <= index) {
        made.add(new double[size]);
      }
      return made.get(index);
    }
  }

  private final Space space;
  private final Action a;
  private final Solver approximate;
  private final Vectors vectors;
  private final Supplier<Optional<Solver>> reserve;

  /** Residuals are measured as |D|^(−1/2) r, so that rows count alike in any units. */
  private final double[] weights;

  private final double[] inverseWeights;

  // The triangular factor by columns, its rotations and the rotated right side.
  private final double[][] triangle = new double[LONGEST_RUN][];
  private final double[] cosines = new double[LONGEST_RUN];
  private final double[] sines = new double[LONGEST_RUN];
  private final double[] rotated = new double[LONGEST_RUN + 1];

  private final double[] dots = new double[LONGEST_RUN];
  private int run = SHORTEST_RUN;
  private boolean hasStalled;
  private @Nullable Solver substitute;

  /**
   * Makes the solver.
   *
   * @param diagonal D: that of A, or where that is zero, of the Schur complement
   * @param reserve gives an exact solver, if there is one; collective
   */
  public Gmres(
      Space space,
      Action a,
      double[] diagonal,
      Solver approximate,
      Vectors vectors,
      Supplier<Optional<Solver>> reserve) {
    this.space = space;
    this.a = a;
    this.approximate = approximate;
    this.vectors = vectors;
    this.reserve = reserve;
    inverseWeights = Arrays.stream(diagonal).map(d -> Math.sqrt(Math.abs(d))).toArray();
    weights = Arrays.stream(inverseWeights).map(w -> 1 / w).toArray();
  }

  @Override
  public void solve(boolean transposed, double[] b, int bOffset, double[] x, int xOffset) {
    if (substitute == null) {
      boolean converged = iterate(transposed, b, bOffset);
      System.arraycopy(vector(0), 0, x, xOffset, weights.length);
      if (!converged && !hasStalled) {
        hasStalled = true;
        substitute = reserve.get().orElse(null);
      }
    }
    if (substitute != null) {
      substitute.solve(transposed, b, bOffset, x, xOffset);
    }
  }

  private boolean iterate(boolean transposed, double[] b, int offset) {
    double[] x = vector(0);
    double[] work = vector(1);
    double[] r = basis(0);
    space.fill(0, x);
    System.arraycopy(b, offset, r, 0, r.length);
    space.multiply(weights, r, r);
    double residual = space.norm(r);
    if (!Double.isFinite(residual)) {
      space.fill(Double.NaN, x);
      return true;
    }
    double first = residual;
    double enough = TOLERANCE * first;
    while (residual > enough) {
      improve(transposed, residual, enough, x);
      System.arraycopy(b, offset, r, 0, r.length);
      a.subtract(transposed, x, r);
      space.multiply(weights, r, r);
      double gain = space.norm(r) / residual;
      residual *= gain;
      space.multiply(inverseWeights, x, work);
      double size = space.norm(work);
      enough = Math.max(enough, ROUNDING * size);
      boolean nearRounding = residual <= LOOSE_ROUNDING * size;
      if (!(gain <= STALLED_RUN) && (nearRounding || run == LONGEST_RUN)) {
        return nearRounding && residual <= SINGULAR * first;
      }
      run = gain <= GOOD_RUN || nearRounding ? run : Math.min(2 * run, LONGEST_RUN);
    }
    return residual <= SINGULAR * first;
  }

  /** Adds one run's correction to x, starting from the weighted residual in the first vector. */
  private void improve(boolean transposed, double residual, double enough, double[] x) {
    space.scale(1 / residual, basis(0), basis(0));
    rotated[0] = residual;
    int steps = 0;
    for (; steps < run && Math.abs(rotated[steps]) > enough / 2; steps++) {
      extend(transposed, steps);
    }
    for (int j = steps - 1; j >= 0; j--) {
      double y = rotated[j] / triangle[j][j];
      for (int i = 0; i < j; i++) {
        rotated[i] -= y * triangle[j][i];
      }
      // The basis was extended by −A z.
      space.axpy(-y, direction(j), x);
    }
  }

  /** Arnoldi's step j by Gram–Schmidt, and its Givens rotation. */
  private void extend(boolean transposed, int j) {
    double[] next = basis(j + 1);
    space.multiply(inverseWeights, basis(j), next);
    approximate.solve(transposed, next, 0, direction(j), 0);
    space.fill(0, next);
    a.subtract(transposed, direction(j), next);
    space.multiply(weights, next, next);
    if (triangle[j] == null) {
      triangle[j] = new double[j + 1];
    }
    double[] h = triangle[j];
    Arrays.fill(h, 0);
    // Ranks take all products in one message, which needs a second pass to be as stable.
    boolean alone = space.communicator().size() == 1;
    for (int pass = 0; pass < (alone ? 1 : 2); pass++) {
      int batch = alone ? 1 : j + 1;
      for (int first = 0; first <= j; first += batch) {
        project(next, first, batch, h);
      }
    }
    double length = space.norm(next);
    space.scale(1 / length, next, next);
    for (int i = 0; i < j; i++) {
      double upper = cosines[i] * h[i] + sines[i] * h[i + 1];
      h[i + 1] = cosines[i] * h[i + 1] - sines[i] * h[i];
      h[i] = upper;
    }
    double pivot = Math.hypot(h[j], length);
    cosines[j] = h[j] / pivot;
    sines[j] = length / pivot;
    h[j] = pivot;
    rotated[j + 1] = -sines[j] * rotated[j];
    rotated[j] *= cosines[j];
  }

  /** Takes some basis vectors out of a vector, and adds their coefficients to h. */
  private void project(double[] next, int first, int count, double[] h) {
    for (int k = 0; k < count; k++) {
      dots[k] = space.localDot(basis(first + k), next);
    }
    space.communicator().sum(dots, count);
    for (int k = 0; k < count; k++) {
      space.axpy(-dots[k], basis(first + k), next);
      h[first + k] += dots[k];
    }
  }

  private double[] vector(int index) {
    return vectors.get(index, weights.length);
  }

  private double[] basis(int j) {
    return vector(2 + 2 * j);
  }

  private double[] direction(int j) {
    return vector(3 + 2 * j);
  }

  @Override
  public boolean isExact() {
    return !hasStalled || substitute != null;
  }

  @Override
  public String description() {
    return substitute != null
        ? substitute.description()
        : "GMRES with " + approximate.description();
  }
}

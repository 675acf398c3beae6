package fletcher.core.internal.augmented.iterative;

import static org.assertj.core.api.Assertions.assertThat;

import fletcher.core.internal.augmented.Accuracy;
import fletcher.core.internal.augmented.Accuracy.Rule;
import fletcher.core.internal.augmented.AugmentedSolver.Inverse;
import fletcher.core.internal.augmented.AugmentedSolver.Outcome;
import fletcher.core.internal.augmented.AugmentedSystem;
import fletcher.core.internal.augmented.Solution;
import fletcher.core.problem.Evaluation;
import fletcher.core.problem.Metric;
import fletcher.core.problem.Preconditioner;
import fletcher.core.run.Options.Method;
import fletcher.krylov.space.Space;
import java.util.Arrays;
import java.util.EnumSet;
import java.util.OptionalDouble;
import java.util.Random;
import java.util.Set;
import java.util.function.DoubleUnaryOperator;
import org.apache.commons.math3.linear.ArrayRealVector;
import org.apache.commons.math3.linear.LUDecomposition;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.RealMatrix;
import org.apache.commons.math3.linear.RealVector;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.FieldSource;

/** Every method against a dense solve, on the control of −u″ = z and on small hard systems. */
class KrylovSolverTest {
  private static final int M = 40;
  private static final double ALPHA = 1e-4;
  static final Set<Method> METHODS =
      EnumSet.complementOf(EnumSet.of(Method.SEMI_NORMAL, Method.LDL));

  private final Random random = new Random(7);
  private final RealMatrix laplacian = MatrixUtils.createRealMatrix(M, M);
  private int products;

  KrylovSolverTest() {
    for (int i = 0; i < M; i++) {
      for (int j = Math.max(0, i - 1); j <= Math.min(M - 1, i + 1); j++) {
        laplacian.setEntry(i, j, (i == j ? 2.0 : -1.0) * M * M);
      }
    }
  }

  @ParameterizedTest
  @FieldSource("METHODS")
  void looseSolvesAreShortWhateverTheScaleOfANoisyPreconditioner(Method method) {
    for (double scale : new double[] {1e-12, 1, 1e12}) {
      Preconditioner matched = squared(1 / Math.sqrt(ALPHA), x -> (float) (scale * x), 0);
      Fixture system = control(method, 0, matched);
      system.check(loose(1e-2), Outcome.ESTIMATED);
      products = 0;
      for (int repeat = 0; repeat < 4; repeat++) {
        system.check(loose(1e-2), Outcome.ESTIMATED);
      }
      assertThat(products / 12.0).isLessThan(method == Method.FGMRES ? 7 : 3.5);
      system.check(loose(1e-8), Outcome.ESTIMATED);
    }
  }

  @ParameterizedTest
  @FieldSource("METHODS")
  void aChangeOfScaleBetweenPointsCostsNeitherAccuracyNorLastingWork(Method method) {
    KrylovSolver solver = new KrylovSolver(Space.ofThreads(1), 2 * M, M, method);
    for (double scale : new double[] {1, 1e-6, 1, 1, 1, 1, 1, 1, 1}) {
      Fixture system = control(method, 0, squared(1 / Math.sqrt(ALPHA), x -> scale * x, 0));
      system.inverse = solver.prepare(system.augmented);
      products = 0;
      system.check(loose(1e-2), Outcome.ESTIMATED);
    }
    assertThat(products / 3.0).isLessThan(method == Method.FGMRES ? 7 : 3.5);
  }

  @ParameterizedTest
  @FieldSource("METHODS")
  void aPreconditionerThatLeavesOutliersIsNotTrustedEarly(Method method) {
    Fixture system = control(method, 0, squared(0, x -> x, 0));
    for (double tolerance : new double[] {1e-1, 1e-2, 1e-2, 1e-5}) {
      system.check(loose(tolerance), Outcome.ESTIMATED);
    }
  }

  @Test
  void fgmresTakesAPreconditionerThatVaries() {
    Preconditioner[] choices = {
      squared(100, x -> x, 0), squared(30, x -> 0.3 * x, 0), squared(300, x -> 3 * x, 0)
    };
    Fixture system =
        control(Method.FGMRES, 0, (in, out) -> choices[random.nextInt(3)].apply(in, out));
    for (int repeat = 0; repeat < 5; repeat++) {
      system.check(loose(1e-2), Outcome.ESTIMATED);
      system.check(loose(1e-8), Outcome.ESTIMATED);
    }
  }

  @ParameterizedTest
  @FieldSource("METHODS")
  void aProvenSingularValueCertifiesTheError(Method method) {
    for (double delta : new double[] {0, 3}) {
      Fixture system = control(method, delta, squared(0, x -> x, 1));
      system.check(loose(1e-3), Outcome.CERTIFIED);
      system.check(new Accuracy(Rule.ERROR, 1e-8), Outcome.CERTIFIED, 1e-6);
      system.check(new Accuracy(Rule.RESIDUAL, 1e-8), Outcome.ESTIMATED, 1e-6);
    }
  }

  @ParameterizedTest
  @FieldSource("METHODS")
  void illConditionedSystemsNeedNoPreconditioner(Method method) {
    RealMatrix jacobian = MatrixUtils.createRealMatrix(8, 12);
    for (int i = 0; i < 8; i++) {
      jacobian.setRowVector(i, gaussian(12).mapMultiply(Math.pow(0.2, i)));
    }
    Fixture system = new Fixture(method, jacobian, ones(12), 0, null);
    for (int repeat = 0; repeat < 5; repeat++) {
      system.check(loose(1e-2), Outcome.ESTIMATED);
    }
  }

  @ParameterizedTest
  @FieldSource("METHODS")
  void aTinyProjectionIsFoundToItsOwnAccuracy(Method method) {
    Fixture system = control(method, 0, squared(1 / Math.sqrt(ALPHA), x -> x, 0));
    RealVector normal = system.jacobian.preMultiply(gaussian(M)).unitVector();
    double[] a = normal.combine(1, 1e-6, gaussian(2 * M).unitVector()).toArray();
    assertThat(system.solve(a, null, loose(1e-2))).isEqualTo(Outcome.ESTIMATED);
    assertThat(system.relativeError(a, null)).isLessThan(1e-2);
  }

  @ParameterizedTest
  @FieldSource("METHODS")
  void aProjectionThatIsZeroEndsAtRounding(Method method) {
    Fixture system = new Fixture(method, laplacian, ones(M), 0, squared(30, x -> x, 0));
    assertThat(system.solve(gaussian(M).toArray(), null, loose(1e-2)))
        .isEqualTo(Outcome.INACCURATE);
    assertThat(new ArrayRealVector(system.out.p).getNorm()).isLessThan(1e-11);
    assertThat(products).isLessThan(60);
  }

  @ParameterizedTest
  @FieldSource("METHODS")
  void rankDeficiencyMattersOnlyWhereTheSystemIsInconsistent(Method method) {
    RealMatrix twice = MatrixUtils.createRealMatrix(new double[][] {{1, 1, 0}, {3, 3, 0}});
    Fixture system = new Fixture(method, twice, ones(3), 0, null);
    assertThat(system.solve(null, new double[] {1, 2}, loose(1e-6))).isEqualTo(Outcome.SINGULAR);
    system.solve(new double[] {1, 0, 5}, new double[] {1, 3}, loose(1e-6));
    assertThat(new ArrayRealVector(system.out.p).getDistance(vector(1, 0, 5))).isLessThan(1e-12);
    system.solve(new double[] {1, 0, 5}, null, loose(1e-6));
    assertThat(new ArrayRealVector(system.out.p).getDistance(vector(0.5, -0.5, 5)))
        .isLessThan(1e-12);
    new Fixture(method, twice, ones(3), 1e-2, null).check(loose(1e-6), Outcome.ESTIMATED);
  }

  @ParameterizedTest
  @FieldSource("METHODS")
  void brokenPreconditionersAreNamed(Method method) {
    double[] b = gaussian(M).toArray();
    assertThat(control(method, 0, squared(0, x -> -x, 0)).solve(null, b, loose(1e-2)))
        .isEqualTo(Outcome.INDEFINITE);
    assertThat(control(method, 0, squared(0, x -> Double.NaN, 0)).solve(null, b, loose(1e-2)))
        .isEqualTo(Outcome.BROKEN);
  }

  private static Accuracy loose(double relative) {
    return new Accuracy(Rule.PRIMAL_ERROR, relative);
  }

  private Fixture control(Method method, double delta, Preconditioner preconditioner) {
    RealMatrix jacobian = MatrixUtils.createRealMatrix(M, 2 * M);
    jacobian.setSubMatrix(laplacian.getData(), 0, 0);
    jacobian.setSubMatrix(MatrixUtils.createRealIdentityMatrix(M).getData(), 0, M);
    double[] weights = ones(2 * M);
    Arrays.fill(weights, M, 2 * M, ALPHA);
    return new Fixture(method, jacobian, weights, delta, preconditioner);
  }

  /** Applies (L + shift)⁻², and then the function to each entry. */
  private Preconditioner squared(double shift, DoubleUnaryOperator entry, double proven) {
    RealMatrix inverse =
        MatrixUtils.inverse(
            laplacian.add(MatrixUtils.createRealIdentityMatrix(M).scalarMultiply(shift)));
    return new Preconditioner() {
      @Override
      public void apply(double[] in, double[] out) {
        double[] exact = inverse.operate(inverse.operate(in));
        Arrays.setAll(out, i -> entry.applyAsDouble(exact[i]));
      }

      @Override
      public OptionalDouble provenSingularValue() {
        return proven > 0 ? OptionalDouble.of(proven) : OptionalDouble.empty();
      }
    };
  }

  private RealVector gaussian(int size) {
    return vector(random.doubles(size).map(x -> random.nextGaussian()).toArray());
  }

  private static RealVector vector(double... entries) {
    return new ArrayRealVector(entries);
  }

  private static double[] ones(int size) {
    return new ArrayRealVector(size, 1).toArray();
  }

  /** One K, prepared for the method and factored densely. */
  private final class Fixture implements Evaluation {
    final RealMatrix jacobian;
    final Solution out;
    private final int n;
    private final int m;
    private final double[] weights;
    private final double delta;
    final AugmentedSystem augmented;
    Inverse inverse;
    private final LUDecomposition dense;

    Fixture(
        Method method,
        RealMatrix jacobian,
        double[] weights,
        double delta,
        Preconditioner preconditioner) {
      this.jacobian = jacobian;
      this.weights = weights;
      this.delta = delta;
      n = jacobian.getColumnDimension();
      m = jacobian.getRowDimension();
      out = new Solution(n, m);
      augmented = new AugmentedSystem(this, Metric.ofDiagonal(weights), delta, preconditioner);
      inverse = new KrylovSolver(Space.ofThreads(1), n, m, method).prepare(augmented);
      RealMatrix k = MatrixUtils.createRealMatrix(n + m, n + m);
      for (int i = 0; i < n + m; i++) {
        k.setEntry(i, i, i < n ? weights[i] : -delta * delta);
      }
      k.setSubMatrix(jacobian.getData(), n, 0);
      k.setSubMatrix(jacobian.transpose().getData(), 0, n);
      dense = new LUDecomposition(k, 0);
    }

    void check(Accuracy accuracy, Outcome outcome) {
      check(accuracy, outcome, accuracy.relative());
    }

    /** Solves a least-squares problem, a least-norm problem and a system with both sides. */
    void check(Accuracy accuracy, Outcome outcome, double error) {
      for (int sides = 1; sides <= 3; sides++) {
        double[] a = (sides & 1) == 0 ? null : gaussian(n).toArray();
        double[] b = (sides & 2) == 0 ? null : gaussian(m).toArray();
        assertThat(solve(a, b, accuracy)).isEqualTo(outcome);
        assertThat(relativeError(a, b)).isLessThan(error);
      }
    }

    /** Passes a in the storage of W p, as the contract allows. */
    Outcome solve(double[] a, double[] b, Accuracy accuracy) {
      if (a != null) {
        System.arraycopy(a, 0, out.wp, 0, n);
      }
      return inverse.solve(a == null ? null : out.wp, b, accuracy, out);
    }

    double relativeError(double[] a, double[] b) {
      RealVector sides =
          vector(a == null ? new double[n] : a).append(vector(b == null ? new double[m] : b));
      RealVector exact = dense.getSolver().solve(sides);
      RealVector scale = vector(weights).map(Math::sqrt).append(new ArrayRealVector(m, delta));
      RealVector error = vector(out.p).append(vector(out.q)).subtract(exact);
      return error.ebeMultiply(scale).getNorm() / exact.ebeMultiply(scale).getNorm();
    }

    @Override
    public void jacobianProduct(double[] v, double[] product) {
      System.arraycopy(jacobian.operate(v), 0, product, 0, m);
    }

    @Override
    public void adjointProduct(double[] y, double[] product) {
      products++;
      System.arraycopy(jacobian.preMultiply(y), 0, product, 0, n);
    }

    @Override
    public double objective() {
      throw new AssertionError("a linear solve needs no f");
    }

    @Override
    public void gradient(double[] g) {
      throw new AssertionError("a linear solve needs no g");
    }

    @Override
    public void constraints(double[] c) {
      throw new AssertionError("a linear solve needs no c");
    }
  }
}

package fletcher.core.internal.check;

import static fletcher.core.internal.check.Specimen.ADJOINT;
import static fletcher.core.internal.check.Specimen.HESSIAN;
import static fletcher.core.internal.check.Specimen.JACOBIAN;

import fletcher.core.problem.Evaluation;
import fletcher.core.problem.Metric;
import fletcher.core.problem.SparseMatrix;
import fletcher.core.problem.StateSolver;
import fletcher.krylov.space.Operator;
import fletcher.krylov.space.Space;
import java.util.Arrays;
import java.util.Optional;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;

/** Tests the identities that hold among the operators at one point. */
final class AlgebraTests {
  /** For two ways of computing the same product. */
  private static final double SAME = 1e-9;

  /** For inverses, which may be ill-conditioned or work in single precision. */
  private static final double NEARLY = 1e-4;

  /** A weight that is neither 0 nor 1, nor positive. */
  private static final double WEIGHT = -1.75;

  private final Specimen specimen;
  private final Space space;
  private final Ledger ledger;
  private final Evaluation evaluation;
  private final int n;
  private final int m;

  /**
   * The state's places in x. The preconditioner and the state solves cover as many leading rows.
   */
  private final int[] state;

  private final double[] stateRowSizes;

  AlgebraTests(Specimen specimen) {
    this.specimen = specimen;
    space = specimen.space;
    ledger = specimen.ledger;
    evaluation = specimen.evaluation;
    n = specimen.n;
    m = specimen.m;
    state = specimen.problem.stateVariables().orElseGet(() -> IntStream.range(0, m).toArray());
    stateRowSizes = Arrays.copyOf(specimen.rowSizes, state.length);
  }

  void run() {
    if (evaluation.hessian(WEIGHT, specimen.y).isPresent()) {
      testHessian();
    }
    if (space.communicator().size() == 1) {
      testEntries();
    }
    Optional<Metric> metric = specimen.problem.metric();
    metric.ifPresent(this::testMetric);
    if (metric.isEmpty() || ledger.trusts("metric")) {
      double[] ones = new double[n];
      Arrays.fill(ones, 1);
      evaluation
          .preconditioner(metric.orElseGet(() -> Metric.ofDiagonal(ones)))
          .ifPresent(inverse -> testPositiveDefinite("preconditioner", inverse, stateRowSizes));
    }
    Optional<StateSolver> solver = evaluation.stateSolver();
    solver.ifPresent(s -> testStateSolver("stateSolver", s, s.isExact()));
    if (solver.filter(StateSolver::isExact).isEmpty()) {
      evaluation.exactStateSolver().ifPresent(s -> testStateSolver("exactStateSolver", s, true));
    }
  }

  private double[] hessian(double weight, double[] y, double[] v) {
    return ledger.product(HESSIAN, evaluation.hessian(weight, y).orElseThrow(), v, n);
  }

  private void testHessian() {
    double[] u = specimen.sampler.randomDirection(specimen.x);
    double[] v = specimen.sampler.randomDirection(specimen.x);
    double[] objective = hessian(1, new double[m], v);
    double[] constraints = hessian(0, specimen.y, v);
    double[] hv = hessian(WEIGHT, specimen.y, v);
    double[] sum = new double[n];
    space.combine(WEIGHT, objective, 1, constraints, sum);
    double size = space.maxAbs(objective) + space.maxAbs(constraints);
    ledger.compare(HESSIAN, "is not linear in its weight and y", hv, sum, i -> SAME * size);

    double[] hu = hessian(WEIGHT, specimen.y, u);
    double terms =
        specimen.termSize(u, objective)
            + specimen.termSize(u, constraints)
            + specimen.termSize(v, hu);
    ledger.compare(
        HESSIAN, "is not symmetric", space.dot(u, hv), space.dot(v, hu), terms, SAME * terms);
  }

  private void testEntries() {
    double[] v = specimen.sampler.randomDirection(specimen.x);
    if (ledger.trusts(JACOBIAN)) {
      double[] product = specimen.jacobian(v);
      evaluation
          .jacobianEntries()
          .ifPresent(entries -> testEntries("jacobianEntries", entries, false, v, product));
    }
    if (ledger.trusts(HESSIAN)) {
      double[] product = hessian(WEIGHT, specimen.y, v);
      evaluation
          .hessianEntries(WEIGHT, specimen.y)
          .ifPresent(entries -> testEntries("hessianEntries", entries, true, v, product));
    }
  }

  private void testEntries(
      String part, SparseMatrix matrix, boolean triangle, double[] v, double[] expected) {
    int rows = expected.length;
    boolean fits = matrix.rows() == rows && matrix.columns() == n;
    ledger.require(part, fits, "must be " + rows + " by " + n);
    if (!fits) {
      return;
    }
    double[] product = new double[rows];
    double[] terms = new double[rows];
    boolean above = false;
    for (int i = 0; i < rows; i++) {
      for (int k = matrix.rowStarts()[i]; k < matrix.rowStarts()[i + 1]; k++) {
        int j = matrix.columnIndices()[k];
        double value = matrix.values()[k];
        product[i] += value * v[j];
        terms[i] += Math.abs(value * v[j]);
        above |= triangle && j > i;
        if (triangle && j < i) {
          product[j] += value * v[i];
          terms[j] += Math.abs(value * v[i]);
        }
      }
    }
    ledger.require(part, !above, "has an entry above the diagonal");
    ledger.require(part, Double.isFinite(space.maxAbs(terms)), "has an entry that is not finite");
    double rounding = 1e-13 * space.maxAbs(terms);
    ledger.compare(
        part, "differs from the operator", product, expected, i -> SAME * terms[i] + rounding);
  }

  private void testMetric(Metric metric) {
    double[] diagonal = metric.diagonal();
    ledger.require(
        "metric",
        diagonal.length == n && Arrays.stream(diagonal).allMatch(w -> w > 0 && Double.isFinite(w)),
        "must have a diagonal of n positive numbers");
    if (!ledger.trusts("metric")) {
      return;
    }
    testPositiveDefinite(
        "metric", metric::applyInverse, Arrays.stream(diagonal).map(Math::sqrt).toArray());
    double[] g = specimen.sampler.rough(n);
    double[] actual = ledger.product("metric", metric::applyInverse, g, n);
    double[] expected = new double[n];
    int count = metric.diagonalVariables();
    Arrays.setAll(expected, i -> i < count ? g[i] / diagonal[i] : actual[i]);
    ledger.compare(
        "metric",
        "is not its diagonal on the first diagonalVariables",
        actual,
        expected,
        i -> SAME * Math.abs(expected[i]));
  }

  private void testPositiveDefinite(String part, Operator operator, double[] sizes) {
    double[] u = rough(sizes);
    double[] v = rough(sizes);
    double[] au = ledger.product(part, operator, u, u.length);
    double[] av = ledger.product(part, operator, v, v.length);
    double uu = space.dot(u, au);
    double vv = space.dot(v, av);
    ledger.require(
        part, !space.any(u.length > 0) || (uu > 0 && vv > 0), "is not positive definite");
    testTransposes(part, "is not symmetric, or not a fixed linear operator", u, av, v, au);
  }

  /** Tests uᵀa = vᵀb against the size that such sums of random signs have. */
  private void testTransposes(
      String part, String claim, double[] u, double[] a, double[] v, double[] b) {
    double[] terms = new double[u.length];
    Arrays.setAll(terms, i -> Math.hypot(u[i] * a[i], v[i] * b[i]));
    double size = space.norm(terms);
    ledger.compare(part, claim, space.dot(u, a), space.dot(v, b), size, NEARLY * size);
  }

  private void testStateSolver(String part, StateSolver solver, boolean exact) {
    int size = state.length;
    ledger.require(part, size <= n, "needs at least as many variables as constraints");
    ledger.require(
        part,
        size > n || (size <= m && Arrays.stream(state).allMatch(i -> i >= 0 && i < n)),
        "needs stateVariables() to list variables, and no more than there are constraints");
    if (!ledger.trusts(part)) {
      return;
    }
    double[] b = rough(stateRowSizes);
    double[] c = specimen.sampler.rough(size);
    double[] u = ledger.product(part, solver::solve, b, size);
    double[] w = ledger.product(part, solver::solveTranspose, c, size);
    if (exact && ledger.trusts(JACOBIAN)) {
      testResidual(part, "solve", this::stateProduct, u, b);
    }
    if (exact && ledger.trusts(ADJOINT)) {
      testResidual(part, "solveTranspose", this::stateAdjoint, w, c);
    }
    testTransposes(part, "solveTranspose is not the transpose of solve", c, u, b, w);
  }

  private double[] stateProduct(double[] u) {
    double[] v = new double[n];
    for (int k = 0; k < state.length; k++) {
      v[state[k]] = u[k];
    }
    return Arrays.copyOf(specimen.jacobian(v), state.length);
  }

  private double[] stateAdjoint(double[] y) {
    double[] product = specimen.adjoint(Arrays.copyOf(y, m));
    return Arrays.stream(state).mapToDouble(i -> product[i]).toArray();
  }

  private void testResidual(
      String part, String method, UnaryOperator<double[]> matrix, double[] solution, double[] b) {
    // A solution that is not finite would be held against the operator.
    if (Double.isFinite(space.maxAbs(solution))) {
      double allowed = 1e-7 * space.maxAbs(b) + 1e-12 * space.maxAbs(matrix.apply(rough(solution)));
      ledger.compare(
          part,
          method + " is declared exact, but leaves a residual",
          matrix.apply(solution),
          b,
          i -> allowed);
    }
  }

  private double[] rough(double[] sizes) {
    double[] v = specimen.sampler.rough(sizes.length);
    space.multiply(v, sizes, v);
    return v;
  }
}

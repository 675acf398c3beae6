package fletcher.core.internal.penalty;

import fletcher.core.internal.augmented.Accuracy;
import fletcher.core.internal.augmented.AugmentedSolver;
import fletcher.core.internal.augmented.AugmentedSystem;
import fletcher.core.internal.augmented.Solution;
import fletcher.core.internal.augmented.iterative.KrylovSolver;
import fletcher.core.internal.standard.Site;
import fletcher.core.internal.standard.StandardForm;
import fletcher.core.problem.Evaluation;
import fletcher.core.run.Options;
import fletcher.krylov.space.Operator;
import fletcher.krylov.space.Space;
import java.util.Optional;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/**
 * The explicit constraints Bᵀx = d of section 5. On that affine set their share of c is zero, so φ
 * is the same function as without them, and only the steps are restricted.
 */
public final class LinearConstraints {
  private static final Accuracy TIGHT = new Accuracy(Accuracy.Rule.PRIMAL_ERROR, 1e-13);

  private final StandardForm form;
  private final Space space;
  private final double[] mask;
  private final double[] masked;
  private final double[] residual;
  private final Solution solution;
  private final AugmentedSolver solver;

  private LinearConstraints(StandardForm form, IntPredicate isLinear) {
    this.form = form;
    this.space = form.space();
    int m = form.constraints();
    mask = IntStream.range(0, m).mapToDouble(i -> isLinear.test(i) ? 1 : 0).toArray();
    masked = new double[m];
    residual = new double[m];
    solution = new Solution(form.variables(), m);
    solver = new KrylovSolver(space, form.variables(), m, Options.Method.AUTOMATIC);
  }

  /** Returns the explicit constraints, if the problem has any. */
  public static Optional<LinearConstraints> of(StandardForm form) {
    IntPredicate isLinear = form.explicitLinear();
    if (!form.hasExplicitLinear()) {
      return Optional.empty();
    }
    if (form.limits().exist()) {
      throw new IllegalArgumentException(
          "isExplicitLinear() cannot go with bounds or inequalities; leave the constraints"
              + " ordinary");
    }
    return Optional.of(new LinearConstraints(form, isLinear));
  }

  /** Returns g ↦ P̄_B W⁻¹g, the Riesz map of the affine set. */
  public Operator rieszMap(Site site) {
    AugmentedSolver.Inverse inverse = inverse(site);
    return (g, out) -> {
      PenaltyPoint.checked(inverse.solve(g, null, TIGHT, solution));
      space.copy(solution.p, out);
    };
  }

  /** Removes from a derivative its part in the range of B. */
  public void reduce(Site site, double[] g) {
    PenaltyPoint.checked(inverse(site).solve(g, null, TIGHT, solution));
    space.copy(solution.wp, g);
  }

  /** Changes a step from the site as little as possible so that it ends on the affine set. */
  public void land(Site site, double[] step) {
    site.jacobianProduct(step, residual);
    space.axpy(1, site.c(), residual);
    space.multiply(mask, residual, residual);
    PenaltyPoint.checked(inverse(site).solve(null, residual, TIGHT, solution));
    space.axpy(-1, solution.p, step);
  }

  private AugmentedSolver.Inverse inverse(Site site) {
    return solver.prepare(
        new AugmentedSystem(new LinearRows(site), form.metricAt(site.x()), 0, null));
  }

  /** A site with its other constraints zeroed. */
  private final class LinearRows implements Evaluation {
    private final Site site;

    LinearRows(Site site) {
      this.site = site;
    }

    @Override
    public double objective() {
      return site.objective();
    }

    @Override
    public void gradient(double[] out) {
      site.gradient(out);
    }

    @Override
    public void constraints(double[] out) {
      space.multiply(mask, site.c(), out);
    }

    @Override
    public void jacobianProduct(double[] v, double[] out) {
      site.jacobianProduct(v, out);
      space.multiply(mask, out, out);
    }

    @Override
    public void adjointProduct(double[] y, double[] out) {
      space.multiply(mask, y, masked);
      site.adjointProduct(masked, out);
    }
  }
}

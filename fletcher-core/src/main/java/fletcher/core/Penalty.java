package fletcher.core;

import fletcher.core.internal.augmented.Accuracy;
import fletcher.core.internal.barrier.Barrier;
import fletcher.core.internal.penalty.Derivatives;
import fletcher.core.internal.penalty.LinearConstraints;
import fletcher.core.internal.penalty.Parameters;
import fletcher.core.internal.penalty.PenaltyPoint;
import fletcher.core.internal.penalty.Thresholds;
import fletcher.core.internal.standard.Counts;
import fletcher.core.internal.standard.Declaration;
import fletcher.core.internal.standard.Halt;
import fletcher.core.internal.standard.Lengths;
import fletcher.core.internal.standard.Site;
import fletcher.core.internal.standard.StandardForm;
import fletcher.core.internal.systems.Systems;
import fletcher.core.problem.PointRefusedException;
import fletcher.core.problem.Problem;
import fletcher.core.run.Options;
import fletcher.core.run.Options.Hessian;
import org.jspecify.annotations.Nullable;

/**
 * Fletcher's penalty function φ = f − cᵀy_σ + ½ρ‖c‖² and its derivatives, for another optimizer to
 * minimize or for study. y_σ minimizes ½‖A y − g‖² + σcᵀy + ½δ²‖y‖², with the first norm in W⁻¹.
 *
 * <p>Each method takes the point, and the solves at the last point are kept, so a value and a
 * gradient at one x share them. A method throws {@link PointRefusedException} where φ is not
 * defined. For a maximization f is negated. φ is the same with explicit linear constraints wherever
 * they hold, and the optimizer must keep to them. An instance serves one thread.
 */
public final class Penalty {
  private static final double DEFAULT_ACCURACY = 1e-11;

  private final StandardForm form;
  private final Options options;
  private final Parameters parameters = new Parameters();

  private final Barrier noBounds;
  private final Accuracy accuracy;
  private final PenaltyPoint point;
  private final Derivatives derivatives;
  private @Nullable Site site;

  private Penalty(Problem problem, Options options) {
    this.options = options;
    parameters.sigma =
        options
            .penalty()
            .orElseThrow(() -> new IllegalArgumentException("options must give σ by withPenalty"));
    parameters.rho = options.quadraticPenalty();
    parameters.delta = options.regularization().orElse(0);
    form = new StandardForm(new Declaration(problem, options), options, new Counts());
    if (form.limits().exist()) {
      throw new IllegalArgumentException("problem must have no bounds and no inequalities");
    }
    Systems systems;
    try (Site start = usable(form.start(options.start().orElseGet(problem::start), 0, null))) {
      systems = new Systems(form, options, start);
      noBounds = new Barrier(form, start.x());
    }

    accuracy = systems.accuracy(options.innerTolerance().orElse(DEFAULT_ACCURACY));
    point = new PenaltyPoint(form, systems, noBounds, parameters, options.splitSolves());
    derivatives = new Derivatives(form, parameters);
  }

  /**
   * Returns φ for a problem with equations only. The options give σ, which is required, and ρ, δ,
   * the metric and the settings of the augmented solves. Their tolerance is 1e-11 by default.
   */
  public static Penalty of(Problem problem, Options options) {
    return new Penalty(problem, options);
  }

  /** Returns φ(x). */
  public double value(double[] x) {
    moveTo(x);
    return point.value();
  }

  /** Returns the n partial derivatives of φ. */
  public double[] gradient(double[] x) {
    double[] out = new double[form.variables()];
    at(x, () -> derivatives.gradient(out));
    return out;
  }

  /**
   * Returns B d, where B approximates the Hessian of φ and equals it at a solution. It is B₁ if the
   * options name that, and otherwise B₂.
   */
  public double[] hessianProduct(double[] x, double[] d) {
    Lengths.require("d", d.length, form.variables());
    double[] out = new double[form.variables()];
    if (options.hessian() == Hessian.B1) {
      at(x, () -> derivatives.b1(d, accuracy, out));
    } else {
      at(x, () -> derivatives.b2(d, accuracy, out));
    }
    return out;
  }

  /** Returns y_σ(x). */
  public double[] multipliers(double[] x) {
    moveTo(x);
    return derivatives.multipliers().clone();
  }

  /** Returns Y u, where the n×m operator Y is the gradient of y_σ (Algorithm 1). */
  public double[] multiplierProduct(double[] x, double[] u) {
    Lengths.require("u", u.length, form.constraints());
    double[] out = new double[form.variables()];
    at(x, () -> derivatives.multiplierProduct(u, accuracy, out));
    return out;
  }

  /** Returns Yᵀd, the change of y_σ along d (Algorithm 2). It needs the problem's S. */
  public double[] multiplierTransposeProduct(double[] x, double[] d) {
    Lengths.require("d", d.length, form.variables());
    double[] out = new double[form.constraints()];
    at(x, () -> derivatives.multiplierTransposeProduct(d, accuracy, out));
    return out;
  }

  /**
   * Estimates σ*, above which a solution x is a minimizer of φ with ρ = 0: (3.3), or (5.1) with
   * explicit linear constraints. The estimate is from below, by up to 60 Lanczos steps.
   */
  public double penaltyThreshold(double[] x) {
    moveTo(x);
    return thresholds().penalty(LinearConstraints.of(form).orElse(null));
  }

  /** Estimates ρ*, the like threshold for ρ with σ = 0 (Theorem 6). */
  public double quadraticPenaltyThreshold(double[] x) {
    moveTo(x);
    return thresholds().quadraticPenalty();
  }

  private Thresholds thresholds() {
    derivatives.moveTo(point); // The thresholds take the problem's one Hessian operator.
    return new Thresholds(form, point, accuracy);
  }

  private void moveTo(double[] x) {
    at(x, () -> {});
  }

  private void at(double[] x, Runnable work) {
    Lengths.require("x", x.length, form.variables());
    try {
      if (site == null || form.space().any(differ(site.x(), x))) {
        measure(x);
      }
      work.run();
    } catch (Halt failure) {
      throw new PointRefusedException(String.valueOf(failure.getMessage()));
    }
  }

  private void measure(double[] x) {
    if (site != null) {
      site.close();
      site = null;
    }
    Site next = usable(form.evaluate(x));
    point.measure(next, noBounds.centered(x), new double[form.constraints()], accuracy);
    if (point.delta() > parameters.delta) {
      next.close();
      throw new PointRefusedException("the Jacobian is rank-deficient, so φ needs a larger δ");
    }
    derivatives.moveTo(point);
    site = next;
  }

  private static boolean differ(double[] a, double[] b) {
    for (int i = 0; i < a.length; i++) {
      if (a[i] != b[i]) {
        return true;
      }
    }
    return false;
  }

  private static Site usable(Site site) {
    if (site.isRefused()) {
      throw new PointRefusedException(site.refusal());
    }
    return site;
  }
}

package fletcher.core.internal.context;

import fletcher.core.internal.barrier.Barrier;
import fletcher.core.internal.penalty.LinearConstraints;
import fletcher.core.internal.penalty.Parameters;
import fletcher.core.internal.penalty.PenaltyPoint;
import fletcher.core.internal.policy.InnerAccuracy;
import fletcher.core.internal.standard.Site;
import fletcher.core.internal.standard.StandardForm;
import fletcher.core.internal.systems.Systems;
import fletcher.core.run.Iteration;
import fletcher.core.run.Options;
import fletcher.krylov.space.Space;
import org.jspecify.annotations.Nullable;

/** What all parts of a solve share, on one route and in one set of units. */
public final class Run {
  public final StandardForm form;
  public final Space space;
  public final Options options;
  public final Monitor monitor;
  public final Systems systems;
  public final InnerAccuracy accuracy;
  public final Barrier barrier;
  public final Parameters parameters = new Parameters();
  public final @Nullable LinearConstraints linear;

  /** The options' Hessian, or what stands in for it. */
  public final Options.Hessian hessian;

  /**
   * Sets up at the start.
   *
   * @throws IllegalArgumentException if the options do not suit the problem
   */
  public Run(StandardForm form, Options options, Monitor monitor, Site start) {
    this.form = form;
    this.space = form.space();
    this.options = options;
    this.monitor = monitor;
    systems = new Systems(form, options, start);
    accuracy = new InnerAccuracy(systems, options);
    linear = LinearConstraints.of(form).orElse(null);
    hessian = chooseHessian(start);
    barrier = new Barrier(form, start.x());
  }

  private Options.Hessian chooseHessian(Site start) {
    Options.Hessian asked = options.hessian();
    boolean whole = options.regularization().orElse(0) > 0 || !options.safeguards();
    if (form.limits().exist() && (asked != Options.Hessian.SPLIT || whole)) {
      throw new IllegalArgumentException(
          "bounds and inequalities need the SPLIT Hessian, the safeguards and an automatic"
              + " regularization; the paper's method has no bounds");
    }
    if (asked == Options.Hessian.B1 && start.constraintCurvature(start.x()).isEmpty()) {
      throw new IllegalArgumentException(
          "the Hessian B1 needs S, but the problem gives no constraintCurvature(); use B2");
    }
    if (start.hessian(0, new double[form.constraints()]).isEmpty()) {
      monitor.notice(
          "The problem has no Hessian, so each product with it costs an evaluation and an Av;"
              + " Evaluation.hessian would save those.");
    }
    if (asked == Options.Hessian.SPLIT && whole) {
      monitor.notice("B2 is taken whole, since splitting it needs the safeguards and δ = 0.");
      return Options.Hessian.B2;
    }
    return asked;
  }

  public PenaltyPoint newPoint() {
    return new PenaltyPoint(form, systems, barrier, parameters, options.splitSolves());
  }

  /** Evaluates the end of a step, which it first puts on any explicit linear constraints. */
  public Site evaluate(Site from, double[] step) {
    if (linear != null) {
      linear.land(from, step);
    }
    return form.evaluate(from.x(), 1, step);
  }

  /** Records a step on the constraints alone. */
  public void record(Iteration.Kind kind, double objective, double primal) {
    monitor.record(form, kind, objective, primal);
  }
}

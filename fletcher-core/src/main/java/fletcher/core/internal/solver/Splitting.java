package fletcher.core.internal.solver;

import fletcher.core.internal.checkpoint.Snapshot;
import fletcher.core.internal.kink.SplitProblem;
import fletcher.core.internal.policy.BarrierSchedule;
import fletcher.core.internal.standard.Lengths;
import fletcher.core.problem.Problem;

/**
 * Takes starts into the variables of a {@link SplitProblem}, and reports and checkpoints back to
 * the user's. Those of any other problem stay as they are. All of it is collective.
 */
final class Splitting {
  private Splitting() {}

  /** Returns the problem to solve in the place of the user's. */
  static Problem smooth(Problem problem) {
    return SplitProblem.of(problem).map(Problem.class::cast).orElse(problem);
  }

  static Start split(Problem solved, Start start) {
    if (!(solved instanceof SplitProblem problem)) {
      return start;
    }
    Snapshot state = start.state();
    Lengths.require("the start", state.x().length, problem.whole().variables());
    Snapshot parts = at(problem.split(state.x(), state.barrier()), state);
    // Without a μ the parts lie on their bounds, and have to be moved off them.
    return start.kind() == Start.Kind.CONTINUED && state.barrier() == 0
        ? new Start(Start.Kind.WARM, parts, BarrierSchedule.WARM_MARGIN, null)
        : new Start(start.kind(), parts, start.margin(), start.route());
  }

  static Snapshot joined(Problem solved, Snapshot state) {
    return solved instanceof SplitProblem problem ? at(problem.join(state.x()), state) : state;
  }

  static Report joined(Problem solved, Report report) {
    if (!(solved instanceof SplitProblem problem)) {
      return report;
    }
    return new Report(
        report.status(),
        report.message(),
        problem.join(report.x()),
        report.multipliers(),
        problem.joinBoundMultipliers(report.boundMultipliers()),
        report.objective() - problem.excess(report.x()),
        report.primal(),
        report.dual(),
        report.violation(),
        report.penalty(),
        report.iterations(),
        report.restorationSteps(),
        report.evaluations(),
        report.hessianProducts(),
        report.adjointProducts(),
        report.jacobianProducts(),
        report.preconditionerApplications(),
        report.stateSolves(),
        report.seconds(),
        report.certified(),
        report.direct(),
        report.method(),
        report.preconditioner(),
        report.notices(),
        report.history(),
        report.coarse());
  }

  private static Snapshot at(double[] x, Snapshot state) {
    return new Snapshot(
        x,
        state.multipliers(),
        state.iterations(),
        state.restorationSteps(),
        state.penalty(),
        state.regularization(),
        state.radius(),
        state.barrier());
  }
}

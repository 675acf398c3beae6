package fletcher.core.internal.solver;

import fletcher.core.internal.context.Run;
import fletcher.core.internal.factored.FactoredTangent;
import fletcher.core.internal.step.FullModel;
import fletcher.core.internal.step.PenaltyModel;
import fletcher.core.internal.step.ProjectedCg;
import fletcher.core.internal.step.ReducedCg;
import fletcher.core.internal.step.SplitModel;
import fletcher.core.internal.step.TangentSolver;
import fletcher.core.run.Options;

/** Builds the models of φ that go with a run's options and route. */
final class Models {
  private Models() {}

  static SplitModel split(Run run) {
    TangentSolver cg = new ProjectedCg(run.space, run.accuracy);
    TangentSolver tangent =
        switch (run.form.route()) {
          case FACTORED -> new FactoredTangent(run.form, run.systems::flops, cg);
          case REDUCED -> new ReducedCg(run.form, run.barrier, run.accuracy, cg);
          case PRECONDITIONED, PLAIN -> cg;
        };
    return new SplitModel(run.form, run.parameters, choosesSigma(run), run.accuracy, tangent);
  }

  static PenaltyModel whole(Run run) {
    return new FullModel(
        run.form, run.hessian, run.parameters, choosesSigma(run), run.accuracy, run.linear);
  }

  private static boolean choosesSigma(Run run) {
    return run.options.penaltyRule() != Options.PenaltyRule.FIXED;
  }
}

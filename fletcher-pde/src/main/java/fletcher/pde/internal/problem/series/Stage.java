package fletcher.pde.internal.problem.series;

import fletcher.pde.internal.operator.Moment;
import fletcher.pde.internal.operator.Signal;
import fletcher.pde.internal.problem.discrete.Discretization;
import fletcher.pde.internal.problem.steady.ModelEvaluation;
import java.util.List;

/** A steady form, compiled once, that stands for each copy of a series in turn. */
final class Stage {
  final Discretization model;
  private final SeriesLayout layout;
  private final ModelEvaluation.Workspace workspace;
  private final List<Signal> signals;

  /** The variables of the copy that is loaded. All evaluations share them. */
  private final double[] variables;

  Stage(Discretization model, SeriesLayout layout) {
    this.model = model;
    this.layout = layout;
    workspace = new ModelEvaluation.Workspace(model);
    signals = model.sampler.signals();
    variables = new double[layout.stepVariables];
  }

  /** Returns one copy at a series' x. It may be used again after it has been closed. */
  ModelEvaluation open(double[] x, int copy, Moment moment) {
    return new ModelEvaluation(
        workspace,
        variables,
        () -> {
          model.sampler.moveTo(moment);
          for (int k = 0; k < signals.size(); k++) {
            model.sampler.load(signals.get(k));
          }
          layout.fix(copy, model.sampler);
          layout.gather(copy, x, false, variables);
        });
  }

  /** Says that someone else has changed the sampler's values. */
  void unload() {
    workspace.unload();
  }
}

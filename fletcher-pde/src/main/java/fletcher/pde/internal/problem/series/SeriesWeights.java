package fletcher.pde.internal.problem.series;

import fletcher.core.problem.Metric;
import fletcher.pde.internal.form.Bilinear;
import fletcher.pde.internal.problem.discrete.Discretization;
import fletcher.pde.internal.problem.discrete.MatrixForm;
import fletcher.pde.internal.problem.discrete.Slot;
import fletcher.pde.internal.problem.prior.UnlumpedMetric;
import fletcher.pde.internal.problem.statement.Schedule;
import fletcher.pde.internal.problem.steady.MetricBuilder;
import fletcher.pde.internal.problem.steady.ModelMetric;
import fletcher.pde.internal.problem.steady.ModelProblem;
import java.util.List;

/**
 * What a series' summary shows of its unknowns.
 *
 * @param whole the metric of the whole interval and of all experiments together
 * @param gain the squared norm of the states' response to a uniform source, over that of the
 *     source; about the condition of the reduced Hessian. It is 0 unless {@link MatchedSweeps}
 *     suits.
 */
record SeriesWeights(ModelMetric whole, double gain) {
  /** Takes the summary, and the steps whose Jacobian and objective it stands for. Collective. */
  static SeriesWeights of(ModelProblem summary, SeriesProblem series) {
    return summary.atStart(
        (start, responses) -> {
          ModelMetric whole = MetricBuilder.at(start, responses);
          double gain = 0;
          for (Slot control :
              suitsMatching(series) ? start.here().fields.controls() : List.<Slot>of()) {
            double[] response = responses.to(control, false);
            double effect = 0;
            double cost = 0;
            for (int i = 0; i < response.length; i++) {
              effect += whole.diagonal()[i] * response[i] * response[i];
            }
            for (int i = control.offset; i < control.end(); i++) {
              cost += whole.diagonal()[i];
            }
            gain = Math.max(gain, series.space().sum(effect) / series.space().sum(cost));
          }
          return new SeriesWeights(whole, gain);
        });
  }

  /**
   * Steps in all variables are fast only where the metric is close to the Hessian and D matches
   * every control: each must be a free source, all over space and time, of a scalar state that the
   * running cost tracks.
   */
  private static boolean suitsMatching(SeriesProblem series) {
    Discretization step = series.discretization();
    List<MatrixForm.Pair> sources = MatchedSweeps.sources(series);
    return series.layout.schedule.experiments() == 1
        && !step.fields.hasVectorState()
        && series.layout.slots.stream()
            .allMatch(
                slot ->
                    slot.unknown.isState()
                        ? new Bilinear(step.form.objective(), slot.unknown, slot.unknown).isMass()
                        : slot.unknown.range().isEmpty()
                            && slot.unknown.support().isDomain()
                            && sources.stream().anyMatch(pair -> pair.column().equals(slot)));
  }

  /** Gives each set of values its share of its unknown's weight. Collective. */
  Metric metricOf(SeriesProblem series) {
    SeriesLayout layout = series.layout;
    Schedule schedule = layout.schedule;
    var repeated = new ModelMetric.Repetition(whole, layout.variables);
    for (Slot slot : layout.slots) {
      for (int copy = 0; copy < layout.count(slot); copy++) {
        double share =
            slot.unknown.isState()
                ? schedule.weight(copy) / schedule.duration()
                : slot.unknown.variesInTime() ? schedule.share(copy) : 1;
        repeated.add(slot, layout.offset(slot, copy), share);
      }
    }
    Metric metric = repeated.metric();
    for (Slot slot : layout.slots) {
      // Full steps invert J W⁻¹Jᵀ, which their preconditioner matches only for a diagonal W.
      if (!slot.unknown.isState() && !whole.smooths(slot) && !MatchedSweeps.serves(series)) {
        metric = UnlumpedMetric.of(metric, series, slot);
      }
    }
    return metric;
  }
}

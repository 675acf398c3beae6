package fletcher.pde.internal.problem.series;

import fletcher.pde.internal.element.LinearBasis;
import fletcher.pde.internal.form.Formula;
import fletcher.pde.internal.form.Quantity;
import fletcher.pde.internal.operator.Moment;
import fletcher.pde.internal.operator.NodalData;
import fletcher.pde.internal.operator.Sampler;
import fletcher.pde.internal.operator.Signal;
import fletcher.pde.internal.problem.discrete.Fields;
import fletcher.pde.internal.problem.discrete.Slot;
import fletcher.pde.internal.problem.discrete.Trace;
import fletcher.pde.internal.problem.statement.FieldValues;
import fletcher.pde.internal.problem.statement.Schedule;
import fletcher.pde.internal.problem.statement.Unknown;
import fletcher.pde.internal.space.DiscreteField;
import fletcher.pde.internal.space.FunctionSpace;
import java.util.Arrays;
import java.util.List;

/**
 * A series' unknowns at one time of one experiment.
 *
 * @param isChosen false for the view of the whole series, which shows the end of the first
 *     experiment, but freezes an unknown at all times and in all experiments
 */
record History(SeriesProblem problem, double time, int experiment, boolean isChosen)
    implements FieldValues {
  static History of(SeriesProblem problem) {
    return new History(problem, problem.layout.schedule.end(), 0, false);
  }

  @Override
  public History at(double otherTime, int otherExperiment) {
    return new History(problem, otherTime, otherExperiment, true);
  }

  @Override
  public double[] values(Unknown unknown, double[] x) {
    FunctionSpace own = sampler().spaceOf(unknown);
    FunctionSpace shown = unknown.basis().isContinuous() ? sampler().spaceOf(LinearBasis.P1) : own;
    return shown.owned(shown.resample(own, expanded(unknown, x)));
  }

  @Override
  public double valueAt(Unknown unknown, double[] x, double[] point) {
    requireLength(x);
    List<SeriesLayout.Share> shares = problem.layout.at(slot(unknown), time, experiment);
    double value = 0;
    for (SeriesLayout.Share share : shares) {
      Trace trace = share.trace();
      value += share.weight() * fields().valueAt(unknown, trace.parts(), trace::givenAt, x, point);
    }
    return value;
  }

  @Override
  public DiscreteField discrete(List<Unknown> components, double[] x) {
    return fields().discrete(components, unknown -> expanded(unknown, x));
  }

  @Override
  public Quantity freeze(Unknown unknown, double[] x) {
    requireLength(x);
    Schedule schedule = problem.layout.schedule;
    FunctionSpace home = sampler().spaceOf(unknown);
    if (isChosen || !(unknown.isState() || unknown.variesInTime())) {
      return NodalData.on(home, expanded(unknown, x));
    }
    double[] kept = x.clone();
    String name = "the frozen " + unknown;
    return Signal.of(
        name,
        unknown.basis(),
        on -> {
          Moment now = on.moment();
          double then = schedule.hasTime() ? now.timeFor(name + ", which varies in time") : time;
          if (schedule.hasTime()) {
            schedule.requireTime(then, "a use of " + name);
          }
          int which =
              unknown.isState() && schedule.experiments() > 1
                  ? schedule.requireExperiment(
                      now.experimentFor(name + " of several experiments"), "a use of " + name)
                  : 0;
          return NodalData.on(home, at(then, which).expanded(unknown, kept)).valuesOn(on);
        });
  }

  @Override
  public double[] replace(Unknown unknown, double[] x, Formula values) {
    requireLength(x);
    SeriesLayout layout = problem.layout;
    Slot slot = slot(unknown);
    double[] replaced = x.clone();
    for (int copy = 0; copy < layout.count(slot); copy++) {
      sampler().moveTo(layout.moment(slot, copy));
      double[] entries = fields().entriesOf(slot, values, "the values of " + unknown);
      System.arraycopy(entries, 0, replaced, layout.offset(slot, copy), slot.size);
    }
    return replaced;
  }

  private double[] expanded(Unknown unknown, double[] x) {
    requireLength(x);
    Slot slot = slot(unknown);
    double[] part = slot.newExpanded();
    var sum = new double[sampler().spaceOf(unknown).nodeCount()];
    for (SeriesLayout.Share share : problem.layout.at(slot, time, experiment)) {
      share.trace().expand(x, part);
      Arrays.setAll(sum, node -> sum[node] + share.weight() * part[slot.isScalar() ? 0 : node]);
    }
    return sum;
  }

  private void requireLength(double[] x) {
    Fields.requireLength(x, problem.variables());
  }

  private Slot slot(Unknown unknown) {
    return fields().slot(unknown);
  }

  private Fields fields() {
    return problem.discretization().fields;
  }

  private Sampler sampler() {
    return problem.discretization().sampler;
  }
}

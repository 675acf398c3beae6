package fletcher.pde.internal.problem.series;

import fletcher.pde.internal.form.Quantity;
import fletcher.pde.internal.operator.Signal;
import fletcher.pde.internal.problem.discrete.Discretization;
import fletcher.pde.internal.problem.discrete.MatrixForm;
import fletcher.pde.internal.problem.statement.Schedule;
import fletcher.pde.internal.problem.statement.Unknown;

/** Which copies of a series have the same J_u, and which keep their matrices between uses. */
final class Sharing {
  private final Schedule schedule;
  private final int kept;
  private boolean acrossSteps = true;
  private boolean acrossExperiments = true;

  /** Takes the number of copies whose matrices fit. */
  Sharing(SeriesForms forms, Discretization step, int kept) {
    schedule = forms.schedule;
    this.kept = kept;
    for (MatrixForm.Pair pair : step.jacobian.get().pairs()) {
      if (pair.row().unknown.isState() && pair.column().unknown.isState()) {
        pair.shape().variables().forEach(quantity -> dependOn(quantity, forms));
      }
    }
  }

  private void dependOn(Quantity quantity, SeriesForms forms) {
    if (quantity instanceof Signal signal) {
      acrossSteps &= !signal.followsTime();
      acrossExperiments &= !signal.followsExperiment();
    } else if (quantity instanceof Unknown unknown) {
      boolean isControl = !unknown.isState() && !forms.previous.containsValue(unknown);
      acrossSteps &= isControl && !unknown.variesInTime();
      acrossExperiments &= isControl;
    }
  }

  /** Returns the first copy with this one's J_u, whose inverse serves them all. */
  int owner(int copy) {
    return schedule.copy(
        acrossExperiments ? 0 : schedule.experiment(copy), acrossSteps ? 0 : schedule.step(copy));
  }

  boolean keeps(int copy) {
    return copy < kept || (acrossSteps && schedule.steps() > 1 && owner(copy) == copy);
  }
}

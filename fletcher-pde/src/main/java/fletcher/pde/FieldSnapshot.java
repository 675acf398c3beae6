package fletcher.pde;

import fletcher.pde.internal.problem.statement.FieldValues;

/**
 * A model's fields at one time of one experiment. {@link Model#snapshot} gives the end of the
 * first. The methods that take a field are collective under MPI.
 */
public final class FieldSnapshot {
  private final Model model;
  private final double[] x;
  private final double time;
  private final int experiment;

  FieldSnapshot(Model model, double[] x, double time, int experiment) {
    this.model = model;
    this.x = x;
    this.time = time;
    this.experiment = experiment;
  }

  /**
   * Returns the fields at another time in the model's interval. Within a step, a state with a time
   * derivative is linear and any other field is constant.
   */
  public FieldSnapshot atTime(double time) {
    model.schedule().requireTime(time, "the snapshot");
    return new FieldSnapshot(model, x, time, experiment);
  }

  /** Returns the fields in another experiment, counted from 0. */
  public FieldSnapshot inExperiment(int experiment) {
    model.schedule().requireExperiment(experiment, "the snapshot");
    return new FieldSnapshot(model, x, time, experiment);
  }

  /** Returns what {@link Field#values} does. */
  public double[] values(Field field) {
    return valuesOf(field).values(field.unknown, x);
  }

  /** Returns what {@link Field#valueAt} does. */
  public double valueAt(Field field, double... point) {
    return valuesOf(field).valueAt(field.unknown, x, model.cautions.onMesh(point));
  }

  /** Returns the field as a coefficient for other models, which is the same at all their times. */
  public Expr frozen(Field field) {
    return Forms.of(valuesOf(field).freeze(field.unknown, x));
  }

  private FieldValues valuesOf(Field field) {
    if (!field.model.equals(model)) {
      throw new IllegalArgumentException("field: " + field.unknown + " is of another model");
    }
    return model.discreteFields().at(time, experiment);
  }
}

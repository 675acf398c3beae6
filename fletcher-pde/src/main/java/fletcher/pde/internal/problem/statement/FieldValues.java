package fletcher.pde.internal.problem.statement;

import fletcher.pde.internal.form.Formula;
import fletcher.pde.internal.form.Quantity;
import fletcher.pde.internal.space.DiscreteField;
import java.util.List;

/** The way between a problem's x and its unknowns as functions. All of it is collective. */
public interface FieldValues {
  /** Returns an unknown at the owned vertices, or in the owned cells if it jumps between them. */
  double[] values(Unknown unknown, double[] x);

  double valueAt(Unknown unknown, double[] x, double[] point);

  /** Returns the field, scalar or vector, that has these components. */
  DiscreteField discrete(List<Unknown> components, double[] x);

  /** Returns an unknown as data for other models. */
  Quantity freeze(Unknown unknown, double[] x);

  /** Returns a copy of x in which an unknown has the given values wherever it is not fixed. */
  double[] replace(Unknown unknown, double[] x, Formula values);

  /** Returns the unknowns at one time of one experiment, which the model must have. */
  default FieldValues at(double time, int experiment) {
    return this;
  }
}

package fletcher.pde;

import java.util.List;
import java.util.function.BiConsumer;
import java.util.function.Function;

/**
 * A state or a control with one component for each axis of the mesh, such as a velocity.
 *
 * <p>Each component is a {@link Field}. The methods here act on all of them, and {@link #component}
 * gives one alone: to fix it, bound it, fit it to observations or read its values. A vector starts
 * at 0 wherever it is not fixed.
 */
public final class VectorField extends VectorExpr {
  private final List<Field> components;

  VectorField(List<Field> components) {
    super(axis -> axis < components.size() ? components.get(axis) : Forms.constant(0));
    this.components = components;
  }

  /** Returns the name that the field was declared with. */
  public String name() {
    return components.get(0).unknown.fieldName();
  }

  /** Returns the component along one of the mesh's axes: 0 (x), 1 (y) or 2 (z). */
  @Override
  public Field component(int axis) {
    if (axis < 0 || axis >= components.size()) {
      throw new IllegalArgumentException(
          "axis must be from 0 to %s, since \"%s\" has %s components, but is %s"
              .formatted(components.size() - 1, name(), components.size(), axis));
    }
    return components.get(axis);
  }

  /** Returns a state's test function, whose components vanish where the state's are fixed. */
  public VectorExpr test() {
    return map(Field::test);
  }

  /** Sets every component to a Dirichlet value on the whole boundary. */
  public VectorField fixedOnBoundary(double value) {
    return fixedOn(Forms.boundary(), value);
  }

  /** Sets Dirichlet values on the whole boundary. */
  public VectorField fixedOnBoundary(VectorExpr values) {
    return fixedOn(Forms.boundary(), values);
  }

  /**
   * Sets every component to a Dirichlet value on a part. Where parts meet, the last call counts.
   */
  public VectorField fixedOn(Part part, double value) {
    components.forEach(component -> component.fixedOn(part, value));
    return this;
  }

  /** Sets Dirichlet values on a part. Where parts meet, the last call counts. */
  public VectorField fixedOn(Part part, VectorExpr values) {
    return each(values, (component, value) -> component.fixedOn(part, value));
  }

  /** Sets the starting values. */
  public VectorField startAt(VectorExpr values) {
    return each(values, Field::startAt);
  }

  /** Sets the initial condition of every component of a state. */
  public VectorField initially(double value) {
    components.forEach(component -> component.initially(value));
    return this;
  }

  /** Sets a state's initial condition; see {@link Field#initially(Expr)}. */
  public VectorField initially(VectorExpr values) {
    return each(values, Field::initially);
  }

  /** Gives a control its own values in each time step. */
  public VectorField varyingInTime() {
    components.forEach(Field::varyingInTime);
    return this;
  }

  /** Keeps every component between two numbers wherever it is not fixed. Either may be infinite. */
  public VectorField boundedBy(double lower, double upper) {
    components.forEach(component -> component.boundedBy(lower, upper));
    return this;
  }

  /**
   * Returns the components at a point. Collective under MPI.
   *
   * @throws IllegalArgumentException if the point is outside the mesh
   */
  public double[] valueAt(double[] x, double... point) {
    return components.stream().mapToDouble(component -> component.valueAt(x, point)).toArray();
  }

  /** Returns the field as it is in x, as a coefficient; see {@link Field#frozenAt}. */
  public VectorExpr frozenAt(double[] x) {
    return map(component -> component.frozenAt(x));
  }

  private VectorExpr map(Function<Field, Expr> function) {
    return Forms.vector(components.stream().map(function).toArray(Expr[]::new));
  }

  private VectorField each(VectorExpr values, BiConsumer<Field, Expr> action) {
    for (int axis = 0; axis < components.size(); axis++) {
      action.accept(components.get(axis), values.at(axis));
    }
    return this;
  }
}

package fletcher.pde;

import fletcher.core.posterior.Posterior;
import fletcher.pde.internal.form.Formula;
import fletcher.pde.internal.operator.NodeSet;
import fletcher.pde.internal.problem.statement.Belief;
import fletcher.pde.internal.problem.statement.Unknown;
import java.util.Objects;
import java.util.stream.IntStream;

/**
 * A scalar unknown of a {@link Model}: a state, a control, a parameter, or one component of a
 * {@link VectorField}.
 *
 * <p>The methods that return the field itself change its declaration, and are refused once the
 * model has built its problem. The expressions that they take may hold no gradient or region, and
 * only Dirichlet values may hold fields. The methods that take x, the problem's variables, are
 * collective under MPI.
 *
 * <p>With time steps or experiments, {@link #values} and {@link #valueAt} give the end of the first
 * experiment, and a {@link FieldSnapshot} any other time. {@link #frozenAt} and {@link #replacedIn}
 * cover all times and experiments.
 */
public final class Field extends Expr {
  final Model model;
  final Unknown unknown;

  Field(Model model, Unknown unknown) {
    super(unknown::valueIn);
    this.model = model;
    this.unknown = unknown;
  }

  /** Returns the name that the field was declared with, or one like {@code u.x} for a component. */
  public String name() {
    return unknown.name();
  }

  /** Returns a state's test function, which vanishes where the state is fixed. */
  public Expr test() {
    if (!unknown.isState()) {
      throw new IllegalArgumentException(unknown + " has no test function; only states have");
    }
    if (unknown.isAuxiliary()) {
      throw new IllegalArgumentException(unknown + " is pointwise, so it has its equation already");
    }
    return new Expr(scope -> scope.value(unknown.test()));
  }

  /** Sets a Dirichlet value on the whole boundary. */
  public Field fixedOnBoundary(double value) {
    return fixedOn(Forms.boundary(), value);
  }

  /** Sets Dirichlet values on the whole boundary. */
  public Field fixedOnBoundary(Expr values) {
    return fixedOn(Forms.boundary(), values);
  }

  /** Sets a Dirichlet value on a part. Where parts meet, the last call counts. */
  public Field fixedOn(Part part, double value) {
    return fixedOn(part, Forms.finite(value));
  }

  /**
   * Sets Dirichlet values on a part. Where parts meet, the last call counts. A state's values may
   * hold controls and parameters, and it then equals them exactly at its nodes on the part.
   */
  public Field fixedOn(Part part, Expr values) {
    model.requireOpen();
    if (Objects.requireNonNull(part, "part").nodes instanceof NodeSet.Within) {
      model.checked(part);
    }
    model.constraints.fix(unknown, part, formulaOf(values));
    return this;
  }

  /**
   * Makes a state's integral zero, where its equation leaves a constant open: a pressure, or a
   * problem with only Neumann conditions. The equation gains a uniform source, an unknown number
   * that is 0 if the other sources balance.
   */
  public Field withZeroMean() {
    model.requireOpen();
    model.constraints.centre(unknown);
    return this;
  }

  /** Sets the starting value, which is otherwise the middle of the Dirichlet values, or 0. */
  public Field startAt(double value) {
    return startAt(Forms.finite(value));
  }

  /** Sets the starting values, which are otherwise the middle of the Dirichlet values, or 0. */
  public Field startAt(Expr values) {
    model.requireOpen();
    unknown.startAt(formulaOf(values));
    return this;
  }

  /** Sets the initial condition of a state with a time derivative. */
  public Field initially(double value) {
    return initially(Forms.finite(value));
  }

  /**
   * Sets the initial condition of a state with a time derivative: given values, or a control of the
   * same element, which makes the initial condition an unknown.
   */
  public Field initially(Expr values) {
    model.requireOpen();
    unknown.initially(formulaOf(values));
    return this;
  }

  /**
   * Gives a control or a parameter its own values in each time step. Otherwise it is the same at
   * all times. It is always the same in all experiments.
   */
  public Field varyingInTime() {
    model.requireOpen();
    unknown.varyInTime();
    return this;
  }

  /** Keeps the field between two numbers wherever it is not fixed. Either may be infinite. */
  public Field boundedBy(double lower, double upper) {
    requireRange(unknown, lower, upper);
    return bound(scope -> scope.graph().number(lower), scope -> scope.graph().number(upper));
  }

  static void requireRange(Unknown unknown, double lower, double upper) {
    if (!(lower <= upper)
        || lower == Double.POSITIVE_INFINITY
        || upper == Double.NEGATIVE_INFINITY) {
      throw new IllegalArgumentException(
          "no value of %s lies between lower = %s and upper = %s".formatted(unknown, lower, upper));
    }
  }

  /**
   * Keeps the field between two functions at the nodes where it is not fixed. Either may be
   * infinite where there is no bound. Of several calls the last counts, with a notice.
   */
  public Field boundedBy(Expr lower, Expr upper) {
    return bound(formulaOf(lower), formulaOf(upper));
  }

  private Field bound(Formula lower, Formula upper) {
    model.requireOpen();
    unknown.bound(lower, upper);
    return this;
  }

  /**
   * Gives a control a Gaussian prior, and adds its term ½ (z − mean)ᵀR (z − mean) to the objective.
   * The mean is also the start, unless another is set. Of several calls the last counts.
   */
  public Field prior(FieldPrior prior) {
    model.requireOpen();
    if (unknown.isScalar()) {
      throw new IllegalArgumentException(
          unknown + " is one number; give it a mean and a deviation");
    }
    unknown.believe(Objects.requireNonNull(prior, "prior").in(model.mesh().dimension()));
    return this;
  }

  /** Gives a parameter a Gaussian prior, as {@link #prior(FieldPrior)} does for a field. */
  public Field prior(double mean, double deviation) {
    model.requireOpen();
    FieldPrior.requirePositive("deviation", deviation);
    double precision = 1 / (deviation * deviation);
    FieldPrior.requirePositive("1 / deviation^2", precision);
    if (!unknown.isScalar()) {
      throw new IllegalArgumentException(unknown + " is no parameter; give a control a FieldPrior");
    }
    unknown.believe(new Belief(formulaOf(Forms.finite(mean)), 0, precision, 1));
    return this;
  }

  /** Returns a control's variance where {@link #values} gives its values. */
  public double[] variance(Posterior posterior) {
    return whereFree(own(posterior).variance());
  }

  /** Returns a control's variance before the data. */
  public double[] priorVariance(Posterior posterior) {
    return whereFree(own(posterior).priorVariance());
  }

  private double[] whereFree(double[] variance) {
    if (unknown.isState()) {
      throw new IllegalArgumentException(
          "the posterior has no variance of " + unknown + "; solve the state for its samples");
    }
    return PosteriorFields.minus(values(variance), values(new double[variance.length]));
  }

  /** Returns a parameter's standard deviation in the posterior. */
  public double standardError(Posterior posterior) {
    return own(posterior).standardError(index());
  }

  /** Returns the correlation of two parameters in the posterior. */
  public double correlation(Posterior posterior, Field other) {
    if (!other.model.equals(model)) {
      throw new IllegalArgumentException("other: " + other.unknown + " is of another model");
    }
    return own(posterior).correlation(index(), other.index());
  }

  private Posterior own(Posterior posterior) {
    if (model.space().any(posterior.variance().length != model.problem().variables())) {
      throw new IllegalArgumentException("posterior is not one of this model's problem");
    }
    return posterior;
  }

  /** Returns a parameter's place in x. It lies on rank 0, whose slice comes first. */
  private int index() {
    if (!unknown.isScalar() || unknown.variesInTime()) {
      throw new IllegalArgumentException(unknown + " is not one number; take its variance");
    }
    double[] unit = replacedIn(new double[model.problem().variables()], Forms.constant(1));
    return (int)
        model
            .space()
            .sum(IntStream.range(0, unit.length).filter(i -> unit[i] == 1).findFirst().orElse(0));
  }

  /**
   * Returns the field's values at the mesh's nodes, Dirichlet values included, with 0 outside the
   * part of a control. A {@link Element#P0} field gives one value for each cell instead. Under MPI
   * they are this rank's share: the ranks hold consecutive ranges of nodes and cells.
   */
  public double[] values(double[] x) {
    return model.discreteFields().values(unknown, x);
  }

  /**
   * Returns the field's value at a point. A scalar parameter needs no coordinates.
   *
   * @throws IllegalArgumentException if the point is outside the mesh
   */
  public double valueAt(double[] x, double... point) {
    return model.discreteFields().valueAt(unknown, x, model.cautions.onMesh(point));
  }

  /**
   * Returns the field as it is in x, as a coefficient for other models. Their meshes may differ
   * from this one if they lie within it.
   */
  public Expr frozenAt(double[] x) {
    return Forms.of(model.discreteFields().freeze(unknown, x));
  }

  /** Returns a copy of x in which this field has the given values wherever it is not fixed. */
  public double[] replacedIn(double[] x, Expr values) {
    return model.discreteFields().replace(unknown, x, formulaOf(values));
  }
}

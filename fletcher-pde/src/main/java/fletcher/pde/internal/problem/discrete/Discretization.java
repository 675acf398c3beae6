package fletcher.pde.internal.problem.discrete;

import fletcher.krylov.space.Space;
import fletcher.pde.internal.form.Form;
import fletcher.pde.internal.form.Quantity;
import fletcher.pde.internal.inverse.choice.Algebra;
import fletcher.pde.internal.operator.Assembler;
import fletcher.pde.internal.operator.Assembler.Assembly;
import fletcher.pde.internal.operator.Request;
import fletcher.pde.internal.operator.Sampler;
import fletcher.pde.internal.operator.Target;
import fletcher.pde.internal.problem.statement.Statement;
import fletcher.pde.internal.problem.statement.Unknown;
import fletcher.pde.internal.problem.statement.WeakForm;
import java.util.List;
import java.util.function.Function;

/**
 * A weak form on one mesh: the functions and matrices of the problem, each compiled on first use.
 * They are computed at the point that was {@linkplain #load loaded} last, and all are collective.
 */
public final class Discretization {
  public final Statement statement;
  public final WeakForm form;
  public final Sampler sampler;
  public final Space space;
  public final Assembler assembler;
  public final Algebra algebra;
  public final ShiftShare shiftShare;
  public final Fields fields;
  public final List<Misfit> misfits;
  public final AbsoluteCost absoluteCost;
  public final Lazy<MatrixForm> jacobian;
  public final Lazy<MatrixForm> hessian;
  public final Lazy<MatrixForm> curvature;
  public final Lazy<MatrixFree> matrixFree = new Lazy<>(() -> new MatrixFree(this));

  private final List<double[]> scratch;
  private final Lazy<Assembly> objective;
  private final Lazy<VectorForm> gradient;
  private final Lazy<VectorForm> residual;

  public Discretization(Statement statement, WeakForm form, Sampler sampler) {
    this.statement = statement;
    this.form = form;
    this.sampler = sampler;
    space = sampler.space();
    algebra = new Algebra(space);
    shiftShare = new ShiftShare(space);
    assembler =
        new Assembler(
            form.graph(), sampler, statement.quadratureDegree().orElseGet(form::quadratureDegree));
    sampler.prepare(form.residual());
    sampler.prepare(form.objective());
    fields = new Fields(statement, sampler);
    misfits =
        statement.fits().stream()
            .map(fit -> new Misfit(fit, fields.summands(fit.field()), sampler))
            .toList();
    absoluteCost = new AbsoluteCost(form.objective(), fields, assembler);
    Form smooth = absoluteCost.rest();
    scratch = fields.slots().stream().map(Slot::newExpanded).toList();
    objective = new Lazy<>(() -> assembler.compile(List.of(Request.of(smooth)), true));
    gradient = new Lazy<>(() -> byUnknowns(smooth));
    residual = new Lazy<>(() -> byTests(form.residual()));
    jacobian = new Lazy<>(() -> MatrixForm.jacobian(this, form.residual()));
    hessian = new Lazy<>(() -> MatrixForm.hessian(this));
    curvature = new Lazy<>(() -> MatrixForm.jacobian(this, form.directional(form.residual())));
  }

  /** Makes x the point at which the forms are integrated. */
  public void load(double[] x) {
    load(fields.slots(), unknown -> unknown, x);
  }

  /** Gives one function in each slot's space its values from a vector. */
  public void load(List<Slot> slots, Function<Unknown, Quantity> function, double[] values) {
    for (Slot slot : slots) {
      slot.expand(values, sampler.values(function.apply(slot.unknown)));
    }
  }

  public double objective() {
    var share = new double[1];
    objective.get().addTo(List.of(new Target.Total(share)));
    for (Misfit misfit : misfits) {
      share[0] += misfit.share();
    }
    return space.sum(share[0] + absoluteCost.share());
  }

  public void gradient(double[] out) {
    gradient.get().assemble(out);
    absoluteCost.addGradient(out);
    for (Misfit misfit : misfits) {
      misfit.addGradient(out);
    }
  }

  public void residual(double[] out) {
    residual.get().assemble(out);
  }

  /** Compiles a form's derivative with respect to the unknowns. */
  VectorForm byUnknowns(Form integrals) {
    return vector(integrals, fields.slots(), unknown -> unknown);
  }

  /** Compiles a form's derivative with respect to the equations' test functions. */
  VectorForm byTests(Form integrals) {
    return vector(integrals, fields.equations(), Unknown::test);
  }

  private VectorForm vector(
      Form integrals, List<Slot> slots, Function<Unknown, Quantity> variable) {
    List<Request> requests =
        slots.stream().map(slot -> Request.of(integrals, variable.apply(slot.unknown))).toList();
    List<double[]> arrays =
        slots.stream().map(s -> s.isScalar() ? s.newExpanded() : scratch.get(s.index)).toList();
    return new VectorForm(assembler, slots, requests, arrays);
  }
}

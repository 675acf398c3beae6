package fletcher.pde.internal.problem.steady;

import fletcher.core.problem.Evaluation;
import fletcher.core.problem.Metric;
import fletcher.core.problem.Preconditioner;
import fletcher.core.problem.SparseMatrix;
import fletcher.core.problem.StateSolver;
import fletcher.krylov.space.Operator;
import fletcher.pde.internal.problem.discrete.Discretization;
import fletcher.pde.internal.problem.discrete.Fields;
import fletcher.pde.internal.problem.discrete.Lazy;
import fletcher.pde.internal.problem.discrete.Matrix;
import fletcher.pde.internal.problem.statement.Unknown;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A model at one point. Each matrix is assembled once that pays, into recycled storage. */
public final class ModelEvaluation implements Evaluation {
  /** What the evaluations of one problem share. */
  public static final class Workspace {
    private final Discretization model;
    private final Lazy<Linearization.Shared> shared;
    private final Pool<Linearization> linearizations;
    private final Pool<Matrix> hessians;
    private final Pool<Matrix> curvatures;
    private final int variables;
    private final int constraints;

    /** The evaluation whose point the model holds. */
    private @Nullable ModelEvaluation loaded;

    /** How many open evaluations have a Jacobian; none do between two solves. */
    private int linearized;

    public Workspace(Discretization model) {
      this.model = model;
      shared = new Lazy<>(() -> new Linearization.Shared(model));
      linearizations = new Pool<>(() -> new Linearization(shared.get()));
      hessians = new Pool<>(() -> model.hessian.get().newMatrix());
      curvatures = new Pool<>(() -> model.curvature.get().newMatrix());
      variables = Fields.end(model.fields.slots());
      constraints = Fields.end(model.fields.equations());
    }

    /** Says that the model no longer holds any evaluation's point. */
    public void unload() {
      loaded = null;
    }
  }

  private final Workspace workspace;
  private final Discretization model;
  private final double[] x;
  private final Runnable preparation;
  private int jacobianProducts;
  private @Nullable Double objective;
  private @Nullable Linearization linearization;
  private @Nullable Matrix hessian;
  private @Nullable Matrix curvature;

  ModelEvaluation(Workspace workspace, double[] x) {
    this(workspace, x, () -> {});
  }

  /** Takes what to do each time before x is loaded, such as to fill it and to set the time. */
  public ModelEvaluation(Workspace workspace, double[] x, Runnable preparation) {
    this.preparation = preparation;
    this.workspace = workspace;
    this.model = workspace.model;
    this.x = x;
    requireLength("x", x, workspace.variables);
  }

  @Override
  public double objective() {
    if (objective == null) {
      objective = here().objective();
    }
    return objective;
  }

  @Override
  public void gradient(double[] out) {
    requireLength("out", out, workspace.variables);
    here().gradient(out);
  }

  @Override
  public void constraints(double[] out) {
    requireLength("out", out, workspace.constraints);
    here().residual(out);
  }

  @Override
  public void jacobianProduct(double[] v, double[] out) {
    requireLength("v", v, workspace.variables);
    requireLength("out", out, workspace.constraints);
    if (skipsJacobian()) {
      here().matrixFree.get().jacobianProduct(v, out);
    } else {
      linearization().jacobian().apply(v, out);
    }
  }

  @Override
  public void adjointProduct(double[] y, double[] out) {
    requireLength("y", y, workspace.constraints);
    requireLength("out", out, workspace.variables);
    if (skipsJacobian()) {
      here().matrixFree.get().adjointProduct(y, out);
    } else {
      linearization().jacobian().applyTranspose(y, out);
    }
  }

  @Override
  public Optional<Operator> hessian(double weight, double[] y) {
    requireLength("y", y, workspace.constraints);
    return Optional.of(new HessianOperator(weight, y));
  }

  @Override
  public Optional<Operator> constraintCurvature(double[] p) {
    requireLength("p", p, workspace.variables);
    var matrix = new Lazy<>(() -> assembleCurvature(p));
    return Optional.of((d, out) -> matrix.get().apply(d, out));
  }

  @Override
  public Optional<Preconditioner> preconditioner(Metric metric) {
    return linearization().matched(metric);
  }

  @Override
  public Optional<StateSolver> stateSolver() {
    return linearization().stateSolver(false);
  }

  @Override
  public Optional<StateSolver> exactStateSolver() {
    return linearization().stateSolver(true);
  }

  @Override
  public Optional<SparseMatrix> jacobianEntries() {
    return model.space.communicator().size() > 1
        ? Optional.empty()
        : Optional.of(linearization().jacobian().entries());
  }

  /** Works in storage of its own, so that an operator from {@link #hessian} stays as it is. */
  @Override
  public Optional<SparseMatrix> hessianEntries(double weight, double[] y) {
    requireLength("y", y, workspace.constraints);
    if (model.space.communicator().size() > 1) {
      return Optional.empty();
    }
    Matrix matrix = workspace.hessians.take();
    SparseMatrix entries = assembleHessian(matrix, weight, y).entries();
    workspace.hessians.release(matrix);
    return Optional.of(entries);
  }

  @Override
  public void close() {
    if (linearization != null && --workspace.linearized == 0) {
      workspace.shared.get().forget();
    }
    workspace.linearizations.release(linearization);
    workspace.hessians.release(hessian);
    workspace.curvatures.release(curvature);
    linearization = null;
    hessian = null;
    curvature = null;
    if (equals(workspace.loaded)) {
      workspace.loaded = null;
    }
  }

  /** Returns the model with this point loaded. */
  public Discretization here() {
    if (!equals(workspace.loaded)) {
      preparation.run();
      model.load(x);
      workspace.loaded = this;
    }
    return model;
  }

  /** Returns exact solves with J_u plus a diagonal, which serve until the next call. */
  public Optional<StateSolver> shiftedSolver(double[] shift) {
    return linearization().shiftedSolver(shift);
  }

  public Matrix jacobian() {
    return linearization().jacobian();
  }

  /** Returns the point, which callers do not change. */
  double[] x() {
    return x;
  }

  /** Opens another point of the same problem. */
  ModelEvaluation at(double[] other) {
    return new ModelEvaluation(workspace, other);
  }

  private Matrix assembleHessian(double weight, double[] y) {
    Matrix matrix = hessian != null ? hessian : workspace.hessians.take();
    hessian = matrix;
    return assembleHessian(matrix, weight, y);
  }

  private Matrix assembleHessian(Matrix matrix, double weight, double[] y) {
    if (!matrix.own().isEmpty()) {
      here().load(model.fields.equations(), Unknown::test, y);
    }
    model.hessian.get().assemble(matrix, weight);
    return matrix;
  }

  private Matrix assembleCurvature(double[] p) {
    Matrix matrix = curvature != null ? curvature : workspace.curvatures.take();
    curvature = matrix;
    here().load(model.fields.slots(), Unknown::direction, p);
    model.curvature.get().assemble(matrix, 1);
    return matrix;
  }

  /** Counts one product, and returns whether to take it without a matrix. */
  private boolean skipsJacobian() {
    return linearization == null
        && jacobianProducts++ < model.jacobian.get().productsWithoutMatrix();
  }

  private Linearization linearization() {
    Linearization known = linearization;
    if (known == null) {
      known = workspace.linearizations.take();
      linearization = known;
      workspace.linearized++;
      here();
      known.assemble();
    }
    return known;
  }

  public static void requireLength(String name, double[] array, int length) {
    if (array.length != length) {
      throw new IllegalArgumentException(
          name + " has length " + array.length + ", but must have length " + length);
    }
  }

  private final class HessianOperator implements Operator {
    private final double weight;
    private final double[] y;
    private final Lazy<Matrix> matrix;
    private long products;

    HessianOperator(double weight, double[] y) {
      this.weight = weight;
      this.y = y;
      matrix = new Lazy<>(() -> assembleHessian(weight, y));
    }

    @Override
    public void apply(double[] v, double[] out) {
      if (products++ < model.hessian.get().productsWithoutMatrix()) {
        here().matrixFree.get().hessianProduct(weight, y, v, out);
      } else {
        matrix.get().apply(v, out);
      }
    }
  }
}

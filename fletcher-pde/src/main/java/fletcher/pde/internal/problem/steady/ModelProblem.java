package fletcher.pde.internal.problem.steady;

import fletcher.core.problem.Bounds;
import fletcher.core.problem.Evaluation;
import fletcher.core.problem.Metric;
import fletcher.krylov.space.Space;
import fletcher.pde.internal.mesh.Geometry;
import fletcher.pde.internal.operator.Sampler;
import fletcher.pde.internal.problem.discrete.Discretization;
import fletcher.pde.internal.problem.discrete.Doubts;
import fletcher.pde.internal.problem.discrete.Fields;
import fletcher.pde.internal.problem.discrete.Fingerprint;
import fletcher.pde.internal.problem.discrete.LaidOut;
import fletcher.pde.internal.problem.discrete.Slot;
import fletcher.pde.internal.problem.statement.Statement;
import fletcher.pde.internal.problem.statement.WeakForm;
import java.util.List;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.stream.IntStream;

/** The problem that a model states on one mesh, for one thread at a time. */
public final class ModelProblem implements LaidOut {
  private final Discretization model;
  private final ModelEvaluation.Workspace workspace;

  private final Optional<Bounds> bounds;

  public ModelProblem(Discretization model) {
    this.model = model;
    workspace = new ModelEvaluation.Workspace(model);

    bounds = model.fields.bounds();
  }

  public static ModelProblem of(Statement statement, Geometry mesh, Space space) {
    WeakForm form = WeakForm.of(statement, mesh.dimension());
    var sampler = new Sampler(mesh.local(space.communicator()), space);
    return new ModelProblem(new Discretization(statement, form, sampler));
  }

  @Override
  public Fields values() {
    return model.fields;
  }

  @Override
  public Discretization discretization() {
    return model;
  }

  @Override
  public int[] offsetsOf(Slot control) {
    return new int[] {control.offset};
  }

  @Override
  public int variables() {
    return Fields.end(model.fields.slots());
  }

  @Override
  public int constraints() {
    return Fields.end(model.fields.equations());
  }

  @Override
  public Optional<int[]> stateVariables() {
    return model.statement.integrals().isEmpty()
        ? Optional.empty()
        : Optional.of(IntStream.range(0, Fields.end(model.fields.states())).toArray());
  }

  @Override
  public Optional<Bounds> constraintBounds() {
    return boundsOf(model.statement.integrals(), Fields.end(model.fields.states()), constraints());
  }

  /** Returns the bounds of rows that are equations up to the first, and then integrals. */
  public static Optional<Bounds> boundsOf(List<Statement.Limit> integrals, int first, int rows) {
    if (integrals.isEmpty()) {
      return Optional.empty();
    }
    var lower = new double[rows];
    var upper = new double[lower.length];
    for (int row = first; row < lower.length; row++) {
      lower[row] = integrals.get(row - first).lower();
      upper[row] = integrals.get(row - first).upper();
    }
    return Optional.of(Bounds.of(lower, upper));
  }

  @Override
  public double[] start() {
    return model.fields.start();
  }

  @Override
  public Evaluation evaluate(double[] x) {
    return new ModelEvaluation(workspace, x);
  }

  @Override
  public Space space() {
    return model.space;
  }

  @Override
  public Optional<Metric> metric() {
    return Optional.of(atStart(MetricBuilder::at));
  }

  /** Measures something at the start, moved within the bounds. */
  public <T> T atStart(BiFunction<ModelEvaluation, Responses, T> measure) {

    double[] x = start();
    for (int i = 0; bounds.isPresent() && i < x.length; i++) {
      x[i] = Math.max(bounds.get().lower(i), Math.min(bounds.get().upper(i), x[i]));
    }
    try (var point = new ModelEvaluation(workspace, x);
        var responses = new Responses(point, bounds)) {
      return measure.apply(point, responses);
    }
  }

  @Override
  public Optional<Bounds> variableBounds() {
    return bounds;
  }

  @Override
  public List<String> doubts() {
    return Doubts.about(model.statement, model.form);
  }

  @Override
  public boolean hasOtherKinks() {
    return Doubts.includeKinks(model.form);
  }

  @Override
  public Optional<Kinks> kinks() {
    return model.absoluteCost.kinks();
  }

  @Override
  public Optional<Coarse> coarser() {
    return CoarseModel.of(model);
  }

  @Override
  public String identity() {
    return Fingerprint.of(this, model);
  }

  @Override
  public Optional<long[]> globalIndices() {
    return Optional.of(model.fields.globalIndices());
  }
}

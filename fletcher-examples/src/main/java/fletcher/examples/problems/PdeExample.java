package fletcher.examples.problems;

import fletcher.core.Fletcher;
import fletcher.core.Result;
import fletcher.core.problem.Problem;
import fletcher.core.run.Options;
import fletcher.core.run.Status;
import fletcher.pde.Field;
import fletcher.pde.Mesh;
import fletcher.pde.Model;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** A bundled problem that is stated as a weak form, by default on the unit square. */
public abstract class PdeExample implements Example {
  private final int defaultDimension;
  private final int defaultCells;

  PdeExample() {
    this(2, 32);
  }

  PdeExample(int defaultDimension, int defaultCells) {
    this.defaultDimension = defaultDimension;
    this.defaultCells = defaultCells;
  }

  /** Declares the fields, the equations and the objective. */
  abstract void state(Model model, Setup setup);

  /** Returns the mesh with the regions and boundaries that the problem names. */
  Mesh withParts(Mesh mesh) {
    return mesh;
  }

  /** Returns what to say about a setup whose answer may mislead. */
  List<String> cautions(Mesh mesh, Setup setup) {
    return List.of();
  }

  /** Returns the dimension of the usual domain. */
  public final int defaultDimension() {
    return defaultDimension;
  }

  /** Returns the usual number of cells along each side. */
  public final int defaultCells() {
    return defaultCells;
  }

  /** Returns whether the problem can be posed in a dimension. */
  public boolean hasDimension(int dimension) {
    return dimension == defaultDimension;
  }

  /** Returns whether measurements can take the place of the problem's own data. */
  public boolean takesObservations() {
    return false;
  }

  /** Returns the least memory for a node of the mesh, as a multiple of a scalar P1 problem's. */
  public double memoryFactor(Setup setup) {
    return 1;
  }

  /** Returns a uniform mesh of the problem's own domain. */
  public Mesh domain(int dimension, int cells) {
    return Mesh.rectangle(0, 1, 0, 1, cells, cells);
  }

  @Override
  public Options published() {
    throw new IllegalArgumentException(
        "--published does not apply to " + name() + ", which is not in the paper");
  }

  @Override
  public final Instance build(Setup setup) {
    Mesh mesh =
        setup.mesh().orElseGet(() -> domain(defaultDimension, setup.cells().orElse(defaultCells)));
    Model model = Model.on(withParts(mesh), setup.space()).linearSolver(setup.linearSolver());
    state(model, setup);
    var notices = new ArrayList<>(model.notices());
    notices.addAll(cautions(mesh, setup));
    return new Instance(model.problem(), Optional.of(model), List.copyOf(notices));
  }

  /** Returns a control, with the setup's bounds if it has any. */
  static Field bounded(Field control, Setup setup) {
    return setup.isBounded() ? control.boundedBy(setup.controlMin(), setup.controlMax()) : control;
  }

  /** Returns the solution of a model without controls, from which synthetic data are taken. */
  static double[] solved(Model truth) {
    Problem problem = truth.problem();
    Result solved = Fletcher.solveState(problem, problem.start());
    if (solved.status() != Status.CONVERGED) {
      throw new IllegalArgumentException(
          "the target state cannot be computed on this mesh: " + solved.message());
    }
    return solved.x();
  }
}

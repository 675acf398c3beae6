package fletcher.pde;

import fletcher.core.Result;
import fletcher.core.posterior.Posterior;
import fletcher.core.problem.Problem;
import fletcher.krylov.space.Space;
import fletcher.pde.internal.element.Quadrature;
import fletcher.pde.internal.form.Support;
import fletcher.pde.internal.problem.SharedProblem;
import fletcher.pde.internal.problem.statement.FieldValues;
import fletcher.pde.internal.problem.statement.Schedule;
import fletcher.pde.internal.problem.statement.Statement;
import fletcher.pde.internal.problem.statement.Statement.Fit;
import fletcher.pde.internal.problem.statement.Statement.Term;
import fletcher.pde.internal.problem.statement.Unknown;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.OptionalInt;
import org.jspecify.annotations.Nullable;

/**
 * An optimization problem with PDE constraints, stated as integrands on a mesh.
 *
 * <pre>{@code
 * var model = Model.on(Mesh.rectangle(0, 1, 0, 1, 64, 64));
 * var u = model.state("u").fixedOnBoundary(0);
 * var z = model.control("z");
 * var v = u.test();
 * model.equation(grad(u).dot(grad(v)).plus(u.pow(3).minus(z).times(v)));
 * model.minimize(square(u.minus(1)).plus(square(z).times(1e-4)).times(0.5));
 * var result = Fletcher.solve(model.problem());
 * }</pre>
 *
 * <p>Fields are {@link Element#P1} unless they are declared otherwise. The problem's variables are
 * the states' free values and then the controls', each in the order of declaration, and a vector's
 * one component after another. Declare a model on one thread; several may then solve its problem at
 * once.
 */
public final class Model {
  private final Mesh mesh;
  private final Space space;
  private final List<Term> equations = new ArrayList<>();
  private final List<Term> objective = new ArrayList<>();
  private final List<Fit> fits = new ArrayList<>();
  private final List<Term> finalCost = new ArrayList<>();
  private Schedule schedule = Schedule.ONCE;
  final Cautions cautions;
  final Declarations declarations = new Declarations(this);
  final ModelOutput output = new ModelOutput(this);
  final Constraints constraints = new Constraints(this);
  private LinearSolver linearSolver = LinearSolver.AUTOMATIC;
  private OptionalInt quadratureDegree = OptionalInt.empty();
  private @Nullable SharedProblem problem;

  private Model(Mesh mesh, Space space) {
    this.mesh = Objects.requireNonNull(mesh, "mesh");
    this.space = Objects.requireNonNull(space, "space");
    cautions = new Cautions(mesh);
  }

  /** Returns an empty model that uses every core. */
  public static Model on(Mesh mesh) {
    return new Model(mesh, Space.allCores());
  }

  /** Returns an empty model that uses the space's threads and divides the mesh among its ranks. */
  public static Model on(Mesh mesh, Space space) {
    return new Model(mesh, space);
  }

  /** Returns the mesh. */
  public Mesh mesh() {
    return mesh;
  }

  /** Returns the threads and ranks. */
  public Space space() {
    return space;
  }

  /**
   * Returns the states, controls and parameters in the order of declaration, and of a vector each
   * component.
   */
  public List<Field> fields() {
    return declarations.fields();
  }

  /**
   * Makes the equations hold from time 0 to the end, in even steps of the implicit Euler method.
   * {@link #minimize} then integrates over time too.
   */
  public Model timeSteps(double end, int steps) {
    return repeat(schedule.withEvenSteps(end, steps));
  }

  /** Like {@link #timeSteps}, with a step from each of these rising times to the next. */
  public Model times(double... times) {
    return repeat(schedule.withTimes(times));
  }

  /**
   * Steps by the Crank–Nicolson method, which is of second order: the equations and the running
   * cost are taken in the middle of each step, at the mean of the states at its ends.
   */
  public Model crankNicolson() {
    return repeat(schedule.withMidpointRule());
  }

  /**
   * Repeats the equations in several experiments, which have their own states and share the
   * controls. {@link #minimize} then takes the mean over them.
   */
  public Model experiments(int count) {
    return repeat(schedule.withExperiments(count));
  }

  private Model repeat(Schedule changed) {
    requireOpen();
    schedule = changed;
    return this;
  }

  Schedule schedule() {
    return schedule;
  }

  /** Returns the fields in x at the end of the first experiment, and the way to any other time. */
  public FieldSnapshot snapshot(double[] x) {
    return new FieldSnapshot(this, x.clone(), schedule.end(), 0);
  }

  /** Declares a state: a field that the equations determine once the controls are given. */
  public Field state(String name) {
    return state(name, Element.P1);
  }

  /** Declares a state of an element. */
  public Field state(String name, Element element) {
    return declarations.scalar(name, Unknown.Role.STATE, Support.DOMAIN, element);
  }

  /** Declares a state with one component for each axis. */
  public VectorField vectorState(String name, Element element) {
    return declarations.vector(name, Unknown.Role.STATE, Support.DOMAIN, element);
  }

  /** Declares a control on the whole domain. */
  public Field control(String name) {
    return control(name, Element.P1);
  }

  /** Declares a control of an element on the whole domain. */
  public Field control(String name, Element element) {
    return declarations.scalar(name, Unknown.Role.CONTROL, Support.DOMAIN, element);
  }

  /**
   * Declares a control on a part. A control on a region is 0 in the other cells. A control on a
   * boundary may appear only in terms on that boundary or on some of its named pieces.
   */
  public Field control(String name, Part part) {
    return control(name, Element.P1, part);
  }

  /** Declares a control of an element on a part; see {@link #control(String, Part)}. */
  public Field control(String name, Element element, Part part) {
    return declarations.scalar(name, Unknown.Role.CONTROL, checked(part), element);
  }

  /** Declares a control with one component for each axis, on the whole domain. */
  public VectorField vectorControl(String name, Element element) {
    return declarations.vector(name, Unknown.Role.CONTROL, Support.DOMAIN, element);
  }

  /** Declares a control with one component for each axis, on a part. */
  public VectorField vectorControl(String name, Element element, Part part) {
    return declarations.vector(name, Unknown.Role.CONTROL, checked(part), element);
  }

  /** Declares a control that is a single number. In an integrand it is a constant function. */
  public Field parameter(String name) {
    return declarations.scalar(name, Unknown.Role.PARAMETER, Support.DOMAIN, Element.P1);
  }

  /**
   * Adds an integral over the domain to the weak form, whose terms must sum to 0 for all test
   * functions. The integrand is linear in the {@linkplain Field#test test functions}.
   */
  public Model equation(Expr integrand) {
    return add(equations, integrand, Support.DOMAIN);
  }

  /** Adds an integral over a part to the weak form, such as a Neumann or Robin term. */
  public Model equation(Expr integrand, Part part) {
    return add(equations, integrand, checked(part));
  }

  /**
   * Declares an integral over the domain, which its methods then bound, as in {@code
   * model.integral("volume", rho).atMost(0.4)}.
   */
  public Integral integral(String name, Expr integrand) {
    return constraints.integral(name, integrand, Support.DOMAIN);
  }

  /** Declares an integral over a part; see {@link #integral(String, Expr)}. */
  public Integral integral(String name, Expr integrand, Part part) {
    return constraints.integral(name, integrand, checked(part));
  }

  /** Returns the integrals by name, in the order of declaration. */
  public Map<String, Integral> integrals() {
    return constraints.integrals();
  }

  /**
   * Declares a state that equals an expression at each of its nodes, so that {@link
   * Field#boundedBy} bounds the expression. It is {@link Element#P0} if the expression jumps
   * between cells, as a gradient does, and otherwise has the highest element in the expression.
   */
  public Field pointwise(String name, Expr expression) {
    return declarations.pointwise(name, expression, Support.DOMAIN);
  }

  /** Declares such a state on a part; see {@link #pointwise(String, Expr)}. */
  public Field pointwise(String name, Expr expression, Part part) {
    return declarations.pointwise(name, expression, checked(part));
  }

  /** Adds an integral over the domain to the objective. */
  public Model minimize(Expr integrand) {
    return add(objective, integrand, Support.DOMAIN);
  }

  /** Adds an integral over a part to the objective. */
  public Model minimize(Expr integrand, Part part) {
    return add(objective, integrand, checked(part));
  }

  /** Adds an integral over the domain at the final time to the objective. */
  public Model minimizeAtEnd(Expr integrand) {
    return add(finalCost, integrand, Support.DOMAIN);
  }

  /** Adds an integral over a part at the final time to the objective. */
  public Model minimizeAtEnd(Expr integrand, Part part) {
    return add(finalCost, integrand, checked(part));
  }

  /**
   * Adds half the mean squared misfit to the objective: 1/(2k) times the sum of (field(point) −
   * value)² over the k observations. For observations {@linkplain Observations#withNoise with noise
   * levels} it adds half the sum of ((field(point) − value) / noise)².
   */
  public Model fit(Field field, Observations observations) {
    return fit(field, observations, 1);
  }

  /** Adds a positive weight times half the mean squared misfit to the objective. */
  public Model fit(Field field, Observations observations, double weight) {
    requireOpen();
    if (!field.model.equals(this) || field.unknown.isScalar()) {
      throw new IllegalArgumentException(
          "field must be a state or a control of this model, but is " + field.unknown);
    }
    if (observations.dimension() != mesh.dimension()) {
      throw new IllegalArgumentException(
          "observations have %s coordinates, but the mesh has dimension %s"
              .formatted(observations.dimension(), mesh.dimension()));
    }
    FieldPrior.requirePositive("weight", weight);
    fits.add(new Fit(field.unknown, cautions.onMesh(observations), weight));
    return this;
  }

  /**
   * Integrates by a rule that is exact for polynomials up to a degree from 1 to 10.
   *
   * <p>The default is 2: the edge midpoints of a triangle, and four points in a tetrahedron. With a
   * {@link Element#P2} field or coefficient it is 5: seven and fourteen points. Intervals take
   * three Gauss points at both degrees.
   */
  public Model quadratureDegree(int degree) {
    requireOpen();
    if (degree < 1 || degree > Quadrature.HIGHEST_DEGREE) {
      throw new IllegalArgumentException(
          "degree must be from 1 to " + Quadrature.HIGHEST_DEGREE + ", but is " + degree);
    }
    quadratureDegree = OptionalInt.of(degree);
    return this;
  }

  /** Overrides the automatic choice of the solver for the linearized equations. */
  public Model linearSolver(LinearSolver solver) {
    requireOpen();
    linearSolver = Objects.requireNonNull(solver, "solver");
    return this;
  }

  /**
   * Returns the discrete problem, with its derivatives, metric and preconditioners. The first call
   * builds it, is collective under MPI, and ends all changes to the model.
   *
   * @throws IllegalArgumentException naming the cause, if the model is ill-formed
   */
  public Problem problem() {
    return built();
  }

  /**
   * Writes a result of this model's problem to a folder, which is created if need be: all fields as
   * {@code solution.vtu} and {@code solution.png}, and the history. With time steps or experiments,
   * {@code solution.pvd} holds them all. Collective under MPI.
   *
   * @return a sentence for each thing that was left out, such as pictures where there are no fonts
   */
  public List<String> write(Result result, Path folder) throws IOException {
    return write(result, ResultFolder.create(folder, space));
  }

  /** Writes a result like {@link #write(Result, Path)}, to a folder that was checked beforehand. */
  public List<String> write(Result result, ResultFolder folder) throws IOException {
    output.write(result, folder);
    return folder.notices();
  }

  /** Returns {@link #posterior(Result, int, Posterior.Curvature)} with the Gauss–Newton Hessian. */
  public Posterior posterior(Result result, int rank) {
    return posterior(result, rank, Posterior.Curvature.GAUSS_NEWTON);
  }

  /**
   * Returns how sure a minimum of this model's problem is. A control without a {@linkplain
   * Field#prior(FieldPrior) declared prior} has its regularization as one: the objective's Hessian
   * in that control alone. Of a parameter without one, nothing is believed. Collective under MPI.
   *
   * @param rank the number of eigenpairs
   * @throws IllegalArgumentException as {@link Posterior#of} does
   */
  public Posterior posterior(Result result, int rank, Posterior.Curvature curvature) {
    return Posterior.of(built(), result, built().priorAt(result.x()), rank, curvature);
  }

  /**
   * Writes a posterior of this model: the variances and three samples as {@code posterior.vtu}, the
   * standard deviations as {@code deviation.png} and the eigenvalues as {@code spectrum.png}.
   * Collective under MPI.
   *
   * @return a sentence for each thing that was left out
   */
  public List<String> write(Posterior posterior, ResultFolder folder) throws IOException {
    output.write(posterior, folder);
    return folder.notices();
  }

  /**
   * Returns the mesh's notices, and a sentence on the points of {@link #fit} and of {@link
   * Field#valueAt} so far that lay just outside the mesh and were moved to its boundary. After
   * {@link #problem} they also name a kink that the solver cannot remove, bounds that were replaced
   * and a control in no equation. A result's notices include these.
   */
  public List<String> notices() {
    return cautions.soFar();
  }

  FieldValues discreteFields() {
    return built().fields();
  }

  private synchronized SharedProblem built() {
    if (problem == null) {
      List<Unknown> unknowns = new ArrayList<>(declarations.unknowns());
      unknowns.addAll(constraints.hiddenStates());
      List<Term> terms = new ArrayList<>(equations);
      terms.addAll(constraints.equations());
      var statement =
          new Statement(
              unknowns,
              terms,
              objective,
              fits,
              constraints.limits(),
              linearSolver.preference,
              quadratureDegree);
      problem =
          new SharedProblem(
              statement,
              schedule,
              finalCost,
              mesh.geometry(),
              space,
              x -> cautions.at(output.controls(x)));
      cautions.add(problem.doubts());
    }
    return problem;
  }

  synchronized void requireOpen() {
    if (problem != null) {
      throw new IllegalStateException("the model cannot change once its problem has been built");
    }
  }

  Support checked(Part part) {
    Support support = Objects.requireNonNull(part, "part").support();
    support.requireAmong(support.isBoundary() ? mesh.boundaryNames() : mesh.regionNames());
    return support;
  }

  private Model add(List<Term> terms, Expr integrand, Support support) {
    requireOpen();
    terms.add(new Term(Expr.formulaOf(integrand), support));
    return this;
  }
}

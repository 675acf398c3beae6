package fletcher.core.internal.standard;

import fletcher.core.problem.Evaluation;
import fletcher.core.problem.Metric;
import fletcher.core.problem.Preconditioner;
import fletcher.core.problem.SparseMatrix;
import fletcher.core.problem.StateSolver;
import fletcher.krylov.space.Operator;
import java.util.Arrays;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The standard form at one point. It owns x and c until it is closed, and counts every product. */
public final class Site implements Evaluation {
  private final StandardForm form;
  private final double[] x;
  private @Nullable Evaluation user;
  private String refusal = "";
  private double[] c = {};
  private double[] scaledY = {};
  private double violation = Double.NaN;
  private boolean closed;
  private int hessianRequests;
  private @Nullable Metric preconditionedFor;
  private Optional<Preconditioner> preconditioner = Optional.empty();

  Site(StandardForm form, double[] x, Evaluation user) {
    this.form = form;
    this.x = x;
    this.user = user;
  }

  Site(StandardForm form, double[] x, String refusal) {
    this.form = form;
    this.x = x;
    this.refusal = refusal;
  }

  Site withResiduals(double[] buffer) {
    c = buffer;
    user().constraints(c);
    double largest = form.space().maxAbs(c);
    if (Double.isFinite(largest)) {
      violation = form.space().max(form.rows.violation(c, largest));
      form.rows.toResiduals(x, c);
      scaledY = new double[form.rows.isScaled() ? c.length : 0];
    } else {
      user().close();
      user = null;
      refusal = "constraints() is not finite";
    }
    return this;
  }

  Evaluation user() {
    if (user == null) {
      throw new IllegalStateException("this point is closed or was refused: " + refusal);
    }
    return user;
  }

  /** Returns whether the point is unusable, which is the same on every rank. */
  public boolean isRefused() {
    return !refusal.isEmpty();
  }

  /** Returns why the point is unusable. */
  public String refusal() {
    return refusal;
  }

  public double[] x() {
    return x;
  }

  public double[] c() {
    return c;
  }

  /** Returns the largest violation of the user's constraints, in the user's units. */
  public double violation() {
    return violation;
  }

  @Override
  public double objective() {
    return form.objectiveFactor() * user().objective();
  }

  @Override
  public void gradient(double[] out) {
    user().gradient(headTarget(out));
    padHead(out);
    if (form.objectiveFactor() != 1) {
      form.space().scale(form.objectiveFactor(), out, out);
    }
  }

  @Override
  public void constraints(double[] out) {
    form.space().copy(c, out);
  }

  @Override
  public void jacobianProduct(double[] v, double[] out) {
    form.tick();
    form.counts().jacobian++;
    user().jacobianProduct(headOf(v), out);
    form.rows.toProduct(v, out);
  }

  @Override
  public void adjointProduct(double[] y, double[] out) {
    form.tick();
    form.counts().adjoint++;
    user().adjointProduct(form.rows.scale(y, scaledY), headTarget(out));
    padHead(out);
    for (int i = form.userVariables(); i < x.length; i++) {
      out[i] = -y[form.rowOfSlack(i)];
    }
  }

  @Override
  public Optional<Operator> hessian(double weight, double[] y) {
    hessianRequests++;
    return user()
        .hessian(weight * form.objectiveFactor(), userMultipliers(y))
        .map(
            hessian ->
                (v, out) -> {
                  form.tick();
                  form.counts().hessian++;
                  hessian.apply(headOf(v), headTarget(out));
                  padHead(out);
                });
  }

  /** Returns how often a Hessian was asked for. Only the last one may be used. */
  public int hessianRequests() {
    return hessianRequests;
  }

  /** Returns {@link #hessian}, or differences of first derivatives if the problem has none. */
  public Operator hessianOrDifferences(double weight, double[] y) {
    return hessian(weight, y).orElseGet(() -> new DifferenceHessian(form, this, weight, y));
  }

  @Override
  public Optional<Operator> constraintCurvature(double[] p) {
    return user()
        .constraintCurvature(hasSlacks() ? Arrays.copyOf(p, form.userVariables()) : p)
        .map(
            curvature ->
                (d, out) -> {
                  curvature.apply(headOf(d), out);
                  form.rows.scale(out, out);
                });
  }

  /** Slacks only add to AᵀW⁻¹A, so a proven σ_min still holds. */
  @Override
  public Optional<Preconditioner> preconditioner(Metric metric) {
    Metric own = metric instanceof SlackMetric withSlacks ? withSlacks.user : metric;
    if (!own.equals(preconditionedFor)) {
      preconditioner = user().preconditioner(own);
      preconditionedFor = own;
    }
    return preconditioner;
  }

  /** Returns whether the problem gave a preconditioner here when it was last asked. */
  public boolean hasPreconditioner() {
    return preconditioner.isPresent();
  }

  @Override
  public Optional<StateSolver> stateSolver() {
    return user().stateSolver().map(CountedSolver::new);
  }

  @Override
  public Optional<StateSolver> exactStateSolver() {
    return user().exactStateSolver().map(CountedSolver::new);
  }

  @Override
  public Optional<SparseMatrix> jacobianEntries() {
    return user()
        .jacobianEntries()
        .map(entries -> form.rows.toEntries(sized("jacobianEntries()", entries, c.length)));
  }

  @Override
  public Optional<SparseMatrix> hessianEntries(double weight, double[] y) {
    hessianRequests++;
    return user()
        .hessianEntries(weight * form.objectiveFactor(), userMultipliers(y))
        .map(
            h ->
                Borders.addDiagonal(
                    sized("hessianEntries()", h, form.userVariables()),
                    x.length - form.userVariables(),
                    0));
  }

  private SparseMatrix sized(String name, SparseMatrix matrix, int rows) {
    Lengths.require("a column of " + name, matrix.rows(), rows);
    Lengths.require("a row of " + name, matrix.columns(), form.userVariables());
    return matrix;
  }

  @Override
  public void close() {
    if (!closed) {
      closed = true;
      if (user != null) {
        user.close();
        user = null;
      }
      form.recycle(this);
    }
  }

  private double[] userMultipliers(double[] y) {
    return form.rows.scale(y, new double[scaledY.length]);
  }

  private boolean hasSlacks() {
    return x.length > form.userVariables();
  }

  private double[] headOf(double[] v) {
    if (!hasSlacks()) {
      return v;
    }
    System.arraycopy(v, 0, form.head, 0, form.head.length);
    return form.head;
  }

  private double[] headTarget(double[] out) {
    return hasSlacks() ? form.headOut : out;
  }

  /** Adds zeros for the slacks. A derivative need not exist in a variable that cannot move. */
  private void padHead(double[] out) {
    if (hasSlacks()) {
      System.arraycopy(form.headOut, 0, out, 0, form.headOut.length);
      Arrays.fill(out, form.headOut.length, out.length, 0);
    }
    for (int i : form.limits().fixed()) {
      out[i] = Double.isFinite(out[i]) ? out[i] : 0;
    }
  }

  private final class CountedSolver implements StateSolver {
    private final StateSolver inner;
    private final double[] buffer;

    CountedSolver(StateSolver inner) {
      if (form.state().extent() > form.userVariables()) {
        throw new IllegalArgumentException(
            "stateSolver() needs at least as many variables as constraints");
      }
      this.inner = inner;
      buffer = new double[form.rows.isScaled() ? form.state().size() : 0];
    }

    @Override
    public void solve(double[] b, double[] out) {
      form.counts().stateSolves++;
      inner.solve(unscaled(b, buffer), out);
    }

    @Override
    public void solveTranspose(double[] b, double[] out) {
      form.counts().stateSolves++;
      inner.solveTranspose(b, out);
      unscaled(out, out);
    }

    /** The user's solver knows nothing of the rows' factors. */
    private double[] unscaled(double[] rows, double[] out) {
      if (buffer.length == 0) {
        return rows;
      }
      Arrays.setAll(out, i -> rows[i] / form.rows.factor(i));
      return out;
    }

    @Override
    public boolean isExact() {
      return inner.isExact();
    }

    @Override
    public boolean isCheap() {
      return inner.isCheap();
    }

    @Override
    public String description() {
      return inner.description();
    }
  }
}

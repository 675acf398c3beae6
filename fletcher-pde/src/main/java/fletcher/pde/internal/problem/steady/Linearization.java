package fletcher.pde.internal.problem.steady;

import fletcher.core.problem.Metric;
import fletcher.core.problem.Preconditioner;
import fletcher.core.problem.StateSolver;
import fletcher.pde.internal.inverse.Inverse;
import fletcher.pde.internal.inverse.Inverse.Purpose;
import fletcher.pde.internal.inverse.choice.Preference;
import fletcher.pde.internal.mesh.LocalMesh;
import fletcher.pde.internal.problem.discrete.Discretization;
import fletcher.pde.internal.problem.discrete.Lazy;
import fletcher.pde.internal.problem.discrete.Matrix;
import fletcher.pde.internal.problem.discrete.MatrixForm;
import fletcher.pde.internal.problem.discrete.Slot;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The Jacobian at one point, with the inverses of its state part J_u, each made on first use. */
final class Linearization {
  /**
   * Active bounds on a state raise M there by many orders, and M amplifies a multigrid cycle's
   * error. Beyond this factor an exact inverse costs less than the extra iterations.
   */
  private static final double ROUGH = 1e5;

  /** A state that is pinned, with an infinite weight, counts as raised by this factor. */
  private static final double PINNED = 1e16;

  /** The most nodes, by dimension, at which a factorization is cheap enough to replace a cycle. */
  private static final int[] FACTORED_NODES = {Integer.MAX_VALUE, 300_000, 20_000};

  /** What does not depend on the point. */
  static final class Shared {
    private final Discretization model;
    private final MatrixForm form;
    private final List<Slot> states;
    private final MatchingShift shift;
    private final boolean hasConstantStatePart;
    private final boolean hasBoundedState;
    private final boolean mayFactor;
    private final boolean hasVectorState;
    private final boolean isMatched;
    private @Nullable Solves constantSolves;

    Shared(Discretization model) {
      this.model = model;
      form = model.jacobian.get();
      states = model.fields.states();
      hasBoundedState = states.stream().anyMatch(slot -> slot.unknown.range().isPresent());
      LocalMesh mesh = model.sampler.mesh();
      mayFactor =
          model.statement.solver() == Preference.AUTOMATIC
              && states.stream()
                  .filter(slot -> !slot.isScalar())
                  .allMatch(
                      slot -> slot.layout().globalSize() <= FACTORED_NODES[mesh.dimension() - 1]);
      shift = new MatchingShift(model, form.sources());
      hasVectorState = model.fields.hasVectorState();
      // A shift knows nothing of a flow's constraint, so matching decays as the control gets cheap.
      boolean isFlow = hasVectorState && states.stream().anyMatch(this::isAbsentFromItsEquation);
      isMatched = shift.exists() && (hasBoundedState || !isFlow);
      hasConstantStatePart =
          form.pairs().stream()
              .allMatch(
                  p ->
                      p.isConstant()
                          || !p.row().unknown.isState()
                          || !p.column().unknown.isState());
    }

    private boolean isAbsentFromItsEquation(Slot state) {
      return form.pairs().stream()
          .noneMatch(p -> p.row().equals(state) && p.column().equals(state));
    }

    /** Makes the next solve independent of those before it, down to the last bit. */
    void forget() {
      model.algebra.forget();
      model.shiftShare.forget();
      if (constantSolves != null) {
        constantSolves.cheap.isCurrent = false;
      }
    }
  }

  private final Shared shared;
  private final Matrix jacobian;
  private final StatePart statePart;
  private final Solves solves;
  private final Lazy<MatchedPreconditioner> matched =
      new Lazy<>(() -> newMatched(Purpose.PRECONDITIONER));
  private final Lazy<MatchedPreconditioner> exactlyMatched =
      new Lazy<>(() -> newMatched(Purpose.EXACT));

  private final Lazy<Inverse> shifted = new Lazy<>(this::exactInverse);

  Linearization(Shared shared) {
    this.shared = shared;
    jacobian = shared.form.newMatrix();
    statePart = new StatePart(shared.model, jacobian);
    solves = shared.constantSolves != null ? shared.constantSolves : new Solves();
    if (shared.hasConstantStatePart) {
      shared.constantSolves = solves;
    }
  }

  /** Assembles the Jacobian at the point that the model holds. */
  void assemble() {
    shared.form.assemble(jacobian, 1);
    if (!shared.hasConstantStatePart) {
      solves.outdate();
    }
  }

  Matrix jacobian() {
    return jacobian;
  }

  Optional<Preconditioner> matched(Metric metric) {
    if (!shared.isMatched) {
      return Optional.empty();
    }
    double[] weights = metric.diagonal();
    boolean exact = false;
    if (shared.hasBoundedState && metric instanceof ModelMetric own) {
      weights = own.capped(statePart.size(), PINNED);
      exact = shared.mayFactor && own.growth(statePart.size()) > ROUGH;
    } else if (shared.hasBoundedState) {
      weights = capped(weights);
    }
    MatchedPreconditioner preconditioner = (exact ? exactlyMatched : matched).get();
    double[] shift = shared.shift.of(jacobian, metric, weights);
    boolean usable = preconditioner.update(jacobian, metric, weights, shift);
    return usable ? Optional.of(preconditioner) : Optional.empty();
  }

  /** Caps the weights of a metric from elsewhere, relative to each state's least. Collective. */
  private double[] capped(double[] weights) {
    double[] capped = Arrays.copyOf(weights, statePart.size());
    for (Slot slot : shared.states) {
      double least =
          Arrays.stream(capped, slot.offset, slot.end()).min().orElse(Double.POSITIVE_INFINITY);
      double cap = Math.min(Double.MAX_VALUE, -shared.model.space.max(-least) * PINNED);
      for (int i = slot.offset; i < slot.end(); i++) {
        capped[i] = Math.min(capped[i], cap);
      }
    }
    return capped;
  }

  /** Returns nothing where J_u is singular. */
  Optional<StateSolver> stateSolver(boolean exact) {
    if (shared.states.isEmpty()) {
      return Optional.empty();
    }
    boolean cheapIsExact =
        solves.cheap.isCurrent && solves.cheap.isUsable && solves.cheap.isExact();
    Solver solver = exact && !cheapIsExact ? solves.exact : solves.cheap;
    return solver.prepare() ? Optional.of(solver) : Optional.empty();
  }

  Optional<StateSolver> shiftedSolver(double[] shift) {
    return shifted.get().update(shift)
        ? Optional.of(new Solver(shifted, shared))
        : Optional.empty();
  }

  private Inverse exactInverse() {
    return statePart.inverse(Purpose.EXACT);
  }

  private MatchedPreconditioner newMatched(Purpose purpose) {
    return new MatchedPreconditioner(
        shared.model.space,
        statePart.inverse(purpose),
        shared.model.shiftShare,
        shared.states.size() == 1 && !shared.hasBoundedState,
        statePart.size());
  }

  /** Both kinds of solves with one J_u. */
  private final class Solves {
    final Solver cheap =
        new Solver(new Lazy<>(() -> statePart.inverse(Purpose.PRECONDITIONER)), shared);
    final Solver exact = new Solver(new Lazy<>(() -> statePart.inverse(Purpose.EXACT)), shared);

    void outdate() {
      cheap.isCurrent = false;
      exact.isCurrent = false;
    }
  }

  private static final class Solver implements StateSolver {
    private final Lazy<Inverse> inverse;
    private final boolean isForVector;
    private boolean isCurrent;
    private boolean isUsable;

    Solver(Lazy<Inverse> inverse, Shared shared) {
      isForVector = shared.hasVectorState;
      this.inverse = inverse;
    }

    boolean prepare() {
      if (!isCurrent) {
        isUsable = inverse.get().update(null);
        isCurrent = true;
      }
      return isUsable;
    }

    @Override
    public void solve(double[] b, double[] out) {
      inverse.get().solve(b, 0, out, 0);
    }

    @Override
    public void solveTranspose(double[] b, double[] out) {
      inverse.get().solveTranspose(b, 0, out, 0);
    }

    /**
     * An exact solve for a vector costs many products, and reduced steps need the fewest solves.
     */
    @Override
    public boolean isCheap() {
      return !(isForVector && isExact());
    }

    @Override
    public boolean isExact() {
      return inverse.get().isExact();
    }

    @Override
    public String description() {
      return inverse.get().description();
    }
  }
}

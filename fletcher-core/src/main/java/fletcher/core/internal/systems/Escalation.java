package fletcher.core.internal.systems;

import fletcher.core.internal.augmented.direct.KktFactorization;
import fletcher.core.internal.standard.Counts;
import fletcher.core.internal.standard.Route;
import fletcher.core.internal.standard.Routes;
import fletcher.core.internal.standard.Site;
import fletcher.core.internal.standard.StandardForm;
import fletcher.core.problem.SparseMatrix;
import fletcher.core.run.Options;
import java.util.function.Consumer;
import java.util.function.Supplier;

/**
 * Changes the route of a solve whose Krylov iterations have cost as much as another route would. A
 * factorization comes first, if the problem has entries and the factors fit; otherwise steps in the
 * control alone. Waiting for that cost at most doubles the work of either choice.
 */
public final class Escalation {
  /** The products after which a small problem changes its route. */
  private static final double PATIENCE = 600;

  /**
   * Those after which it leaves steps in the control alone, whose products all go into the step.
   */
  private static final double REDUCED_PATIENCE = 1500;

  /** Each of those steps adds this share of the patience, since a factored one has its cost too. */
  private static final double PER_STEP = 0.05;

  /**
   * Beyond this many variables the patience grows as a 2D factorization's cost over a product's.
   */
  private static final double SMALL = 10_000;

  /**
   * A preconditioned product takes as long as this many operations of a factorization, a variable.
   */
  private static final double FLOPS_PER_VARIABLE = 200;

  /** The products must have cost this many factorizations. */
  private static final double FACTORIZATIONS = 3;

  /** The factors of K at two points and of the KKT matrix may fill this share of the heap. */
  private static final double HEAP_SHARE = 0.5;

  private static final int FACTORS_HELD = 4;

  /** The state is far from its equation at this share of the size of x. */
  private static final double FAR = 0.1;

  /** Leaves an inner iteration when it is time to decide. It is thrown on all ranks or on none. */
  public static final class Due extends RuntimeException {
    private static final long serialVersionUID = 1;

    private Due() {
      super(null, null, false, false);
    }
  }

  private final Options options;
  private final Counts counts;
  private boolean declined;
  private boolean retreated;

  private double due = Double.NaN;
  private boolean astray;

  /** On how many meshes in a row, up to this one, the Krylov solves gave way to factors. */
  private int factored;

  private int factoredBelow;

  public Escalation(Options options, Counts counts) {
    this.options = options;
    this.counts = counts;
  }

  /** Takes {@link #factoredMeshes} of the coarser solve that gives this one its start. */
  public void follow(int meshes) {
    factoredBelow = meshes;
  }

  /** Returns on how many meshes in a row, up to this one, Krylov solves gave way to factors. */
  public int factoredMeshes() {
    return factored;
  }

  /**
   * Returns what to run before each product of a started form; it throws {@link Due}. Collective.
   */
  public Runnable watcher(StandardForm form, Supplier<Site> current) {

    if (!isFree() || !form.route().usesOwnSolves()) {
      return () -> {};
    }
    if (Double.isNaN(due)) {
      due = patience(form) * (form.route() == Route.REDUCED ? REDUCED_PATIENCE / PATIENCE : 1);
      due = isForetold() ? 0 : due;
    }
    boolean reduced = form.route() == Route.REDUCED;
    long applications = counts.preconditioner;
    return () -> {
      // Steps in the control need a preconditioner only at a fold of the state equation.
      boolean folded = reduced && counts.preconditioner > applications && !declined;
      if (counts.adjoint > due || folded) {
        due = Double.POSITIVE_INFINITY;
        declined = true;
        if (!reduced || Routes.obstacleToFactoring(form, current.get()).isEmpty()) {
          throw new Due();
        }
      }
    };
  }

  /**
   * Sees a new point, and throws {@link Due} if full-space steps have lost their hold on a
   * coefficient: the state is far from its equation, or bounds have cut a step.
   */
  public void watch(StandardForm form, Site site, double primal, double size, boolean cut) {
    if (form.route() == Route.REDUCED) {
      due += PER_STEP * patience(form);
    }
    if ((cut || primal > FAR * size) && isFree() && prefersReduced(form, site)) {
      astray = true;
      throw new Due();
    }
  }

  /**
   * A preconditioner from state solves alone leaves out the control, so each Krylov solve repeats
   * much of the work of one step in the control alone.
   */
  private boolean prefersReduced(StandardForm form, Site site) {
    return form.route() == Route.PRECONDITIONED
        && !site.hasPreconditioner()
        && mayReduce(form, site);
  }

  /**
   * Says whether to try full-space steps before giving up. With the control held still, as the
   * reduced route restores feasibility, the state equation may have no solution.
   */
  public boolean retreats(StandardForm form) {
    if (retreated || form.route() != Route.REDUCED || !isFree()) {
      return false;
    }
    retreated = true;
    return true;
  }

  /** The second of two such meshes had a good start, so a third will fare no better. */
  private boolean isForetold() {
    return factoredBelow >= 2;
  }

  private static double patience(StandardForm form) {
    return PATIENCE * Math.sqrt(Math.max(1, form.space().sum(form.variables()) / SMALL));
  }

  private boolean isFree() {
    return Routes.isAutomatic(options)
        && options.hessian() == Options.Hessian.SPLIT
        && options.innerTolerance().isEmpty();
  }

  private boolean mayReduce(StandardForm form, Site site) {
    return form.route() != Route.REDUCED
        && !retreated
        && Routes.mayReduce(form, options)
        && site.stateSolver().isPresent();
  }

  /** Returns the route to go on with from a site, and tells of any change. Collective. */
  public Route next(StandardForm form, Site site, Consumer<String> notices) {
    String cause =
        astray
            ? "A step met a bound or left the state far from its equation"
            : isForetold()
                ? "The iterations were slow on the coarser meshes"
                : "The iterations made slow progress";
    String reason = cause + ", so after " + counts.adjoint + " Av ";
    astray = false;
    if (prefersReduced(form, site)) {
      notices.accept(reason + "the solver changed to steps in the control alone.");
      due = counts.adjoint + REDUCED_PATIENCE * patience(form) / PATIENCE;
      declined = false;
      return Route.REDUCED;
    }
    SparseMatrix hessian =
        Routes.obstacleToFactoring(form, site).isPresent()
            ? null
            : site.hessianEntries(1, new double[form.constraints()]).orElse(null);
    if (hessian != null) {
      KktFactorization kkt =
          new KktFactorization(
              hessian, site.jacobianEntries().orElseThrow(), form.space(), form::tick);
      double worth = FACTORIZATIONS * kkt.flops() / (FLOPS_PER_VARIABLE * form.variables());
      if (FACTORS_HELD * kkt.bytes() > HEAP_SHARE * Runtime.getRuntime().maxMemory()) {
        notices.accept(
            "A factorization might be faster, but needs a heap of %d MB."
                .formatted((long) (FACTORS_HELD * kkt.bytes() / HEAP_SHARE / 1e6)));
      } else if (worth <= counts.adjoint + (isForetold() ? patience(form) : 0)) {
        factored = factoredBelow + 1;
        notices.accept(reason + "the solver changed to a sparse factorization of the KKT system.");
        return Route.FACTORED;
      } else {
        due = worth;
        return form.route();
      }
    }
    if (mayReduce(form, site)) {
      notices.accept(reason + "the solver changed to steps in the control alone.");
      return Route.REDUCED;
    }
    return form.route();
  }
}

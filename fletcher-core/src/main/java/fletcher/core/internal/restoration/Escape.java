package fletcher.core.internal.restoration;

import fletcher.core.internal.context.Run;
import fletcher.core.internal.policy.BarrierSchedule;
import fletcher.core.internal.standard.Limits;
import fletcher.core.internal.standard.Site;
import fletcher.krylov.space.Space;
import java.util.Optional;
import java.util.SplittableRandom;
import org.jspecify.annotations.Nullable;

/**
 * Leaves a point where the violation cannot be reduced. It may be a saddle, as at many a symmetric
 * start, or a shallow minimum. The {@link Relaxation} from the start is tried, and a few seeded
 * jumps of growing size, before giving up.
 */
public final class Escape {
  /** Each jump's size, relative to the entries of x. */
  private static final double[] JUMPS = {0.03, 0.3, 1, 1, 1, 3, 3, 1, 1, 3};

  /** With more variables than this, small random jumps are blind, so one long one goes downhill. */
  private static final int MANY_VARIABLES = 300;

  private final Run run;
  private final Space space;
  private final SplittableRandom random;
  private final Relaxation.@Nullable Solver solver;
  private double @Nullable [] start;
  private final boolean many;
  private int jumps;
  private int minima;
  private int stallsLeft;
  private double[] best = {};
  private double leastViolation = Double.POSITIVE_INFINITY;
  private boolean stationary;

  /** Takes the solver for relaxations, or null to do without them. */
  public Escape(Run run, double[] start, Relaxation.@Nullable Solver solver) {
    boolean relaxes =
        run.form.hasScaledRows()
            && run.options.safeguards()
            && run.space.communicator().size() == 1;
    this.solver = relaxes ? solver : null;
    this.start = this.solver != null ? start.clone() : null;
    stallsLeft = this.solver != null ? 3 : 0;
    this.run = run;
    this.space = run.space;
    many = space.sum(start.length) > MANY_VARIABLES;
    random = new SplittableRandom(space.communicator().rank());
  }

  /** Returns a new point to go on from, or nothing once the jumps are used up. */
  public Optional<Site> from(Site site, boolean isStationary, double[] y) {
    double violation = space.norm(site.c());
    if (violation
        < leastViolation * (isStationary == stationary ? 1 : isStationary ? 1.001 : 0.999)) {
      leastViolation = violation;
      best = site.x().clone();
      stationary = isStationary;
    }
    if (isStationary && ++minima > 1 && many) {
      return Optional.empty();
    }
    // At a saddle the first jump is the cheaper cure.
    Optional<Site> relaxed = jumps > 0 || !isStationary ? relax(y) : Optional.empty();
    return relaxed.or(() -> jump(site));
  }

  /** Returns the end of the relaxation from the start, which is tried once. */
  private Optional<Site> relax(double[] y) {
    double[] from = start;
    start = null;
    return from == null || solver == null
        ? Optional.empty()
        : Relaxation.from(run, solver, from, y);
  }

  /** Returns the end of the relaxation from a point at which steps make too little progress. */
  public Optional<Site> fromStall(Site site, double[] y) {
    // Damping y cures some stalls and causes others, so the tries take turns.
    run.parameters.stabilized = stallsLeft == 2;
    return solver != null && stallsLeft-- > 0
        ? Relaxation.from(run, solver, site.x(), y)
        : Optional.empty();
  }

  private Optional<Site> jump(Site site) {
    double[] x = site.x();
    double[] jump = new double[x.length];
    Limits limits = run.form.limits();
    while (jumps < JUMPS.length) {
      site.gradient(jump);
      for (int i = 0; i < x.length; i++) {
        // The first jump goes downhill in f, which picks the better side of a saddle.
        double size = many ? 1 : JUMPS[jumps] * Math.pow(random.nextDouble(0.2, 1), 2);
        double sign = jumps == 0 && jump[i] != 0 ? -jump[i] : random.nextDouble(-1, 1);
        jump[i] = Math.copySign(size, sign) * (run.form.size(i) + Math.abs(x[i]));
        if (limits.exist()) {
          double away = x[i] - limits.lower(i) < limits.upper(i) - x[i] ? 1 : -1;
          boolean blocked = limits.gap(i, x[i]) < JUMPS[0] * run.form.size(i);
          jump[i] = limits.clip(i, x[i], blocked ? away * Math.abs(jump[i]) : jump[i], 0.9);
        }
      }
      jumps++;
      Site next = run.evaluate(site, jump);
      if (!next.isRefused() && Double.isFinite(next.objective())) {
        run.barrier.setMu(BarrierSchedule.first(run.form.units(), BarrierSchedule.COLD_MARGIN));
        return Optional.of(next);
      }
      next.close();
    }
    return Optional.empty();
  }

  /** Returns the solver for relaxed problems, if this solve may use one. */
  public Relaxation.@Nullable Solver solver() {
    return solver;
  }

  public boolean mayLeaveStall() {
    return stallsLeft > 0;
  }

  /** Returns whether the relaxation is yet to be tried. */
  public boolean mayRelax() {
    return start != null;
  }

  /** Evaluates the least infeasible of the points that were left. */
  public Site best() {
    return run.form.evaluate(best);
  }

  /** Returns whether that point is a stationary point of the violation. */
  public boolean bestIsStationary() {
    return stationary;
  }
}

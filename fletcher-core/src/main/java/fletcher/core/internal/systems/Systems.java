package fletcher.core.internal.systems;

import fletcher.core.internal.augmented.Accuracy;
import fletcher.core.internal.augmented.AugmentedSolver;
import fletcher.core.internal.augmented.AugmentedSolver.Outcome;
import fletcher.core.internal.augmented.AugmentedSystem;
import fletcher.core.internal.augmented.bordered.Border;
import fletcher.core.internal.augmented.direct.LdlSolver;
import fletcher.core.internal.augmented.direct.SemiNormalSolver;
import fletcher.core.internal.augmented.iterative.KrylovSolver;
import fletcher.core.internal.augmented.state.Elimination;
import fletcher.core.internal.augmented.state.StatePreconditioner;
import fletcher.core.internal.standard.Noise;
import fletcher.core.internal.standard.Route;
import fletcher.core.internal.standard.Site;
import fletcher.core.internal.standard.StandardForm;
import fletcher.core.problem.Metric;
import fletcher.core.problem.Preconditioner;
import fletcher.core.problem.StateSolver;
import fletcher.core.run.Options;
import fletcher.krylov.space.Space;
import java.util.Optional;
import java.util.OptionalDouble;
import org.jspecify.annotations.Nullable;

/** Gives K⁻¹ at each point of a solve, by the method of its route. */
public final class Systems {
  /** State solves that add up to within this share count as a fixed linear operator. */
  private static final double LINEAR = 1e-6;

  private final StandardForm form;
  private final Options options;
  private final Route route;
  private final AugmentedSolver solver;
  private final Elimination.@Nullable Workspace elimination;
  private final @Nullable Border border;
  private double[] state = {};
  private String preconditioner = "none";
  private boolean certified;
  private double rowUnit = Double.NaN;

  /**
   * Sets up for a form that has been started at this site. Collective.
   *
   * @throws IllegalArgumentException if the options need something that the problem does not offer
   */
  public Systems(StandardForm form, Options options, Site start) {
    this.form = form;
    this.options = options;
    route = form.route();
    Space space = form.space();
    int n = form.variables();
    int m = form.constraints();
    if (route != Route.FACTORED) {
      solver = new KrylovSolver(space, n, m, krylovMethod(start));
    } else if (options.method() == Options.Method.SEMI_NORMAL) {
      solver = new SemiNormalSolver(n, m);
    } else {
      solver = new LdlSolver(n, m, space, form::tick);
    }
    elimination = route == Route.REDUCED ? new Elimination.Workspace(form) : null;
    border = route.usesOwnSolves() && space.any(form.state().size() < m) ? new Border(form) : null;
    certified = route != Route.FACTORED;
  }

  /** Short recurrences need a fixed preconditioner, which an inner iteration is not. */
  private Options.Method krylovMethod(Site start) {
    if (options.method() != Options.Method.AUTOMATIC
        || route == Route.PLAIN
        || start.preconditioner(form.metricAt(start.x())).isPresent()) {
      return options.method();
    }
    StateSolver solves = start.stateSolver().orElse(null);
    boolean suspect = solves != null && !solves.isExact() && !solves.isCheap();
    return solves != null && suspect && (route == Route.REDUCED || varies(solves))
        ? Options.Method.FGMRES
        : Options.Method.AUTOMATIC;
  }

  private boolean varies(StateSolver solves) {
    Space space = form.space();
    Noise noise = new Noise(space);
    int size = form.state().size();
    double[] a = noise.fill(k -> 1, new double[size]);
    double[] b = new double[size];
    double[] image = new double[size];
    double[] defect = new double[size];
    solves.solve(a, defect);
    space.fill(1, b);
    solves.solve(b, image);
    space.axpy(1, image, defect);
    space.axpy(1, a, b);
    solves.solve(b, image);
    space.axpy(-1, image, defect);
    return space.norm(defect) > LINEAR * LINEAR * space.norm(image) * Math.sqrt(space.sum(size));
  }

  /** Returns K⁻¹ at a point. */
  public AugmentedSolver.Inverse at(Site site, Metric metric, double delta) {
    StateSolver solves = elimination != null && delta == 0 ? site.stateSolver().orElse(null) : null;
    if (elimination != null && solves != null) {
      preconditioner = "state solves: " + solves.description();
      certified &= solves.isExact();
      return new Elimination(elimination, site, solves, metric);
    }
    Preconditioner chosen = route.usesOwnSolves() ? choose(site, metric) : null;
    if (chosen != null) {
      chosen = new Counted(chosen);
      chosen = border == null ? chosen : border.around(chosen, site, metric);
      preconditioner = chosen.description();
    }
    AugmentedSolver.Inverse inverse =
        solver.prepare(new AugmentedSystem(site, metric, delta, chosen));
    return (a, b, accuracy, out) -> {
      Outcome outcome = inverse.solve(a, b, accuracy, out);
      certified &= outcome == Outcome.CERTIFIED;
      return outcome;
    };
  }

  private @Nullable Preconditioner choose(Site site, Metric metric) {
    boolean needsProof = options.innerStop() == Options.InnerStop.ERROR;
    if (!options.exactStatePreconditioner()) {
      Optional<Preconditioner> own = site.preconditioner(metric);
      if (!needsProof) {
        return own.or(() -> fromState(site.stateSolver(), metric)).orElse(null);
      }
      if (own.filter(Systems::isProven).isPresent()) {
        return own.get();
      }
    }
    return fromState(site.exactStateSolver(), metric)
        .filter(exact -> !needsProof || isProven(exact))
        .orElseThrow(
            () ->
                new IllegalArgumentException(
                    needsProof
                        ? "stopping on an error bound needs a proven lower bound on the smallest"
                            + " singular value: declare one, or give exact state solves"
                        : "exactStatePreconditioner needs exact state solves, which the problem"
                            + " does not give"));
  }

  private static boolean isProven(Preconditioner preconditioner) {
    return preconditioner.provenSingularValue().isPresent();
  }

  private Optional<Preconditioner> fromState(Optional<StateSolver> solver, Metric metric) {
    if (solver.isPresent() && state.length != form.state().size()) {
      state = new double[form.state().size()];
    }
    return solver.map(
        solves -> new StatePreconditioner(form.space(), solves, form.state(), metric, state));
  }

  /** Returns the accuracy of the options' stopping rule for a relative tolerance. */
  public Accuracy accuracy(double relative) {
    return switch (options.innerStop()) {
      case AUTOMATIC -> new Accuracy(Accuracy.Rule.PRIMAL_ERROR, relative);
      case RESIDUAL -> new Accuracy(Accuracy.Rule.RESIDUAL, relative);
      case ERROR -> new Accuracy(Accuracy.Rule.ERROR, relative);
    };
  }

  /** Returns the length of a typical row of J in W⁻¹, which is the unit of δ. Collective. */
  public double rowUnit(Site site) {
    if (Double.isNaN(rowUnit)) {
      rowUnit = 1;
      if (route.usesOwnSolves()) {
        Space space = form.space();
        double[] image = new double[form.constraints()];
        site.jacobianProduct(
            new Noise(space).fill(form::size, new double[form.variables()]), image);
        double norm = space.norm(image) / form.units().share() / Math.sqrt(space.sum(image.length));
        rowUnit = norm > 0 && Double.isFinite(norm) ? norm : 1;
      }
    }
    return rowUnit;
  }

  /** Returns the work of one factorization of K, or 0 if there has been none. */
  public double flops() {
    return solver instanceof LdlSolver ldl ? ldl.flops() : 0;
  }

  public boolean isDirect() {
    return route == Route.FACTORED;
  }

  public boolean isPreconditioned() {
    return route.usesOwnSolves();
  }

  /** Returns whether every solve so far stopped on a proven bound, or was an exact state solve. */
  public boolean isCertified() {
    return certified;
  }

  public String method() {
    return route == Route.REDUCED
        ? "reduced space, one state solve for each system"
        : solver.description();
  }

  public String preconditioner() {
    return preconditioner;
  }

  private final class Counted implements Preconditioner {
    private final Preconditioner inner;

    Counted(Preconditioner inner) {
      this.inner = inner;
    }

    @Override
    public void apply(double[] in, double[] out) {
      form.counts().preconditioner++;
      inner.apply(in, out);
    }

    @Override
    public OptionalDouble provenSingularValue() {
      return inner.provenSingularValue();
    }

    @Override
    public String description() {
      return inner.description();
    }
  }
}

package fletcher.core.internal.standard;

import fletcher.core.problem.Metric;
import fletcher.core.run.Options;
import fletcher.krylov.space.Space;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** Evaluates a form's first point, and gives the form its units, its route and its slacks there. */
final class Opening {
  /** A start does not hold its slacks, and one taken from c(x) may lie on its bound. */
  private static final double LEAST_SLACK_MARGIN = 1e-12;

  private final StandardForm form;
  private final Options options;
  private final Space space;
  private final Limits limits;
  private final Rows rows;
  private final int n;
  private final double margin;

  Opening(StandardForm form, Options options, double margin) {
    this.form = form;
    this.options = options;
    this.margin = margin;
    space = form.space();
    limits = form.limits();
    rows = form.rows;
    n = form.userVariables();
  }

  Site open(double[] userX, @Nullable Route forced) {
    Site site = firstUsable(userX);
    if (site.isRefused()) {
      return site;
    }
    Units units = Units.read(form, site, form.units().metric(), form.hasOwnMetric(), isAsWritten());
    // The whole ∇φ is known for a fixed W only.
    boolean fixed = options.hessian() != Options.Hessian.SPLIT || form.hasExplicitLinear();
    form.adopt(fixed ? units.withMetric(units.metric()) : units);
    site = inside(site);
    if (site.isRefused()) {
      return site;
    }
    boolean possible =
        forced != Route.REDUCED
            || (Routes.mayReduce(form, options) && site.stateSolver().isPresent());
    form.adopt(forced != null && possible ? forced : Routes.first(form, options, site));
    if (form.route() == Route.FACTORED && units.metric().diagonalVariables() < n) {
      form.adopt(units.withMetric(Metric.ofDiagonal(units.metric().diagonal())));
    }
    scaleRows(site);
    return withSlacks(site);
  }

  /** A given σ, ρ or δ refers to the problem as written. */
  private boolean isAsWritten() {
    return options.euclidean()
        || options.penalty().isPresent()
        || options.regularization().isPresent()
        || options.quadraticPenalty() > 0;
  }

  /**
   * Evaluates the start before any size is known. A variable on a bound of zero stays as near to it
   * as it can, unless the problem breaks down there.
   */
  Site firstUsable(double[] userX) {
    double[] x = Arrays.copyOf(userX, form.variables());
    limits.push(x, n, margin, i -> 0);
    double[] further = limits.exist() ? x.clone() : x;
    limits.push(further, n, margin, i -> Math.abs(x[i]) > Double.MIN_NORMAL ? 0 : 1);
    if (!limits.exist() || !space.any(!Arrays.equals(x, further))) {
      return form.evaluate(x);
    }
    try {
      Site site = form.evaluate(x);
      if (!site.isRefused()
          && Math.abs(site.objective()) < Magnitudes.SINGULAR
          && space.maxAbs(site.c()) < Magnitudes.SINGULAR) {
        return site;
      }
      site.close();
    } catch (RuntimeException singular) {
      // A coefficient of zero can defeat the problem's own factorization. Any other fault recurs.
      if (space.communicator().size() > 1) {
        throw singular;
      }
    }
    return form.evaluate(further);
  }

  /**
   * Returns a site whose variables keep a margin from their bounds, and closes the given one if
   * that is another. A variable that f presses against its bound leaves it only as far as is cheap.
   */
  private Site inside(Site site) {
    if (!limits.exist() || margin == 0) {
      return site;
    }
    double[] x = site.x().clone();
    double[] g = new double[x.length];
    site.gradient(g);
    double affordable = form.units().gain() / space.sum(n);
    limits.push(
        x,
        n,
        margin,
        i -> {
          boolean pressed = g[i] * (limits.upper(i) - x[i] > x[i] - limits.lower(i) ? 1 : -1) > 0;
          return pressed ? Math.min(form.size(i), affordable / Magnitudes.of(g[i])) : form.size(i);
        });
    if (!space.any(!Arrays.equals(x, site.x()))) {
      return site;
    }
    site.close();
    return form.evaluate(x);
  }

  /** Brings each row to length 1 in W⁻¹, unless the problem's own solves need it as it is. */
  private void scaleRows(Site site) {
    boolean scales = !form.route().usesOwnSolves() && !isAsWritten();
    if (!scales && !space.any(rows.slackRows.length > 0)) {
      return;
    }
    double[] spans = new double[n];
    double[] weights = form.units().metricAt(site.x()).diagonal();
    Arrays.setAll(spans, i -> limits.exist() && limits.isFixed(i) ? 0 : 1 / Math.sqrt(weights[i]));
    double[] norms = new Magnitudes(form, site.user(), !form.route().usesOwnSolves()).rows(spans);
    double[] factors = new double[norms.length];
    double[] c = new double[norms.length];
    site.user().constraints(c);
    double length = form.units().length();
    for (int j = 0; j < c.length; j++) {
      // A small gradient beside a large residual tells of a flat spot, not of small units.
      double norm = Math.hypot(norms[j], rows.excess(j, c[j]) / length);
      norm = norm > 0 ? norm : rows.distance(j, c[j]) / length;
      factors[j] = Magnitudes.of(1 / norm) > 0 ? Units.powerOfTwo(1 / norm) : 1;
    }
    if (scales) {
      rows.scaleBy(factors);
    } else {
      Arrays.setAll(form.slackWeights, k -> Math.pow(factors[rows.slackRows[k]], 2));
    }
  }

  /** Sets each slack to its row's value, inside its bounds, and computes the residuals. */
  private Site withSlacks(Site site) {
    rows.boundSlacks(limits);
    if (rows.isScaled() || space.any(rows.slackRows.length > 0)) {
      double[] x = site.x();
      double[] c = site.c();
      site.user().constraints(c);
      for (int k = 0; k < rows.slackRows.length; k++) {
        x[n + k] = rows.factor(rows.slackRows[k]) * c[rows.slackRows[k]];
      }
      limits.pushSlacks(x, n, Math.max(margin, LEAST_SLACK_MARGIN), form::size);
      site.withResiduals(c);
    }
    return site;
  }
}

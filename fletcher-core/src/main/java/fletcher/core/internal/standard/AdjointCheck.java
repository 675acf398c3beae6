package fletcher.core.internal.standard;

import fletcher.core.problem.StateSolver;
import fletcher.core.run.Status;
import fletcher.krylov.space.Operator;
import fletcher.krylov.space.Space;
import java.util.Arrays;
import java.util.Locale;

/**
 * The dot-product test yᵀ(J v) = vᵀ(Jᵀy), on random vectors in the solver's units. A wrong adjoint
 * makes the solver find a stationary point of another problem, which nothing else would show.
 *
 * <p>On random vectors a fine mesh's stiffness drowns every other term, so that even a missing
 * block looks like a slight inexactness. That is then judged on the smooth vectors of state solves.
 */
public final class AdjointCheck {
  /** Exact products differ by less than this share of their terms' norm. */
  private static final double ROUNDING = 1e-13;

  /** Entries that were differenced or stored in single precision stay below this share. */
  private static final double INEXACT = 3e-7;

  /** The share for the control's block alone; one wrong entry among millions is above it. */
  private static final double INEXACT_IN_CONTROL = 1e-5;

  /** An error of this share in a smooth state spoils the solution, whatever its cause. */
  private static final double INEXACT_IN_STATE = 1e-3;

  /** A mismatch within this multiple of the operators' own inexactness proves nothing. */
  private static final double MARGIN = 30;

  /** What an output holds before a product, so that one which adds to it is found out. */
  private static final double STALE = 1e100;

  private final StandardForm form;
  private final Space space;
  private final Site site;
  private final Noise noise;
  private final double[] v;
  private final double[] jty;
  private final double[] y;
  private final double[] jv;

  private AdjointCheck(
      StandardForm form, Site site, double[] v, double[] jty, double[] y, double[] jv) {
    this.form = form;
    this.site = site;
    this.v = v;
    this.jty = jty;
    this.y = y;
    this.jv = jv;
    space = form.space();
    noise = new Noise(space);
  }

  /**
   * Runs the test, with two products if they are exact. The vectors are scratch. Collective.
   *
   * @throws Halt if it fails
   */
  public static void run(
      StandardForm form, Site site, double[] v, double[] jty, double[] y, double[] jv) {
    if (form.space().any(y.length > 0)) {
      new AdjointCheck(form, site, v, jty, y, jv).onRandomVectors();
    }
  }

  private void onRandomVectors() {
    noise.fill(form::size, v);
    applyJacobian();
    noise.fill(j -> 1, y);
    applyAdjoint();
    double terms = Math.hypot(normOfTerms(y, jv), normOfTerms(v, jty));
    if (!(mismatch() > ROUNDING * terms)) {
      return; // Products that are not finite get their own message.
    }
    if (Math.max(space.maxAbs(jv), space.maxAbs(jty)) > Math.sqrt(STALE)
        && exceeds(INEXACT, terms)) {
      throw failure(
          "the adjoint test fails, since adjointProduct or jacobianProduct adds to its output or"
              + " leaves a part of it unset");
    }
    if (isExplainedByNonlinearity()) {
      return;
    }
    if (exceeds(INEXACT, terms)) {
      throw failure(terms);
    }
    if (form.route().usesOwnSolves()) {
      site.stateSolver().ifPresent(this::onSmoothVectors);
    }
  }

  /** Takes y = J_u⁻ᵀ1, first against a random control and then against the state J_u⁻¹y. */
  private void onSmoothVectors(StateSolver solver) {
    StatePlaces places = form.state();
    double[] state = new double[places.size()];
    double[] dual = new double[places.size()];
    Arrays.setAll(state, k -> 1 / form.size(places.place(k)));
    solver.solveTranspose(state, dual);
    Arrays.setAll(y, j -> j < dual.length ? dual[j] : 0);
    applyAdjoint();

    // The state's terms count too, since those of the control may vanish at this point.
    Arrays.setAll(v, form::size);
    double terms = normOfTerms(v, jty);
    noise.fill(i -> places.contains(i) ? 0 : form.size(i), v);
    applyJacobian();
    require(INEXACT_IN_CONTROL, Math.hypot(terms, normOfTerms(y, jv)));

    solver.solve(dual, state);
    double largest = 0;
    for (int k = 0; k < state.length; k++) {
      largest = Math.max(largest, Math.abs(state[k]) / form.size(places.place(k)));
    }
    space.fill(0, v);
    places.scatter(1 / space.max(largest), state, v);
    applyJacobian();
    // Smooth terms add up, where random ones grow as the root of their number.
    require(INEXACT_IN_STATE, Math.sqrt(space.sum(state.length)) * normOfTerms(v, jty));
  }

  private void applyJacobian() {
    for (int i : form.limits().fixed()) {
      v[i] = 0;
    }
    space.fill(STALE, jv);
    site.jacobianProduct(v, jv);
  }

  private void applyAdjoint() {
    space.fill(STALE, jty);
    form.markStale(STALE);
    site.adjointProduct(y, jty);
    for (int i : form.limits().fixed()) {
      jty[i] = 0;
    }
  }

  private double mismatch() {
    return Math.abs(space.dot(y, jv) - space.dot(v, jty));
  }

  private boolean exceeds(double share, double terms) {
    return mismatch() > Math.max(share, MARGIN * form.operatorError()) * terms;
  }

  private void require(double share, double terms) {
    if (exceeds(share, terms) && !isExplainedByNonlinearity()) {
      throw failure(terms);
    }
  }

  private Halt failure(double terms) {
    return failure(
        String.format(
            Locale.ROOT,
            "the dot-product test is off by %.1e of its terms, so adjointProduct is not the adjoint"
                + " of jacobianProduct",
            mismatch() / terms));
  }

  private static Halt failure(String cause) {
    return new Halt(
        Status.EVALUATION_ERROR,
        cause,
        "Run DerivativeCheck to find the wrong entry, or declare Problem.operatorError() if the"
            + " products are inexact on purpose.");
  }

  private double normOfTerms(double[] a, double[] b) {
    return Math.sqrt(
        Sums.of(
            space,
            a.length,
            (from, to) -> {
              double sum = 0;
              for (int i = from; i < to; i++) {
                sum += (a[i] * b[i]) * (a[i] * b[i]);
              }
              return sum;
            }));
  }

  /** Differences, inner iterations and single precision are inexact without being wrong. */
  private boolean isExplainedByNonlinearity() {
    double defect =
        nonlinearity(site::jacobianProduct, v, jv, y)
            + nonlinearity(site::adjointProduct, y, jty, v);
    return !(mismatch() > MARGIN * defect);
  }

  /**
   * Returns how far an operator is from adding up over two parts of its input, in these weights.
   */
  private double nonlinearity(Operator operator, double[] in, double[] image, double[] weights) {
    double[] part = noise.fill(i -> in[i], new double[in.length]);
    double[] defect = new double[image.length];
    double[] rest = new double[image.length];
    operator.apply(part, defect);
    space.combine(1, in, -1, part, part);
    operator.apply(part, rest);
    space.axpy(1, rest, defect);
    space.axpy(-1, image, defect);
    return normOfTerms(weights, defect);
  }
}

package fletcher.core.internal.standard;

import fletcher.core.run.Status;
import fletcher.krylov.space.Operator;
import fletcher.krylov.space.Space;
import java.util.Locale;
import java.util.function.IntPredicate;

/**
 * The dot-product test yᵀ(J v) = vᵀ(Jᵀy), on random vectors in the solver's units. A wrong adjoint
 * makes the solver find a stationary point of another problem, which nothing else would show.
 */
public final class AdjointCheck {
  /** The sides may differ by this share of their terms' norm; single precision stays below it. */
  private static final double ROUNDING = 3e-7;

  /** A mismatch within this multiple of the operators' own inexactness proves nothing. */
  private static final double MARGIN = 30;

  /** What an output holds before a product, so that one which adds to it is found out. */
  private static final double STALE = 1e100;

  private AdjointCheck() {}

  /**
   * Runs the test, with two products if it passes. The vectors are scratch. Collective.
   *
   * @throws Halt if it fails
   */
  public static void run(
      StandardForm form, Site site, double[] v, double[] jty, double[] y, double[] jv) {
    Space space = form.space();
    if (!space.any(y.length > 0)) {
      return;
    }
    Noise noise = new Noise(space);
    Limits limits = form.limits();
    IntPredicate isFixed = i -> limits.exist() && limits.isFixed(i);
    noise.fill(i -> isFixed.test(i) ? 0 : form.size(i), v);
    space.fill(STALE, jv);
    site.jacobianProduct(v, jv);
    noise.fill(j -> 1, y);
    space.fill(STALE, jty);
    form.markStale(STALE);
    site.adjointProduct(y, jty);
    for (int i = 0; i < limits.size(); i++) {
      jty[i] = limits.isFixed(i) ? 0 : jty[i];
    }
    double mismatch = Math.abs(space.dot(y, jv) - space.dot(v, jty));
    double terms = Math.hypot(normOfTerms(space, y, jv), normOfTerms(space, v, jty));
    if (!(mismatch > Math.max(ROUNDING, MARGIN * form.operatorError()) * terms)) {
      return; // Products that are not finite get their own message.
    }
    boolean stale = Math.max(space.maxAbs(jv), space.maxAbs(jty)) > Math.sqrt(STALE);
    if (stale
        || mismatch
            > MARGIN
                * (nonlinearity(space, site::jacobianProduct, v, jv, y)
                    + nonlinearity(space, site::adjointProduct, y, jty, v))) {
      throw new Halt(
          Status.EVALUATION_ERROR,
          stale
              ? "adjointProduct or jacobianProduct adds to its output or leaves a part of it unset, so the adjoint test fails"
              : String.format(
                  Locale.ROOT,
                  "adjointProduct is not the adjoint of jacobianProduct: the dot-product test is off by %.1e of its terms",
                  mismatch / terms),
          "Run DerivativeCheck to find the wrong entry, or declare Problem.operatorError() if the products are inexact on purpose.");
    }
  }

  private static double normOfTerms(Space space, double[] a, double[] b) {
    double sum = 0;
    for (int i = 0; i < a.length; i++) {
      sum += (a[i] * b[i]) * (a[i] * b[i]);
    }
    return Math.sqrt(space.sum(sum));
  }

  /**
   * Returns how far an operator is from adding up over two parts of its input, in the weights of
   * the test. Differences and inner iterations are off by that much without being wrong.
   */
  private static double nonlinearity(
      Space space, Operator operator, double[] in, double[] image, double[] weights) {
    Noise noise = new Noise(space);
    noise.next();
    double[] part = noise.fill(i -> in[i], new double[in.length]);
    double[] defect = new double[image.length];
    double[] rest = new double[image.length];
    operator.apply(part, defect);
    space.combine(1, in, -1, part, part);
    operator.apply(part, rest);
    space.axpy(1, rest, defect);
    space.axpy(-1, image, defect);
    return normOfTerms(space, weights, defect);
  }
}

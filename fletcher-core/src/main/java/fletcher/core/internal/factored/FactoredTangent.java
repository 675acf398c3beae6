package fletcher.core.internal.factored;

import fletcher.core.internal.augmented.direct.KktFactorization;
import fletcher.core.internal.barrier.Duals;
import fletcher.core.internal.penalty.PenaltyPoint;
import fletcher.core.internal.standard.Noise;
import fletcher.core.internal.standard.StandardForm;
import fletcher.core.internal.step.Step;
import fletcher.core.internal.step.TangentSolver;
import fletcher.core.problem.SparseMatrix;
import fletcher.krylov.space.Operator;
import fletcher.krylov.space.Space;
import java.util.function.DoubleSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Finds the tangential step t(λ) = −(H + λW)⁻¹g on the null space, with λ ≥ 0 from a safeguarded
 * Newton iteration on 1/‖t(λ)‖ (Moré and Sorensen). Unlike conjugate gradients, its cost does not
 * depend on the conditioning of H. It leaves the step to them when it does not apply or succeed.
 */
public final class FactoredTangent implements TangentSolver {
  /** The KKT matrix is factored if that takes this little work, or a small multiple of K's. */
  private static final double CHEAP_FLOPS = 3e9;

  private static final double MOST_TIMES_K = 30;

  /** Curvature below this share of W counts as zero. */
  private static final double FLAT = 1e-9;

  /** A step far shorter than this share of the radius may be all rounding error. */
  private static final double MOST_STRETCH = 1e4;

  private static final int INVERSE_ITERATIONS = 8;
  private static final int MOST_FACTORIZATIONS = 25;

  /** A step within these multiples of the radius counts as lying on the boundary. */
  private static final double SHORT = 0.6;

  private static final double LONG = 1.5;

  private final StandardForm form;
  private final DoubleSupplier flopsOfK;
  private final Space space;
  private final TangentSolver fallback;
  private final double[] t;
  private final double[] wt;
  private final double[] scratch;
  private final double[] q;
  private final double[] bestQ;
  private @Nullable KktFactorization kkt;
  private boolean applies = true;
  private final Noise noise;
  private double lambda;
  private boolean indefinite;

  /** Takes the work of one factorization of K, and the solver for when this one does not apply. */
  public FactoredTangent(StandardForm form, DoubleSupplier flopsOfK, TangentSolver fallback) {
    this.form = form;
    this.flopsOfK = flopsOfK;
    space = form.space();
    noise = new Noise(space);
    int variables = form.variables();
    int constraints = form.constraints();
    this.fallback = fallback;
    t = new double[variables];
    wt = new double[variables];
    scratch = new double[variables];
    q = new double[constraints];
    bestQ = new double[constraints];
  }

  @Override
  public double solve(
      PenaltyPoint point, Operator hessian, double[] g, double radius, double forcing, Step step) {
    Matrices matrices = matricesAt(point);
    if (matrices != null && search(matrices, point, g, radius, step)) {
      double decrease = stretch(hessian, g, radius, step);
      if (decrease >= 0) {
        space.axpy(1, bestQ, step.multipliers);
        if (indefinite && step.length < SHORT * radius) {
          decrease += addCurvedPart(matrices, point, hessian, g, radius, step);
        }
        return decrease;
      }
    }
    return fallback.solve(point, hessian, g, radius, forcing, step);
  }

  /**
   * The inertia tells whether there is such a direction. Inverse iteration finds it, with a shift
   * just large enough to make the matrix definite.
   */
  @Override
  public boolean probe(
      PenaltyPoint point, Operator hessian, double[] g, double radius, int products, Step step) {
    Matrices matrices = matricesAt(point);
    if (matrices == null) {
      return fallback.probe(point, hessian, g, radius, products, step);
    }
    if (matrices.factor(point, -FLAT)) {
      return false;
    }
    double shift = FLAT;
    while (!matrices.factor(point, shift)) {
      shift *= shift < 1e-3 ? 100 : 3;
      if (shift > 1 / (FLAT * FLAT)) {
        return false;
      }
    }
    space.copy(g, wt);
    step.length = radius;
    if (!iterateInverse(matrices, point)) {
      return false;
    }
    space.scale(radius, t, step.vector);
    return true;
  }

  /** Turns {@code wt} into the unit vector t of least curvature, by the present factors. */
  private boolean iterateInverse(Matrices matrices, PenaltyPoint point) {
    for (int k = 0; k < INVERSE_ITERATIONS; k++) {
      matrices.kkt.solve(wt, null, t, q);
      double length = weigh(point.duals().metric().diagonal());
      if (!(length > 0)) {
        return false;
      }
      space.scale(1 / length, wt, wt);
      space.scale(1 / length, t, t);
    }
    return true;
  }

  /**
   * The hard case: g has no part along the negative curvature, as on a plane of symmetry. Extends
   * the step to the radius in that direction, and returns what the model gains.
   */
  private double addCurvedPart(
      Matrices matrices,
      PenaltyPoint point,
      Operator hessian,
      double[] g,
      double radius,
      Step step) {
    double[] weights = point.duals().metric().diagonal();
    noise.fill(i -> Double.isFinite(weights[i]) ? Math.sqrt(weights[i]) : 0, wt);
    if (!matrices.factor(point, lambda) || !iterateInverse(matrices, point)) {
      return 0;
    }
    hessian.apply(t, scratch);
    double curvature = space.dot(t, scratch);
    double slope = space.dot(g, t) + space.dot(step.vector, scratch);
    double along = space.dot(step.vector, wt);
    double reach = Math.sqrt(along * along + radius * radius - step.length * step.length);
    double tau = Math.copySign(reach, -slope) - along;
    if (!(curvature < -Math.sqrt(FLAT))) {
      return 0;
    }
    space.axpy(tau, t, step.vector);
    step.length = radius;
    return -tau * (slope + 0.5 * tau * curvature);
  }

  private record Matrices(KktFactorization kkt, SparseMatrix hessian, SparseMatrix jacobian) {
    boolean factor(PenaltyPoint point, double lambda) {
      Duals duals = point.duals();
      double[] curvature = duals.curvature().length > 0 ? duals.curvature() : null;
      return kkt.factor(
          hessian, jacobian, curvature, duals.metric().diagonal(), lambda, point.delta());
    }
  }

  private @Nullable Matrices matricesAt(PenaltyPoint point) {
    SparseMatrix hessian = applies ? point.site().hessianEntries(1, point.y).orElse(null) : null;
    if (hessian == null) {
      return null;
    }
    SparseMatrix jacobian = point.site().jacobianEntries().orElseThrow();
    if (kkt == null) {
      kkt = new KktFactorization(hessian, jacobian, space, form::tick);
      applies = kkt.flops() <= Math.max(CHEAP_FLOPS, MOST_TIMES_K * flopsOfK.getAsDouble());
    }
    return applies ? new Matrices(kkt, hessian, jacobian) : null;
  }

  /** Writes −t(λ) and its length to the step, and returns whether any λ gave one. */
  private boolean search(
      Matrices matrices, PenaltyPoint point, double[] g, double radius, Step step) {
    KktFactorization kkt = matrices.kkt;
    double[] weights = point.duals().metric().diagonal();

    // With H = 0 this λ would reach the boundary; far smaller ones are as good as zero.
    double natural = Math.max(point.dual(), 1e-3 * point.primal()) / radius;
    if (!(natural > 0)) {
      return false;
    }
    double negligible = 1e-4 * natural;
    double low = -1;
    double high = Double.POSITIVE_INFINITY;
    double previous = lambda;
    double trial = 0;
    int shortSteps = 0;
    boolean found = false;
    indefinite = false;
    for (int k = 0; k < MOST_FACTORIZATIONS; k++) {
      double next;
      if (matrices.factor(point, trial)) {
        kkt.solve(g, null, t, q);
        double length = weigh(weights);
        if (!found || length <= LONG * radius || step.length > LONG * radius) {
          found = length > 0;
          lambda = trial;
          step.length = length;
          space.copy(t, step.vector);
          space.copy(q, bestQ);
        }
        if (length > LONG * radius) {
          low = trial;
        } else if (length >= SHORT * radius || trial <= negligible || ++shortSteps > 3) {
          break;
        } else {
          high = trial;
        }
        kkt.solve(wt, null, scratch, q);
        next = trial + (length / radius - 1) * length * length / space.dot(wt, scratch);
        next = Math.max(next, negligible);
      } else {
        indefinite = trial > 0;
        low = trial;
        next = trial > 0 ? 8 * trial : Math.max(previous / 3, negligible);
        next = k > 0 ? Math.max(next, natural) : next;
      }
      boolean bracketed = next > low && next < high;
      trial = bracketed ? next : Math.sqrt(Math.max(low, negligible) * high);
      if (!Double.isFinite(trial)) {
        break;
      }
    }
    step.onBoundary = lambda > negligible || step.length > radius;
    return found;
  }

  /** Sets wt = W t and returns ‖t‖. */
  private double weigh(double[] weights) {
    for (int i = 0; i < t.length; i++) {
      wt[i] = t[i] == 0 ? 0 : weights[i] * t[i];
    }
    return Math.sqrt(space.dot(t, wt));
  }

  /** Moves to the model's minimum along the step within the radius, and returns the decrease. */
  private double stretch(Operator hessian, double[] g, double radius, Step step) {
    hessian.apply(step.vector, scratch);
    double slope = space.dot(g, step.vector);
    double curvature = space.dot(step.vector, scratch);
    double factor = Math.min(radius / step.length, MOST_STRETCH);
    if (!step.onBoundary) {
      factor = 1;
    } else if (curvature > 0) {
      factor = Math.min(factor, slope / curvature);
    }
    space.scale(-factor, step.vector, step.vector);
    step.length *= factor;
    return factor > 0 ? factor * (slope - 0.5 * factor * curvature) : -1;
  }
}

package fletcher.krylov;

import fletcher.krylov.space.LinearMap;
import fletcher.krylov.space.Operator;
import fletcher.krylov.space.Space;
import org.jspecify.annotations.Nullable;

/**
 * An iterate (p, q) of W p + A q = a, Aᵀp − λ²q = b, with the system's operators and norms.
 *
 * <p>The first equation always holds, so the residual is r = Aᵀp − λ²q − b. Vectors of length n are
 * called long, and those of length m short. A norm that is not real records a failure and is NaN.
 */
final class SaddlePoint {
  /** How the caller's matrix and unknowns map to A, p and q. */
  enum Form {
    LEAST_SQUARES,
    /** The caller's matrix is Aᵀ, and the caller's y is −q. */
    LEAST_NORM,
    AUGMENTED
  }

  private static final double[] NONE = {};
  private static final LinearSystem UNBOUND =
      LinearSystem.of(LinearMap.of(0, 0, (in, out) -> {}, (in, out) -> {}));

  /** A vector with a larger entry has a square that does not underflow. */
  private static final double TINY = 1e-140;

  final Space space;
  final DualVector q;
  private final FusedLoops loops;
  private final double[] sums = new double[3];
  private final Buffer longProduct = new Buffer();
  private final Buffer longRiesz = new Buffer();
  private final Buffer residual = new Buffer();
  private final Buffer shortRiesz = new Buffer();
  private final Buffer spare = new Buffer();

  private LinearSystem system = UNBOUND;
  private Form form = Form.AUGMENTED;

  /** The diagonal of W, if that is all of it. */
  private double @Nullable [] weights;

  private double @Nullable [] a;
  private double @Nullable [] b;
  private double[] p = NONE;
  private double[] wp = NONE;

  /** Until the first move, W p is a and is not written. */
  private boolean atOrigin;

  /** Whether the array of p may serve as a work vector, and whether it does. */
  private boolean mayLendPrimal;

  private boolean primalIsLent;

  /** W⁻¹ times the step that was measured last. */
  private double[] rieszStep = NONE;

  private double localSquare;
  private double norm;
  private double overlap;
  private @Nullable KrylovStatus failure;

  SaddlePoint(Space space) {
    this.space = space;
    loops = new FusedLoops(space);
    q = new DualVector(space, loops);
  }

  void bind(
      LinearSystem system,
      Form form,
      double @Nullable [] a,
      double @Nullable [] b,
      double[] p,
      double[] wp,
      double[] q) {
    weights = system.metricInverse instanceof DiagonalInverse diagonal ? diagonal.weights : null;
    Arguments.length("weights", weights, p.length);
    this.system = system;
    this.form = form;
    this.a = a;
    this.b = b;
    this.p = p;
    this.wp = wp;
    this.q.bind(q, form == Form.LEAST_NORM ? -1 : 1);
    rieszStep = NONE;
    primalIsLent = false;
    failure = null;
  }

  /** Lets go of the caller's arrays and operators. */
  void release() {
    bind(UNBOUND, form, null, null, NONE, NONE, NONE);
  }

  LinearSystem system() {
    return system;
  }

  Form form() {
    return form;
  }

  int longSize() {
    return p.length;
  }

  int shortSize() {
    return q.size();
  }

  boolean hasConstraintSide() {
    return b != null;
  }

  @Nullable KrylovStatus failure() {
    return failure;
  }

  double[] primalArray() {
    return p;
  }

  double[] weightedPrimalArray() {
    return wp;
  }

  /** Keeps p and W p in other arrays than the caller's. */
  void usePrimalArrays(double[] primal, double[] weighted) {
    p = primal;
    wp = weighted;
  }

  /**
   * Starts at q = 0.
   *
   * @param watched whether p is read before {@link #finish}. If not, and W is diagonal, p follows
   *     from W p at the end, and its array saves a work vector until then.
   */
  void startAtOrigin(boolean watched) {
    mayLendPrimal = !watched && weights != null;
    atOrigin = true;
    localSquare = 0;
    if (a != null && weights != null) {
      localSquare = loops.divide(a, p, weights);
    } else if (a != null) {
      applyMetricInverse(a, p);
      localSquare = space.localDot(a, p);
    }
  }

  /** Moves from the origin to the caller's guess, which may be the array of q. */
  void jumpTo(double[] start) {
    double[] product = longProduct();
    multiply(start, product);
    q.set(start);
    if (a == null) {
      space.scale(-q.sign(), product, wp);
    } else {
      space.combine(1, a, -q.sign(), product, wp);
    }
    applyMetricInverse(wp, p);
    atOrigin = false;
    localSquare = space.localDot(wp, p) + dampedDualSquare(true);
  }

  /**
   * Sets u = A v + keep · previous, and returns √(uᵀW⁻¹u + extra), where extra is this rank's share
   * of a further square. W⁻¹u is then the {@link #rieszStep}.
   */
  double measureStep(double[] v, double keep, double[] previous, double[] u, double extra) {
    primalIsLent = mayLendPrimal;
    double[] work = primalIsLent ? p : longProduct();
    rieszStep = system.metricInverse == null ? u : work;
    multiply(v, keep == 0 ? u : work);
    double square;
    if (weights == null) {
      if (keep != 0) {
        space.combine(1, work, keep, previous, u);
      }
      applyMetricInverse(u, rieszStep);
      square = space.localDot(u, rieszStep);
    } else if (keep == 0) {
      square = loops.divide(u, work, weights);
    } else {
      loops.prepareUpdate(keep, previous, 1, work);
      square = loops.updateAndDivide(u, work, weights);
    }
    return root(space.sum(square + extra), KrylovStatus.INDEFINITE_METRIC);
  }

  double[] rieszStep() {
    return rieszStep;
  }

  /** Sets W p = keep · W p + take · u for the step u that was measured last, after q has moved. */
  void movePrimal(double keep, double take, double[] u) {
    loops.prepareUpdate(isZero() ? 0 : keep, weightedPrimal(), take, u);
    if (weights == null) {
      localSquare = loops.updatePair(wp, p, rieszStep);
    } else if (primalIsLent) {
      localSquare = loops.updateAndWeigh(wp, weights);
    } else {
      localSquare = loops.updateAndDivide(wp, p, weights);
    }
    localSquare += dampedDualSquare(true);
    atOrigin = false;
  }

  /** Computes A d for {@link #moveAlong}, and returns √(dᵀS d). */
  double measureDirection(double[] d) {
    double[] product = longProduct();
    multiply(d, product);
    double square;
    if (weights == null) {
      rieszStep = system.metricInverse == null ? product : longRiesz.sized(p.length);
      applyMetricInverse(product, rieszStep);
      square = space.localDot(product, rieszStep);
    } else {
      square = loops.weigh(product, weights);
    }
    return root(space.sum(square + dampedSquare(d)), KrylovStatus.INDEFINITE_METRIC);
  }

  /** Adds step · d to q, for the direction measured last. */
  void moveAlong(double step, double[] d) {
    q.add(step, d);
    movePrimal(1, -step, longProduct());
  }

  /** Writes what the moves have left unwritten. */
  void finish() {
    q.finish(true);
    if (atOrigin && (a == null || !Double.isFinite(norm))) {
      space.fill(0, p);
      space.fill(0, wp);
    } else if (atOrigin && a != null && a != wp) {
      space.copy(a, wp);
    }
    if (primalIsLent && weights != null) {
      loops.divide(wp, p, weights);
    }
    atOrigin = primalIsLent = false;
  }

  /** Returns whether p is zero and has not been written. */
  boolean isZero() {
    return atOrigin && a == null;
  }

  /** Returns the array that holds W p, unless p is zero. */
  double[] weightedPrimal() {
    return atOrigin && a != null ? a : wp;
  }

  /** Computes the residual into {@link #residual}. */
  void computeResidual() {
    double[] r = residual();
    if (isZero()) {
      if (b == null) {
        space.fill(0, r);
      } else {
        space.scale(-1, b, r);
      }
      return;
    }
    multiplyTranspose(p, r);
    if (b != null) {
      space.axpy(-1, b, r);
    }
    if (system.damping > 0 && !atOrigin) {
      space.axpy(-q.sign() * system.damping * system.damping, q.values(true), r);
    }
  }

  /**
   * Preconditions {@link #residual} into {@link #rieszResidual} and returns its norm in P⁻¹. The
   * same reduction brings {@link #norm} up to date, and gives the {@link #overlap} with a vector.
   */
  double measureResidual(double @Nullable [] other) {
    double[] r = residual();
    double[] z = rieszResidual();
    if (system.preconditionerInverse != null) {
      system.preconditionerInverse.apply(r, z);
    }
    if (other == null) {
      sums[0] = space.localDot(r, z);
      sums[1] = 0;
    } else {
      loops.dots(r, z, other, sums);
    }
    sums[2] = localSquare;
    space.communicator().sum(sums, 3);
    overlap = sums[1];
    norm = root(sums[2], KrylovStatus.INDEFINITE_METRIC);
    boolean annihilated =
        sums[0] == 0 && system.preconditionerInverse != null && space.maxAbs(r) > TINY;
    return root(annihilated ? -1 : sums[0], KrylovStatus.INDEFINITE_PRECONDITIONER);
  }

  /** Returns the inner product of the residual with the vector last given beside it. */
  double overlap() {
    return overlap;
  }

  /** Brings {@link #norm} up to date after a move. */
  void measureNorm() {
    norm = root(space.sum(localSquare), KrylovStatus.INDEFINITE_METRIC);
  }

  /** Returns the norm of (p, λq) in diag(W, I), as last measured. */
  double norm() {
    return norm;
  }

  /** Returns the norm of b in P⁻¹, for one application of P⁻¹. */
  double constraintSideNorm() {
    return b == null ? 0 : inverseNorm(b);
  }

  /** Returns qᵀq / √(qᵀP⁻¹q), which is at most the norm of q in P, for one application of P⁻¹. */
  double dualNormFromBelow(boolean whole) {
    double[] values = q.values(whole);
    double inverseNorm = inverseNorm(values);
    return inverseNorm > 0 ? space.dot(values, values) / inverseNorm : 0;
  }

  /** Returns this rank's share of ‖λq‖², for q or its stored part. */
  double dampedDualSquare(boolean whole) {
    return system.damping == 0 ? 0 : dampedSquare(q.values(whole));
  }

  private double inverseNorm(double[] vector) {
    double[] image = vector;
    if (system.preconditionerInverse != null) {
      image = spare.sized(vector.length);
      system.preconditionerInverse.apply(vector, image);
    }
    return root(space.dot(vector, image), KrylovStatus.INDEFINITE_PRECONDITIONER);
  }

  /** Returns this rank's share of ‖λ v‖². */
  private double dampedSquare(double[] v) {
    return system.damping == 0 ? 0 : system.damping * system.damping * space.localDot(v, v);
  }

  /** Writes A v. */
  private void multiply(double[] v, double[] out) {
    if (form == Form.LEAST_NORM) {
      system.matrix.applyTranspose(v, out);
    } else {
      system.matrix.apply(v, out);
    }
  }

  /** Writes Aᵀu. */
  void multiplyTranspose(double[] u, double[] out) {
    if (form == Form.LEAST_NORM) {
      system.matrix.apply(u, out);
    } else {
      system.matrix.applyTranspose(u, out);
    }
  }

  private double[] longProduct() {
    return longProduct.sized(p.length);
  }

  double[] residual() {
    return residual.sized(q.size());
  }

  /** Returns the array for P⁻¹r, which is that of r itself if P = I. */
  double[] rieszResidual() {
    return system.preconditionerInverse == null ? residual() : shortWork();
  }

  /** Returns a short vector that is free once P⁻¹r has been used. */
  double[] shortWork() {
    return shortRiesz.sized(q.size());
  }

  private void applyMetricInverse(double[] in, double[] out) {
    Operator inverse = system.metricInverse;
    if (inverse != null) {
      inverse.apply(in, out);
    } else if (in != out) {
      space.copy(in, out);
    }
  }

  private double root(double square, KrylovStatus ifNegative) {
    if (square >= 0 && square < Double.POSITIVE_INFINITY) {
      return Math.sqrt(square);
    }
    if (failure == null) {
      failure = Double.isFinite(square) ? ifNegative : KrylovStatus.NOT_FINITE;
    }
    return Double.NaN;
  }
}

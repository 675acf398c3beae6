package fletcher.core.internal.step;

import fletcher.core.internal.augmented.state.Elimination;
import fletcher.core.internal.barrier.Barrier;
import fletcher.core.internal.barrier.Gaps;
import fletcher.core.internal.penalty.PenaltyPoint;
import fletcher.core.internal.standard.Controls;
import fletcher.core.internal.standard.Site;
import fletcher.core.internal.standard.StandardForm;
import fletcher.krylov.space.Space;
import org.jspecify.annotations.Nullable;

/**
 * The part of {@link ReducedCg} that needs no state solve: the directions, their lengths, and the
 * barrier's share of the model. That share is the barrier itself, or else ½ tᵀΣ t.
 */
final class ControlDescent {
  /** Each dense row costs a solve with the metric whenever Σ changes, so only so many may. */
  private static final int MOST_ROWS = 8;

  /** Clipping a direction and putting it back on the rows alternate at most this often. */
  private static final int MOST_ROUNDS = 6;

  /** A product shows the upper part of the spectrum, and κ is this share of that. */
  private static final double MIDDLE = 0.5;

  /** κ changes when it is off by this factor. */
  private static final double STALE = 1.5;

  /**
   * Far from a minimum the Hessian changes, and old pairs mislead. The latest few outlive a step
   * that is shorter than this share of the variables' size, and none a longer one.
   */
  private static final double SHORT = 0.02;

  private static final int RECENT_PAIRS = 12;

  /** The last direction. */
  final double[] direction;

  private final Space space;
  private final Controls controls;
  private final ReducedQuadratic model;
  private final ControlMetric metric;
  private final ControlRows rows;
  private final CurvatureMemory memory;
  private final @Nullable Gaps allGaps;
  private final boolean bounded;
  private final double shortStep;

  /** The whole model's gradient. */
  private final double[] residual;

  private final double[] scratch;

  /** The gaps, while the model holds the barrier itself. */
  private @Nullable Gaps gaps;

  private double first;
  private double norm;
  private double slope;
  private double curvature;
  private double room;
  private double kappa = 1;
  private boolean unsettled;

  /** Whether this step holds the barrier, and has met the radius or negative curvature. */
  private boolean wandered;

  /** How many pairs are kept once the last step is taken, and the site that it leaves. */
  private int survivors;

  private @Nullable Site origin;

  ControlDescent(StandardForm form, Barrier barrier, Controls controls, ReducedQuadratic model) {
    this.controls = controls;
    this.model = model;
    space = form.space();
    int count = form.state().borderRows();
    metric = new ControlMetric(form, controls, model.direction, model.product);
    rows = new ControlRows(space, controls, metric, count);
    memory = new CurvatureMemory(space, metric, rows);
    bounded = barrier.isActive();
    shortStep = SHORT * form.units().length();
    allGaps = bounded && count <= MOST_ROWS ? new Gaps(form, barrier, controls) : null;
    residual = new double[controls.size()];
    direction = new double[controls.size()];
    scratch = new double[controls.size()];
  }

  /** Begins where the model has begun, with the barrier itself if that is asked for. */
  void begin(PenaltyPoint point, Elimination elimination, boolean withBarrier, Step step) {
    if (!point.site().equals(origin)) {
      memory.keep(survivors);
    }
    origin = point.site();
    wandered = false;
    memory.begin();
    metric.moveTo(point.site().x(), point.duals(), memory);
    rows.moveTo(elimination);
    if (bounded) {
      memory.settle();
    } else {
      memory.rescale(scratch);
    }
    gaps = withBarrier ? allGaps : null;
    if (gaps != null) {
      gaps.begin(point.site().x(), point.normal.p, point.duals().curvature(), model.gradient);
    }
    step.withinBounds = gaps != null;
    measure(step);
    first = norm;
    metric.lengths(residual, gaps == null, direction, scratch, model.lengths);
  }

  /** Brings the residual up to date with the model's gradient. */
  void measure(Step step) {
    unsettled = false;
    if (gaps != null) {
      gaps.linearize(model.gradient, metric.kappa(), metric.weights, residual, scratch);
      unsettled = metric.follow(scratch, memory);
      if (unsettled) {
        memory.settle();
        rows.followMetric();
      }
      rows.reduce(residual);
      rows.reduceAlike(model.gradient);
    } else if (bounded) {
      controls.gather(step.vector, scratch);
      space.multiply(metric.sigma, scratch, residual);
      space.axpy(1, model.gradient, residual);
      rows.reduce(residual);
    } else {
      space.copy(model.gradient, residual);
    }
    norm = metric.norm(residual, scratch);
  }

  /** Returns the residual as a share of the first one. */
  double left() {
    return first == 0 ? 0 : norm / first;
  }

  /** Returns whether Σ changed at the last measurement. */
  boolean isUnsettled() {
    return unsettled;
  }

  /** Forgets what the products so far have shown. */
  void forget() {
    memory.keep(0);
  }

  /** Finds the next direction, and returns false if it does not lead down. */
  boolean turn() {
    memory.direction(residual, direction);
    room = gaps == null ? Double.POSITIVE_INFINITY : gaps.room(direction);
    if (gaps != null && room < 1) {
      room = confine(gaps);
    }
    slope = space.dot(residual, direction);
    return !(slope >= 0);
  }

  /**
   * Makes a direction that fits the bounds, and returns its room. If clipping spoils the descent,
   * the pairs are to blame first; failing that, the direction is left whole.
   */
  private double confine(Gaps within) {
    if (!clip(within)) {
      forget();
      memory.direction(residual, direction);
      if (!clip(within)) {
        memory.direction(residual, direction);
      }
    }
    return within.room(direction);
  }

  /** Clips the direction entry by entry, and returns whether it still leads down. */
  private boolean clip(Gaps within) {
    if (rows.exist()) {
      metric.mobility(scratch);
    }
    for (int k = 0; k < MOST_ROUNDS && within.clip(direction, scratch) && rows.exist(); k++) {
      rows.project(direction, scratch, model.image);
    }
    return space.dot(residual, direction) < 0;
  }

  /** Returns how far to go along the direction, once the model has turned to it. */
  double search(double reach) {
    curvature = model.curvature();
    if (bounded) {
      space.multiply(metric.sigma, direction, scratch);
      curvature += space.dot(scratch, direction);
    }
    double most = Math.min(reach, room);
    double alpha = -slope >= most * curvature ? most : -slope / curvature;
    return gaps == null
        ? alpha
        : gaps.search(direction, model.slope(), model.curvature(), curvature, alpha, most);
  }

  /** Follows the model along the direction, and returns about how much that gained. */
  double advance(double alpha, boolean toRadius) {
    wandered |= gaps != null && (toRadius || curvature <= 0);
    if (gaps != null) {
      gaps.move(alpha, direction);
    }
    return -alpha * (slope + 0.5 * alpha * curvature);
  }

  /** Takes the product with that direction, and the model's new gradient. */
  void learn(Step step) {
    if (curvature > 0) {
      if (bounded) {
        space.axpy(1, scratch, model.image); // The search has left Σ d there.
      }
      memory.add(direction, model.image, curvature);
      if (gaps != null) {
        estimateKappa();
      }
    }
    measure(step);
  }

  /** Moves κ half way to what the last product y = H s shows, which is yᵀW⁻¹y / yᵀs. */
  private void estimateKappa() {
    rows.reduce(model.image);
    double seen = metric.kappa() * Math.pow(metric.norm(model.image, scratch), 2) / curvature;
    kappa = Math.max(1, Math.sqrt(kappa * MIDDLE * seen));
    if (kappa > STALE * metric.kappa() || STALE * kappa < metric.kappa()) {
      metric.setKappa(kappa);
      rows.followMetric();
      rows.reduce(residual);
      // The share that is left must not change with the norm.
      first *= metric.norm(residual, scratch) / norm;
    }
  }

  /** Completes the step, and returns the decrease of the whole model. */
  double finish(Step step) {
    survivors = !wandered ? Integer.MAX_VALUE : step.length < shortStep ? RECENT_PAIRS : 0;
    if (gaps != null) {
      return model.decrease() + gaps.finish(step.vector);
    }
    controls.gather(step.vector, direction);
    space.multiply(metric.sigma, direction, scratch);
    return model.decrease() - 0.5 * space.dot(scratch, direction);
  }
}

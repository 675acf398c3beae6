package fletcher.core.internal.step;

import fletcher.krylov.space.Space;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;

/**
 * What earlier products have shown of the reduced Hessian, as the limited-memory BFGS update of the
 * metric's inverse, times γ. Within one subproblem it keeps the directions conjugate despite
 * rounding, and from one to the next it is the preconditioner. The pairs follow each change of the
 * barrier's Σ.
 */
final class CurvatureMemory implements ControlMetric.Listener {
  /** The pairs hold about this many numbers, so that using them costs less than a state solve. */
  private static final double MOST_ENTRIES = 2e6;

  private static final int LEAST_PAIRS = 8;
  private static final int MOST_PAIRS = 400;

  /** An entry whose weight grows by this factor has met a bound, and fades from the pairs. */
  private static final double PINNED = 2;

  private static final class Pair {
    final double[] s;
    final double[] y;
    double sy;
    double alpha;

    Pair(int size) {
      s = new double[size];
      y = new double[size];
    }
  }

  private final Space space;
  private final ControlMetric metric;
  private final ControlRows rows;
  private final int capacity;
  private final List<Pair> pairs = new ArrayList<>();
  private final Deque<Pair> spares = new ArrayDeque<>();
  private int inherited;
  private double gamma = 1;

  CurvatureMemory(Space space, ControlMetric metric, ControlRows rows) {
    this.rows = rows;
    this.space = space;
    this.metric = metric;
    double size = space.sum(metric.sigma.length);
    capacity =
        (int)
            Math.max(
                LEAST_PAIRS, Math.min(Math.min(MOST_PAIRS, 3 * size), MOST_ENTRIES / (2 * size)));
  }

  /** Makes room for a subproblem: a quarter of it is kept for the pairs to come. */
  void begin() {
    keep(3 * capacity / 4);
  }

  /** Forgets all but the latest pairs. */
  void keep(int count) {
    List<Pair> old = pairs.subList(0, Math.max(0, pairs.size() - count));
    spares.addAll(old);
    old.clear();
    inherited = pairs.size();
  }

  /** Takes γ from the last pair, the best sample of the spectrum that the pairs do not cover. */
  void rescale(double[] scratch) {
    if (!pairs.isEmpty()) {
      Pair last = pairs.get(pairs.size() - 1);
      gamma = last.sy / Math.pow(metric.norm(last.y, scratch), 2);
    }
  }

  @Override
  public void change(int k, double old, double sigma, double growth) {
    double kept = growth > PINNED ? 1 / growth : 1;
    for (int j = 0; j < pairs.size(); j++) {
      Pair pair = pairs.get(j);
      pair.y[k] -= old * pair.s[k];
      pair.s[k] *= kept;
      pair.y[k] += sigma * pair.s[k];
    }
  }

  /** Ends a run of changes, and drops the pairs that they left without positive curvature. */
  void settle() {
    for (int j = pairs.size() - 1; j >= 0; j--) {
      Pair pair = pairs.get(j);
      pair.sy = space.dot(pair.s, pair.y);
      if (!(pair.sy > 0)) {
        spares.push(pairs.remove(j));
        inherited -= j < inherited ? 1 : 0;
      }
    }
  }

  /** Adds a direction, its reduced product and its positive curvature, Σ included. */
  void add(double[] direction, double[] product, double curvature) {
    Pair pair =
        pairs.size() == capacity
            ? pairs.remove(inherited)
            : spares.isEmpty() ? new Pair(direction.length) : spares.pop();
    space.copy(direction, pair.s);
    space.copy(product, pair.y);
    pair.sy = curvature;
    pairs.add(pair);
  }

  /** Writes the direction of descent for a reduced gradient. */
  void direction(double[] gradient, double[] out) {
    space.scale(-1, gradient, out);
    for (int k = pairs.size() - 1; k >= 0; k--) {
      Pair pair = pairs.get(k);
      pair.alpha = space.dot(pair.s, out) / pair.sy;
      space.axpy(-pair.alpha, pair.y, out);
    }
    rows.reduce(out);
    metric.applyInverse(out, out);
    if (gamma != 1) {
      space.scale(gamma, out, out);
    }
    for (int k = 0; k < pairs.size(); k++) {
      Pair pair = pairs.get(k);
      space.axpy(pair.alpha - space.dot(pair.y, out) / pair.sy, pair.s, out);
    }
    rows.project(out);
  }
}

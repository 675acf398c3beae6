package fletcher.core.internal.step;

import fletcher.core.internal.standard.StandardForm;
import fletcher.core.problem.Metric;
import fletcher.krylov.space.Space;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * What earlier products have shown of the reduced Hessian, as the limited-memory BFGS update of
 * γW⁻¹. Within one subproblem it keeps the directions conjugate despite rounding, and from one to
 * the next it is the preconditioner. A pair leaves out the barrier's Σ, which is known anew.
 */
final class CurvatureMemory {
  /** The pairs hold about this many numbers, so that using them costs less than a state solve. */
  private static final double MOST_ENTRIES = 2e6;

  private static final int LEAST_PAIRS = 8;
  private static final int MOST_PAIRS = 400;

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
  private final int[] controls;
  private final int capacity;
  private final List<Pair> pairs = new ArrayList<>();
  private final double[] vector;
  private final double[] barrier;
  private boolean hasBarrier;
  private int inherited;
  private double gamma = 1;

  CurvatureMemory(StandardForm form) {
    space = form.space();
    controls =
        IntStream.range(0, form.variables()).filter(i -> !form.state().contains(i)).toArray();
    double size = space.sum(controls.length);
    capacity =
        (int)
            Math.max(
                LEAST_PAIRS, Math.min(Math.min(MOST_PAIRS, 3 * size), MOST_ENTRIES / (2 * size)));
    vector = new double[controls.length];
    barrier = new double[controls.length];
  }

  /** Begins a subproblem with this Σ, which may be empty. The two vectors are scratch. */
  void begin(Metric metric, double[] curvature, double[] a, double[] b) {
    // A quarter of the room is kept for the pairs to come.
    pairs.subList(0, Math.max(0, pairs.size() - 3 * capacity / 4)).clear();
    hasBarrier = curvature.length > 0;
    if (hasBarrier) {
      Arrays.setAll(barrier, k -> curvature[controls[k]]);
      pairs.forEach(pair -> pair.sy = dotWithY(pair, pair.s));
      pairs.removeIf(pair -> !(pair.sy > 0));
    }
    inherited = pairs.size();
    if (inherited > 0 && !hasBarrier) {
      // The last direction is the best sample of the spectrum that the pairs do not cover.
      Pair last = pairs.get(inherited - 1);
      expand(1, last.y, a);
      metric.applyInverse(a, b);
      gamma = last.sy / space.dot(a, b);
    }
  }

  /** Adds a direction of positive curvature and its reduced product, Σ included. */
  void add(double[] direction, double[] product) {
    Pair pair = pairs.size() < capacity ? new Pair(controls.length) : pairs.remove(inherited);
    for (int k = 0; k < controls.length; k++) {
      pair.s[k] = direction[controls[k]];
      pair.y[k] = product[controls[k]] - barrier[k] * pair.s[k];
    }
    pair.sy = dotWithY(pair, pair.s);
    if (pair.sy > 0) {
      pairs.add(pair);
    }
  }

  /** Writes the direction of descent for a reduced gradient, with zeros for the state. */
  void direction(Metric metric, double[] gradient, double[] scratch, double[] out) {
    compress(gradient);
    for (int k = pairs.size() - 1; k >= 0; k--) {
      Pair pair = pairs.get(k);
      pair.alpha = space.dot(pair.s, vector) / pair.sy;
      space.axpy(-pair.alpha, pair.y, vector);
      for (int i = 0; hasBarrier && i < vector.length; i++) {
        vector[i] -= pair.alpha * barrier[i] * pair.s[i];
      }
    }
    expand(gamma, vector, scratch);
    metric.applyInverse(scratch, out);
    compress(out);
    for (int k = 0; k < pairs.size(); k++) {
      Pair pair = pairs.get(k);
      space.axpy(pair.alpha - dotWithY(pair, vector) / pair.sy, pair.s, vector);
    }
    expand(-1, vector, out);
  }

  private double dotWithY(Pair pair, double[] v) {
    double sum = space.localDot(pair.y, v);
    for (int i = 0; hasBarrier && i < v.length; i++) {
      sum += barrier[i] * pair.s[i] * v[i];
    }
    return space.sum(sum);
  }

  private void compress(double[] whole) {
    for (int k = 0; k < controls.length; k++) {
      vector[k] = whole[controls[k]];
    }
  }

  private void expand(double factor, double[] control, double[] whole) {
    space.fill(0, whole);
    for (int k = 0; k < controls.length; k++) {
      whole[controls[k]] = factor * control[k];
    }
  }
}

package fletcher.pde.internal.problem.steady;

import fletcher.core.problem.Metric;
import fletcher.krylov.space.Space;
import fletcher.pde.internal.inverse.Inverse;
import fletcher.pde.internal.inverse.choice.Algebra;
import fletcher.pde.internal.inverse.choice.Preference;
import fletcher.pde.internal.matrix.Block;
import fletcher.pde.internal.matrix.BlockSystem;
import fletcher.pde.internal.problem.discrete.Coupling;
import fletcher.pde.internal.problem.discrete.Slot;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A diagonal W, plus a stiffness matrix on each control whose gradient the objective penalizes. On
 * such a control W⁻¹ is one fixed multigrid cycle, or a factorization.
 */
public final class ModelMetric implements Metric {
  private static final double[] NONE = {};

  private final Space space;
  private final double[] original;
  private final double[] weights;
  private final List<Smoothing> smoothings;
  private final double[] diagonal;
  private final Space.Loop divide = this::divide;
  private double[] in = NONE;
  private double[] out = NONE;

  /** Keeps the weights, which are W without its stiffness matrices. */
  public ModelMetric(Space space, double[] weights, List<Smoothing> smoothings) {
    this(space, weights, weights, smoothings);
  }

  private ModelMetric(
      Space space, double[] original, double[] weights, List<Smoothing> smoothings) {
    this.original = original;
    this.space = space;
    this.weights = weights;
    this.smoothings = smoothings;
    diagonal = isSmoothing() ? withStiffness(1, new double[weights.length]) : weights;
  }

  /** Returns the largest factor by which a shift has raised a leading weight. Collective. */
  double growth(int count) {
    double largest = 1;
    for (int i = 0; i < count; i++) {
      largest = Math.max(largest, weights[i] / original[i]);
    }
    return space.max(largest);
  }

  /** Returns the leading weights, each raised by at most the given factor. */
  double[] capped(int count, double growth) {
    var capped = new double[count];
    Arrays.setAll(capped, i -> Math.min(weights[i], growth * original[i]));
    return capped;
  }

  public boolean smooths(Slot control) {
    return smoothings.stream().anyMatch(smoothing -> smoothing.slot.index == control.index);
  }

  boolean isSmoothing() {
    return !smoothings.isEmpty();
  }

  /** Writes and returns the diagonal of W with its stiffness matrices scaled by a factor. */
  double[] withStiffness(double factor, double[] result) {
    space.copy(weights, result);
    for (Smoothing smoothing : smoothings) {
      for (int i = 0; i < smoothing.diagonal.length; i++) {
        result[smoothing.slot.offset + i] += factor * smoothing.diagonal[i];
      }
    }
    return result;
  }

  @Override
  public void applyInverse(double[] g, double[] result) {
    in = g;
    out = result;
    boolean endsSmooth = smoothings.size() == 1 && smoothings.get(0).slot.end() == weights.length;
    space.forRange(endsSmooth ? diagonalVariables() : weights.length, 2, divide);
    // The caller's vectors may be temporary, and must not live on here.
    in = NONE;
    out = NONE;
    for (int k = 0; k < smoothings.size(); k++) {
      smoothings.get(k).solve(this, g, result);
    }
  }

  @Override
  public double[] diagonal() {
    return diagonal;
  }

  @Override
  public int diagonalVariables() {
    return smoothings.isEmpty() ? weights.length : smoothings.get(0).slot.offset;
  }

  @Override
  public Metric plusDiagonal(double[] shift) {
    var sum = new double[weights.length];
    space.combine(1, weights, 1, shift, sum);
    return new ModelMetric(space, original, sum, smoothings);
  }

  private void divide(int part, int from, int to) {
    divide(in, diagonal, out, from, to);
  }

  private static void divide(double[] a, double[] b, double[] quotient, int from, int to) {
    for (int i = from; i < to; i++) {
      quotient[i] = a[i] / b[i];
    }
  }

  /** Puts together a metric from scaled copies of another's parts, in the order of x. */
  public static final class Repetition {
    private final ModelMetric source;
    private final double[] weights;
    private final List<Smoothing> smoothings = new ArrayList<>();

    public Repetition(ModelMetric source, int variables) {
      this.source = source;
      weights = new double[variables];
    }

    /** Puts a factor times the source's part on a slot at an offset. */
    public void add(Slot slot, int offset, double factor) {
      for (int i = 0; i < slot.size; i++) {
        weights[offset + i] = factor * source.weights[slot.offset + i];
      }
      for (Smoothing smoothing : source.smoothings) {
        if (smoothing.slot.index == slot.index) {
          smoothings.add(new Smoothing(smoothing, offset, factor));
        }
      }
    }

    public ModelMetric metric() {
      return new ModelMetric(source.space, weights, smoothings);
    }
  }

  /**
   * A control's stiffness matrix, shared by a metric and all that are derived from it. Nothing says
   * when a derived metric is done with, so the two that were used last each hold an inverse, and
   * another one takes over the older of those.
   */
  public static final class Smoothing {
    private static final int INVERSES = 2;

    private final Algebra algebra;
    private final Slot slot;
    private final Block stiffness;
    private final double scale;
    private final double[] diagonal;
    private final List<Holder> recent = new ArrayList<>();

    Smoothing(Algebra algebra, Coupling.Sparse stiffness) {
      this.algebra = algebra;
      this.slot = stiffness.row();
      this.stiffness = stiffness.block();
      scale = 1;
      diagonal = stiffness.diagonal();
    }

    private Smoothing(Smoothing other, int offset, double factor) {
      algebra = other.algebra;
      slot = other.slot.at(offset);
      stiffness = other.stiffness;
      scale = factor * other.scale;
      diagonal = Arrays.stream(other.diagonal).map(entry -> factor * entry).toArray();
    }

    private void solve(ModelMetric metric, double[] g, double[] out) {
      Holder holder = holderOf(metric);
      if (holder.isUsable) {
        // (scale K + D)⁻¹ = (K + D/scale)⁻¹/scale
        holder.inverse.solve(g, slot.offset, out, slot.offset);
        for (int i = slot.offset; scale != 1 && i < slot.end(); i++) {
          out[i] /= scale;
        }
      } else {
        divide(g, metric.diagonal, out, slot.offset, slot.end());
      }
    }

    private Holder holderOf(ModelMetric metric) {
      int index = 0;
      while (index < recent.size() && !metric.equals(recent.get(index).metric)) {
        index++;
      }
      boolean held = index < recent.size();
      Holder holder =
          held || index == INVERSES ? recent.remove(Math.min(index, INVERSES - 1)) : newHolder();
      recent.add(0, holder);
      if (!held) {
        holder.metric = metric;
        var shift = new double[slot.size];
        Arrays.setAll(shift, i -> metric.weights[slot.offset + i] / scale);
        holder.isUsable = holder.inverse.update(shift);
      }
      return holder;
    }

    private Holder newHolder() {
      return new Holder(
          algebra.inverse(
              BlockSystem.of(stiffness), Inverse.Purpose.RIESZ_MAP, Preference.AUTOMATIC));
    }
  }

  /** An inverse, with the metric that it was last updated for. */
  private static final class Holder {
    final Inverse inverse;
    @Nullable ModelMetric metric;
    boolean isUsable;

    Holder(Inverse inverse) {
      this.inverse = inverse;
    }
  }
}

package fletcher.core.internal.augmented.bordered;

import fletcher.core.internal.standard.Noise;
import fletcher.core.internal.standard.StandardForm;
import fletcher.core.problem.Evaluation;
import fletcher.core.problem.Metric;
import fletcher.core.problem.Preconditioner;
import fletcher.krylov.space.Space;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * Extends a preconditioner P of the state equations to a few dense rows below them.
 *
 * <p>Each dense row gets a combination y of rows that holds it once, and whose image Jᵀy is nearly
 * orthogonal in W⁻¹ to the state equations and to the images before it. Then (J W⁻¹Jᵀ)⁻¹ is nearly
 * P⁻¹ + Σ y yᵀ/‖Jᵀy‖², which is positive definite however poor the y are. Finding them takes
 * products, so they serve from point to point until one probe shows that they have aged.
 */
public final class Border {
  /**
   * A y is good enough once less than this share of ‖Jᵀy‖² could still be taken off. The spectrum
   * widens by the root of the shares' sum, and every later solve pays for that.
   */
  private static final double LEAST_GAIN = 0.005;

  /** All are renewed when that share and their images' squared change average more than this. */
  private static final double AGED = 0.2;

  private static final int MOST_STEPS = 20;

  /** A row that repeats others keeps this share of its squared length. */
  private static final double RIDGE = 1e-12;

  /** A combination of rows, and Jᵀ times it at the point where it was last renewed. */
  private record Combination(double[] y, double[] image) {
    Combination copy() {
      return new Combination(y.clone(), image.clone());
    }
  }

  /** A combination that is orthogonal to those before it, with W⁻¹Jᵀy and 1/‖Jᵀy‖². */
  private record Axis(Combination row, double[] riesz, double weight) {}

  private final Space space;
  private final Noise noise;
  private final int variables;
  private final int constraints;

  /** For each dense row on any rank, that row plus multiples of the state equations. */
  private final List<Combination> rows = new ArrayList<>();

  private final double[] in;
  private final double[] out;
  private boolean isNew = true;

  public Border(StandardForm form) {
    space = form.space();
    noise = new Noise(space);
    variables = form.variables();
    constraints = form.constraints();
    int leading = form.state().size();
    for (int k = 0; k < form.state().borderRows(); k++) {
      rows.add(newCombination());
    }
    for (int row = leading; row < constraints; row++) {
      rows.get(form.state().firstBorderRow() + row - leading).y[row] = 1;
    }
    in = new double[leading];
    out = new double[leading];
  }

  /** Returns the preconditioner of all the rows at a point. Collective. */
  public Preconditioner around(Preconditioner inner, Evaluation at, Metric metric) {
    var fit = new Fit(inner, at, metric);
    List<Axis> axes = fit.axes(isNew);
    if (!isNew && fit.hasAged(axes)) {
      axes = fit.axes(true);
    }
    isNew = false;
    return new Bordered(
        inner,
        axes.stream().map(axis -> axis.row.y).toArray(double[][]::new),
        axes.stream().mapToDouble(Axis::weight).toArray());
  }

  private Combination newCombination() {
    return new Combination(new double[constraints], new double[variables]);
  }

  private void add(double factor, Combination term, Combination sum) {
    space.axpy(factor, term.y, sum.y);
    space.axpy(factor, term.image, sum.image);
  }

  /** The work at one point. */
  private final class Fit {
    private final Preconditioner inner;
    private final Evaluation at;
    private final Metric metric;
    private final double[] product = new double[constraints];

    Fit(Preconditioner inner, Evaluation at, Metric metric) {
      this.inner = inner;
      this.at = at;
      this.metric = metric;
    }

    /** Orthogonalizes the rows in this metric, which takes no product unless they are renewed. */
    List<Axis> axes(boolean renew) {
      List<Axis> axes = new ArrayList<>();
      for (Combination row : rows) {
        if (renew) {
          at.adjointProduct(row.y, row.image);
        }
        Combination rest = row.copy();
        double removed = 0;
        for (Axis axis : axes) {
          double overlap = space.dot(rest.image, axis.riesz);
          add(-overlap * axis.weight, axis.row, rest);
          removed += overlap * overlap * axis.weight;
        }
        double[] riesz = riesz(rest.image);
        if (renew) {
          shorten(rest, riesz, row, RIDGE * removed);
        }
        double squared = space.dot(rest.image, riesz) + RIDGE * removed;
        axes.add(new Axis(rest, riesz, squared > 0 ? 1 / squared : 1));
      }
      return axes;
    }

    /** Measures one random mix of the axes, whose squared length is about their number. */
    boolean hasAged(List<Axis> axes) {
      Combination mix = newCombination();
      double[] signs = noise.fill(k -> 1, new double[axes.size()]);
      for (int k = 0; k < signs.length; k++) {
        add(
            Math.copySign(Math.sqrt(axes.get(k).weight), space.sum(signs[k])),
            axes.get(k).row,
            mix);
      }
      var image = new double[variables];
      at.adjointProduct(mix.y, image);
      space.axpy(-1, image, mix.image);
      double change = space.dot(mix.image, riesz(mix.image));
      return !(change + gain(riesz(image)) <= AGED * axes.size());
    }

    /** Takes state equations off a combination and its row, by conjugate gradients. */
    private void shorten(Combination rest, double[] riesz, Combination row, double floor) {
      Combination direction = newCombination();
      double previous = Double.POSITIVE_INFINITY;
      for (int step = 0; step < MOST_STEPS; step++) {
        double rho = gain(riesz);
        if (!(rho > LEAST_GAIN * (space.dot(rest.image, riesz) + floor))) {
          return;
        }
        for (int j = 0; j < out.length; j++) {
          direction.y[j] = out[j] + rho / previous * direction.y[j];
        }
        previous = rho;
        at.adjointProduct(direction.y, direction.image);
        double[] change = riesz(direction.image);
        double length = space.dot(direction.image, riesz) / space.dot(direction.image, change);
        if (!Double.isFinite(length)) {
          return;
        }
        add(-length, direction, rest);
        add(-length, direction, row);
        space.axpy(-length, change, riesz);
      }
    }

    /**
     * Returns rᵀP⁻¹r for the state equations' part r of J times a vector, and leaves P⁻¹r in {@code
     * out}. That is about what those equations can take off its squared length.
     */
    private double gain(double[] riesz) {
      at.jacobianProduct(riesz, product);
      System.arraycopy(product, 0, in, 0, in.length);
      inner.apply(in, out);
      return space.dot(in, out);
    }

    private double[] riesz(double[] image) {
      var riesz = new double[variables];
      metric.applyInverse(image, riesz);
      return riesz;
    }
  }

  /** P⁻¹ + Σ weight · y yᵀ. */
  private final class Bordered implements Preconditioner {
    private final Preconditioner inner;
    private final double[][] y;
    private final double[] weights;
    private final double[] overlaps;

    Bordered(Preconditioner inner, double[][] y, double[] weights) {
      this.inner = inner;
      this.y = y;
      this.weights = weights;
      overlaps = new double[y.length];
    }

    @Override
    public void apply(double[] r, double[] result) {
      for (int k = 0; k < y.length; k++) {
        overlaps[k] = space.localDot(y[k], r);
      }
      space.communicator().sum(overlaps, overlaps.length);
      System.arraycopy(r, 0, in, 0, in.length);
      inner.apply(in, out);
      System.arraycopy(out, 0, result, 0, out.length);
      Arrays.fill(result, out.length, result.length, 0);
      for (int k = 0; k < y.length; k++) {
        space.axpy(weights[k] * overlaps[k], y[k], result);
      }
    }

    @Override
    public String description() {
      return inner.description() + ", bordered";
    }
  }
}

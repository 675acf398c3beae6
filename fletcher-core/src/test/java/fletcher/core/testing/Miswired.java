package fletcher.core.testing;

import fletcher.core.problem.Evaluation;
import fletcher.core.problem.Metric;
import fletcher.core.problem.Problem;
import fletcher.core.problem.StateSolver;
import fletcher.krylov.space.Operator;
import java.util.Arrays;
import java.util.Optional;

/** A problem whose products with J and Jᵀ are wrong or inexact in one way. */
public final class Miswired extends Forwarding {
  /** Mistakes come first; from {@link #SLIGHTLY_OFF} on, a right program may have them. */
  public enum Flaw {
    WRONG_SIGN,
    TEN_PERCENT,
    MISSING_BLOCK,
    ONE_ENTRY,
    ADDS_TO_OUTPUT,
    /** The product with Jᵀ is that of the start. */
    FROZEN,
    /** So is the transposed state solve. */
    FROZEN_WITH_SOLVE,
    /** The control's block is off by 1e-5, as that of an adjoint that was discretized apart. */
    SLIGHTLY_OFF,
    FORWARD_DIFFERENCES,
    CENTRAL_DIFFERENCES,
    SINGLE_PRECISION,
    /** Only the transposed state solve is that of the start. */
    FROZEN_SOLVE
  }

  private final Flaw flaw;
  private final double operatorError;

  public Miswired(Problem base, Flaw flaw) {
    this(base, flaw, 0);
  }

  public Miswired(Problem base, Flaw flaw, double operatorError) {
    super(base);
    this.flaw = flaw;
    this.operatorError = operatorError;
  }

  @Override
  public double operatorError() {
    return operatorError;
  }

  @Override
  public Optional<Metric> metric() {
    return base.metric();
  }

  @Override
  public Evaluation evaluate(double[] x) {
    return new Point(x);
  }

  private final class Point extends Functions {
    private final double[] x;

    Point(double[] x) {
      super(base.evaluate(x));
      this.x = x;
    }

    @Override
    public void jacobianProduct(double[] v, double[] out) {
      switch (flaw) {
        case FORWARD_DIFFERENCES -> difference(v, 1e-8, 0, out);
        case CENTRAL_DIFFERENCES -> difference(v, 1e-5, -1e-5, out);
        case SINGLE_PRECISION -> inFloats(at::jacobianProduct, v, out);
        default -> at.jacobianProduct(v, out);
      }
    }

    private void difference(double[] v, double ahead, double behind, double[] out) {
      double largest = base.space().maxAbs(v);
      double unit = (1 + base.space().maxAbs(x)) / (largest > 0 ? largest : 1);
      double[] from = new double[out.length];
      base.evaluate(Posed.vector(x.length, i -> x[i] + behind * unit * v[i])).constraints(from);
      base.evaluate(Posed.vector(x.length, i -> x[i] + ahead * unit * v[i])).constraints(out);
      Arrays.setAll(out, j -> (out[j] - from[j]) / ((ahead - behind) * unit));
    }

    private static void inFloats(Operator operator, double[] in, double[] out) {
      operator.apply(Posed.vector(in.length, i -> (float) in[i]), out);
      Arrays.setAll(out, i -> (float) out[i]);
    }

    @Override
    public void adjointProduct(double[] y, double[] out) {
      double[] right = new double[out.length];
      boolean frozen = flaw == Flaw.FROZEN || flaw == Flaw.FROZEN_WITH_SOLVE;
      Evaluation where = frozen ? base.evaluate(base.start()) : at;
      where.adjointProduct(y, right);
      int m = y.length;
      int middle = (m + out.length) / 2;
      switch (flaw) {
        case WRONG_SIGN -> Arrays.setAll(out, i -> i < m ? right[i] : -right[i]);
        case TEN_PERCENT -> Arrays.setAll(out, i -> i < m ? right[i] : 1.1 * right[i]);
        case MISSING_BLOCK -> Arrays.setAll(out, i -> i < m ? right[i] : 0);
        case ONE_ENTRY -> Arrays.setAll(out, i -> i == middle ? 2 * right[i] : right[i]);
        case ADDS_TO_OUTPUT -> Arrays.setAll(out, i -> out[i] + right[i]);
        case SLIGHTLY_OFF -> Arrays.setAll(out, i -> i < m ? right[i] : (1 + 1e-5) * right[i]);
        case SINGLE_PRECISION -> inFloats(at::adjointProduct, y, out);
        default -> System.arraycopy(right, 0, out, 0, out.length);
      }
    }

    @Override
    public Optional<Operator> hessian(double weight, double[] y) {
      return at.hessian(weight, y);
    }

    @Override
    public Optional<StateSolver> stateSolver() {
      if (flaw != Flaw.FROZEN_SOLVE && flaw != Flaw.FROZEN_WITH_SOLVE) {
        return at.stateSolver();
      }
      StateSolver first = base.evaluate(base.start()).stateSolver().orElse(null);
      return at.stateSolver().map(own -> new Mixed(own, first));
    }
  }

  private record Mixed(StateSolver forward, StateSolver backward) implements StateSolver {
    @Override
    public void solve(double[] b, double[] out) {
      forward.solve(b, out);
    }

    @Override
    public void solveTranspose(double[] b, double[] out) {
      backward.solveTranspose(b, out);
    }

    @Override
    public boolean isExact() {
      return true;
    }
  }
}

package fletcher.core;

import fletcher.core.problem.Evaluation;
import fletcher.core.problem.Metric;
import fletcher.core.problem.Preconditioner;
import fletcher.core.problem.Problem;
import fletcher.core.problem.SparseMatrix;
import fletcher.core.testing.Forwarding;
import fletcher.krylov.space.Operator;
import java.util.Optional;
import java.util.function.Consumer;

/** A problem with parts withheld or added, which counts what the solver asks of it. */
final class Variant extends Forwarding {
  boolean entries;
  boolean hessian = true;
  boolean curvature = true;
  boolean explicit = true;
  Metric metric;
  Preconditioner preconditioner;
  Consumer<double[]> guard = x -> {};
  long adjoints;
  long jacobians;
  long hessians;
  int open;

  /** Offers the base's products, and not its entries. */
  Variant(Problem base) {
    super(base);
  }

  @Override
  public Optional<Metric> metric() {
    return Optional.ofNullable(metric);
  }

  @Override
  public boolean isExplicitLinear(int constraint) {
    return explicit && base.isExplicitLinear(constraint);
  }

  @Override
  public Evaluation evaluate(double[] x) {
    guard.accept(x);
    Evaluation own = base.evaluate(x);
    open++;
    return new Functions(own) {
      @Override
      public void jacobianProduct(double[] v, double[] out) {
        jacobians++;
        at.jacobianProduct(v, out);
      }

      @Override
      public void adjointProduct(double[] y, double[] out) {
        adjoints++;
        at.adjointProduct(y, out);
      }

      @Override
      public Optional<Operator> hessian(double weight, double[] y) {
        return at.hessian(weight, y)
            .filter(h -> hessian)
            .map(
                h ->
                    (v, out) -> {
                      hessians++;
                      h.apply(v, out);
                    });
      }

      @Override
      public Optional<Operator> constraintCurvature(double[] p) {
        return at.constraintCurvature(p).filter(s -> curvature);
      }

      @Override
      public Optional<Preconditioner> preconditioner(Metric w) {
        return Optional.ofNullable(preconditioner);
      }

      @Override
      public Optional<SparseMatrix> jacobianEntries() {
        return at.jacobianEntries().filter(j -> entries);
      }

      @Override
      public void close() {
        open--;
      }
    };
  }
}

package fletcher.pde.internal.problem.prior;

import fletcher.core.problem.Evaluation;
import fletcher.core.problem.Metric;
import fletcher.core.problem.Preconditioner;
import fletcher.core.problem.SparseMatrix;
import fletcher.core.problem.StateSolver;
import fletcher.krylov.space.Operator;
import fletcher.krylov.space.Space;
import fletcher.pde.internal.problem.discrete.Lazy;
import java.util.List;
import java.util.Optional;

/** An evaluation plus the terms of declared priors. It gives no entries of the Hessian. */
final class PriorEvaluation implements Evaluation {
  private final Evaluation rest;
  private final List<PriorTerm> terms;
  private final double[] x;
  private final Space space;

  /** R (z − mean) for each term. */
  private final Lazy<List<double[]>> pulls;

  PriorEvaluation(Evaluation rest, List<PriorTerm> terms, double[] x, Space space) {
    this.rest = rest;
    this.terms = terms;
    this.x = x;
    this.space = space;
    pulls = new Lazy<>(() -> terms.stream().map(term -> term.pull(x)).toList());
  }

  @Override
  public double objective() {
    double share = 0;
    for (int k = 0; k < terms.size(); k++) {
      PriorTerm term = terms.get(k);
      double[] pull = pulls.get().get(k);
      for (int i = 0; i < pull.length; i++) {
        share += (x[term.offset + i] - term.mean[i]) * pull[i];
      }
    }
    return rest.objective() + space.sum(share) / 2;
  }

  @Override
  public void gradient(double[] out) {
    rest.gradient(out);
    for (int k = 0; k < terms.size(); k++) {
      double[] pull = pulls.get().get(k);
      for (int i = 0; i < pull.length; i++) {
        out[terms.get(k).offset + i] += pull[i];
      }
    }
  }

  @Override
  public Optional<Operator> hessian(double weight, double[] y) {
    return rest.hessian(weight, y)
        .map(
            others ->
                (v, out) -> {
                  others.apply(v, out);
                  for (int k = 0; k < terms.size(); k++) {
                    PriorTerm term = terms.get(k);
                    term.addProduct(weight, v, out, term.offset);
                  }
                });
  }

  @Override
  public void constraints(double[] out) {
    rest.constraints(out);
  }

  @Override
  public void jacobianProduct(double[] v, double[] out) {
    rest.jacobianProduct(v, out);
  }

  @Override
  public void adjointProduct(double[] y, double[] out) {
    rest.adjointProduct(y, out);
  }

  @Override
  public Optional<Operator> constraintCurvature(double[] p) {
    return rest.constraintCurvature(p);
  }

  @Override
  public Optional<Preconditioner> preconditioner(Metric metric) {
    return hasField() ? Optional.empty() : rest.preconditioner(metric);
  }

  /** A field's prior preconditions the reduced Hessian, so steps in the controls alone pay. */
  @Override
  public Optional<StateSolver> stateSolver() {
    return hasField()
        ? rest.exactStateSolver().<StateSolver>map(Costly::new).or(rest::stateSolver)
        : rest.stateSolver();
  }

  private boolean hasField() {
    return terms.stream().anyMatch(term -> !term.slot.isScalar());
  }

  /** The same solves, which do not call themselves cheap. */
  private record Costly(StateSolver solver) implements StateSolver {
    @Override
    public void solve(double[] b, double[] out) {
      solver.solve(b, out);
    }

    @Override
    public void solveTranspose(double[] b, double[] out) {
      solver.solveTranspose(b, out);
    }

    @Override
    public boolean isExact() {
      return solver.isExact();
    }

    @Override
    public String description() {
      return solver.description();
    }
  }

  @Override
  public Optional<StateSolver> exactStateSolver() {
    return rest.exactStateSolver();
  }

  @Override
  public Optional<SparseMatrix> jacobianEntries() {
    return rest.jacobianEntries();
  }

  @Override
  public void close() {
    rest.close();
  }
}

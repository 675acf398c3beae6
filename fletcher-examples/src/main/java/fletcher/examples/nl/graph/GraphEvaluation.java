package fletcher.examples.nl.graph;

import fletcher.core.problem.Evaluation;
import fletcher.core.problem.SparseMatrix;
import fletcher.krylov.space.Operator;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A graph at one point. Products use a matrix's entries where that is faster than a sweep. */
final class GraphEvaluation implements Evaluation {
  /** A Hessian whose entries cost no more than this is assembled even for a few products. */
  private static final long CHEAP_STEPS_PER_EDGE = 6;

  private final ExpressionGraph graph;
  private final BitSet fixed;
  private final Optional<Tape> jacobianTape;
  private final Optional<Tape> hessianTape;
  private final double[] values;
  private @Nullable Sweeps sweeps;
  private @Nullable BitSet singularColumns;
  private @Nullable SparseMatrix jacobian;

  GraphEvaluation(
      ExpressionGraph graph,
      BitSet fixed,
      Optional<Tape> jacobianTape,
      Optional<Tape> hessianTape,
      double[] x) {
    this.graph = graph;
    this.fixed = fixed;
    this.jacobianTape = jacobianTape;
    this.hessianTape = hessianTape;
    values = graph.values(x);
  }

  @Override
  public double objective() {
    return values[graph.objective];
  }

  @Override
  public void gradient(double[] out) {
    sweeps().gradient(out);
    fixed.stream().forEach(j -> out[j] = Sweeps.finiteOrZero(out[j]));
  }

  @Override
  public void constraints(double[] out) {
    for (int i = 0; i < graph.constraints.length; i++) {
      out[i] = values[graph.constraints[i]];
    }
  }

  @Override
  public void jacobianProduct(double[] v, double[] out) {
    SparseMatrix matrix = jacobian();
    if (matrix == null) {
      sweeps().jacobianProduct(singularColumns().isEmpty() ? v : withoutSingular(v.clone()), out);
      return;
    }
    int[] starts = matrix.rowStarts();
    int[] columns = matrix.columnIndices();
    double[] entries = matrix.values();
    for (int i = 0; i < matrix.rows(); i++) {
      double sum = 0;
      for (int k = starts[i]; k < starts[i + 1]; k++) {
        sum += Sweeps.times(entries[k], v[columns[k]]);
      }
      out[i] = sum;
    }
  }

  @Override
  public void adjointProduct(double[] y, double[] out) {
    SparseMatrix matrix = jacobian();
    if (matrix == null) {
      sweeps().adjointProduct(y, out);
      withoutSingular(out);
      return;
    }
    int[] starts = matrix.rowStarts();
    int[] columns = matrix.columnIndices();
    double[] entries = matrix.values();
    Arrays.fill(out, 0);
    for (int i = 0; i < matrix.rows(); i++) {
      if (y[i] != 0) {
        for (int k = starts[i]; k < starts[i + 1]; k++) {
          out[columns[k]] += entries[k] * y[i];
        }
      }
    }
  }

  @Override
  public Optional<Operator> hessian(double weight, double[] y) {
    double[] weights = sweeps().curvatureWeights(weight, y);
    return hessianTape
        .filter(tape -> tape.steps() <= CHEAP_STEPS_PER_EDGE * graph.edges())
        .map(tape -> symmetric(lowerTriangle(tape, weights)))
        .or(() -> Optional.of(sweeps().hessian(weights)));
  }

  @Override
  public Optional<Operator> constraintCurvature(double[] p) {
    return Optional.of(sweeps().constraintCurvature(p));
  }

  @Override
  public Optional<SparseMatrix> jacobianEntries() {
    return Optional.ofNullable(jacobian());
  }

  @Override
  public Optional<SparseMatrix> hessianEntries(double weight, double[] y) {
    return hessianTape.map(tape -> lowerTriangle(tape, sweeps().curvatureWeights(weight, y)));
  }

  private SparseMatrix lowerTriangle(Tape tape, double[] curvatureWeights) {
    SparseMatrix matrix = tape.run(sweeps().derivatives(), curvatureWeights);
    double[] entries = matrix.values();
    Arrays.setAll(entries, k -> Sweeps.finiteOrZero(entries[k]));
    return matrix;
  }

  /** Sweeps see no single entry, so they drop each fixed variable's column that has a bad one. */
  private BitSet singularColumns() {
    if (singularColumns == null) {
      singularColumns = (BitSet) fixed.clone();
      if (!fixed.isEmpty()) {
        var ones = new double[graph.constraints.length];
        Arrays.fill(ones, 1);
        var sums = new double[graph.variables];
        sweeps().adjointProduct(ones, sums);
        fixed.stream().filter(j -> Double.isFinite(sums[j])).forEach(singularColumns::clear);
      }
    }
    return singularColumns;
  }

  private double[] withoutSingular(double[] vector) {
    singularColumns().stream().forEach(j -> vector[j] = 0);
    return vector;
  }

  private Sweeps sweeps() {
    if (sweeps == null) {
      sweeps = new Sweeps(graph, values);
    }
    return sweeps;
  }

  private @Nullable SparseMatrix jacobian() {
    if (jacobian == null && jacobianTape.isPresent()) {
      jacobian = jacobianTape.get().run(sweeps().derivatives(), 1);
      int[] columns = jacobian.columnIndices();
      double[] entries = jacobian.values();
      for (int k = 0; !fixed.isEmpty() && k < entries.length; k++) {
        entries[k] = fixed.get(columns[k]) ? Sweeps.finiteOrZero(entries[k]) : entries[k];
      }
    }
    return jacobian;
  }

  private static Operator symmetric(SparseMatrix lowerTriangle) {
    int[] starts = lowerTriangle.rowStarts();
    int[] columns = lowerTriangle.columnIndices();
    double[] entries = lowerTriangle.values();
    return (v, out) -> {
      for (int i = 0; i < v.length; i++) {
        double sum = 0;
        for (int k = starts[i]; k < starts[i + 1]; k++) {
          int j = columns[k];
          sum += entries[k] * v[j];
          if (j < i) {
            out[j] += entries[k] * v[i];
          }
        }
        out[i] = sum;
      }
    };
  }
}

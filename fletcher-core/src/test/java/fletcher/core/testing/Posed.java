package fletcher.core.testing;

import fletcher.core.problem.Bounds;
import fletcher.core.problem.Evaluation;
import fletcher.core.problem.Metric;
import fletcher.core.problem.Problem;
import fletcher.core.problem.SparseMatrix;
import fletcher.core.problem.StateSolver;
import fletcher.krylov.space.Operator;
import fletcher.krylov.space.Space;
import java.util.Arrays;
import java.util.EnumSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.function.IntToDoubleFunction;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;

/** A problem as someone else might pose it: in other units and order, or with parts left out. */
public final class Posed implements Problem {
  /** What can be left out. */
  public enum Part {
    ENTRIES,
    HESSIAN,
    METRIC,
    /** The factor of f in the metric. */
    METRIC_FACTOR,
    STATE_SOLVER
  }

  private final Problem base;
  private final int n;
  private final int m;
  private final Set<Part> missing = EnumSet.noneOf(Part.class);
  private final double[] ofVariable;
  private final double[] ofRow;
  private double ofObjective = 1;
  private int[] places;
  private double[] scales;
  private long solves;

  public Posed(Problem base) {
    this.base = base;
    n = base.variables();
    m = base.constraints();
    ofVariable = vector(n, i -> 1);
    ofRow = vector(m, j -> 1);
  }

  public static double[] vector(int length, IntToDoubleFunction entry) {
    return IntStream.range(0, length).mapToDouble(entry).toArray();
  }

  /** Multiplies each variable by 1e-9 to 1e11, and each constraint and f by 1e-6 to 1e6. */
  public Posed inRandomUnits(long seed) {
    SplittableRandom random = new SplittableRandom(seed);
    Arrays.setAll(ofVariable, i -> Math.pow(10, random.nextDouble(-9, 11)));
    Arrays.setAll(ofRow, j -> Math.pow(10, random.nextDouble(-6, 6)));
    ofObjective = Math.pow(10, random.nextDouble(-6, 6));
    return this;
  }

  /** Multiplies the first m variables, the others, c and f by one factor each. */
  public Posed inUnits(double state, double control, double equation, double objective) {
    Arrays.setAll(ofVariable, i -> i < m ? state : control);
    Arrays.fill(ofRow, equation);
    ofObjective = objective;
    return this;
  }

  public Posed without(Part... parts) {
    missing.addAll(List.of(parts));
    return this;
  }

  /** Moves each variable to another place. The entries are left out. */
  public Posed reordered(IntUnaryOperator place) {
    places = IntStream.range(0, n).map(place).toArray();
    return without(Part.ENTRIES);
  }

  /** Declares the variables' sizes, given here in the base's units. */
  public Posed withScales(double... sizes) {
    scales = posed(sizes);
    return this;
  }

  public long solves() {
    return solves;
  }

  /** Returns f in the base's units. */
  public double plain(double objective) {
    return objective / ofObjective;
  }

  /** Returns x in the base's units and order. */
  public double[] plain(double[] x) {
    return vector(n, i -> x[place(i)] / ofVariable[i]);
  }

  public double[] posed(double[] x) {
    return placed(i -> x[i] * ofVariable[i], new double[n]);
  }

  private int place(int i) {
    return places == null ? i : places[i];
  }

  private double[] placed(IntToDoubleFunction entry, double[] out) {
    for (int i = 0; i < n; i++) {
      out[place(i)] = entry.applyAsDouble(i);
    }
    return out;
  }

  private boolean has(Part part) {
    return !missing.contains(part);
  }

  @Override
  public int variables() {
    return n;
  }

  @Override
  public int constraints() {
    return m;
  }

  @Override
  public double[] start() {
    return posed(base.start());
  }

  @Override
  public Space space() {
    return base.space();
  }

  @Override
  public boolean maximizes() {
    return base.maximizes();
  }

  @Override
  public boolean isExplicitLinear(int constraint) {
    return base.isExplicitLinear(constraint);
  }

  @Override
  public Optional<double[]> variableScales() {
    return Optional.ofNullable(scales);
  }

  @Override
  public Optional<int[]> stateVariables() {
    return Optional.ofNullable(places).map(all -> Arrays.copyOf(all, m));
  }

  @Override
  public Optional<Metric> metric() {
    double factor = has(Part.METRIC_FACTOR) ? ofObjective : 1;
    return base.metric()
        .filter(w -> has(Part.METRIC))
        .map(Metric::diagonal)
        .map(w -> placed(i -> factor * w[i] / (ofVariable[i] * ofVariable[i]), new double[n]))
        .map(Metric::ofDiagonal);
  }

  @Override
  public Optional<Bounds> variableBounds() {
    return base.variableBounds()
        .map(b -> Bounds.of(posed(vector(n, b::lower)), posed(vector(n, b::upper))));
  }

  @Override
  public Optional<Bounds> constraintBounds() {
    return base.constraintBounds()
        .map(b -> Bounds.of(timesRows(vector(m, b::lower)), timesRows(vector(m, b::upper))));
  }

  private double[] timesRows(double[] values) {
    return vector(m, j -> values[j] * ofRow[j]);
  }

  @Override
  public Evaluation evaluate(double[] x) {
    return new Point(base.evaluate(plain(x)));
  }

  private final class Point implements Evaluation {
    private final Evaluation at;
    private final double[] dual = new double[n];

    Point(Evaluation at) {
      this.at = at;
    }

    @Override
    public double objective() {
      return ofObjective * at.objective();
    }

    @Override
    public void gradient(double[] out) {
      at.gradient(dual);
      placed(i -> ofObjective * dual[i] / ofVariable[i], out);
    }

    @Override
    public void constraints(double[] out) {
      at.constraints(out);
      Arrays.setAll(out, j -> out[j] * ofRow[j]);
    }

    @Override
    public void jacobianProduct(double[] v, double[] out) {
      at.jacobianProduct(plain(v), out);
      Arrays.setAll(out, j -> out[j] * ofRow[j]);
    }

    @Override
    public void adjointProduct(double[] y, double[] out) {
      at.adjointProduct(timesRows(y), dual);
      placed(i -> dual[i] / ofVariable[i], out);
    }

    @Override
    public Optional<Operator> hessian(double weight, double[] y) {
      return at.hessian(weight * ofObjective, timesRows(y))
          .filter(h -> has(Part.HESSIAN))
          .map(
              h ->
                  (v, out) -> {
                    h.apply(plain(v), dual);
                    placed(i -> dual[i] / ofVariable[i], out);
                  });
    }

    @Override
    public Optional<SparseMatrix> jacobianEntries() {
      return at.jacobianEntries().filter(a -> has(Part.ENTRIES)).map(a -> scaled(a, j -> ofRow[j]));
    }

    @Override
    public Optional<SparseMatrix> hessianEntries(double weight, double[] y) {
      return at.hessianEntries(weight * ofObjective, timesRows(y))
          .filter(a -> has(Part.ENTRIES) && has(Part.HESSIAN))
          .map(a -> scaled(a, i -> 1 / ofVariable[i]));
    }

    private SparseMatrix scaled(SparseMatrix a, IntToDoubleFunction row) {
      double[] values = a.values().clone();
      for (int i = 0; i < a.rows(); i++) {
        for (int k = a.rowStarts()[i]; k < a.rowStarts()[i + 1]; k++) {
          values[k] *= row.applyAsDouble(i) / ofVariable[a.columnIndices()[k]];
        }
      }
      return SparseMatrix.ofRows(a.columns(), a.rowStarts(), a.columnIndices(), values);
    }

    @Override
    public Optional<StateSolver> stateSolver() {
      return at.stateSolver().filter(s -> has(Part.STATE_SOLVER)).map(Solves::new);
    }

    @Override
    public void close() {
      at.close();
    }
  }

  private final class Solves implements StateSolver {
    private final StateSolver own;

    Solves(StateSolver own) {
      this.own = own;
    }

    @Override
    public void solve(double[] b, double[] out) {
      solves++;
      own.solve(vector(m, j -> b[j] / ofRow[j]), out);
      Arrays.setAll(out, i -> out[i] * ofVariable[i]);
    }

    @Override
    public void solveTranspose(double[] b, double[] out) {
      solves++;
      own.solveTranspose(vector(m, i -> b[i] * ofVariable[i]), out);
      Arrays.setAll(out, j -> out[j] / ofRow[j]);
    }

    @Override
    public boolean isExact() {
      return own.isExact();
    }

    @Override
    public boolean isCheap() {
      return own.isCheap();
    }
  }
}

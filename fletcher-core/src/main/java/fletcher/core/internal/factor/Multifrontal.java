package fletcher.core.internal.factor;

import java.util.Arrays;
import java.util.concurrent.atomic.AtomicBoolean;

/**
 * Duff and Reid's multifrontal factorization P R A C Q = L D U, for diagonal scalings R and C. A
 * pivot that would be unstable is delayed to the parent's front. With symmetric fronts U is Lᵀ. An
 * object serves one thread at a time, and reuses its storage for new values.
 */
final class Multifrontal {
  /** Delays may multiply the planned work by this much, and add the allowance. */
  private static final double WORK_FACTOR = 30;

  private static final double WORK_ALLOWANCE = 5e8;

  /** D⁻¹, pivot by pivot: the diagonal, and the entry below it where a 2×2 block starts. */
  final double[] inverse;

  final double[] coupling;

  private final Workshop workshop;
  private final Analysis analysis;
  private final FrontTree tree;
  private final TriangularFactor lower;

  /** Uᵀ. */
  private final TriangularFactor upper;

  private final int[] pivotRows;
  private final int[] pivotColumns;

  // R and C, in the order of elimination.
  private final double[] rowScales;
  private final double[] columnScales;

  private final double[] forward;
  private final double[] backward;
  private int pivots;
  private boolean hasDelays;

  Multifrontal(Workshop workshop) {
    this.workshop = workshop;
    analysis = workshop.analysis;
    tree = workshop.tree;
    int n = analysis.order.length;
    lower = new TriangularFactor(tree.branches, workshop.space);
    upper = workshop.isSymmetric ? lower : new TriangularFactor(tree.branches, workshop.space);
    inverse = new double[n];
    coupling = new double[n];
    pivotRows = new int[n];
    pivotColumns = new int[n];
    rowScales = new double[n];
    Arrays.fill(rowScales, 1);
    columnScales = rowScales.clone();
    forward = new double[tree.branches.length];
    backward = new double[forward.length];
  }

  /** Sets the diagonals of R and C for the next factorization. They start as ones. */
  void scale(double[] rows, double[] columns) {
    for (int k = 0; k < rowScales.length; k++) {
      rowScales[k] = rows[analysis.order[k]];
      columnScales[k] = columns[analysis.order[k]];
    }
  }

  /** Returns false, with no usable factors, if a pivot is missing or the delays cost too much. */
  boolean factor(double[] values, double threshold) {
    workshop.open();
    lower.clear();
    upper.clear();
    Branches branches = tree.branches;
    var ended = new AtomicBoolean();
    Pass[] passes = new Pass[branches.list.size()];
    Branches.Step step =
        (thread, b) -> {
          Workshop.Bench bench = workshop.benches[thread];
          passes[b] = new Pass(bench, bench.stack(), values, threshold);
          passes[b].factorBranch(branches.list.get(b), ended);
        };
    branches.task(workshop.space, step).run();

    var trunk = new Pass(workshop.benches[0], workshop.trunkStack, values, threshold);
    boolean goesOn = !ended.get();
    for (int f = 0; goesOn && f < tree.nodes.size(); f++) {
      int b = branches.partOf[f];
      if (b == passes.length) {
        goesOn = trunk.factorFront(f);
      } else {
        trunk.takeOver(passes[b], branches.list.get(b));
        f = branches.list.get(b).to() - 1;
      }
    }
    pivots = trunk.next;
    hasDelays = trunk.hasDelayed;
    return goesOn && pivots == inverse.length;
  }

  /** One thread's way through a branch or the trunk. */
  private final class Pass {
    private final Front front;
    private final FrontStack stack;
    private final Pacer pacer;
    private final double[] values;
    private final double threshold;
    private double work;
    private boolean hasDelayed;

    /** Where the next pivot is recorded. */
    private int next;

    /** The place of a finished branch's block in the stack. */
    private int block;

    Pass(Workshop.Bench bench, FrontStack stack, double[] values, double threshold) {
      front = bench.front();
      pacer = bench.pacer();
      this.stack = stack;
      this.values = values;
      this.threshold = threshold;
    }

    /** A branch that fails, or whose check throws, ends the others too. */
    void factorBranch(Branches.Branch branch, AtomicBoolean ended) {
      next = branch.firstColumn();
      block = stack.size();
      int f = branch.from();
      try {
        while (f < branch.to() && !ended.get() && factorFront(f)) {
          f++;
        }
      } finally {
        ended.compareAndSet(false, f < branch.to());
      }
    }

    /** Goes on as if this pass had gone through the branch. */
    void takeOver(Pass done, Branches.Branch branch) {
      if (branch.shared().length > 0) {
        stack.push(done.stack, done.block);
      }
      int first = branch.firstColumn();
      record(inverse, coupling, pivotRows, pivotColumns, first, done.next - first);
      work += done.work;
      hasDelayed |= done.hasDelayed;
    }

    boolean factorFront(int f) {
      FrontTree.Node node = tree.nodes.get(f);
      int delayed = stack.delayed(node.children);
      hasDelayed |= delayed > 0;
      work += Front.flops(delayed + node.rows.length, delayed + node.width);
      if (work > WORK_FACTOR * analysis.flops() + WORK_ALLOWANCE) {
        return false;
      }
      front.reset(delayed + node.rows.length, delayed + node.width);
      System.arraycopy(tree.branches.targets[f], 0, front.rows, delayed, node.rows.length);
      System.arraycopy(tree.branches.targets[f], 0, front.columns, delayed, node.rows.length);
      for (int own = 0; own < node.width; own++) {
        addEntries(node, own, delayed);
      }
      stack.addTo(front, node.children);
      front.eliminate(delayed + node.width, threshold, pacer);
      store(f);
      if (node.places.length > 0) {
        stack.push(front, node);
      }
      return true;
    }

    private void addEntries(FrontTree.Node node, int own, int shift) {
      int[] rows = node.rows;
      int j = node.firstColumn + own;
      double[] column = front.lower[shift + own];
      double[] row = front.upper[shift + own];
      for (int k = tree.entryStarts[j]; k < tree.entryStarts[j + 1]; k++) {
        int place = tree.entryPlaces[k];
        int source = tree.entrySources[k];
        if (source >= 0) {
          column[shift + place] += rowScales[rows[place]] * values[source] * columnScales[j];
        } else if (!front.isSymmetric()) {
          row[shift + place] += rowScales[j] * values[~source] * columnScales[rows[place]];
        }
      }
    }

    private void store(int f) {
      int width = front.eliminated;
      upper.store(f, front.upper, null, front.columns, front.order, width);
      if (!front.isSymmetric()) {
        lower.store(f, front.lower, front.inverse, front.rows, front.order, width);
      }
      record(front.inverse, front.coupling, front.rows, front.columns, 0, width);
    }

    private void record(
        double[] diagonal, double[] below, int[] rows, int[] columns, int first, int count) {
      System.arraycopy(diagonal, first, inverse, next, count);
      System.arraycopy(below, first, coupling, next, count);
      System.arraycopy(rows, first, pivotRows, next, count);
      System.arraycopy(columns, first, pivotColumns, next, count);
      next += count;
    }
  }

  /** Writes A⁻¹b or A⁻ᵀb. The arrays may be the same. */
  void solve(boolean transposed, double[] b, double[] x) {
    int[] order = analysis.order;
    double[] before = transposed ? columnScales : rowScales;
    double[] after = transposed ? rowScales : columnScales;
    for (int k = 0; k < order.length; k++) {
      forward[k] = before[k] * b[order[k]];
    }
    if (transposed) {
      upper.solve(forward);
      divide(pivotColumns, pivotRows);
      lower.solveTranspose(backward);
    } else {
      lower.solve(forward);
      divide(pivotRows, pivotColumns);
      upper.solveTranspose(backward);
    }
    for (int k = 0; k < order.length; k++) {
      x[order[k]] = after[k] * backward[k];
    }
  }

  /** Returns whether the factors are symmetric, with positive pivots in the planned order. */
  boolean isPlannedAndDefinite() {
    for (int k = 0; k < pivots; k++) {
      if (pivotRows[k] != k || coupling[k] != 0 || !(inverse[k] > 0)) {
        return false;
      }
    }
    return workshop.isSymmetric && pivots == inverse.length && !hasDelays;
  }

  /** Returns the diagonal of A⁻¹, if {@link #isPlannedAndDefinite}. */
  double[] inverseDiagonal() {
    double[] ordered =
        SelectedInversion.diagonal(tree, lower, inverse, workshop.benches[0].pacer());
    double[] diagonal = new double[ordered.length];
    for (int k = 0; k < ordered.length; k++) {
      diagonal[analysis.order[k]] = rowScales[k] * ordered[k] * columnScales[k];
    }
    return diagonal;
  }

  /** Replaces x by G x, where G Gᵀ = A⁻¹, if {@link #isPlannedAndDefinite}. */
  void applyInverseRoot(double[] x) {
    for (int k = 0; k < x.length; k++) {
      backward[k] = Math.sqrt(inverse[k]) * x[analysis.order[k]];
    }
    lower.solveTranspose(backward);
    for (int k = 0; k < x.length; k++) {
      x[analysis.order[k]] = columnScales[k] * backward[k];
    }
  }

  private void divide(int[] from, int[] to) {
    for (int k = 0; k < pivots; k += coupling[k] == 0 ? 1 : 2) {
      double value = forward[from[k]];
      backward[to[k]] = inverse[k] * value;
      if (coupling[k] != 0) {
        double next = forward[from[k + 1]];
        backward[to[k]] += coupling[k] * next;
        backward[to[k + 1]] = coupling[k] * value + inverse[k + 1] * next;
      }
    }
  }
}

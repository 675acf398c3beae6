package fletcher.pde.internal.inverse.choice;

import fletcher.core.problem.SparseMatrix;
import fletcher.core.problem.StateSolver;
import fletcher.krylov.space.Space;
import fletcher.pde.internal.halo.Shares;
import fletcher.pde.internal.inverse.Solver;
import fletcher.pde.internal.inverse.block.Saddle;
import fletcher.pde.internal.inverse.multigrid.algebraic.Unknowns;
import fletcher.pde.internal.matrix.csr.Csr;
import fletcher.pde.internal.matrix.csr.Probes;
import fletcher.pde.internal.matrix.csr.RowMatrix;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** State solvers for matrices that come without a mesh, usually with one pattern. */
public final class MatrixSequence {
  private final Space space;
  private @Nullable Plan plan;
  private @Nullable StateSolver last;
  private double[] lastValues = {};

  public MatrixSequence(Space space) {
    this.space = space;
  }

  /** Takes the columns of the state, or null for the first ones. Collective. */
  public StateSolver solverFor(SparseMatrix jacobian, int @Nullable [] state) {
    if (plan == null || space.any(!plan.fits(jacobian, state))) {
      plan = null;
      last = null;
      plan = new Plan(jacobian, state);
    }
    RowMatrix a = plan.read(jacobian.values());
    if (!Double.isFinite(space.maxAbs(a.local().value))) {
      throw new IllegalArgumentException("jacobian has an entry that is not finite");
    }
    if (last == null || space.any(!Arrays.equals(lastValues, a.local().value))) {
      last = null;
      last = invert(plan, a);
      lastValues = a.local().value;
    }
    return last;
  }

  private static StateSolver invert(Plan plan, RowMatrix a) {
    Solver solver = Probes.annihilatesConstants(a) ? null : plan.solverFor(a);
    if (solver != null) {
      return new Adapter(solver, a.local().size(), false);
    }
    double[] diagonal = Saddle.of(a).map(Saddle::diagonal).orElseGet(a::diagonal);
    double share = Regularized.share(a.rows().total(), plan.dimension);
    var raised = new Csr(a.local().start, a.local().column, a.local().value.clone());
    for (int i = 0; i < diagonal.length; i++) {
      raised.value[raised.start[i]] += share * diagonal[i];
    }
    Solver shifted = plan.solverFor(a.with(raised));
    if (shifted == null) {
      throw new IllegalArgumentException(
          "the state's columns of jacobian cannot be inverted: "
              + plan.methods.factorization.failure().orElseThrow());
    }
    return new Adapter(new Regularized.Shifted(shifted), diagonal.length, true);
  }

  /** What one pattern decides. */
  private final class Plan {
    private final int[] starts;
    private final int[] indices;
    private final int @Nullable [] state;

    /** J_u with the diagonal first in each row, and repeated entries merged. */
    private final RowMatrix pattern;

    /** For each given entry its place in the pattern, or −1. */
    private final int[] places;

    private final int dimension;
    private final RowMethods methods;

    Plan(SparseMatrix jacobian, int @Nullable [] state) {
      starts = jacobian.rowStarts().clone();
      indices = jacobian.columnIndices().clone();
      this.state = state == null ? null : state.clone();
      int size = state == null ? jacobian.rows() : state.length;
      Shares shares = Shares.of(space.communicator(), size);
      int[] unknownOf = unknowns(jacobian, shares);
      places = new int[indices.length];
      Arrays.fill(places, -1);
      var rows = new Csr.Builder(size, indices.length + size);
      int[] lastPlace = new int[shares.total()];
      Arrays.fill(lastPlace, -1);
      for (int i = 0, next = 0; i < size; i++) {
        int first = next;
        rows.add(shares.first() + i, 0);
        lastPlace[shares.first() + i] = next++;
        for (int k = starts[i]; k < starts[i + 1]; k++) {
          int j = unknownOf[indices[k]];
          if (j >= 0 && lastPlace[j] < first) {
            rows.add(j, 0);
            lastPlace[j] = next++;
          }
          places[k] = j < 0 ? -1 : lastPlace[j];
        }
        rows.endRow();
      }
      pattern = RowMatrix.ofGlobal(space, shares, shares, Csr.stack(List.of(rows.build())));
      dimension = (int) space.max(Crossover.dimensionOf(pattern.local()));
      RowMatrix first = read(jacobian.values());
      boolean isSaddle = space.any(Arrays.stream(first.diagonal()).anyMatch(entry -> entry == 0));
      methods =
          new RowMethods(
              Unknowns.anonymous(size), Crossover.withoutMesh(space, dimension, isSaddle));
    }

    /** Returns each column's unknown, or −1. */
    private int[] unknowns(SparseMatrix jacobian, Shares shares) {
      int columns = jacobian.columns();
      if (space.communicator().size() > 1
          && space.any(state != null || columns != shares.total())) {
        throw new IllegalArgumentException(
            "under MPI jacobian must hold the state's columns alone, "
                + shares.total()
                + " in all");
      }
      if (shares.total() == 0 || shares.total() > columns || shares.owned() > jacobian.rows()) {
        throw new IllegalArgumentException(
            "jacobian has "
                + jacobian.rows()
                + " rows and "
                + columns
                + " columns, which hold no square block of "
                + shares.total()
                + " states");
      }
      int[] unknownOf = new int[columns];
      Arrays.fill(unknownOf, -1);
      for (int k = 0; k < shares.total(); k++) {
        int column = state == null ? k : state[k];
        if (column < 0 || column >= columns) {
          throw new IllegalArgumentException(
              "stateVariables holds " + column + ", but jacobian has " + columns + " columns");
        }
        if (unknownOf[column] >= 0) {
          throw new IllegalArgumentException("stateVariables holds " + column + " twice");
        }
        unknownOf[column] = k;
      }
      return unknownOf;
    }

    boolean fits(SparseMatrix jacobian, int @Nullable [] otherState) {
      return Arrays.equals(starts, jacobian.rowStarts())
          && Arrays.equals(indices, jacobian.columnIndices())
          && Arrays.equals(state, otherState);
    }

    RowMatrix read(double[] given) {
      Csr rows = pattern.local();
      double[] values = new double[rows.entries()];
      for (int k = 0; k < places.length; k++) {
        if (places[k] >= 0) {
          values[places[k]] += given[k];
        }
      }
      return pattern.with(new Csr(rows.start, rows.column, values));
    }

    @Nullable Solver solverFor(RowMatrix a) {
      boolean large = a.rows().total() > methods.crossover.cycle();
      Solver cycle = large || !methods.factorization.hasRoom(a) ? methods.cycle(a) : null;
      return cycle != null ? cycle : methods.factorization.solverFor(a);
    }
  }

  private record Adapter(Solver solver, int size, boolean isCheap) implements StateSolver {
    @Override
    public void solve(double[] b, double[] out) {
      solve(false, b, out);
    }

    @Override
    public void solveTranspose(double[] b, double[] out) {
      solve(true, b, out);
    }

    private void solve(boolean transposed, double[] b, double[] out) {
      if (b.length < size || out.length < size) {
        throw new IllegalArgumentException(
            "b has length "
                + b.length
                + " and out "
                + out.length
                + ", but there are "
                + size
                + " states");
      }
      solver.solve(transposed, b == out ? b.clone() : b, 0, out, 0);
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
}

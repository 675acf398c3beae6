package fletcher.pde;

import static fletcher.pde.FiniteDifferenceControl.addProduct;
import static fletcher.pde.FiniteDifferenceControl.fivePoints;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.within;

import fletcher.core.Fletcher;
import fletcher.core.Result;
import fletcher.core.problem.SparseMatrix;
import fletcher.core.problem.StateSolver;
import fletcher.core.run.Status;
import fletcher.krylov.space.Space;
import fletcher.pde.testing.ThreadRanks;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class SparseStateSolversTest {
  private static final Space SPACE = Space.ofThreads(2);
  private final SparseStateSolvers solvers = new SparseStateSolvers(SPACE);

  /** Returns what so many steps of r ← r − A B r leave of a residual. */
  private static double left(
      SparseMatrix a, StateSolver solver, boolean transposed, double[] r, int steps) {
    double first = SPACE.norm(r);
    double[] x = new double[r.length];
    for (int step = 0; step < steps; step++) {
      if (transposed) {
        solver.solveTranspose(r, x);
      } else {
        solver.solve(r, x);
      }
      SPACE.scale(-1, x, x);
      addProduct(a, transposed, x, r);
    }
    return SPACE.norm(r) / first;
  }

  private static double[] random(int size) {
    return new SplittableRandom(size).doubles(size).toArray();
  }

  /** Returns the seven-point Laplacian on a cube, each edge given apart so that entries repeat. */
  private static SparseMatrix cube(int k, double scale, boolean fixed) {
    int[] starts = new int[k * k * k + 1];
    IntStream.Builder columns = IntStream.builder();
    DoubleStream.Builder values = DoubleStream.builder();
    for (int i = 0, count = 0; i < k * k * k; starts[++i] = count) {
      for (int step : new int[] {1, -1, k, -k, k * k, -k * k}) {
        int index = i / Math.abs(step) % k + Integer.signum(step);
        boolean inside = index >= 0 && index < k;
        columns.add(inside ? i + step : i).add(i);
        values.add(inside || !fixed ? -scale : 0).add(scale);
        count += 2;
      }
    }
    return SparseMatrix.ofRows(
        k * k * k, starts, columns.build().toArray(), values.build().toArray());
  }

  @Test
  void anInterruptEndsTheFirstFactorizationAndLeavesTheProblemUsable() {
    var problem = new FiniteDifferenceControl(24);
    Thread.currentThread().interrupt();
    Result stopped = Fletcher.solve(problem);
    assertThat(Thread.interrupted()).isTrue();
    assertThat(stopped.status()).isEqualTo(Status.STOPPED);
    assertThat(stopped.stateSolves()).isZero();
    assertThat(stopped.x()).isEqualTo(problem.start());
    assertThat(Fletcher.solve(problem).status()).isEqualTo(Status.CONVERGED);
  }

  @Test
  void productsDoNotGrowWithTheGrid() {
    Result coarse = Fletcher.solve(new FiniteDifferenceControl(24));
    Result fine = Fletcher.solve(new FiniteDifferenceControl(72));
    assertThat(coarse.status()).isEqualTo(Status.CONVERGED);
    assertThat(fine.status()).isEqualTo(Status.CONVERGED);
    assertThat(fine.objective()).isCloseTo(coarse.objective(), within(0.03 * coarse.objective()));
    assertThat(fine.adjointProducts()).isLessThan(4 * coarse.adjointProducts() / 3);
  }

  @Test
  void solversOutliveNewValuesAndPatterns() {
    SparseMatrix[] matrices = {fivePoints(30, 0), fivePoints(30, 500), fivePoints(17, 3)};
    List<StateSolver> made = Arrays.stream(matrices).map(solvers::of).toList();
    for (int k = 0; k < matrices.length; k++) {
      assertThat(made.get(k).isExact()).isTrue();
      assertThat(left(matrices[k], made.get(k), false, random(matrices[k].rows()), 1))
          .isLessThan(1e-11);
      assertThat(left(matrices[k], made.get(k), true, random(matrices[k].rows()), 1))
          .isLessThan(1e-11);
    }
    assertThat(solvers.of(fivePoints(17, 3))).isSameAs(made.get(2));
  }

  @Test
  void aLargeCubeGetsMultigridInAnyUnits() {
    for (double scale : new double[] {1e-9, -1e11}) {
      SparseMatrix a = cube(28, scale, true);
      StateSolver solver = solvers.of(a);
      assertThat(solver.description()).isEqualTo("algebraic multigrid");
      assertThat(left(a, solver, false, random(a.rows()), 10)).isLessThan(1e-3);
    }
  }

  @Test
  void aSingularMatrixGetsAPreconditioner() {
    SparseMatrix a = cube(7, 1, false);
    StateSolver solver = solvers.of(a);
    assertThat(solver.isExact()).isFalse();
    assertThat(solver.description()).contains("singular");
    double[] inRange = new double[a.rows()];
    addProduct(a, false, random(a.rows()), inRange);
    assertThat(left(a, solver, false, inRange, 10)).isLessThan(1e-3);
  }

  @Test
  void theStateMayLieAnywhere() {
    // J = (1 2 0; 5 0 4; 1 1 1), and the state is (x₂, x₁).
    var j =
        SparseMatrix.ofRows(
            3,
            new int[] {0, 2, 4, 7},
            new int[] {0, 1, 0, 2, 0, 1, 2},
            new double[] {1, 2, 5, 4, 1, 1, 1});
    double[] u = new double[2];
    solvers.of(j, new int[] {2, 1}).solve(new double[] {6, 8}, u);
    assertThat(u).containsExactly(new double[] {2, 3}, within(1e-14));
  }

  @Test
  void ranksGiveTheirOwnRows() {
    SparseMatrix a = fivePoints(10, 4);
    double[] b = random(100);
    double[] expected = new double[100];
    solvers.of(a).solveTranspose(b, expected);
    ThreadRanks.run(
        2,
        space -> {
          int from = 50 * space.communicator().rank();
          int first = a.rowStarts()[from];
          int end = a.rowStarts()[from + 50];
          var mine =
              SparseMatrix.ofRows(
                  100,
                  Arrays.stream(a.rowStarts(), from, from + 51).map(k -> k - first).toArray(),
                  Arrays.copyOfRange(a.columnIndices(), first, end),
                  Arrays.copyOfRange(a.values(), first, end));
          double[] x = new double[50];
          new SparseStateSolvers(space)
              .of(mine)
              .solveTranspose(Arrays.copyOfRange(b, from, from + 50), x);
          assertThat(x)
              .containsExactly(Arrays.copyOfRange(expected, from, from + 50), within(1e-13));
          return x;
        });
  }

  @Test
  void namesWhatIsWrong() {
    SparseMatrix a = fivePoints(3, 0);
    var tall = SparseMatrix.ofRows(1, new int[] {0, 1, 2}, new int[2], new double[] {1, 1});
    var empty = SparseMatrix.ofRows(2, new int[3], new int[0], new double[0]);
    assertThatIllegalArgumentException()
        .isThrownBy(() -> solvers.of(tall))
        .withMessageContaining("2 rows and 1 columns");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> solvers.of(a, new int[] {1, 1}))
        .withMessageContaining("1 twice");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> solvers.of(a, new int[] {9}))
        .withMessageContaining("holds 9");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> solvers.of(empty))
        .withMessageContaining("singular");
    a.values()[4] = Double.NaN;
    assertThatIllegalArgumentException()
        .isThrownBy(() -> solvers.of(a))
        .withMessageContaining("not finite");
  }
}

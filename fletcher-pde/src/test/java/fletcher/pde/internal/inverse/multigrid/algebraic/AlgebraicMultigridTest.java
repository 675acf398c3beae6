package fletcher.pde.internal.inverse.multigrid.algebraic;

import static fletcher.pde.testing.InverseChecks.assertTransposeIsExact;
import static fletcher.pde.testing.InverseChecks.reduction;
import static org.assertj.core.api.Assertions.assertThat;

import fletcher.krylov.space.Space;
import fletcher.pde.Mesh;
import fletcher.pde.internal.inverse.Inverse;
import fletcher.pde.internal.inverse.Inverse.Purpose;
import fletcher.pde.internal.inverse.choice.Algebra;
import fletcher.pde.internal.inverse.choice.Preference;
import fletcher.pde.internal.matrix.Block;
import fletcher.pde.internal.matrix.BlockSystem;
import fletcher.pde.internal.matrix.BlockSystem.Coupling;
import fletcher.pde.testing.IrregularMesh;
import fletcher.pde.testing.ThreadRanks;
import java.util.Arrays;
import java.util.List;
import java.util.stream.DoubleStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class AlgebraicMultigridTest {
  private static final Mesh SQUARE = IrregularMesh.of(2, 60);

  private static Inverse updated(Space space, BlockSystem system) {
    Inverse inverse =
        new Algebra(space)
            .inverse(system, Inverse.Purpose.PRECONDITIONER, Preference.ALGEBRAIC_MULTIGRID);
    assertThat(inverse.update(null)).isTrue();
    return inverse;
  }

  private static void assertGoodCycle(Space space, BlockSystem system, Inverse inverse) {
    assertThat(inverse.description()).startsWith("algebraic multigrid");
    assertThat(inverse.isExact()).isFalse();
    assertThat(reduction(space, system, inverse, 8)).isLessThan(2e-3);
    assertTransposeIsExact(space, system, inverse);
  }

  @ParameterizedTest
  @CsvSource({
    "2, 1, 2, 1, 0, 0",
    "2, 3, 1, 1, 0, 0",
    "2, 1, 2, 1, 60, 0",
    "2, 4, 1, -1, 60, 0",
    "2, 1, 1, 1, 0, -30",
    "2, 2, 1, 1, 0, 1e7",
    "3, 1, 1, 1, 0, 0",
    "3, 3, 1, 1, 8, 10"
  })
  void contractsAndHasAnExactTranspose(
      int dimension, int ranks, int threads, double diffusion, double velocity, double reaction) {
    Mesh mesh = dimension == 2 ? SQUARE : IrregularMesh.of(3, 12);
    ThreadRanks.run(
        ranks,
        rank -> {
          Space space = Space.ofThreads(threads).across(rank.communicator());
          var system =
              BlockSystem.of(
                  new IrregularMesh(space, mesh).operator(diffusion, velocity, reaction));
          assertGoodCycle(space, system, updated(space, system));
          return system;
        });
  }

  @ParameterizedTest
  @CsvSource({"1, 10", "3, 10", "2, 3000"})
  void solvesCoupledFields(int ranks, double coupling) {
    ThreadRanks.run(
        ranks,
        space -> {
          var mesh = new IrregularMesh(space, SQUARE);
          var system =
              new BlockSystem(
                  List.of(mesh.interior, mesh.interior),
                  List.of(
                      new Coupling(0, 0, mesh.operator(1, 0, 1)),
                      new Coupling(0, 1, mesh.operator(0, 0, coupling)),
                      new Coupling(1, 0, mesh.operator(0, 0, -coupling)),
                      new Coupling(1, 1, mesh.operator(0.3, 0, 0))));
          assertGoodCycle(space, system, updated(space, system));
          return system;
        });
  }

  @ParameterizedTest
  @CsvSource({"1, 5000, 0", "2, 5000, 0", "1, 0, -3000"})
  void factorizesWhereNoCycleWorksAndReturnsToOneLater(
      int ranks, double velocity, double reaction) {
    ThreadRanks.run(
        ranks,
        space -> {
          var mesh = new IrregularMesh(space, SQUARE);
          Block block = mesh.operator(1, velocity, reaction);
          BlockSystem system = BlockSystem.of(block);
          Inverse inverse = updated(space, system);
          assertThat(inverse.isExact()).isTrue();
          assertThat(reduction(space, system, inverse, 1)).isLessThan(1e-8);
          mesh.assemble(block, 1, 0, 0);
          assertThat(inverse.update(null)).isTrue();
          assertGoodCycle(space, system, inverse);
          return system;
        });
  }

  @Test
  void followsAMatrixThatChanges() {
    var mesh = new IrregularMesh(Space.ofThreads(2), SQUARE);
    Block block = mesh.operator(1, 1, 0);
    BlockSystem system = BlockSystem.of(block);
    Inverse inverse = updated(mesh.space, system);
    for (double reaction : new double[] {30, 1e3, 1e6, 0, -60, -300}) {
      mesh.assemble(block, 2, 1, reaction);
      assertThat(inverse.update(null)).isTrue();
      assertThat(reduction(mesh.space, system, inverse, 8)).isLessThan(2e-2);
      assertThat(inverse.isExact() && reaction > -100).isFalse();
    }
  }

  @Test
  void takesShiftsFromZeroToInfinity() {
    var mesh = new IrregularMesh(Space.ofThreads(1), SQUARE);
    Block block = mesh.operator(1, 0, 0);
    Inverse inverse = updated(mesh.space, BlockSystem.of(block));
    double[] shift =
        Arrays.stream(IrregularMesh.random(mesh.interior, 1))
            .map(value -> value > 0.98 ? Double.POSITIVE_INFINITY : Math.pow(1e100, value - 0.8))
            .toArray();
    assertThat(inverse.update(shift)).isTrue();
    assertThat(inverse.isExact()).isFalse();
    double[] error = IrregularMesh.random(mesh.interior, 2);
    Arrays.setAll(error, i -> error[i] / (1 + shift[i]));
    double[] b = new double[error.length];
    double[] correction = new double[error.length];
    for (int step = 0; step < 10; step++) {
      block.multiply(1, error, 0, b, 0, false);
      Arrays.setAll(b, i -> Double.isInfinite(shift[i]) ? 1 : b[i] + shift[i] * error[i]);
      inverse.solve(b, 0, correction, 0);
      mesh.space.axpy(-1, correction, error);
    }
    assertThat(mesh.space.maxAbs(error)).isLessThan(1e-3);
  }

  @Test
  void givesTheSameBitsAgain() {
    var mesh = new IrregularMesh(Space.ofThreads(2), SQUARE);
    BlockSystem system = BlockSystem.of(mesh.operator(1, 3, 0));
    assertThat(reduction(mesh.space, system, updated(mesh.space, system), 3))
        .isEqualTo(reduction(mesh.space, system, updated(mesh.space, system), 3));
  }

  @ParameterizedTest
  @CsvSource({"1, 1", "3, 1", "2, 1000"})
  void squaredCycleKeepsItsCountUnderRefinement(int ranks, double jump) {
    int coarse =
        normalIterations(new IrregularMesh(Space.ofThreads(1), IrregularMesh.of(2, 25)), 1);
    Mesh fine = IrregularMesh.of(2, 150);
    assertThat(
            ThreadRanks.run(ranks, space -> normalIterations(new IrregularMesh(space, fine), jump)))
        .allMatch(iterations -> iterations < 3 * coarse / 2);
  }

  @ParameterizedTest
  @CsvSource({"150, 0", "250, 0", "0, -400"})
  void convectionAndWavesLeaveAGoodPreconditioner(double velocity, double reaction) {
    var mesh = new IrregularMesh(Space.ofThreads(1), IrregularMesh.of(2, 100));
    assertThat(normalIterations(mesh, mesh.operator(1, velocity, reaction))).isLessThan(30);
  }

  @Test
  void inversesOfOnePatternKeepTheirOwnMatrices() {
    var mesh = new IrregularMesh(Space.ofThreads(1), SQUARE);
    var algebra = new Algebra(mesh.space);
    List<BlockSystem> systems =
        DoubleStream.of(1, 1.01, 3)
            .mapToObj(diffusion -> BlockSystem.of(mesh.operator(diffusion, 2, 0)))
            .toList();
    List<Inverse> inverses =
        systems.stream()
            .map(
                system ->
                    algebra.inverse(system, Purpose.PRECONDITIONER, Preference.ALGEBRAIC_MULTIGRID))
            .toList();
    inverses.forEach(inverse -> assertThat(inverse.update(null)).isTrue());
    for (int k = 0; k < 3; k++) {
      assertGoodCycle(mesh.space, systems.get(k), inverses.get(k));
    }
    // The second matrix is close enough to the first to be given its cycle.
    assertThat(reduction(mesh.space, systems.get(0), inverses.get(1), 2))
        .isEqualTo(reduction(mesh.space, systems.get(0), inverses.get(0), 2));
  }

  /** Returns the CG iterations on J Jᵀ, preconditioned by BᵀB, for eight digits. */
  private static int normalIterations(IrregularMesh mesh, double jump) {
    Block j = mesh.operator(0, 0, 0);
    mesh.forEachContribution(
        cell -> mesh.local.coordinate(mesh.local.corner(cell, 0), 0) < 0.37 ? jump : 1,
        0,
        0,
        j::add);
    j.finish();
    return normalIterations(mesh, j);
  }

  private static int normalIterations(IrregularMesh mesh, Block j) {
    Space space = mesh.space;
    Inverse inverse = updated(space, BlockSystem.of(j));
    assertTransposeIsExact(space, BlockSystem.of(j), inverse);
    double[] r = IrregularMesh.random(mesh.interior, 1);
    double[] z = new double[r.length];
    double[] p = new double[r.length];
    double[] work = new double[r.length];
    double first = 0;
    double previous = Double.POSITIVE_INFINITY;
    int iterations = 0;
    for (; iterations < 100; iterations++) {
      inverse.solve(r, 0, work, 0);
      double rz = space.dot(work, work);
      first = Math.max(first, rz);
      if (rz <= 1e-16 * first) {
        break;
      }
      inverse.solveTranspose(work, 0, z, 0);
      space.combine(1, z, rz / previous, p, p);
      previous = rz;
      j.multiplyTranspose(1, p, 0, work, 0, false);
      j.multiply(1, work, 0, z, 0, false);
      space.axpy(-rz / space.dot(p, z), z, r);
    }
    return iterations;
  }
}

package fletcher.pde.internal.inverse;

import static fletcher.pde.Forms.boundary;
import static fletcher.pde.Forms.div;
import static fletcher.pde.Forms.dx;
import static fletcher.pde.Forms.grad;
import static fletcher.pde.Forms.nodeAt;
import static fletcher.pde.Forms.square;
import static fletcher.pde.Forms.sym;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import fletcher.core.problem.Evaluation;
import fletcher.core.problem.Problem;
import fletcher.core.problem.StateSolver;
import fletcher.krylov.space.Space;
import fletcher.pde.Element;
import fletcher.pde.Expr;
import fletcher.pde.Field;
import fletcher.pde.LinearSolver;
import fletcher.pde.Mesh;
import fletcher.pde.Model;
import fletcher.pde.VectorExpr;
import fletcher.pde.VectorField;
import fletcher.pde.testing.ThreadRanks;
import java.util.Arrays;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The state solves of whole models, against their Jacobian products. */
class ElementInversesTest {
  /** A model's J_u and its inverse on one rank. */
  private record Solves(Space space, Evaluation at, int states, int variables, StateSolver solver) {
    static Solves of(Space space, String kind, int dimension, int cells) {
      Mesh mesh =
          dimension == 2
              ? Mesh.rectangle(0, 1, 0, 1, cells, cells)
              : Mesh.box(0, 1, 0, 1, 0, 1, cells, cells, cells);
      Model model = Model.on(mesh, space).linearSolver(LinearSolver.ALGEBRAIC_MULTIGRID);
      state(model, kind);
      Problem problem = model.problem();
      Evaluation at = problem.evaluate(new double[problem.variables()]);
      return new Solves(
          space, at, problem.constraints(), problem.variables(), at.stateSolver().orElseThrow());
    }

    double[] random(int seed) {
      return new SplittableRandom(seed + 10L * space.communicator().rank())
          .doubles(states, -0.5, 1)
          .toArray();
    }

    double[] multiply(boolean transposed, double[] x) {
      double[] y = new double[transposed ? variables : states];
      if (transposed) {
        at.adjointProduct(x, y);
      } else {
        at.jacobianProduct(Arrays.copyOf(x, variables), y);
      }
      return Arrays.copyOf(y, states);
    }

    double[] solve(boolean transposed, double[] b) {
      double[] x = new double[states];
      if (transposed) {
        solver.solveTranspose(b, x);
      } else {
        solver.solve(b, x);
      }
      return x;
    }

    /** Returns what so many steps of r ← r − A B r leave of a residual. */
    double reduction(boolean transposed, double[] r, int steps) {
      double first = space.norm(r);
      for (int step = 0; step < steps; step++) {
        space.axpy(-1, multiply(transposed, solve(transposed, r)), r);
      }
      return space.norm(r) / first;
    }
  }

  private static void state(Model model, String kind) {
    Field z = model.control("z");
    if (kind.equals("quadratic") || kind.equals("floating")) {
      Field u =
          kind.equals("floating")
              ? model.state("u")
              : model.state("u", Element.P2).fixedOn(boundary("left", "top"), 0);
      model.equation(grad(u).dot(grad(u.test())).minus(z.times(u.test())));
      model.minimize(square(u).plus(square(z)));
      return;
    }
    VectorField u = model.vectorState("u", kind.equals("linear beam") ? Element.P1 : Element.P2);
    VectorExpr v = u.test();
    Expr equation = sym(grad(u)).inner(sym(grad(v))).minus(z.times(v.component(0)));
    if (kind.endsWith("beam")) {
      u.fixedOn(boundary("left"), 0);
      equation = equation.plus(div(u).times(div(v)).times(0.5));
    } else {
      u.fixedOnBoundary(0);
      Field p = model.state("p");
      if (!kind.equals("unpinned")) {
        p.fixedOn(nodeAt(new double[model.mesh().dimension()]), 0);
      }
      equation = equation.minus(p.times(div(v))).minus(p.test().times(div(u)));
      equation =
          equation.plus(
              kind.equals("porous")
                  ? u.dot(v).times(1e4)
                  : dx(u.component(1)).times(v.component(1)).times(10));
    }
    model.equation(equation).minimize(square(u).plus(square(z)));
  }

  @ParameterizedTest
  @CsvSource({
    "quadratic, 2, 24, 1",
    "quadratic, 2, 24, 3",
    "quadratic, 2, 9, 2",
    "quadratic, 3, 7, 2",
    "linear beam, 2, 48, 1",
    "linear beam, 3, 9, 2",
    "quadratic beam, 2, 20, 2"
  })
  void cyclesContractAndHaveExactTransposes(String kind, int dimension, int cells, int ranks) {
    ThreadRanks.run(
        ranks,
        space -> {
          Solves s = Solves.of(space, kind, dimension, cells);
          assertThat(s.solver.description()).startsWith("algebraic multigrid");
          assertThat(s.reduction(false, s.random(1), 10)).isLessThan(2e-3);
          double forward = space.dot(s.random(2), s.solve(false, s.random(3)));
          assertThat(space.dot(s.random(3), s.solve(true, s.random(2))))
              .isCloseTo(forward, within(1e-11 * Math.abs(forward)));
          return s;
        });
  }

  @Test
  void threadsKeepTheComponentsOfAVectorTogether() {
    Solves alone = Solves.of(Space.ofThreads(1), "quadratic beam", 3, 6);
    Solves shared = Solves.of(Space.ofThreads(3), "quadratic beam", 3, 6);
    assertThat(shared.solver.description()).isEqualTo(alone.solver.description());
    assertThat(shared.reduction(false, shared.random(1), 5))
        .isLessThan(10 * alone.reduction(false, alone.random(1), 5));
  }

  @ParameterizedTest
  @CsvSource({"flow, 2, 14, 1", "flow, 2, 16, 2", "porous, 2, 22, 2", "flow, 3, 4, 1"})
  void saddlePointsAreSolvedWithoutFactors(String kind, int dimension, int cells, int ranks) {
    ThreadRanks.run(
        ranks,
        space -> {
          Solves s = Solves.of(space, kind, dimension, cells);
          assertThat(s.reduction(false, s.random(1), 1)).isLessThan(1e-8);
          assertThat(s.reduction(true, s.random(2), 1)).isLessThan(1e-8);
          assertThat(s.solver.isExact()).isTrue();
          assertThat(s.solver.description()).isEqualTo("GMRES with block-triangular multigrid");
          return s;
        });
  }

  @ParameterizedTest
  @CsvSource({"floating, 30, 1", "floating, 30, 2", "unpinned, 8, 1"})
  void singularOperatorsAreInvertedOnTheirRange(String kind, int cells, int ranks) {
    ThreadRanks.run(
        ranks,
        space -> {
          Solves s = Solves.of(space, kind, 2, cells);
          assertThat(s.solver.isExact()).isFalse();
          assertThat(s.solver.description()).contains("singular");
          assertThat(s.reduction(false, s.multiply(false, s.random(1)), 8)).isLessThan(1e-3);
          assertThat(s.at.exactStateSolver()).isEmpty();
          return s;
        });
  }
}

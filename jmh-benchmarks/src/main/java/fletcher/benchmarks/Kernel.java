package fletcher.benchmarks;

import fletcher.core.problem.Evaluation;
import fletcher.core.problem.Problem;
import fletcher.krylov.space.Operator;
import fletcher.krylov.space.Space;
import fletcher.pde.internal.inverse.Inverse;
import fletcher.pde.internal.inverse.choice.Preference;
import fletcher.pde.internal.inverse.multigrid.geometric.FinestPasses;
import fletcher.pde.internal.matrix.Block;
import java.util.SplittableRandom;
import java.util.function.BiConsumer;
import java.util.function.Function;

/** The loops in which a solve spends its time. */
public enum Kernel {
  /** a = b + s c in a plain loop, on vectors of the problem's length: the machine's limit. */
  TRIAD(Kernel::triad),
  DOT(Kernel::dot),
  AXPY(Kernel::axpy),
  /** The five-point Laplacian, whose coefficients need no memory. */
  CONSTANT_STENCIL(w -> stencil(w, 0, 2)),
  /** A symmetric seven-point matrix with four arrays of coefficients. */
  VARYING_STENCIL(w -> stencil(w, 1, 6)),
  /** Both passes of the finest multigrid level, with the transfer along x that is fused in. */
  SMOOTHER(Kernel::smoother),
  /** Restriction and interpolation along y, between a half and a quarter of the nodes. */
  TRANSFER(Kernel::transfer),
  CYCLE(w -> inverse(w, 1, Preference.GEOMETRIC_MULTIGRID)),
  ALGEBRAIC_CYCLE(Kernel::algebraicCycle),
  SINE_TRANSFORM(w -> inverse(w, 0, Preference.SINE_TRANSFORM)),
  JACOBIAN_PRODUCT(w -> product(w, Operators::jacobian, Problem::variables, Problem::constraints)),
  ADJOINT_PRODUCT(w -> product(w, Operators::adjoint, Problem::constraints, Problem::variables)),
  HESSIAN_PRODUCT(w -> product(w, Operators::hessian, Problem::variables, Problem::variables)),
  PRECONDITIONER(
      w -> product(w, Operators::preconditioner, Problem::constraints, Problem::constraints)),
  /** A new point, and c there. */
  RESIDUAL_ASSEMBLY(w -> assembly(w, (at, io) -> at.constraints(io[1]))),
  /** A new point, and the first Jacobian product there. */
  JACOBIAN_ASSEMBLY(w -> assembly(w, (at, io) -> at.jacobianProduct(io[0], io[1])));

  /**
   * A kernel with its data.
   *
   * @param doubles the least number of values that one call must read or write
   */
  record Call(long doubles, Runnable body) {}

  @SuppressWarnings("ImmutableEnumChecker") // The lambdas capture nothing.
  private final Function<Workload, Call> factory;

  Kernel(Function<Workload, Call> factory) {
    this.factory = factory;
  }

  Call prepare(Workload workload) {
    return factory.apply(workload);
  }

  static double[] random(int length) {
    return new SplittableRandom(length).doubles(length, -1, 1).toArray();
  }

  private static Call triad(Workload workload) {
    Space space = Space.ofThreads(workload.threads);
    int n = workload.build().variables();
    double[] a = new double[n];
    double[] b = random(n);
    double[] c = random(n);
    Space.Loop loop =
        (part, from, to) -> {
          for (int i = from; i < to; i++) {
            a[i] = b[i] + 3 * c[i];
          }
        };
    return new Call(3L * n, () -> space.forRange(n, 1, loop));
  }

  private static Call dot(Workload workload) {
    Space space = Space.ofThreads(workload.threads);
    double[] x = random(workload.build().variables());
    double[] y = random(x.length);
    double[] result = new double[1];
    return new Call(2L * x.length, () -> result[0] = space.dot(x, y));
  }

  private static Call axpy(Workload workload) {
    Space space = Space.ofThreads(workload.threads);
    double[] x = random(workload.build().variables());
    double[] y = random(x.length);
    return new Call(3L * x.length, () -> space.axpy(0.5, x, y));
  }

  private static Call stencil(Workload workload, double reaction, int arrays) {
    Block block = new Square(workload, reaction).block();
    double[] x = random(block.rows().size());
    double[] y = new double[x.length];
    return new Call((long) arrays * x.length, () -> block.multiply(1, x, 0, y, 0, false));
  }

  private static Call smoother(Workload workload) {
    Square square = new Square(workload, 1);
    FinestPasses passes = square.passes();
    double[] b = random(square.block().rows().size());
    double[] x = new double[b.length];
    return new Call(2L * b.length, () -> passes.smooth(b, x));
  }

  private static Call transfer(Workload workload) {
    Square square = new Square(workload, 1);
    return new Call(3L * square.block().rows().size() / 2, square.passes()::transfer);
  }

  private static Call inverse(Workload workload, double reaction, Preference method) {
    Square square = new Square(workload, reaction);
    Inverse inverse = square.inverse(method);
    double[] b = random(square.block().rows().size());
    double[] x = new double[b.length];
    return new Call(2L * b.length, () -> inverse.solve(b, 0, x, 0));
  }

  /** Each of two sweeps reads every entry of the matrix, as a float and a column. */
  private static Call algebraicCycle(Workload workload) {
    Call cycle = inverse(workload, 1, Preference.ALGEBRAIC_MULTIGRID);
    long[] entries = {0};
    new Square(workload, 1).block().forEachEntry((row, column, value) -> entries[0]++);
    return new Call(cycle.doubles() + 2 * entries[0], cycle.body());
  }

  private static Call product(
      Workload workload,
      Function<Operators, Operator> choice,
      Function<Problem, Integer> columns,
      Function<Problem, Integer> rows) {
    Problem problem = workload.build();
    Operator operator = choice.apply(new Operators(problem));
    double[] in = random(columns.apply(problem));
    double[] out = new double[rows.apply(problem)];
    return new Call((long) in.length + out.length, () -> operator.apply(in, out));
  }

  private static Call assembly(Workload workload, BiConsumer<Evaluation, double[][]> request) {
    Problem problem = workload.build();
    double[] x = Workload.point(problem);
    double[][] vectors = {random(x.length), new double[problem.constraints()]};
    return new Call(
        (long) x.length + problem.constraints(),
        () -> {
          try (Evaluation evaluation = problem.evaluate(x)) {
            request.accept(evaluation, vectors);
          }
        });
  }
}

package fletcher.benchmarks;

import fletcher.krylov.Craig;
import fletcher.krylov.Fgmres;
import fletcher.krylov.KrylovMethod;
import fletcher.krylov.KrylovOptions;
import fletcher.krylov.KrylovResult;
import fletcher.krylov.LinearSystem;
import fletcher.krylov.Lnlq;
import fletcher.krylov.Lslq;
import fletcher.krylov.Lsqr;
import fletcher.krylov.SchurCg;
import fletcher.krylov.SteihaugCg;
import fletcher.krylov.space.Operator;
import fletcher.krylov.space.Space;
import java.util.function.IntSupplier;
import org.openjdk.jmh.annotations.AuxCounters;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;

/** One solve by each Krylov method, on the kind of system that it is made for. */
@State(Scope.Benchmark)
public class KrylovBenchmark extends Measured {
  private static final int RESTART = 20;

  /** The methods. */
  public enum Method {
    LSQR,
    LSLQ,
    CRAIG,
    LNLQ,
    SCHUR_CG,
    FGMRES,
    STEIHAUG_CG
  }

  /** Makes JMH report the time per iteration as well. */
  @State(Scope.Thread)
  @AuxCounters
  public static class Work {
    public long iterations;
  }

  @Param public Method method;

  @Param("1e-6")
  public double tolerance = 1e-6;

  private Operators at;
  private KrylovOptions options;
  private IntSupplier solve;

  @Setup
  public void prepare(Workload workload) {
    at = new Operators(workload.build());
    options = KrylovOptions.defaults().withTolerance(tolerance);
    Space space = at.problem.space();
    solve =
        switch (method) {
          case LSQR -> augmented(new Lsqr(space), true);
          case LSLQ -> augmented(new Lslq(space), true);
          case CRAIG -> augmented(new Craig(space), false);
          case LNLQ -> augmented(new Lnlq(space), false);
          case SCHUR_CG -> augmented(new SchurCg(space), true);
          case FGMRES -> stateEquation();
          case STEIHAUG_CG -> newtonStep();
        };
  }

  @Benchmark
  public void solve(Work work, Calls calls) {
    at.calls.adjointProducts = at.calls.hessianProducts = at.calls.stateSolves = 0;
    calls.steps = solve.getAsInt();
    calls.adjointProducts = at.calls.adjointProducts;
    calls.hessianProducts = at.calls.hessianProducts;
    calls.stateSolves = at.calls.stateSolves;
    work.iterations += calls.steps;
  }

  /** Solves for the least-squares multipliers, or for the shortest step to the constraints. */
  private IntSupplier augmented(KrylovMethod method, boolean leastSquares) {
    LinearSystem system = at.system();
    double[] a = leastSquares ? gradient() : null;
    double[] b = leastSquares ? null : constraints();
    double[] p = new double[at.problem.variables()];
    double[] wp = new double[p.length];
    double[] q = new double[at.problem.constraints()];
    return () -> iterations(method.augmented(system, a, b, options, p, wp, q));
  }

  /** Solves J_u s = c, preconditioned by the problem's state solver. */
  private IntSupplier stateEquation() {
    Operator solver = at.stateSolve();
    double[] padded = new double[at.problem.variables()];
    Operator matrix =
        (s, out) -> {
          for (int i = 0; i < s.length; i++) {
            padded[at.states[i]] = s[i];
          }
          at.evaluation.jacobianProduct(padded, out);
        };
    Fgmres fgmres = new Fgmres(at.problem.space(), RESTART);
    double[] c = constraints();
    double[] s = new double[c.length];
    return () -> iterations(fgmres.solve(matrix, solver, c, null, options, s));
  }

  /** Minimizes the quadratic model of the Lagrangian within a wide region. */
  private IntSupplier newtonStep() {
    SteihaugCg cg = new SteihaugCg(at.problem.space());
    Operator hessian = at.hessian();
    double[] g = gradient();
    double[] step = new double[g.length];
    return () -> cg.solve(hessian, at.metric::applyInverse, g, 1e6, options, step).iterations();
  }

  private static int iterations(KrylovResult result) {
    if (!result.converged()) {
      throw new IllegalStateException("the solve failed: " + result);
    }
    return result.iterations();
  }

  private double[] gradient() {
    double[] g = new double[at.problem.variables()];
    at.evaluation.gradient(g);
    return g;
  }

  private double[] constraints() {
    double[] c = new double[at.problem.constraints()];
    at.evaluation.constraints(c);
    return c;
  }
}

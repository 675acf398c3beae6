package fletcher.benchmarks;

import static fletcher.pde.Forms.function;
import static fletcher.pde.Forms.grad;
import static fletcher.pde.Forms.interpolate;
import static fletcher.pde.Forms.square;

import fletcher.benchmarks.baseline.HandWritten;
import fletcher.core.problem.Bounds;
import fletcher.core.problem.Problem;
import fletcher.examples.problems.Catalog;
import fletcher.examples.problems.Setup;
import fletcher.krylov.space.Space;
import fletcher.pde.Expr;
import fletcher.pde.Field;
import fletcher.pde.Mesh;
import fletcher.pde.Model;
import java.lang.reflect.InvocationTargetException;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.State;

/** The parameters that every benchmark shares. */
@State(Scope.Benchmark)
public class Workload {
  /**
   * A bundled problem; {@code cubic}; a {@link HandWritten} one; or the full name of a {@link
   * Problem} class on the class path with a public constructor that takes the cells, and perhaps a
   * {@link Space}.
   */
  @Param("poisson-boltzmann")
  public String problem;

  /** The cells along each side. */
  @Param("800")
  public int cells;

  @Param({"1", "2"})
  public int threads;

  Problem build() {
    return build(problem, cells, threads);
  }

  static Problem build(String name, int cells, int threads) {
    Space space = Space.ofThreads(threads);
    if (name.equals("cubic")) {
      return cubic(cells, space);
    }
    if (HandWritten.isKnown(name)) {
      return new HandWritten(name, cells, space);
    }
    if (name.matches("[a-z0-9-]+")) {
      return Catalog.named(name)
          .build(Setup.defaults().withCells(cells).withSpace(space))
          .problem();
    }
    try {
      return construct(Class.forName(name), cells, space);
    } catch (ClassNotFoundException e) {
      throw new IllegalArgumentException("the class " + name + " is not on the CLASSPATH", e);
    } catch (InvocationTargetException e) {
      throw new IllegalArgumentException(
          "the constructor of " + name + " threw " + e.getCause(), e);
    } catch (ReflectiveOperationException | ClassCastException e) {
      throw new IllegalArgumentException(
          name + " must be a public Problem with a public constructor (int) or (int, Space)", e);
    }
  }

  private static Problem construct(Class<?> type, int cells, Space space)
      throws ReflectiveOperationException {
    try {
      return (Problem) type.getConstructor(int.class, Space.class).newInstance(cells, space);
    } catch (NoSuchMethodException e) {
      return (Problem) type.getConstructor(int.class).newInstance(cells);
    }
  }

  /** Returns a point near the start at which no coefficient of the Jacobian is constant. */
  static double[] point(Problem problem) {
    double[] x = problem.start().clone();
    Bounds bounds = problem.variableBounds().orElse(null);
    for (int i = 0; i < x.length; i++) {
      x[i] += 0.1 * Math.sin(Math.PI * i / x.length) * (x[i] == 0 ? 1 : x[i]);
      if (bounds != null) {
        x[i] = Math.max(bounds.lower(i), Math.min(bounds.upper(i), x[i]));
      }
    }
    return x;
  }

  /** −div(k grad u) + u³ = z with a varying k: a problem that nothing was tuned for. */
  private static Problem cubic(int cells, Space space) {
    Model model = Model.on(Mesh.rectangle(-1, 1, -1, 1, cells, cells), space);
    Field u = model.state("u").fixedOnBoundary(0);
    Field z = model.control("z");
    Expr v = u.test();
    Expr k = function((x1, x2, x3) -> 2 + Math.sin(3 * x1) * Math.cos(2 * x2));
    Expr target = interpolate((x1, x2, x3) -> 3 + x1);
    model.equation(grad(u).dot(grad(v)).times(k).plus(u.pow(3).minus(z).times(v)));
    model.minimize(square(u.minus(target)).plus(square(z).times(1e-4)).times(0.5));
    return model.problem();
  }
}

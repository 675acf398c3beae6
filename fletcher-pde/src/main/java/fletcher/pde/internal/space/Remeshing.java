package fletcher.pde.internal.space;

import fletcher.krylov.space.Communicator;
import fletcher.pde.internal.element.LinearBasis;
import fletcher.pde.internal.mesh.Slab;
import java.util.Arrays;
import java.util.function.UnaryOperator;

/** Carries functions from a space on one mesh to a space on another, by their nodal values. */
public final class Remeshing implements UnaryOperator<double[]> {
  private final FunctionSpace from;
  private final FunctionSpace whole;
  private final int[] cells;
  private final double[] lambdas;

  Remeshing(FunctionSpace from, FunctionSpace to) {
    this.from = from;
    whole = from.whole();
    var point = new double[to.mesh().dimension()];
    var lambda = new double[point.length + 1];
    cells = new int[to.nodeCount()];
    lambdas = new double[Math.multiplyExact(cells.length, lambda.length)];
    int outside = -1;
    for (int node = 0; node < cells.length && outside < 0; node++) {
      for (int axis = 0; axis < point.length; axis++) {
        point[axis] = to.coordinate(node, axis);
      }
      cells[node] = (int) whole.mesh().geometry().locate(point, lambda);
      System.arraycopy(lambda, 0, lambdas, node * lambda.length, lambda.length);
      outside = cells[node] < 0 ? node : -1;
    }
    requireInside(to.mesh().communicator(), outside < 0, point);
  }

  /** Refuses on all ranks the point of the last rank that has one outside. */
  private static void requireInside(Communicator ranks, boolean isInside, double[] point) {
    double[] last = {isInside ? -1 : ranks.rank()};
    ranks.max(last, 1);
    if (last[0] >= 0) {
      double[] shown = last[0] == ranks.rank() ? point : new double[point.length];
      ranks.sum(shown, shown.length);
      throw new IllegalArgumentException(
          "the node at " + Arrays.toString(shown) + " is outside the other mesh");
    }
  }

  /**
   * Returns the operator from values at one space's local nodes to values at the other's. Both
   * making and applying it are collective.
   *
   * @throws IllegalArgumentException on every rank, if a node of {@code to} is outside {@code from}
   */
  public static UnaryOperator<double[]> between(FunctionSpace from, FunctionSpace to) {
    if (from.mesh().dimension() != to.mesh().dimension()) {
      throw new IllegalArgumentException(
          "a function on a %sD mesh cannot be used on a %sD mesh"
              .formatted(from.mesh().dimension(), to.mesh().dimension()));
    }
    if (from.basis() == LinearBasis.P1
        && to.basis() == LinearBasis.P1
        && from.mesh() instanceof Slab source
        && to.mesh() instanceof Slab target
        && GridRemeshing.covers(source.geometry(), target.geometry())) {
      return new GridRemeshing(source, target);
    }
    return new Remeshing(from, to);
  }

  @Override
  public double[] apply(double[] values) {
    double[] all = from.gather(values);
    var lambda = new double[from.mesh().dimension() + 1];
    var result = new double[cells.length];
    for (int node = 0; node < cells.length; node++) {
      System.arraycopy(lambdas, node * lambda.length, lambda, 0, lambda.length);
      result[node] = whole.valueAt(all, cells[node], lambda);
    }
    return result;
  }
}

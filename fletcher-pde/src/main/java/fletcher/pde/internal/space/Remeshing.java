package fletcher.pde.internal.space;

import fletcher.pde.internal.element.LinearBasis;
import fletcher.pde.internal.mesh.Interpolation;
import java.util.Arrays;
import java.util.function.UnaryOperator;

/** Carries functions from a space on one mesh to a space on another, by their nodal values. */
public final class Remeshing implements UnaryOperator<double[]> {
  private final FunctionSpace from;
  private final FunctionSpace whole;
  private final int[] cells;
  private final double[] lambdas;

  private Remeshing(FunctionSpace from, FunctionSpace to) {
    this.from = from;
    whole = from.whole();
    var point = new double[to.mesh().dimension()];
    var lambda = new double[point.length + 1];
    cells = new int[to.nodeCount()];
    lambdas = new double[Math.multiplyExact(cells.length, lambda.length)];
    double[] outside = {0};
    for (int node = 0; node < cells.length && outside[0] == 0; node++) {
      for (int axis = 0; axis < point.length; axis++) {
        point[axis] = to.coordinate(node, axis);
      }
      cells[node] = (int) whole.mesh().geometry().locate(point, lambda);
      System.arraycopy(lambda, 0, lambdas, node * lambda.length, lambda.length);
      outside[0] = cells[node] < 0 ? 1 : 0;
    }
    String node = outside[0] > 0 ? "the node at " + Arrays.toString(point) : "another rank's node";
    to.mesh().communicator().max(outside, 1);
    if (outside[0] > 0) {
      throw new IllegalArgumentException(node + " is outside the other mesh");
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
    // Linear functions need no table of nodes, and each rank fetches only the range that it reads.
    return from.basis() == LinearBasis.P1 && to.basis() == LinearBasis.P1
        ? new Interpolation(from.mesh(), to.mesh())::apply
        : new Remeshing(from, to);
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

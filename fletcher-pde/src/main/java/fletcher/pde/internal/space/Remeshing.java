package fletcher.pde.internal.space;

import fletcher.krylov.space.Communicator;
import fletcher.pde.internal.element.LinearBasis;
import fletcher.pde.internal.mesh.CellFinder;
import fletcher.pde.internal.mesh.Simplex;
import fletcher.pde.internal.mesh.Slab;
import java.util.Arrays;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;

/**
 * Carries functions from a space on one mesh to a space on another, by their nodal values. A rank
 * looks for its nodes in its own share of the first mesh, and makes an {@link Enquiry} for the
 * rest.
 */
public final class Remeshing implements UnaryOperator<double[]> {
  private final FunctionSpace from;
  private final Places local;

  /** The nodes that another rank may have to supply. */
  private final int[] open;

  private final Enquiry enquiry;

  Remeshing(FunctionSpace from, FunctionSpace to) {
    this.from = from;
    boolean continuous = from.basis().isContinuous();
    CellFinder finder = from.mesh().finder(continuous);
    local = new Places(from, finder, to.nodeCount(), to::coordinate);
    // Where a function jumps, the lowest cell of all ranks decides its value between cells.
    open = local.doubtful(continuous ? Double.NEGATIVE_INFINITY : Simplex.ROUNDING);
    enquiry = new Enquiry(from, finder, open.length, (i, axis) -> to.coordinate(open[i], axis));
    int outside = enquiry.firstUnanswered();
    double[] point =
        IntStream.range(0, to.mesh().dimension())
            .mapToDouble(axis -> outside < 0 ? 0 : to.coordinate(open[outside], axis))
            .toArray();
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
  public double[] apply(double[] given) {
    double[] values = given;
    if (from.mesh().communicator().size() > 1) {
      // Only the owned values count.
      values = given.clone();
      from.nodeMap().halo().update(values);
    }
    double[] result = local.valuesOf(values);
    double[] answers = enquiry.valuesOf(values);
    for (int i = 0; i < open.length; i++) {
      result[open[i]] = answers[i];
    }
    return result;
  }
}

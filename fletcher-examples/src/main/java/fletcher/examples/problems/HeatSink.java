package fletcher.examples.problems;

import static fletcher.pde.Forms.boundary;
import static fletcher.pde.Forms.grad;
import static fletcher.pde.Forms.square;

import fletcher.examples.problems.Parameter.Range;
import fletcher.pde.Expr;
import fletcher.pde.Field;
import fletcher.pde.Mesh;
import fletcher.pde.Model;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Topology optimization: spread a limited amount of conductor over an evenly heated plate, so that
 * it leads the heat to a sink on the left side. A penalty above 1 makes grey material a bad buy.
 */
final class HeatSink extends PdeExample {
  private static final Parameter PENALTY = new Parameter("penalty", 1, Range.POSITIVE);
  private static final Parameter VOLUME = new Parameter("volume", 0.4, Range.POSITIVE);
  private static final Parameter SMOOTHING = new Parameter("smoothing", 1e-2, Range.NONNEGATIVE);

  /** How far rounding may have moved a node of the sink. */
  private static final double SLACK = 1e-12;

  @Override
  public String name() {
    return "heat-sink";
  }

  @Override
  public String summary() {
    return "topology optimization of a conductor under a volume limit";
  }

  @Override
  public List<Parameter> parameters() {
    return List.of(PENALTY, VOLUME, SMOOTHING);
  }

  /** Unless the mesh names its own, the sink joins the nodes at x = 0 with |y − ½| ≤ ⅛. */
  @Override
  Mesh withParts(Mesh mesh) {
    if (mesh.boundaryNames().contains("sink")) {
      return mesh;
    }
    var span =
        IntStream.range(0, mesh.nodeCount())
            .filter(node -> Math.abs(mesh.coordinate(node, 0)) <= SLACK)
            .mapToDouble(node -> mesh.coordinate(node, 1))
            .filter(y -> Math.abs(y - 0.5) <= 0.125 + SLACK)
            .summaryStatistics();
    if (span.getCount() < 2) {
      throw new IllegalArgumentException(
          "heat-sink needs two nodes at x = 0 with |y - 1/2| <= 1/8, or a boundary named \"sink\";"
              + " use a multiple of 8 cells");
    }
    return mesh.withBoundary(
        "sink", p -> Math.abs(p[0]) <= SLACK && p[1] > span.getMin() && p[1] < span.getMax());
  }

  @Override
  void state(Model model, Setup setup) {
    double volume = setup.valueOf(VOLUME);
    Field u = model.state("u").fixedOn(boundary("sink"), 0);
    Field rho = model.control("rho").startAt(volume);
    rho.boundedBy(Math.max(0, setup.controlMin()), Math.min(1, setup.controlMax()));
    Expr v = u.test();
    Expr conductivity = rho.pow(setup.valueOf(PENALTY)).times(0.999).plus(0.001);
    model.quadratureDegree(5).equation(conductivity.times(grad(u).dot(grad(v))).minus(v));
    model.minimize(u.plus(square(grad(rho)).times(setup.valueOf(SMOOTHING) / 2)));
    model.integral("volume", rho).atMost(volume);
  }
}

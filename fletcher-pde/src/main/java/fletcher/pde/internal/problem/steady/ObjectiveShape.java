package fletcher.pde.internal.problem.steady;

import fletcher.pde.internal.form.Elementary;
import fletcher.pde.internal.form.Form;
import fletcher.pde.internal.form.Graph;
import fletcher.pde.internal.form.Quantity;
import fletcher.pde.internal.form.Symbol.Sample;
import fletcher.pde.internal.mesh.Geometry;
import fletcher.pde.internal.operator.Request;
import fletcher.pde.internal.problem.discrete.Coupling;
import fletcher.pde.internal.problem.discrete.Discretization;
import fletcher.pde.internal.problem.discrete.Slot;
import fletcher.pde.internal.space.FunctionSpace;
import java.util.List;

/**
 * The magnitudes of the objective's first and second derivatives in each unknown, at one point. A
 * derivative that does not exist there counts as absent. All of it is collective.
 */
final class ObjectiveShape {
  private final ModelEvaluation point;
  private final Discretization model;
  private final Graph graph;
  private final Geometry mesh;

  ObjectiveShape(ModelEvaluation point) {
    this.point = point;
    model = point.here();
    graph = model.form.graph();
    mesh = model.sampler.mesh().geometry();
  }

  /** Returns the lumped mass at a slot's nodes, or 1 for a parameter. Callers do not change it. */
  double[] mass(Slot slot) {
    return slot.isScalar()
        ? new double[] {1}
        : model.assembler.lumpedMass(slot.unknown.support(), slot.unknown.basis());
  }

  /** Returns the second derivative in the value, lumped to a slot's nodes. */
  double[] lumpedCurvature(Slot slot) {
    Form curvature = curvature(slot, Sample.VALUE);
    return slot.isScalar()
        ? new double[] {integral(curvature)}
        : point.here().assembler.moments(curvature, slot.unknown.basis());
  }

  /** Returns the integral of the second derivative in the value. */
  double curvature(Slot slot) {
    return integral(curvature(slot, Sample.VALUE));
  }

  /** Returns the observations' second derivative as a field changes by the constant 1. */
  double observed(Slot slot) {
    return model.misfits.stream().mapToDouble(misfit -> misfit.curvatureOf(slot)).sum();
  }

  /** Returns the integral of the second derivative in the gradient, as a mean over the axes. */
  double smoothing(Slot slot) {
    return integral(diffusion(slot));
  }

  /** Returns the integral of the first derivative, as a field changes by a slow wave of size 1. */
  double slope(Slot slot) {
    double slope = 0;
    for (Sample sample : model.form.objective().samplesOf(slot.unknown)) {
      double rate = sample.isValue() ? 1 : Math.PI / extent();
      slope += rate * integral(abs(model.form.objective().derivative(sample)));
    }
    return slope;
  }

  /** Returns the stiffness matrix whose coefficient is the second derivative in the gradient. */
  Coupling.Sparse stiffness(Slot slot) {
    Quantity row = slot.unknown.test();
    Quantity column = slot.unknown.direction();
    Graph.Terms product = graph.terms();
    for (int axis = 0; axis < mesh.dimension(); axis++) {
      product.add(
          1,
          graph.times(graph.input(new Sample(row, axis)), graph.input(new Sample(column, axis))));
    }
    var coupling = (Coupling.Sparse) Coupling.between(slot, slot, true, model.algebra);
    Request request =
        Request.of(diffusion(slot).times(product.sum()), row, column).withSymmetry(true);
    point.here().assembler.compile(List.of(request), false).addTo(List.of(coupling.begin()));
    coupling.finish();
    return coupling;
  }

  /** Returns the sum over all ranks of values at a slot's nodes. */
  double total(Slot slot, double[] expanded) {
    if (slot.isScalar()) {
      return expanded[0];
    }
    FunctionSpace functions = model.sampler.spaceOf(slot.unknown);
    double share = 0;
    for (int i = 0; i < functions.ownedCount(); i++) {
      share += finite(expanded[functions.firstOwned() + i]);
    }
    return model.space.sum(share);
  }

  /** Returns the longest side of the mesh's bounding box. */
  double extent() {
    double longest = 0;
    for (int axis = 0; axis < mesh.dimension(); axis++) {
      longest = Math.max(longest, mesh.upper(axis) - mesh.lower(axis));
    }
    return longest;
  }

  static double finite(double value) {
    return Double.isFinite(value) ? value : 0;
  }

  private Form curvature(Slot slot, int axis) {
    var sample = new Sample(slot.unknown, axis);
    return abs(model.form.objective().derivative(sample).derivative(sample));
  }

  private Form diffusion(Slot slot) {
    Form sum = Form.zero(graph);
    for (int axis = 0; axis < mesh.dimension(); axis++) {
      sum = sum.plus(curvature(slot, axis));
    }
    return sum.times(graph.number(1.0 / mesh.dimension()));
  }

  private double integral(Form form) {
    return finite(point.here().assembler.integrate(form));
  }

  private Form abs(Form form) {
    return form.map(node -> Elementary.ABS.of(graph, node));
  }
}

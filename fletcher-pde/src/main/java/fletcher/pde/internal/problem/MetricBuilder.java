package fletcher.pde.internal.problem;

import fletcher.pde.internal.form.Elementary;
import fletcher.pde.internal.form.Form;
import fletcher.pde.internal.form.Graph;
import fletcher.pde.internal.form.Quantity;
import fletcher.pde.internal.form.Support;
import fletcher.pde.internal.form.Symbol.Sample;
import fletcher.pde.internal.mesh.Geometry;
import fletcher.pde.internal.mesh.LocalMesh;
import fletcher.pde.internal.operator.Request;
import fletcher.pde.internal.problem.ModelMetric.Smoothing;
import java.util.ArrayList;
import java.util.List;

/**
 * Reads a metric from the objective's second derivatives at the start: a lumped mass on each state,
 * times the state's mean curvature, and the objective's own term on each control. Every weight is
 * proportional to the objective, so that scaling the objective changes no step.
 */
final class MetricBuilder {
  /** No node of a control weighs less than this share of the mean. */
  private static final double FLOOR = 1e-3;

  /**
   * A control that the objective does not penalize weighs this share of its effect on the state.
   */
  private static final double SHARE_OF_EFFECT = 1e-2;

  /** A source can weigh less, closer to the truth, since the preconditioner matches any weight. */
  private static final double SOURCE_SHARE_OF_EFFECT = 1e-6;

  /** A state that the objective does not track weighs this share of its effect on the others. */
  private static final double UNTRACKED_SHARE = 0.1;

  private final ModelEvaluation start;
  private final Discretization model;
  private final Form objective;
  private final Graph graph;
  private final double[] weights;

  private final List<Smoothing> smoothings = new ArrayList<>();

  private MetricBuilder(ModelEvaluation start) {
    this.start = start;
    model = start.here();
    objective = model.form.objective();
    graph = model.form.graph();
    weights = new double[Fields.end(model.fields.slots())];
  }

  /** Returns the metric for a starting point. Collective. */
  static ModelMetric at(ModelEvaluation start) {
    var builder = new MetricBuilder(start);
    double scale = builder.weighStates();
    for (Slot slot : builder.model.fields.slots()) {
      if (!slot.unknown.isState()) {
        builder.weighControl(slot, scale);
      }
    }
    return new ModelMetric(builder.model.space, builder.weights, builder.smoothings);
  }

  /**
   * Curvature on a boundary, at points or in a gradient counts as if it were spread over the
   * domain. Returns the largest scale.
   */
  private double weighStates() {
    List<Slot> states = model.fields.states();
    var scales = new double[states.size()];
    double largest = 0;
    for (Slot slot : states) {
      double curvature =
          total(curvature(slot, Sample.VALUE))
              + observed(slot)
              + total(gradientCurvature(slot)) * lowestEigenvalue();
      scales[slot.index] = curvature / total(slot, mass(slot));
      largest = Math.max(largest, scales[slot.index]);
    }
    double fallback = largest > 0 ? largest : scaleWithoutStateCurvature();
    for (Slot slot : states) {
      setWeights(slot, scales[slot.index] > 0 ? scales[slot.index] : fallback, new double[0]);
    }
    List<Slot> tracked = states.stream().filter(slot -> scales[slot.index] > 0).toList();
    if (!tracked.isEmpty()) {
      states.stream()
          .filter(slot -> !tracked.contains(slot))
          .forEach(slot -> weighUntracked(slot, tracked, fallback));
    }
    return fallback;
  }

  /**
   * A state without curvature has units of its own, so it is weighed by how far the tracked states
   * move with it. A coupling that vanishes at the start, such as a product of two states, may show
   * after a Newton step. If it does not, the state keeps the given scale.
   */
  private void weighUntracked(Slot state, List<Slot> tracked, double scale) {
    double ratio = responseRatio(start, state, tracked);
    if (ratio == 0) {
      try (ModelEvaluation next = start.afterStateStep()) {
        ratio = responseRatio(next, state, tracked);
      }
      start.here();
    }
    if (ratio > 0) {
      setWeights(state, UNTRACKED_SHARE * ratio * scale, new double[0]);
    }
  }

  /**
   * Returns the least ratio, over the controls, of the tracked states' squared response to that of
   * another state, or 0 if no control moves both.
   */
  private double responseRatio(ModelEvaluation point, Slot state, List<Slot> tracked) {
    double least = Double.POSITIVE_INFINITY;
    for (Slot control : model.fields.slots()) {
      if (!control.unknown.isState()) {
        double[] response = point.responseTo(control);
        double ratio = squaredNorm(response, tracked) / squaredNorm(response, List.of(state));
        least = ratio > 0 ? Math.min(least, ratio) : least;
      }
    }
    return finite(least);
  }

  /** Takes the objective's mean slope or curvature in any unknown, as if the fields were near 1. */
  private double scaleWithoutStateCurvature() {
    double size = 0;
    for (Slot slot : model.fields.slots()) {
      Form slope = abs(objective.derivative(Sample.valueOf(slot.unknown)));
      size = Math.max(size, Math.max(total(slope), total(curvature(slot, Sample.VALUE))));
    }
    return size > 0 ? size / total(Form.of(graph, Support.DOMAIN, graph.number(1))) : 1;
  }

  private void weighControl(Slot slot, double stateScale) {
    double measure = total(slot, mass(slot));
    double[] lumped = lumped(curvature(slot, Sample.VALUE), slot);
    double penalty = total(slot, lumped);
    Form diffusion = gradientCurvature(slot);
    double smoothing = total(diffusion);
    if (smoothing > 0) {
      smoothings.add(stiffness(slot, diffusion));
    }
    double mean = (FLOOR * penalty + observed(slot)) / measure;
    if (mean == 0) {
      // Under smoothing alone the constants are free, and count a little less than the next mode.
      mean = smoothing > 0 ? smoothing / square(extent()) / measure : effect(slot) / measure;
    }
    setWeights(slot, mean > 0 ? mean : stateScale, lumped);
  }

  /** Sets each node's weight to the least scale times its mass, or to its own if that is more. */
  private void setWeights(Slot slot, double least, double[] own) {
    double[] mass = mass(slot);
    double[] expanded = slot.newExpanded();
    for (int node = 0; node < expanded.length; node++) {
      boolean hasOwn = node < own.length && Double.isFinite(own[node]);
      expanded[node] = Math.max(least * mass[node], hasOwn ? own[node] : 0);
    }
    slot.extract(expanded, weights, slot.offset);
  }

  /** Returns a share of the squared norm of the states' change as a control rises by 1, or 0. */
  private double effect(Slot control) {
    double effect = squaredNorm(start.responseTo(control), model.fields.states());
    boolean isSource =
        model.jacobian.get().sources().stream().anyMatch(pair -> pair.column().equals(control));
    return (isSource ? SOURCE_SHARE_OF_EFFECT : SHARE_OF_EFFECT) * effect;
  }

  /** Returns the squared norm of some states' part of a vector, in their present weights. */
  private double squaredNorm(double[] vector, List<Slot> states) {
    double share = 0;
    for (Slot slot : states) {
      for (int i = slot.offset; i < slot.end(); i++) {
        share += weights[i] * vector[i] * vector[i];
      }
    }
    return finite(model.space.sum(share));
  }

  private Smoothing stiffness(Slot slot, Form diffusion) {
    Quantity row = slot.unknown.test();
    Quantity column = slot.unknown.direction();
    Graph.Terms product = graph.terms();
    for (int axis = 0; axis < mesh().dimension(); axis++) {
      product.add(
          1,
          graph.times(graph.input(new Sample(row, axis)), graph.input(new Sample(column, axis))));
    }
    var coupling = (Coupling.Sparse) Coupling.between(slot, slot, true, model.algebra);
    Request request = Request.of(diffusion.times(product.sum()), row, column).withSymmetry(true);
    model.assembler.compile(List.of(request), false).addTo(List.of(coupling.begin()));
    coupling.finish();
    return new Smoothing(model.algebra, coupling);
  }

  /** Returns the size of the objective's second derivative in a value or in one slope. */
  private Form curvature(Slot slot, int axis) {
    var sample = new Sample(slot.unknown, axis);
    return abs(objective.derivative(sample).derivative(sample));
  }

  private Form gradientCurvature(Slot slot) {
    Form sum = Form.zero(graph);
    for (int axis = 0; axis < mesh().dimension(); axis++) {
      sum = sum.plus(curvature(slot, axis));
    }
    return sum.times(graph.number(1.0 / mesh().dimension()));
  }

  private double observed(Slot slot) {
    return model.misfits.stream().mapToDouble(misfit -> misfit.curvatureOf(slot)).sum();
  }

  private double[] mass(Slot slot) {
    return slot.isScalar() ? new double[] {1} : model.assembler.lumpedMass(slot.unknown.support());
  }

  /** Returns the integrals of a coefficient times each of a slot's basis functions. */
  private double[] lumped(Form coefficient, Slot slot) {
    return slot.isScalar()
        ? new double[] {total(coefficient)}
        : model.assembler.moments(coefficient);
  }

  private double total(Slot slot, double[] expanded) {
    if (slot.isScalar()) {
      return expanded[0];
    }
    double share = 0;
    for (int i = 0; i < mesh().ownedCount(); i++) {
      share += finite(expanded[mesh().firstOwned() + i]);
    }
    return model.space.sum(share);
  }

  private double total(Form form) {
    return finite(model.assembler.integrate(form));
  }

  private Form abs(Form form) {
    return form.map(node -> Elementary.ABS.of(graph, node));
  }

  /** Returns roughly the ratio of ∫|∇u|² to ∫u² for the smoothest u that is not constant. */
  private double lowestEigenvalue() {
    return square(Math.PI / extent());
  }

  private double extent() {
    Geometry geometry = mesh().geometry();
    double longest = 0;
    for (int axis = 0; axis < geometry.dimension(); axis++) {
      longest = Math.max(longest, geometry.upper(axis) - geometry.lower(axis));
    }
    return longest;
  }

  private LocalMesh mesh() {
    return model.sampler.mesh();
  }

  private static double square(double value) {
    return value * value;
  }

  /** A derivative that does not exist at the start counts as absent. */
  private static double finite(double value) {
    return Double.isFinite(value) ? value : 0;
  }
}

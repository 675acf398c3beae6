package fletcher.pde.internal.problem.steady;

import static fletcher.pde.internal.problem.steady.ObjectiveShape.finite;

import fletcher.pde.internal.problem.discrete.Discretization;
import fletcher.pde.internal.problem.discrete.Fields;
import fletcher.pde.internal.problem.discrete.Lazy;
import fletcher.pde.internal.problem.discrete.Slot;
import fletcher.pde.internal.problem.statement.Unknown;
import fletcher.pde.internal.problem.statement.Unknown.Role;
import fletcher.pde.internal.problem.steady.ModelMetric.Smoothing;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.ToDoubleFunction;

/**
 * Reads a metric from the objective's second derivatives at the start: a lumped mass on each state,
 * times the state's mean curvature, and the objective's own term on each control. An unknown
 * without curvature is weighed through the state equations, or by its size.
 *
 * <p>Every weight has the units of the objective over those of its unknown squared, and none of an
 * equation's, so a change of units changes no step. A <em>scale</em> is a weight for a unit of
 * mass.
 */
public final class MetricBuilder {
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

  private final Discretization model;
  private final ObjectiveShape objective;
  private final Responses responses;
  private final List<Slot> states;
  private final double[] weights;
  private final List<Smoothing> smoothings = new ArrayList<>();

  /** The slots that have weights so far, each with the squared norm of the constant 1. */
  private final Map<Slot, Double> weighed = new LinkedHashMap<>();

  private MetricBuilder(ModelEvaluation start, Responses responses) {
    this.responses = responses;
    model = start.here();
    objective = new ObjectiveShape(start);
    states = model.fields.states().stream().filter(slot -> !slot.unknown.isAuxiliary()).toList();
    weights = new double[Fields.end(model.fields.slots())];
  }

  /** Returns the metric for a starting point. Collective. */
  public static ModelMetric at(ModelEvaluation start, Responses responses) {
    MetricBuilder builder = new MetricBuilder(start, responses).weighAll();
    return new ModelMetric(builder.model.space, builder.weights, builder.smoothings);
  }

  /** Each rule weighs what those before it have left. */
  private MetricBuilder weighAll() {
    List<Slot> controls = model.fields.controls();
    weigh(states, this::curvature);
    if (weighed.isEmpty()) {
      weigh(states, this::slopeOverSize);
    }
    List<Slot> tracked = List.copyOf(weighed.keySet());
    weigh(withRole(Role.POINTWISE), this::curvature);
    controls.forEach(this::weighPenalized);
    if (tracked.isEmpty()) {
      weigh(controls, this::slopeOverSize);
    }
    if (model.fields.hasVectorState()) {
      var coarse = new Lazy<>(this::coarseNorms);
      weigh(model.fields.slots(), slot -> coarse.get().getOrDefault(slot.unknown, 0.0));
    }
    for (boolean later : List.of(false, true)) {
      weigh(states, state -> untracked(state, tracked, later));
    }
    for (boolean later : List.of(false, true)) {
      weigh(controls, control -> effect(control, later));
    }
    weigh(controls, this::slopeOverSize);
    List<Slot> pointwise = withRole(Role.POINTWISE);
    for (boolean later : List.of(false, true)) {
      weigh(pointwise, state -> follower(state, later));
    }
    weigh(withRole(Role.BALANCE), this::balance);
    List<Slot> own =
        model.fields.slots().stream().filter(s -> s.unknown.role() != Role.LIFTING).toList();
    weigh(own, this::bySize);
    // Nothing in the problem gives a unit to what is still left.
    weigh(own, this::measure);
    states.forEach(this::weighLiftings);
    return this;
  }

  /** Norms hardly depend on the mesh, so a coarser model saves the costly state solves here. */
  private Map<Unknown, Double> coarseNorms() {
    Map<Unknown, Double> norms = new HashMap<>();
    if (CoarseModel.of(model).orElse(null) instanceof CoarseModel coarse) {
      MetricBuilder builder =
          coarse
              .problem()
              .atStart((start, responses) -> new MetricBuilder(start, responses).weighAll());
      builder.weighed.forEach((slot, norm) -> norms.put(slot.unknown, norm));
    }
    return norms;
  }

  /**
   * Gives slots a lumped mass, where a rule finds the squared norm of the constant 1. The
   * components of a vector have one unit, so they share the largest.
   */
  private void weigh(List<Slot> slots, ToDoubleFunction<Slot> rule) {
    for (Slot slot : slots) {
      if (!weighed.containsKey(slot)) {
        List<Slot> field =
            model.fields.wholeField(slot).stream().filter(s -> !weighed.containsKey(s)).toList();
        double norm = 0;
        for (Slot component : field) {
          norm = Math.max(norm, finite(rule.applyAsDouble(component)));
        }
        for (int k = 0; norm > 0 && k < field.size(); k++) {
          setWeights(field.get(k), norm / measure(slot), new double[0]);
          weighed.put(field.get(k), norm);
        }
      }
    }
  }

  /**
   * Curvature on a boundary or at points counts as if it were spread over the domain, and curvature
   * in a gradient as on the slowest wave that is not constant.
   */
  private double curvature(Slot state) {
    return objective.curvature(state)
        + objective.observed(state)
        + objective.smoothing(state) * square(Math.PI / objective.extent());
  }

  /** An objective that is linear in a field changes by its slope times the field's size. */
  private double slopeOverSize(Slot slot) {
    double slope = objective.slope(slot);
    return slope > 0 ? slope / responses.size(slot) : 0;
  }

  private void weighPenalized(Slot control) {
    double[] lumped = objective.lumpedCurvature(control);
    double penalty = objective.total(control, lumped);
    double smoothing = objective.smoothing(control);
    if (smoothing > 0) {
      smoothings.add(new Smoothing(model.algebra, objective.stiffness(control)));
    }
    double least = FLOOR * penalty + objective.observed(control);
    if (least == 0) {
      // Under smoothing alone the constants are free, and count a little less than the next mode.
      least = smoothing / square(objective.extent());
    }
    if (least > 0) {
      setWeights(control, least / measure(control), lumped);
      weighed.put(control, Math.max(least, penalty));
    }
  }

  /**
   * A state without curvature has units of its own. It is weighed by how far the tracked states
   * move with it, or without any, by what the control costs that moves it. The least ratio counts.
   */
  private double untracked(Slot state, List<Slot> tracked, boolean later) {
    double least = Double.POSITIVE_INFINITY;
    for (Slot control : model.fields.controls()) {
      double[] response = responses.to(control, later);
      double cost =
          tracked.isEmpty()
              ? weighed.getOrDefault(control, 0.0)
              : UNTRACKED_SHARE * squaredNorm(response, tracked);
      double ratio = cost / meanSquare(response, model.fields.wholeField(state));
      least = ratio > 0 ? Math.min(least, ratio) : least;
    }
    return least;
  }

  /** A pointwise state only follows the others, so it must add little to any control's cost. */
  private double follower(Slot state, boolean later) {
    double least = Double.POSITIVE_INFINITY;
    for (Slot control : model.fields.controls()) {
      double[] response = responses.to(control, later);
      double cost = UNTRACKED_SHARE * weighed.getOrDefault(control, 0.0);
      double ratio = cost / meanSquare(response, List.of(state));
      least = ratio > 0 ? Math.min(least, ratio) : least;
    }
    return least;
  }

  /** A balance is a source that the objective does not penalize. */
  private double balance(Slot source) {
    return SOURCE_SHARE_OF_EFFECT * squaredNorm(responses.toTilted(source), states);
  }

  /** A lifting's nodes weigh what they would as free nodes of their state. */
  private void weighLiftings(Slot state) {
    double scale = weighed.getOrDefault(state, 0.0) / measure(state);
    for (Unknown lifting : state.unknown.liftings()) {
      Slot slot = model.fields.slot(lifting);
      slot.extract(
          Arrays.stream(objective.mass(state)).map(m -> scale * m).toArray(), weights, slot.offset);
    }
  }

  private List<Slot> withRole(Role role) {
    return model.fields.slots().stream().filter(slot -> slot.unknown.role() == role).toList();
  }

  /** Returns a share of the squared norm of the states' change as a control changes by 1. */
  private double effect(Slot control, boolean later) {
    double effect = squaredNorm(responses.to(control, later), states);
    boolean isSource =
        model.jacobian.get().sources().stream().anyMatch(pair -> pair.column().equals(control));
    return (isSource ? SOURCE_SHARE_OF_EFFECT : SHARE_OF_EFFECT) * effect;
  }

  /** A field that changes by its own size then counts as much as the weighed ones do. */
  private double bySize(Slot slot) {
    double largest = 0;
    for (var other : weighed.entrySet()) {
      largest = Math.max(largest, other.getValue() * square(responses.size(other.getKey())));
    }
    return largest == 0 ? 0 : largest / square(responses.size(slot));
  }

  /** Sets each node's weight to the least scale times its mass, or to its own if that is more. */
  private void setWeights(Slot slot, double least, double[] own) {
    double[] mass = objective.mass(slot);
    double[] expanded = slot.newExpanded();
    for (int node = 0; node < expanded.length; node++) {
      expanded[node] = Math.max(least * mass[node], node < own.length ? finite(own[node]) : 0);
    }
    slot.extract(expanded, weights, slot.offset);
  }

  /** Returns the squared norm of some states' part of a vector, in their present weights. */
  private double squaredNorm(double[] vector, List<Slot> slots) {
    double share = 0;
    for (Slot slot : slots) {
      for (int i = slot.offset; i < slot.end(); i++) {
        share += weights[i] * vector[i] * vector[i];
      }
    }
    return finite(model.space.sum(share));
  }

  private double meanSquare(double[] vector, List<Slot> field) {
    double share = 0;
    for (Slot slot : field) {
      var mass = new double[slot.size];
      slot.extract(objective.mass(slot), mass, 0);
      for (int i = 0; i < mass.length; i++) {
        share += mass[i] * square(vector[slot.offset + i]);
      }
    }
    return model.space.sum(share) / measure(field.get(0));
  }

  private double measure(Slot slot) {
    return objective.total(slot, objective.mass(slot));
  }

  private static double square(double value) {
    return value * value;
  }
}

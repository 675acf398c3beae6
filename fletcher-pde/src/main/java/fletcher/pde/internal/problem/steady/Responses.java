package fletcher.pde.internal.problem.steady;

import fletcher.core.problem.Bounds;
import fletcher.pde.internal.matrix.Layout;
import fletcher.pde.internal.mesh.Geometry;
import fletcher.pde.internal.problem.discrete.Discretization;
import fletcher.pde.internal.problem.discrete.Fields;
import fletcher.pde.internal.problem.discrete.Slot;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Measures the unknowns in the problem's own units, by state solves near the start: how large each
 * is, and how far the states move with a control. All of it is collective.
 */
public final class Responses implements AutoCloseable {
  private final ModelEvaluation start;
  private final Discretization model;
  private final Optional<Bounds> bounds;
  private @Nullable ModelEvaluation stepped;

  Responses(ModelEvaluation start, Optional<Bounds> bounds) {
    this.start = start;
    this.bounds = bounds;
    model = start.here();
  }

  /**
   * Returns J_u⁻¹J_z times a change of size 1 in one control, or zeros where J_u is singular.
   *
   * @param later whether to take it one Newton step on, where a coupling shows that vanishes at the
   *     start, such as a coefficient's on a state that starts at 0
   */
  public double[] to(Slot control, boolean later) {
    ModelEvaluation point = later ? stepped() : start;
    var force = new double[Fields.end(model.fields.equations())];
    point.jacobianProduct(rise(control), force);
    return stateChange(point, force);
  }

  /**
   * Returns the states' change under a balance's source, tilted from 0 to 1 across the mesh. A
   * uniform one would move nothing but the balance.
   */
  double[] toTilted(Slot balance) {
    var force = new double[Fields.end(model.fields.equations())];
    start.jacobianProduct(rise(balance), force);
    for (Slot state : model.fields.states()) {
      double[] tilt = state.isScalar() ? new double[state.size] : ramp(state, 0);
      for (int i = 0; i < state.size; i++) {
        force[state.offset + i] *= tilt[i];
      }
    }
    return stateChange(start, force);
  }

  /**
   * Returns the largest magnitude of a field, or 0 if nothing tells it. For a control that is in
   * its start, or else its bounds. For a state it is after a Newton step, or else what such
   * controls do.
   */
  double size(Slot slot) {
    if (!slot.unknown.isState()) {
      double size = largest(model.fields.expanded(slot.unknown, start.x()));
      return size > 0 || bounds.isEmpty() ? size : boundsOf(slot, bounds.get());
    }
    double size = largest(model.fields.expanded(slot.unknown, stepped().x()));
    if (size == 0) {
      for (Slot control : model.fields.controls()) {
        double[] change = Arrays.copyOfRange(to(control, false), slot.offset, slot.end());
        size = Math.max(size, size(control) * largest(change));
      }
    }
    return size;
  }

  @Override
  public void close() {
    if (stepped != null) {
      stepped.close();
    }
  }

  /**
   * A scalar control rises by 1. A constant force may be a gradient, which moves no incompressible
   * flow, so a vector's component is a shear along the next axis instead, with mean square 1.
   */
  private double[] rise(Slot control) {
    var rise = new double[start.x().length];
    Arrays.fill(rise, control.offset, control.end(), 1);
    Geometry mesh = model.sampler.mesh().geometry();
    if (control.unknown.component().isPresent() && mesh.dimension() > 1) {
      int axis = (control.unknown.component().get().axis() + 1) % mesh.dimension();
      double[] ramp = ramp(control, axis);
      for (int i = 0; i < control.size; i++) {
        rise[control.offset + i] = Math.sqrt(3) * ramp[i];
      }
    }
    return rise;
  }

  /** Returns the entries of the function that rises from 0 to 1 along an axis of the mesh. */
  private double[] ramp(Slot field, int axis) {
    Geometry mesh = model.sampler.mesh().geometry();
    Layout layout = field.layout();
    return Arrays.stream(layout.nodes(), 0, field.size)
        .mapToDouble(node -> layout.nodeMap().coordinate(node, axis) - mesh.lower(axis))
        .map(along -> along / (mesh.upper(axis) - mesh.lower(axis)))
        .toArray();
  }

  private double boundsOf(Slot slot, Bounds given) {
    double size = 0;
    for (int i = slot.offset; i < slot.end(); i++) {
      for (double bound : List.of(given.lower(i), given.upper(i))) {
        size = Double.isFinite(bound) ? Math.max(size, Math.abs(bound)) : size;
      }
    }
    return model.space.max(size);
  }

  private double largest(double[] values) {
    double largest = model.space.maxAbs(values);
    return Double.isFinite(largest) ? largest : 0;
  }

  /** Returns the point one Newton step on the state equations further on. */
  private ModelEvaluation stepped() {
    if (stepped == null) {
      var residual = new double[Fields.end(model.fields.equations())];
      start.constraints(residual);
      double[] change = stateChange(start, residual);
      double[] next = start.x().clone();
      for (int i = 0; i < Fields.end(model.fields.states()); i++) {
        next[i] -= change[i];
      }
      stepped = start.at(next);
    }
    return stepped;
  }

  private static double[] stateChange(ModelEvaluation point, double[] force) {
    var change = new double[force.length];
    point.stateSolver().ifPresent(solver -> solver.solve(force, change));
    return change;
  }
}

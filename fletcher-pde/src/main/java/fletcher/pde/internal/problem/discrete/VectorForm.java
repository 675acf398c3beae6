package fletcher.pde.internal.problem.discrete;

import fletcher.krylov.space.Space;
import fletcher.pde.internal.operator.Assembler;
import fletcher.pde.internal.operator.Assembler.Assembly;
import fletcher.pde.internal.operator.Request;
import fletcher.pde.internal.operator.Request.Terms;
import fletcher.pde.internal.operator.Target;
import java.util.ArrayList;
import java.util.List;

/**
 * A vector with one request for each slot: the residual or the gradient. Terms that do not depend
 * on x are assembled once. The others are always integrated and never taken from a matrix product,
 * whose rounding error in a stiffness term grows with the square of the resolution.
 */
final class VectorForm {
  private final Space space;
  private final List<Slot> slots;
  private final List<double[]> scratch;
  private final List<double[]> loads = new ArrayList<>();
  private final List<Target> targets = new ArrayList<>();
  private final Assembly varying;

  /** Takes an expanded array for each slot to work in, which other forms may use too. */
  VectorForm(
      Assembler assembler, List<Slot> slots, List<Request> requests, List<double[]> scratch) {
    this.space = assembler.sampler().space();
    this.slots = slots;
    this.scratch = scratch;
    Assembly constant = assembler.compile(only(Terms.CONSTANT, requests), false);
    List<Target> loadTargets = new ArrayList<>();
    for (Slot slot : slots) {
      boolean absent = constant.isZero(slot.index) && !slot.isScalar();
      loads.add(absent ? new double[0] : slot.newExpanded());
      loadTargets.add(slot.target(loads.get(slot.index)));
      targets.add(slot.target(scratch.get(slot.index)));
    }
    constant.addTo(loadTargets);
    varying = assembler.compile(only(Terms.VARYING, requests), true);
  }

  /** Writes the vector at the values that the sampler holds. Collective. */
  void assemble(double[] out) {
    for (Slot slot : slots) {
      if (loads.get(slot.index).length == 0) {
        space.fill(0, scratch.get(slot.index));
      } else {
        space.copy(loads.get(slot.index), scratch.get(slot.index));
      }
    }
    varying.addTo(targets);
    for (Slot slot : slots) {
      slot.extractAssembled(scratch.get(slot.index), out, slot.offset);
    }
  }

  private static List<Request> only(Terms terms, List<Request> requests) {
    return requests.stream().map(request -> request.withTerms(terms)).toList();
  }
}

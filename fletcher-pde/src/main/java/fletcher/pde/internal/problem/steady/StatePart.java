package fletcher.pde.internal.problem.steady;

import fletcher.pde.internal.inverse.Inverse;
import fletcher.pde.internal.inverse.Inverse.Purpose;
import fletcher.pde.internal.inverse.block.Division;
import fletcher.pde.internal.inverse.block.Substitution;
import fletcher.pde.internal.inverse.block.ZeroMeans;
import fletcher.pde.internal.matrix.BlockSystem;
import fletcher.pde.internal.problem.discrete.Coupling;
import fletcher.pde.internal.problem.discrete.Discretization;
import fletcher.pde.internal.problem.discrete.Fields;
import fletcher.pde.internal.problem.discrete.Matrix;
import fletcher.pde.internal.problem.discrete.Slot;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;

/** The part J_u of a Jacobian, as the blocks between state fields and a border of zero means. */
final class StatePart {
  private final Discretization model;
  private final List<Slot> fields;
  private final BlockSystem system;
  private final List<ZeroMeans.Mean> means;

  StatePart(Discretization model, Matrix jacobian) {
    this.model = model;
    fields = model.fields.states().stream().filter(slot -> !slot.isScalar()).toList();
    List<BlockSystem.Coupling> blocks = new ArrayList<>();
    List<Coupling.Column> balances = new ArrayList<>();
    for (Coupling coupling : jacobian.couplings()) {
      if (coupling instanceof Coupling.Sparse sparse && sparse.column().unknown.isState()) {
        blocks.add(
            new BlockSystem.Coupling(sparse.row().index, sparse.column().index, sparse.block()));
      } else if (coupling instanceof Coupling.Column column && column.column().unknown.isState()) {
        balances.add(column);
      }
    }
    List<Integer> vectors =
        fields.stream()
            .filter(slot -> slot.unknown.component().filter(c -> c.axis() == 0).isPresent())
            .map(slot -> slot.index)
            .toList();
    system = new BlockSystem(fields.stream().map(Slot::layout).toList(), blocks, vectors);
    means =
        balances.stream()
            .sorted(Comparator.comparingInt(balance -> balance.column().index))
            .map(balance -> new ZeroMeans.Mean(balance.row().index, balance.entries()))
            .toList();
  }

  /** Returns the number of state unknowns on this rank. */
  int size() {
    return Fields.end(model.fields.states());
  }

  /** Returns an inverse, which needs an update before its first use. Collective. */
  Inverse inverse(Purpose purpose) {
    Inverse ofFields =
        Substitution.of(
            system,
            (group, part) ->
                group.size() == 1 && fields.get(group.get(0)).unknown.isCollocated()
                    ? new Inverse(new Division(model.space, part))
                    : model.algebra.inverse(
                        part, purposeOf(part, purpose), model.statement.solver()));
    return means.isEmpty()
        ? ofFields
        : new Inverse(
            new ZeroMeans(model.space, system, ofFields, means, purpose != Purpose.EXACT));
  }

  /** Beside a vector's solves a scalar's cost little, and must not be what makes them inexact. */
  private Purpose purposeOf(BlockSystem stage, Purpose whole) {
    return stage.vectors().isEmpty() && !system.vectors().isEmpty() ? Purpose.EXACT : whole;
  }
}

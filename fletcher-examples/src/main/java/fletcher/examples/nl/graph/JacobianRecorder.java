package fletcher.examples.nl.graph;

import java.util.HashMap;
import java.util.Map;
import java.util.Optional;

/**
 * Records the Jacobian's tape, whose one further input is the number 1.
 *
 * <p>Each row is a reverse sweep down its own tree. A node with several uses gets a gradient row of
 * its own first, which every sweep that reaches it then takes over.
 */
final class JacobianRecorder {
  private final ExpressionGraph graph;
  private final int maxSteps;
  private final int one;
  private final Tape.Recorder tape;
  private final Map<Integer, Tape.Row> sharedGradients = new HashMap<>();

  /** Pairs of a node still to visit and the slot of its adjoint. */
  private final IntList pending = new IntList();

  private JacobianRecorder(ExpressionGraph graph, int maxSteps) {
    this.graph = graph;
    this.maxSteps = maxSteps;
    one = graph.derivatives();
    tape = new Tape.Recorder(one + 1, graph.variables);
  }

  /** Returns the tape, unless it takes more than {@code maxSteps}. */
  static Optional<Tape> record(ExpressionGraph graph, int maxSteps) {
    return new JacobianRecorder(graph, maxSteps).recordRows();
  }

  private Optional<Tape> recordRows() {
    int[] uses = graph.uses(false);
    for (int k = graph.variables; k < uses.length; k++) {
      if (uses[k] > 1 && graph.varies[k]) {
        sharedGradients.put(k, gradient(k));
      }
    }
    for (int constraint : graph.constraints) {
      tape.output(gradient(constraint));
    }
    return tape.steps() > maxSteps ? Optional.empty() : Optional.of(tape.finish(graph.variables));
  }

  private Tape.Row gradient(int root) {
    visit(root, one, one);
    while (pending.size() > 0) {
      int adjoint = pending.pop();
      int node = pending.pop();
      for (int e = graph.firstEdges[node]; e < graph.firstEdges[node + 1]; e++) {
        visit(graph.operands[e], adjoint, e);
      }
    }
    return tape.closeRow();
  }

  /** Reaches a node with the product of two slots as its adjoint. */
  private void visit(int node, int parentAdjoint, int partial) {
    if (!graph.varies[node] || tape.steps() > maxSteps) {
      return;
    }
    if (node < graph.variables) {
      tape.accumulate(node, parentAdjoint, partial);
      return;
    }
    int adjoint = parentAdjoint == one ? partial : tape.multiply(parentAdjoint, partial);
    Tape.Row shared = sharedGradients.get(node);
    if (shared == null) {
      pending.add(node);
      pending.add(adjoint);
      return;
    }
    for (int i = 0; i < shared.indices().length; i++) {
      tape.accumulate(shared.indices()[i], adjoint, shared.slots()[i]);
    }
  }
}

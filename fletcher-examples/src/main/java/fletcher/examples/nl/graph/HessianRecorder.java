package fletcher.examples.nl.graph;

import java.util.Arrays;
import java.util.Optional;

/**
 * Records the tape for the lower triangle of the Lagrangian's Hessian, whose further inputs are
 * {@link Sweeps#curvatureWeights}.
 *
 * <p>The method is Gower and Mello's edge pushing. A symmetric matrix over all nodes starts with
 * each curved node's own second derivatives. From the last node to the first, a node's row is moved
 * to its operands by the chain rule, until only the variables' rows are left. Terms of a sum never
 * meet, and a shared node is passed once.
 */
final class HessianRecorder {
  private static final int NONE = -1;

  private final ExpressionGraph graph;
  private final int maxSteps;
  private final Tape.Recorder tape;

  /** Terms that wait for their row, four numbers each: the next term, the column, two slots. */
  private final IntList terms = new IntList();

  private final int[] firstTerms;

  private HessianRecorder(ExpressionGraph graph, int maxSteps) {
    this.graph = graph;
    this.maxSteps = maxSteps;
    tape = new Tape.Recorder(graph.derivatives() + graph.curvedNodes.length, graph.nodes());
    firstTerms = new int[graph.nodes()];
    Arrays.fill(firstTerms, NONE);
  }

  /** Returns the tape, unless it takes more than about {@code maxSteps}. */
  static Optional<Tape> record(ExpressionGraph graph, int maxSteps) {
    return new HessianRecorder(graph, maxSteps).recordRows();
  }

  private Optional<Tape> recordRows() {
    int[] uses = graph.uses(true);
    for (int i = 0; i < graph.curvedNodes.length; i++) {
      if (uses[graph.curvedNodes[i]] > 0) {
        addOwnCurvature(i);
      }
    }
    for (int k = graph.nodes() - 1; k >= graph.variables; k--) {
      if (firstTerms[k] != NONE && !push(k, sumRow(k))) {
        return Optional.empty();
      }
    }
    for (int j = 0; j < graph.variables; j++) {
      tape.output(sumRow(j));
    }
    return Optional.of(tape.finish(graph.variables));
  }

  private void addOwnCurvature(int i) {
    int node = graph.curvedNodes[i];
    int a = graph.left(node);
    int b = graph.right(node);
    int weight = graph.derivatives() + i;
    int second = graph.secondDerivatives(i);
    Operation operation = graph.operations[node];
    boolean curved = operation.shape() == Operation.Shape.CURVED;
    if (curved && operation != Operation.DIVIDE) {
      add(a, a, weight, second);
    }
    if (operation.operands() == 2) {
      addBothWays(a, b, weight, second + 1);
      if (curved) {
        add(b, b, weight, second + 2);
      }
    }
  }

  private Tape.Row sumRow(int node) {
    for (int term = firstTerms[node]; term != NONE; term = terms.get(term)) {
      tape.accumulate(terms.get(term + 1), terms.get(term + 2), terms.get(term + 3));
    }
    return tape.closeRow();
  }

  /** Moves a node's row to its operands, or returns false if that takes too many steps. */
  private boolean push(int node, Tape.Row row) {
    int first = graph.firstEdges[node];
    int end = graph.firstEdges[node + 1];
    int[] columns = row.indices();
    long width = (long) end - first;
    boolean hasDiagonal = columns[columns.length - 1] == node;
    long added = width * columns.length + (hasDiagonal ? width * width / 2 : 0);
    if (terms.size() / 4 + added > maxSteps) {
      return false;
    }
    for (int i = 0; i < columns.length; i++) {
      for (int e = first; e < end; e++) {
        int operand = graph.operands[e];
        if (columns[i] != node) {
          addBothWays(operand, columns[i], row.slots()[i], e);
        } else if (graph.varies[operand]) {
          int scaled = tape.multiply(row.slots()[i], e);
          add(operand, operand, scaled, e);
          for (int other = first; other < e; other++) {
            addBothWays(operand, graph.operands[other], scaled, other);
          }
        }
      }
    }
    return true;
  }

  /** Adds a product at (i, j) and at (j, i), which is twice if they are the same entry. */
  private void addBothWays(int i, int j, int left, int right) {
    add(i, j, left, right);
    if (i == j) {
      add(i, j, left, right);
    }
  }

  private void add(int i, int j, int left, int right) {
    if (graph.varies[i] && graph.varies[j]) {
      int row = Math.max(i, j);
      terms.add(firstTerms[row]);
      firstTerms[row] = terms.size() - 1;
      terms.add(Math.min(i, j));
      terms.add(left);
      terms.add(right);
    }
  }
}

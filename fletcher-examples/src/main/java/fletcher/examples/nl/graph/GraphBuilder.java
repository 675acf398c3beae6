package fletcher.examples.nl.graph;

import java.util.ArrayList;
import java.util.List;
import org.apache.commons.math3.util.ResizableDoubleArray;

/**
 * Collects the nodes of a {@link ExpressionGraph}, operands first. A node is known by its number,
 * and variable j is node j. Operations on constants are done at once.
 */
public final class GraphBuilder {
  private final int variables;
  private final List<Operation> operations = new ArrayList<>();
  private final ResizableDoubleArray offsets = new ResizableDoubleArray();
  private final IntList firstEdges = new IntList();
  private final IntList operands = new IntList();
  private final ResizableDoubleArray weights = new ResizableDoubleArray();

  /** Starts a graph over the given number of variables. */
  public GraphBuilder(int variables) {
    this.variables = variables;
    firstEdges.add(0);
    for (int j = 0; j < variables; j++) {
      constant(0);
    }
  }

  /** Returns a node with a fixed value. */
  public int constant(double value) {
    return finishNode(Operation.LINEAR, value);
  }

  /** Returns a new node for Σ coefficients[i] · terms[i]. */
  public int linear(int[] terms, double... coefficients) {
    double offset = 0;
    for (int i = 0; i < terms.length; i++) {
      if (isConstant(terms[i])) {
        offset += coefficients[i] * valueOf(terms[i]);
      } else if (coefficients[i] != 0) {
        addEdge(terms[i], coefficients[i]);
      }
    }
    return finishNode(Operation.LINEAR, offset);
  }

  /** Returns a node for an operation other than {@link Operation#LINEAR}. */
  public int apply(Operation operation, int... arguments) {
    int a = arguments[0];
    int b = arguments[arguments.length - 1];
    if (operation != Operation.IF && isConstant(a) && isConstant(b)) {
      return constant(operation.apply(valueOf(a), valueOf(b)));
    }
    if (operation == Operation.TIMES && (isConstant(a) || isConstant(b))) {
      return isConstant(a) ? linear(new int[] {b}, valueOf(a)) : linear(new int[] {a}, valueOf(b));
    }
    if (operation == Operation.POWER && isConstant(b)) {
      if (valueOf(b) == 1) {
        return a;
      }
      return valueOf(b) == 2 ? apply(Operation.SQUARE, a) : apply(Operation.CONSTANT_POWER, a, b);
    }
    for (int argument : arguments) {
      addEdge(argument, 0);
    }
    return finishNode(operation, 0);
  }

  /** Returns the graph of the given objective and constraints. */
  public ExpressionGraph build(int objective, int[] constraints) {
    return new ExpressionGraph(
        variables,
        operations.toArray(new Operation[0]),
        offsets.getElements(),
        firstEdges.toArray(),
        operands.toArray(),
        weights.getElements(),
        objective,
        constraints.clone());
  }

  private boolean isConstant(int node) {
    return node >= variables && firstEdges.get(node) == firstEdges.get(node + 1);
  }

  private double valueOf(int constant) {
    return offsets.getElement(constant);
  }

  private void addEdge(int operand, double weight) {
    operands.add(operand);
    weights.addElement(weight);
  }

  private int finishNode(Operation operation, double offset) {
    operations.add(operation);
    offsets.addElement(offset);
    firstEdges.add(operands.size());
    return operations.size() - 1;
  }
}

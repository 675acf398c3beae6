package fletcher.examples.nl.graph;

/**
 * An objective and constraints as one expression graph in flat arrays, so that no depth of nesting
 * needs recursion and a shared subexpression is evaluated once.
 *
 * <p>The variables are the first nodes, and every node comes after its operands. An edge leads from
 * a node to one operand. At a point, one array holds all local derivatives: the first derivative
 * along edge e at index e, then the second derivatives (aa, ab, bb) of each node that has any.
 */
public final class ExpressionGraph {
  final int variables;
  final Operation[] operations;

  /** The constant term of each linear node. */
  final double[] offsets;

  /** Node k has the edges from {@code firstEdges[k]} up to {@code firstEdges[k + 1]}. */
  final int[] firstEdges;

  /** The node that each edge leads to. */
  final int[] operands;

  /** The coefficient on each edge of a linear node. */
  final double[] weights;

  final int objective;
  final int[] constraints;

  /** The nodes that have second derivatives, in order. */
  final int[] curvedNodes;

  /** Whether a node's gradient can differ from zero. */
  final boolean[] varies;

  ExpressionGraph(
      int variables,
      Operation[] operations,
      double[] offsets,
      int[] firstEdges,
      int[] operands,
      double[] weights,
      int objective,
      int[] constraints) {
    this.variables = variables;
    this.operations = operations;
    this.offsets = offsets;
    this.firstEdges = firstEdges;
    this.operands = operands;
    this.weights = weights;
    this.objective = objective;
    this.constraints = constraints;
    varies = new boolean[operations.length];
    IntList curved = new IntList();
    for (int k = 0; k < operations.length; k++) {
      varies[k] = k < variables;
      if (operations[k].shape() != Operation.Shape.FLAT) {
        for (int e = firstEdges[k]; e < firstEdges[k + 1]; e++) {
          varies[k] |= varies[operands[e]];
        }
      }
      if (operations[k].hasSecondDerivatives()) {
        curved.add(k);
      }
    }
    curvedNodes = curved.toArray();
  }

  int nodes() {
    return operations.length;
  }

  int edges() {
    return operands.length;
  }

  /** Returns the index of ∂²/∂a² of {@code curvedNodes[i]}, which ∂²/∂a∂b and ∂²/∂b² follow. */
  int secondDerivatives(int i) {
    return edges() + 3 * i;
  }

  /** Returns the length of the array of local derivatives. */
  int derivatives() {
    return secondDerivatives(curvedNodes.length);
  }

  /** Returns a node's first operand. */
  int left(int node) {
    return operands[firstEdges[node]];
  }

  /** Returns a node's last operand, which is also the first if there is only one. */
  int right(int node) {
    return operands[firstEdges[node + 1] - 1];
  }

  /** Returns by how many edges and outputs each node passes derivatives on to the outputs. */
  int[] uses(boolean withObjective) {
    int[] uses = new int[nodes()];
    uses[objective] = withObjective ? 1 : 0;
    for (int constraint : constraints) {
      uses[constraint]++;
    }
    for (int k = nodes() - 1; k >= variables; k--) {
      if (uses[k] > 0 && varies[k]) {
        for (int e = firstEdges[k]; e < firstEdges[k + 1]; e++) {
          uses[operands[e]]++;
        }
      }
    }
    return uses;
  }

  /** Returns the value of every node at x. */
  double[] values(double[] x) {
    double[] values = new double[nodes()];
    System.arraycopy(x, 0, values, 0, variables);
    for (int k = variables; k < values.length; k++) {
      Operation operation = operations[k];
      if (operation == Operation.LINEAR) {
        double sum = offsets[k];
        for (int e = firstEdges[k]; e < firstEdges[k + 1]; e++) {
          sum += weights[e] * values[operands[e]];
        }
        values[k] = sum;
      } else if (operation == Operation.IF) {
        boolean undefined = Double.isNaN(values[left(k)]);
        values[k] = undefined ? Double.NaN : values[operands[branchTaken(k, values)]];
      } else {
        values[k] = operation.apply(values[left(k)], values[right(k)]);
      }
    }
    return values;
  }

  /** Returns the local derivatives. A second derivative that is not finite counts as zero. */
  double[] differentiate(double[] values) {
    double[] derivatives = new double[derivatives()];
    System.arraycopy(weights, 0, derivatives, 0, edges());
    Partials partials = new Partials();
    int second = edges();
    for (int k = variables; k < values.length; k++) {
      Operation operation = operations[k];
      if (operation == Operation.IF) {
        derivatives[branchTaken(k, values)] = 1;
      } else if (operation != Operation.LINEAR) {
        partials.compute(operation, values[left(k)], values[right(k)], values[k]);
        derivatives[firstEdges[k]] = partials.da;
        if (operation.operands() == 2) {
          derivatives[firstEdges[k] + 1] = partials.db;
        }
        if (operation.hasSecondDerivatives()) {
          derivatives[second++] = Sweeps.finiteOrZero(partials.daa);
          derivatives[second++] = Sweeps.finiteOrZero(partials.dab);
          derivatives[second++] = Sweeps.finiteOrZero(partials.dbb);
        }
      }
    }
    return derivatives;
  }

  private int branchTaken(int node, double[] values) {
    return firstEdges[node] + (values[left(node)] != 0 ? 1 : 2);
  }
}

package fletcher.examples.nl.graph;

import fletcher.krylov.space.Operator;
import java.util.Arrays;

/** The chain rule at one point: products with derivatives, each in time linear in the graph. */
final class Sweeps {
  private final ExpressionGraph graph;
  private final double[] derivatives;
  private final double[] scratch;

  Sweeps(ExpressionGraph graph, double[] values) {
    this.graph = graph;
    this.derivatives = graph.differentiate(values);
    this.scratch = new double[graph.nodes()];
  }

  /**
   * Returns a · b, where zero times anything is zero. Thus a branch not taken or a constraint
   * without a multiplier has no effect, even where its own derivatives are undefined.
   */
  static double times(double a, double b) {
    double product = a * b;
    return Double.isNaN(product) && (a == 0 || b == 0) ? 0 : product;
  }

  /** Drops unbounded curvature, as of x^1.5 at 0, so that the solver can step away from there. */
  static double finiteOrZero(double value) {
    return Double.isFinite(value) ? value : 0;
  }

  /** Returns the local derivatives, laid out as {@link ExpressionGraph} says. */
  double[] derivatives() {
    return derivatives;
  }

  void gradient(double[] out) {
    Arrays.fill(scratch, 0);
    scratch[graph.objective] = 1;
    backward(scratch);
    System.arraycopy(scratch, 0, out, 0, graph.variables);
  }

  void jacobianProduct(double[] v, double[] out) {
    tangents(v, scratch);
    readConstraints(scratch, out);
  }

  void adjointProduct(double[] y, double[] out) {
    adjoints(0, 1, y);
    System.arraycopy(scratch, 0, out, 0, graph.variables);
  }

  /** Returns the derivative of weight · f − yᵀc with respect to each curved node. */
  double[] curvatureWeights(double weight, double[] y) {
    adjoints(weight, -1, y);
    double[] weights = new double[graph.curvedNodes.length];
    for (int i = 0; i < weights.length; i++) {
      weights[i] = finiteOrZero(scratch[graph.curvedNodes[i]]);
    }
    return weights;
  }

  /** Returns v ↦ Σₖ weightₖ Gₖᵀ φₖ″ Gₖ v, where Gₖ is the Jacobian of curved node k's operands. */
  Operator hessian(double[] curvatureWeights) {
    double[] tangents = new double[graph.nodes()];
    return (v, out) -> {
      tangents(v, tangents);
      Arrays.fill(scratch, 0);
      for (int i = 0; i < curvatureWeights.length; i++) {
        int a = graph.left(graph.curvedNodes[i]);
        int b = graph.right(graph.curvedNodes[i]);
        int second = graph.secondDerivatives(i);
        scratch[a] += times(curvatureWeights[i], rowTimes(second, tangents[a], tangents[b]));
        scratch[b] += times(curvatureWeights[i], rowTimes(second + 1, tangents[a], tangents[b]));
      }
      backward(scratch);
      for (int j = 0; j < graph.variables; j++) {
        out[j] = finiteOrZero(scratch[j]);
      }
    };
  }

  /** Returns d ↦ (pᵀ∇²cᵢ d)ᵢ. */
  Operator constraintCurvature(double[] p) {
    double[] alongP = new double[graph.nodes()];
    double[] alongD = new double[graph.nodes()];
    tangents(p, alongP);
    return (d, out) -> {
      tangents(d, alongD);
      Arrays.fill(scratch, 0);
      for (int i = 0; i < graph.curvedNodes.length; i++) {
        int node = graph.curvedNodes[i];
        int a = graph.left(node);
        int b = graph.right(node);
        int second = graph.secondDerivatives(i);
        scratch[node] =
            times(alongP[a], rowTimes(second, alongD[a], alongD[b]))
                + times(alongP[b], rowTimes(second + 1, alongD[a], alongD[b]));
      }
      forward(scratch);
      readConstraints(scratch, out);
    };
  }

  /** Multiplies (a, b) by one row of a node's 2×2 Hessian, (aa, ab) or (ab, bb). */
  private double rowTimes(int row, double a, double b) {
    return times(derivatives[row], a) + times(derivatives[row + 1], b);
  }

  private void tangents(double[] direction, double[] nodes) {
    System.arraycopy(direction, 0, nodes, 0, graph.variables);
    Arrays.fill(nodes, graph.variables, nodes.length, 0);
    forward(nodes);
  }

  private void adjoints(double objectiveWeight, double sign, double[] y) {
    Arrays.fill(scratch, 0);
    scratch[graph.objective] = objectiveWeight;
    for (int i = 0; i < graph.constraints.length; i++) {
      scratch[graph.constraints[i]] += sign * y[i];
    }
    backward(scratch);
  }

  private void readConstraints(double[] nodes, double[] out) {
    for (int i = 0; i < graph.constraints.length; i++) {
      out[i] = nodes[graph.constraints[i]];
    }
  }

  private void forward(double[] nodes) {
    int[] firstEdges = graph.firstEdges;
    int[] operands = graph.operands;
    for (int k = graph.variables; k < nodes.length; k++) {
      double sum = nodes[k];
      for (int e = firstEdges[k]; e < firstEdges[k + 1]; e++) {
        sum += times(derivatives[e], nodes[operands[e]]);
      }
      nodes[k] = sum;
    }
  }

  private void backward(double[] nodes) {
    int[] firstEdges = graph.firstEdges;
    int[] operands = graph.operands;
    for (int k = nodes.length - 1; k >= graph.variables; k--) {
      double adjoint = nodes[k];
      if (adjoint != 0) {
        for (int e = firstEdges[k]; e < firstEdges[k + 1]; e++) {
          nodes[operands[e]] += times(derivatives[e], adjoint);
        }
      }
    }
  }
}

package fletcher.core.internal.factor;

import java.util.ArrayDeque;
import java.util.Deque;

/**
 * The diagonal of Z = (L D Lᵀ)⁻¹, for twice the work of the factorization.
 *
 * <p>By Takahashi's equations, column k of Z is −Z lₖ below the diagonal, and 1/dₖ + lₖᵀZ lₖ on it,
 * where lₖ is column k of L below the diagonal. They involve only the entries of Z within a front,
 * so each front is inverted from its parent, from the roots down.
 */
final class SelectedInversion {
  /** A front's block of Z, while some of its children still need it. */
  private static final class Parent {
    final double[][] block;
    int waiting;

    Parent(double[][] block, int waiting) {
      this.block = block;
      this.waiting = waiting;
    }
  }

  private SelectedInversion() {}

  /** Returns the diagonal in the order of elimination, for factors that followed the plan. */
  static double[] diagonal(FrontTree tree, TriangularFactor lower, double[] inverse, Pacer pacer) {
    double[] diagonal = new double[inverse.length];
    double[] column = new double[inverse.length];
    Deque<Parent> parents = new ArrayDeque<>();
    for (int f = tree.nodes.size() - 1; f >= 0; f--) {
      FrontTree.Node node = tree.nodes.get(f);
      int order = node.rows.length;
      double[][] z = new double[order][order];
      if (node.places.length > 0) {
        Parent parent = parents.element();
        gather(parent.block, node, z);
        if (--parent.waiting == 0) {
          parents.pop();
        }
      }
      for (int k = node.width - 1; k >= 0; k--) {
        lower.column(f, order, k, column);
        invertColumn(z, k, column, inverse[node.firstColumn + k]);
        diagonal[node.firstColumn + k] = z[k][k];
        pacer.did(2L * order * order);
      }
      if (node.children > 0) {
        parents.push(new Parent(z, node.children));
      }
    }
    return diagonal;
  }

  private static void gather(double[][] parent, FrontTree.Node node, double[][] z) {
    int[] places = node.places;
    for (int j = 0; j < places.length; j++) {
      double[] from = parent[places[j]];
      double[] to = z[node.width + j];
      for (int i = 0; i < places.length; i++) {
        to[node.width + i] = from[places[i]];
      }
    }
  }

  private static void invertColumn(double[][] z, int k, double[] l, double inverse) {
    int order = z.length;
    double[] target = z[k];
    int j = k + 1;
    for (; j + 4 <= order; j += 4) {
      subtractFour(z, j, l, k);
    }
    for (; j < order; j++) {
      for (int i = k + 1; i < order; i++) {
        target[i] -= l[j] * z[j][i];
      }
    }
    target[k] = inverse;
    for (int i = k + 1; i < order; i++) {
      z[i][k] = target[i];
      target[k] -= l[i] * target[i];
    }
  }

  private static void subtractFour(double[][] z, int j, double[] l, int k) {
    double[] target = z[k];
    double[] z0 = z[j];
    double[] z1 = z[j + 1];
    double[] z2 = z[j + 2];
    double[] z3 = z[j + 3];
    double l0 = l[j];
    double l1 = l[j + 1];
    double l2 = l[j + 2];
    double l3 = l[j + 3];
    for (int i = k + 1; i < target.length; i++) {
      target[i] -= l0 * z0[i] + l1 * z1[i] + l2 * z2[i] + l3 * z3[i];
    }
  }
}

package fletcher.pde.internal.mesh;

import java.util.Arrays;

/** Weights between any two meshes, from finding the cell of each node. */
final class LocatedWeights implements Weights {
  private final int width;
  private final int[] corners;
  private final double[] weights;

  /** Collective, so that all ranks refuse a node outside the source. */
  LocatedWeights(Geometry source, LocalMesh target) {
    width = source.dimension() + 1;
    corners = new int[target.nodeCount() * width];
    weights = new double[corners.length];
    var point = new double[source.dimension()];
    var found = new double[width];
    double[] outside = {-1};
    for (int node = 0; node < target.nodeCount(); node++) {
      for (int axis = 0; axis < point.length; axis++) {
        point[axis] = target.coordinate(node, axis);
      }
      long cell = source.locate(point, found);
      if (cell < 0) {
        outside[0] = target.globalNode(node);
        break;
      }
      for (int k = 0; k < width; k++) {
        corners[node * width + k] = source.corner(cell, k);
        weights[node * width + k] = found[k];
      }
    }
    target.communicator().max(outside, 1);
    if (outside[0] >= 0) {
      Arrays.setAll(point, axis -> target.geometry().coordinate((int) outside[0], axis));
      throw new IllegalArgumentException(
          "the node at " + Arrays.toString(point) + " is outside the other mesh");
    }
  }

  @Override
  public int first() {
    return Arrays.stream(corners).min().orElseThrow();
  }

  @Override
  public int end() {
    return Arrays.stream(corners).max().orElseThrow() + 1;
  }

  @Override
  public double[] apply(double[] window, int first) {
    var result = new double[corners.length / width];
    for (int node = 0; node < result.length; node++) {
      for (int i = node * width; i < (node + 1) * width; i++) {
        result[node] += Weights.term(weights[i], window, corners[i] - first);
      }
    }
    return result;
  }
}

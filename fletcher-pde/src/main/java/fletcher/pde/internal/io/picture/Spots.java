package fletcher.pde.internal.io.picture;

import fletcher.pde.internal.mesh.LocalMesh;
import fletcher.pde.internal.space.FunctionSpace;
import java.util.Arrays;
import java.util.BitSet;

/** The point of the mesh that each pixel shows, as far as it lies in this rank's own cells. */
final class Spots {
  private final LocalMesh mesh;
  private final int corners;
  private final int[] cells;
  private final double[] weights;
  private final double[] nearness;

  Spots(LocalMesh mesh, int pixels) {
    this.mesh = mesh;
    corners = mesh.dimension() + 1;
    cells = new int[pixels];
    weights = new double[pixels * corners];
    nearness = new double[pixels];
    Arrays.fill(nearness, Double.NEGATIVE_INFINITY);
  }

  /**
   * Shows a point of a local cell in a pixel, unless another rank owns it or a nearer one hides it.
   */
  void offer(int pixel, int cell, double[] barycentric, double near) {
    if (cell >= mesh.firstOwnedCell() && near > nearness[pixel]) {
      nearness[pixel] = near;
      cells[pixel] = cell;
      System.arraycopy(barycentric, 0, weights, pixel * corners, corners);
    }
  }

  /** Keeps what no other rank hides, and returns the pixels that any rank shows. Collective. */
  BitSet settle() {
    double[] nearest = nearness.clone();
    mesh.communicator().max(nearest, nearest.length);
    var shown = new BitSet();
    for (int pixel = 0; pixel < nearest.length; pixel++) {
      shown.set(pixel, nearest[pixel] > Double.NEGATIVE_INFINITY);
      nearness[pixel] =
          nearness[pixel] == nearest[pixel] ? nearness[pixel] : Double.NEGATIVE_INFINITY;
    }
    return shown;
  }

  /** Returns the spots that lie in some of the cells. */
  Spots within(BitSet region) {
    var kept = new Spots(mesh, cells.length);
    for (int pixel = 0; pixel < cells.length; pixel++) {
      if (region.get(cells[pixel])) {
        double[] barycentric = Arrays.copyOfRange(weights, pixel * corners, (pixel + 1) * corners);
        kept.offer(pixel, cells[pixel], barycentric, nearness[pixel]);
      }
    }
    return kept;
  }

  /** Returns a function's value in each pixel, or an infinite one where it has none. Collective. */
  double[] sample(FunctionSpace space, double[] values) {
    var result = new double[cells.length];
    var barycentric = new double[corners];
    for (int pixel = 0; pixel < cells.length; pixel++) {
      result[pixel] = Double.NEGATIVE_INFINITY;
      if (nearness[pixel] > Double.NEGATIVE_INFINITY) {
        System.arraycopy(weights, pixel * corners, barycentric, 0, corners);
        result[pixel] = valueAt(space, values, cells[pixel], barycentric);
      }
    }
    mesh.communicator().max(result, result.length);
    return result;
  }

  /** Differences from one node reproduce a constant exactly, so that it gets one colour. */
  private static double valueAt(FunctionSpace space, double[] values, int cell, double[] at) {
    double first = Double.NaN;
    double sum = 0;
    for (int k = 0; k < space.nodesPerCell(); k++) {
      double weight = space.weight(k, at);
      if (weight != 0) {
        double value = values[space.node(cell, k)];
        first = Double.isNaN(first) ? value : first;
        sum += weight * (value - first);
      }
    }
    return Double.isFinite(first + sum) ? first + sum : Double.NEGATIVE_INFINITY;
  }
}

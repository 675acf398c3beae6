package fletcher.pde.internal.io.picture;

import fletcher.pde.internal.mesh.Geometry;
import fletcher.pde.internal.mesh.LocalMesh;
import java.util.Arrays;
import java.util.List;

/**
 * Fields evaluated on a raster over the mesh's bounding box: a row of points in 1D, pixels in 2D,
 * and pixels of a plane z = constant in 3D. Its size does not depend on the mesh's, so ranks
 * combine it by a sum.
 */
public final class Samples {
  private static final int CURVE_POINTS = 2049;
  private static final int LONG_SIDE = 420;

  /** A domain more slender than this is drawn stretched. */
  private static final double GREATEST_ASPECT = 4;

  /** One field's samples, and the range of values to show. */
  static final class Field {
    /** The rows from the top, with NaN where there is no finite value to show. */
    final double[] values;

    final double lowest;
    final double highest;

    private Field(double[] values, double lowest, double highest) {
      this.values = values;
      this.lowest = lowest <= highest ? lowest : 0;
      this.highest = lowest <= highest ? highest : 0;
    }
  }

  private final LocalMesh mesh;
  private final Geometry whole;
  private final int width;
  private final int height;
  private final double z;

  /** The local cell of each sample that this rank evaluates; -1 for the others. */
  private final int[] cells;

  private final double[] weights;
  private final boolean[] inside;
  private final List<Field> fields;

  /** Samples fields given at the owned nodes. Collective. */
  public Samples(LocalMesh mesh, List<double[]> fields) {
    this.mesh = mesh;
    whole = mesh.geometry();
    if (whole.dimension() == 1) {
      width = CURVE_POINTS;
      height = 1;
    } else {
      double aspect =
          Math.max(1 / GREATEST_ASPECT, Math.min(GREATEST_ASPECT, extent(0) / extent(1)));
      width = (int) Math.round(LONG_SIDE * Math.min(1, aspect));
      height = (int) Math.round(LONG_SIDE / Math.max(1, aspect));
    }
    cells = new int[width * height];
    weights = new double[cells.length * (whole.dimension() + 1)];
    inside = new boolean[cells.length];
    double middle = whole.dimension() == 3 ? whole.lower(2) + extent(2) / 2 : 0;
    if (!locate(middle) && whole.dimension() == 3) {
      // The middle plane passes between two bodies; any cell's centre lies in one.
      middle = 0;
      for (int k = 0; k < 4; k++) {
        middle += whole.coordinate(whole.corner(whole.cellCount() / 2, k), 2) / 4;
      }
      locate(middle);
    }
    z = middle;
    this.fields = fields.stream().map(this::sample).toList();
  }

  private double extent(int axis) {
    return whole.upper(axis) - whole.lower(axis);
  }

  /** Returns whether any sample of the plane lies in the mesh. */
  private boolean locate(double level) {
    double[] point = {0, 0, level};
    var found = new double[whole.dimension() + 1];
    boolean any = false;
    for (int i = 0; i < cells.length; i++) {
      point[0] = x(i % width);
      if (height > 1) {
        int row = i / width;
        point[1] = whole.upper(1) - extent(1) * (row + 0.5) / height;
      }
      long cell = whole.locate(point, found);
      int local = cell < 0 ? -1 : mesh.localCell(cell);
      cells[i] = local >= mesh.firstOwnedCell() ? local : -1;
      System.arraycopy(found, 0, weights, i * found.length, found.length);
      inside[i] = cell >= 0;
      any |= inside[i];
    }
    return any;
  }

  /** The range is that of the nodes, since a peak may fall between pixels; in 3D, the slice's. */
  private Field sample(double[] owned) {
    var nodal = new double[mesh.nodeCount()];
    System.arraycopy(owned, 0, nodal, mesh.firstOwned(), owned.length);
    mesh.halo().update(nodal);
    double[] values =
        Outline.suits(mesh, nodal) ? Outline.sample(mesh, width, height, nodal) : evaluate(nodal);
    Arrays.setAll(values, i -> inside[i] && Double.isFinite(values[i]) ? values[i] : Double.NaN);
    var range =
        Arrays.stream(whole.dimension() == 3 ? values : owned)
            .filter(Double::isFinite)
            .summaryStatistics();
    double[] ends = {-range.getMin(), range.getMax()};
    mesh.communicator().max(ends, ends.length);
    return new Field(values, -ends[0], ends[1]);
  }

  private double[] evaluate(double[] nodal) {
    int corners = whole.dimension() + 1;
    var result = new double[cells.length];
    for (int i = 0; i < cells.length; i++) {
      if (cells[i] >= 0) {
        // Differences from one corner reproduce a constant exactly.
        double first = nodal[mesh.corner(cells[i], 0)];
        result[i] = first;
        for (int k = 1; k < corners; k++) {
          result[i] += weights[i * corners + k] * (nodal[mesh.corner(cells[i], k)] - first);
        }
      }
    }
    mesh.communicator().sum(result, result.length);
    return result;
  }

  Geometry geometry() {
    return whole;
  }

  int width() {
    return width;
  }

  int height() {
    return height;
  }

  /** Returns x in a column: a curve includes both ends, and a pixel is sampled at its centre. */
  double x(int column) {
    return whole.lower(0)
        + extent(0) * (height == 1 ? column / (width - 1.0) : (column + 0.5) / width);
  }

  boolean isInside(int pixel) {
    return inside[pixel];
  }

  double z() {
    return z;
  }

  Field field(int index) {
    return fields.get(index);
  }
}

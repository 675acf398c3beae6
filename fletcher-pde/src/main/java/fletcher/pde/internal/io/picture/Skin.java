package fletcher.pde.internal.io.picture;

import fletcher.pde.internal.mesh.Facets;
import fletcher.pde.internal.mesh.LocalMesh;
import fletcher.pde.internal.mesh.Plane;
import fletcher.pde.internal.mesh.Vectors;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** Views of facets of a 3D mesh, in parallel projection with the hidden ones removed. */
final class Skin {
  /**
   * Facets whose extent along an axis is less than this fraction of another's are seen along it.
   */
  private static final double FLAT = 1e-6;

  /** From here three sides of a box show, each at another size. */
  private static final double[] EYE = {2, -3, 2};

  /** Keeps rounding from opening a gap between two facets. */
  private static final double SEAM = 1e-9;

  private final LocalMesh mesh;
  private final Facets facets;

  private Skin(LocalMesh mesh, Facets facets) {
    this.mesh = mesh;
    this.facets = facets;
  }

  /**
   * Returns one view of facets that are normal to an axis, or else two opposite ones. Collective.
   */
  static List<View> of(LocalMesh mesh, Facets facets) {
    var skin = new Skin(mesh, facets);
    var ranges = new double[3][];
    Arrays.setAll(ranges, axis -> skin.range(Plane.direction(axis)));
    double size = Arrays.stream(ranges).mapToDouble(range -> range[1] - range[0]).max().orElse(0);
    for (int axis = 0; axis < 3; axis++) {
      if (ranges[axis][1] - ranges[axis][0] <= FLAT * size) {
        Plane plane = Plane.through(new double[3], Plane.direction(axis));
        String caption =
            " on %s = %s".formatted(Plane.AXES.get(axis), Ticks.label(ranges[axis][0]));
        return List.of(skin.view(plane.first(), plane.second(), plane.axes(), caption));
      }
    }
    var views = new ArrayList<View>();
    for (int sign : new int[] {1, -1}) {
      double[] eye = Vectors.step(new double[3], sign, EYE);
      double[] right = Vectors.unit(Vectors.cross(Plane.direction(2), eye));
      double[] up = Vectors.unit(Vectors.cross(eye, right));
      String caption = sign > 0 ? " seen from +x, \u2212y, +z" : " seen from \u2212x, +y, \u2212z";
      views.add(skin.view(right, up, List.of(), caption));
    }
    return views;
  }

  private double[] range(double[] direction) {
    double[] ends = {Double.NEGATIVE_INFINITY, Double.NEGATIVE_INFINITY};
    for (int i = 0; i < 3 * facets.count(); i++) {
      double along = along(i / 3, i % 3, direction);
      ends[0] = Math.max(ends[0], -along);
      ends[1] = Math.max(ends[1], along);
    }
    mesh.communicator().max(ends, ends.length);
    return new double[] {-ends[0], ends[1]};
  }

  private double along(int facet, int k, double[] direction) {
    int node = mesh.corner(facets.cell(facet), facets.cellCorner(facet, k));
    double sum = 0;
    for (int axis = 0; axis < 3; axis++) {
      sum += direction[axis] * mesh.coordinate(node, axis);
    }
    return sum;
  }

  private View view(double[] right, double[] up, List<String> axes, String caption) {
    double[] across = range(right);
    double[] upwards = range(up);
    Frame frame = Frame.of(across[0], across[1], upwards[0], upwards[1], axes);
    var spots = new Spots(mesh, frame.pixels());
    double[] towards = Vectors.cross(right, up);
    var x = new double[3];
    var y = new double[3];
    var nearness = new double[3];
    for (int facet = 0; facet < facets.count(); facet++) {
      for (int k = 0; k < 3; k++) {
        x[k] = frame.column(along(facet, k, right));
        y[k] = frame.row(along(facet, k, up));
        nearness[k] = along(facet, k, towards);
      }
      fill(facet, x, y, nearness, frame, spots);
    }
    return new View(frame, caption, spots.settle(), spots, List.of(right, up));
  }

  private void fill(int facet, double[] x, double[] y, double[] near, Frame frame, Spots spots) {
    double area = (x[1] - x[0]) * (y[2] - y[0]) - (y[1] - y[0]) * (x[2] - x[0]);
    var barycentric = new double[4];
    for (int row = first(y); row <= last(y, frame.height()); row++) {
      for (int column = first(x); column <= last(x, frame.width()); column++) {
        boolean covered = true;
        double nearness = 0;
        for (int k = 0; k < 3; k++) {
          int a = (k + 1) % 3;
          int b = (k + 2) % 3;
          double weight = ((x[a] - column) * (y[b] - row) - (y[a] - row) * (x[b] - column)) / area;
          barycentric[facets.cellCorner(facet, k)] = weight;
          covered &= weight >= -SEAM && Double.isFinite(weight);
          nearness += weight * near[k];
        }
        if (covered) {
          spots.offer(row * frame.width() + column, facets.cell(facet), barycentric, nearness);
        }
      }
    }
  }

  private static int first(double[] at) {
    return Math.max(0, (int) Math.min(at[0], Math.min(at[1], at[2])));
  }

  private static int last(double[] at, int count) {
    return Math.min(count - 1, (int) Math.max(at[0], Math.max(at[1], at[2])) + 1);
  }
}

package fletcher.pde.internal.io.gmsh;

import fletcher.pde.internal.mesh.Simplex;
import fletcher.pde.internal.mesh.Vectors;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * Cuts quadrilaterals into triangles, and pyramids, prisms and hexahedra into tetrahedra.
 *
 * <p>A quadrilateral's diagonal depends on its own nodes only, so the cells on both sides of a face
 * cut it alike. A solid is then the cone from one corner over the faces that lack it. With
 * diagonals from each face's first corner in a fixed order of the nodes, the solid's first corner
 * serves, and a brick gives the six tetrahedra of a built-in box. A solid too distorted for any
 * corner gets a node at its centre.
 */
final class Splitter {
  /** Nodes are ordered along this direction, to which no grid is likely to be normal. */
  private static final double[] ASCENT = {1, Math.sqrt(2), Math.sqrt(3)};

  /**
   * The other diagonal is taken if its triangles are this much better. In 3D it may cost a node.
   */
  private static final double FLAT_ADVANTAGE = 1.01;

  private static final double SOLID_ADVANTAGE = 3;

  /** A cone is refused if one tetrahedron has less than this share of the mean volume. */
  private static final double LEAST_SHARE = 0.1;

  private final Nodes nodes;
  private final double advantage;
  private final double[] points = new double[12];

  /** Format 2.2 lists a cell once for each of its groups, and every copy needs the same centre. */
  private final Map<List<Integer>, Integer> centres = new HashMap<>();

  Splitter(Nodes nodes, int meshDimension) {
    this.nodes = nodes;
    advantage = meshDimension == 2 ? FLAT_ADVANTAGE : SOLID_ADVANTAGE;
  }

  /** Returns the corners of each simplex of an element that is none itself. */
  List<int[]> split(Shape shape, int[] corners) {
    if (shape == Shape.QUADRILATERAL) {
      return triangles(corners);
    }
    var surface = new ArrayList<int[]>();
    List<int[]> faces = shape.faces(corners);
    faces.forEach(ring -> surface.addAll(triangles(ring)));
    int first = first(corners);
    for (int k = 0; k < corners.length; k++) {
      int apex = corners[(first + k) % corners.length];
      List<int[]> cone = cone(apex, surface);
      if (isSound(cone) && keepsFaces(apex, faces, surface)) {
        return cone;
      }
    }
    return cone(centre(corners), surface);
  }

  /** Keeps the ring's orientation. A collapsed element names a node twice in a row. */
  private List<int[]> triangles(int[] ring) {
    var q = new int[ring.length];
    int count = 0;
    for (int k = 0, first = first(ring); k < ring.length; k++) {
      int node = ring[(first + k) % ring.length];
      if (node != ring[(first + k + 1) % ring.length]) {
        q[count++] = node;
      }
    }
    if (count < 4) {
      return count == 3 ? List.of(Arrays.copyOf(q, 3)) : List.of();
    }
    return prefersOtherDiagonal(q[0], Math.min(q[1], q[3]), q[2], Math.max(q[1], q[3]))
        ? List.of(new int[] {q[0], q[1], q[3]}, new int[] {q[1], q[2], q[3]})
        : List.of(new int[] {q[0], q[1], q[2]}, new int[] {q[0], q[2], q[3]});
  }

  /**
   * Rates a diagonal by its smaller triangle's area over its own squared length. That prefers the
   * short one, and is negative for one that runs outside.
   */
  private boolean prefersOtherDiagonal(int a, int b, int c, int d) {
    double[] ac = edge(a, c);
    double[] bd = edge(b, d);
    double[] normal = Vectors.cross(ac, bd);
    double abc = Vectors.dot(normal, Vectors.cross(edge(a, b), ac));
    double abd = Vectors.dot(normal, Vectors.cross(edge(a, b), bd));
    double whole = Vectors.dot(normal, normal);
    return Math.min(abd, whole - abd) / Vectors.dot(bd, bd)
        > advantage * Math.min(abc, whole - abc) / Vectors.dot(ac, ac);
  }

  private double[] edge(int from, int to) {
    return Vectors.minus(nodes.position(to), nodes.position(from));
  }

  private int first(int[] corners) {
    int first = 0;
    for (int k = 1; k < corners.length; k++) {
      double rise = height(corners[k]) - height(corners[first]);
      first = rise < 0 || (rise == 0 && corners[k] < corners[first]) ? k : first;
    }
    return first;
  }

  private double height(int node) {
    double sum = 0;
    for (int axis = 0; axis < 3; axis++) {
      sum += ASCENT[axis] * nodes.coordinate(node, axis);
    }
    return sum;
  }

  private static List<int[]> cone(int apex, List<int[]> surface) {
    var cone = new ArrayList<int[]>();
    for (int[] t : surface) {
      if (t[0] != apex && t[1] != apex && t[2] != apex) {
        cone.add(new int[] {apex, t[0], t[1], t[2]});
      }
    }
    return cone;
  }

  /** A triangle that shares a face with the apex, but not a corner, would give a sliver. */
  private static boolean keepsFaces(int apex, List<int[]> faces, List<int[]> surface) {
    for (int[] ring : faces) {
      if (contains(ring, apex)) {
        for (int[] t : surface) {
          if (!contains(t, apex)
              && contains(ring, t[0])
              && contains(ring, t[1])
              && contains(ring, t[2])) {
            return false;
          }
        }
      }
    }
    return true;
  }

  private static boolean contains(int[] nodes, int node) {
    for (int other : nodes) {
      if (other == node) {
        return true;
      }
    }
    return false;
  }

  private boolean isSound(List<int[]> cone) {
    var volumes = new double[cone.size()];
    double sum = 0;
    for (int i = 0; i < volumes.length; i++) {
      for (int j = 0; j < points.length; j++) {
        points[j] = nodes.coordinate(cone.get(i)[j / 3], j % 3);
      }
      volumes[i] = Simplex.determinant(3, points);
      sum += volumes[i];
    }
    for (double volume : volumes) {
      if (!(volume / sum * volumes.length > LEAST_SHARE)) {
        return false;
      }
    }
    return volumes.length > 0;
  }

  private int centre(int[] corners) {
    return centres.computeIfAbsent(
        Arrays.stream(corners).sorted().distinct().boxed().toList(),
        distinct -> {
          var centre = new double[3];
          for (int node : distinct) {
            centre = Vectors.step(centre, 1.0 / distinct.size(), nodes.position(node));
          }
          return nodes.add(centre);
        });
  }
}

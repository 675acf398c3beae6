package fletcher.pde.internal.mesh;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.IntPredicate;
import org.jspecify.annotations.Nullable;

/**
 * Finds bodies that overlap, and parts that touch but share no nodes. Either looks like one domain
 * and is solved as two, with a boundary where none was meant.
 *
 * <p>Unless the mesh is folded, both show at its boundary. So each boundary facet gets two thin
 * copies, one just inside its cell and one just outside. Another cell that meets the inner copy is
 * an overlap, and any cell that meets the outer one a touch. One sweep of the cells through a tree
 * of the facets finds them all.
 */
final class Contacts {
  /** A copy is smaller than its facet by this fraction, which keeps it clear of the neighbours. */
  private static final double SHRINKAGE = 0.05;

  /** It lies this many facet sizes away: above the rounding of a file, and below any real gap. */
  private static final double OFFSET = 1e-4;

  /** Meshes of two curves that were meant as one stay this many facet sizes apart, or less. */
  private static final double SEAM = 2 * Rim.REACH;

  /** Bounds the work for each cell, since the boxes of very slender cells all meet. */
  private static final long PAIRS_PER_CELL = 2000;

  /** Consecutive cells lie close together, so this many are ruled out at once. */
  private static final int RUN = 32;

  private static final String REMEDY =
      " In Gmsh, join them with BooleanFragments, or with Coherence.";

  private final Triangulation mesh;
  private final int dimension;
  private final Facets facets;
  private final Rim rim;

  /** The corners of each facet's inner and outer copy. */
  private final double[] inner;

  private final double[] outer;

  /** For each facet and axis, the lower and the upper end of both copies. */
  private final double[] spans;

  private final double[] low;
  private final double[] high;
  private final Clipper clipper;
  private final BitSet covered = new BitSet();
  private long pairsLeft;
  private int cell;
  private int clippedCell = -1;
  private double @Nullable [] overlap;
  private double @Nullable [] touch;

  private Contacts(Triangulation mesh) {
    this.mesh = mesh;
    dimension = mesh.dimension();
    facets = mesh.boundary();
    rim = mesh.newRim();
    inner = new double[facets.count() * dimension * dimension];
    outer = new double[inner.length];
    spans = new double[2 * facets.count() * dimension];
    low = new double[dimension];
    high = new double[dimension];
    clipper = new Clipper(dimension);
    pairsLeft = PAIRS_PER_CELL * Math.max(mesh.cellCount(), PAIRS_PER_CELL);
  }

  /** Gives at most one notice of each kind, with a place in the coordinates of the mesh's file. */
  static void check(Triangulation mesh, int foldedNode, Plane plane, Consumer<String> notices) {
    var contacts = new Contacts(mesh);
    contacts.sweep();
    Optional.ofNullable(contacts.overlap)
        .or(
            () ->
                Optional.of(foldedNode)
                    .filter(node -> node != Survey.NONE)
                    .map(contacts.rim::position))
        .map(point -> Points.describe(plane.place(point)))
        .ifPresent(
            place ->
                notices.accept(
                    "Cells overlap near "
                        + place
                        + (contacts.overlap == null
                            ? ": the mesh folds over itself. In Gmsh, mesh it finer there, and"
                                + " check that no curve crosses another."
                            : ": two bodies cover that place and share no nodes, so each is"
                                + " solved by itself."
                                + REMEDY)));
    if (contacts.overlap == null) {
      Optional.ofNullable(contacts.touch)
          .or(contacts::doubledNode)
          .map(point -> Points.describe(plane.place(point)))
          .ifPresent(
              place ->
                  notices.accept(
                      "Parts touch near "
                          + place
                          + " but share no nodes there, so they are not joined: a boundary runs between them."
                          + REMEDY));
    }
    if (contacts.pairsLeft < 0) {
      notices.accept("The cells are too slender for a full check that all parts are joined.");
    }
  }

  private void sweep() {
    for (int facet = 0; facet < facets.count(); facet++) {
      copy(facet);
      span(facet);
    }
    int count = (int) mesh.cellCount();
    for (int first = 0; first < count && overlap == null && pairsLeft >= 0; first += RUN) {
      int end = Math.min(count, first + RUN);
      if (search(first, end, facet -> true)) {
        for (cell = first; cell < end && overlap == null; cell++) {
          search(cell, cell + 1, this::endsTheSweep);
        }
      }
    }
  }

  /** Offers the facets near the bounding box of a range of cells. */
  private boolean search(int first, int end, IntPredicate visitor) {
    double[] coordinates = mesh.coordinates();
    int[] nodes = mesh.corners();
    double extent = 0;
    for (int axis = 0; axis < dimension; axis++) {
      double least = Double.POSITIVE_INFINITY;
      double most = Double.NEGATIVE_INFINITY;
      for (int i = first * (dimension + 1); i < end * (dimension + 1); i++) {
        double x = coordinates[nodes[i] * dimension + axis];
        least = x < least ? x : least;
        most = x > most ? x : most;
      }
      low[axis] = least;
      high[axis] = most;
      extent = Math.max(extent, most - least);
    }
    return rim.tree().search(low, high, OFFSET * extent, visitor);
  }

  /** Moves a facet's corners towards its centre, then towards its cell's last corner or away. */
  private void copy(int facet) {
    double[] centre = centre(facet);
    double[] inward = inward(facet);
    double nearest = Vectors.norm(inward);
    for (int k = 0; dimension > 1 && k < dimension; k++) {
      nearest = Math.min(nearest, Vectors.distance(rim.position(rim.node(facet, k)), centre));
    }
    double offset = OFFSET * nearest / Vectors.norm(inward);
    for (int k = 0; k < dimension; k++) {
      double[] corner = rim.position(rim.node(facet, k));
      for (int axis = 0; axis < dimension; axis++) {
        double shrunk = corner[axis] + SHRINKAGE * (centre[axis] - corner[axis]);
        inner[(facet * dimension + k) * dimension + axis] = shrunk + offset * inward[axis];
        outer[(facet * dimension + k) * dimension + axis] = shrunk - offset * inward[axis];
      }
    }
  }

  private double[] centre(int facet) {
    var centre = new double[dimension];
    for (int k = 0; k < dimension; k++) {
      centre = Vectors.step(centre, 1.0 / dimension, rim.position(rim.node(facet, k)));
    }
    return centre;
  }

  private double[] inward(int facet) {
    int apex = mesh.corner(facets.cell(facet), facets.opposite(facet));
    return Vectors.minus(rim.position(apex), centre(facet));
  }

  private boolean endsTheSweep(int facet) {
    pairsLeft--;
    if (facets.cell(facet) == cell || covered.get(facet) || !mayMeet(facet)) {
      return false;
    }
    if (clippedCell != cell) {
      clipper.moveTo(mesh.coordinates(), mesh.corners(), cell);
      clippedCell = cell;
    }
    int first = facet * dimension * dimension;
    if (clipper.meets(inner, first)) {
      covered.set(facet);
      if (isSeam(facet)) {
        touch = touch == null ? clipper.commonPoint() : touch;
      } else {
        overlap = clipper.commonPoint();
      }
    } else if (touch == null && clipper.meets(outer, first)) {
      touch = clipper.commonPoint();
    }
    return overlap != null;
  }

  private void span(int facet) {
    for (int axis = 0; axis < dimension; axis++) {
      double least = Double.POSITIVE_INFINITY;
      double most = Double.NEGATIVE_INFINITY;
      for (int k = 0; k < dimension; k++) {
        int i = (facet * dimension + k) * dimension + axis;
        least = Math.min(least, Math.min(inner[i], outer[i]));
        most = Math.max(most, Math.max(inner[i], outer[i]));
      }
      spans[2 * (facet * dimension + axis)] = least;
      spans[2 * (facet * dimension + axis) + 1] = most;
    }
  }

  private boolean mayMeet(int facet) {
    boolean apart = false;
    for (int axis = 0, i = 2 * facet * dimension; axis < dimension; axis++, i += 2) {
      apart |= spans[i + 1] < low[axis] || spans[i] > high[axis];
    }
    return !apart;
  }

  /** Two meshes of one curved interface cut slivers out of each other, but were meant to touch. */
  private boolean isSeam(int facet) {
    double[] normal = normal(facet);
    double[] centre = centre(facet);
    // The far side of a thin body faces this way too, but is a whole cell away.
    double halfHeight = Vectors.dot(normal, inward(facet)) / 2;
    return rim.nearest(centre, SEAM, other -> Vectors.dot(normal, normal(other)) < -0.5)
        .filter(point -> Vectors.distance(point, centre) < halfHeight)
        .isPresent();
  }

  /** Returns the unit normal that points into the facet's cell. */
  private double[] normal(int facet) {
    double[] normal = inward(facet);
    if (dimension > 1) {
      double[] first = rim.position(rim.node(facet, 0));
      double[] edge = Vectors.minus(rim.position(rim.node(facet, 1)), first);
      double[] across =
          dimension == 2
              ? new double[] {-edge[1], edge[0]}
              : Vectors.cross(edge, Vectors.minus(rim.position(rim.node(facet, 2)), first));
      normal = Vectors.step(new double[dimension], Vectors.dot(across, normal), across);
    }
    return Vectors.unit(normal);
  }

  /** Parts that meet only in a point or along an edge show by two nodes at one place. */
  private Optional<double[]> doubledNode() {
    var seen = new BitSet();
    var places = new HashSet<List<Double>>();
    for (int i = 0; i < facets.count() * dimension; i++) {
      int node = rim.node(i / dimension, i % dimension);
      if (!seen.get(node)) {
        seen.set(node);
        double[] position = rim.position(node);
        var place = new ArrayList<Double>(dimension);
        for (double x : position) {
          // Adding zero turns −0 into 0.
          place.add(x + 0.0);
        }
        if (!places.add(place)) {
          return Optional.of(position);
        }
      }
    }
    return Optional.empty();
  }
}

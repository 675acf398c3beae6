package fletcher.pde;

import fletcher.krylov.space.Space;
import fletcher.pde.internal.io.gmsh.GmshReader;
import fletcher.pde.internal.mesh.Box;
import fletcher.pde.internal.mesh.Distribution;
import fletcher.pde.internal.mesh.Draft;
import fletcher.pde.internal.mesh.Geometry;
import fletcher.pde.internal.mesh.Loaded;
import fletcher.pde.internal.mesh.Plane;
import fletcher.pde.internal.mesh.Provenance;
import fletcher.pde.internal.mesh.Triangulation;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.Predicate;

/**
 * A domain cut into cells: intervals, triangles or tetrahedra. A <em>node</em> is a corner of a
 * cell, and a <em>facet</em> is an end point, an edge or a face of one. The <em>whole boundary</em>
 * is the facets that belong to one cell only. A <em>region</em> is a named set of cells and a
 * <em>boundary</em> a named set of facets; both may overlap.
 *
 * <p>A mesh is immutable. Under MPI it stands for the whole domain on every rank, and {@link
 * #read(Path, Space)} gives one of which each rank holds only its share. The built-in intervals,
 * rectangles and boxes store nothing per node, and number their nodes with x fastest.
 */
public final class Mesh {
  private final Geometry geometry;
  private final Provenance provenance;

  private Mesh(Geometry geometry, Provenance provenance) {
    this.geometry = geometry;
    this.provenance = provenance;
  }

  /** Returns an interval of equal cells, with the boundaries {@code left} and {@code right}. */
  public static Mesh interval(double xMin, double xMax, int cells) {
    return grid(new double[] {xMin}, new double[] {xMax}, cells);
  }

  /**
   * Returns a rectangle of {@code xCells} by {@code yCells} equal rectangles, each cut from lower
   * left to upper right into two triangles. Its boundaries are {@code left} and {@code right} at
   * the ends of x, and {@code bottom} and {@code top} at the ends of y.
   */
  public static Mesh rectangle(
      double xMin, double xMax, double yMin, double yMax, int xCells, int yCells) {
    return grid(new double[] {xMin, yMin}, new double[] {xMax, yMax}, xCells, yCells);
  }

  /**
   * Returns a box of equal bricks, each cut into the six tetrahedra around its main diagonal. Its
   * boundaries are those of a {@link #rectangle}, with {@code back} at {@code zMin} and {@code
   * front} at {@code zMax}.
   */
  public static Mesh box(
      double xMin,
      double xMax,
      double yMin,
      double yMax,
      double zMin,
      double zMax,
      int xCells,
      int yCells,
      int zCells) {
    return grid(
        new double[] {xMin, yMin, zMin}, new double[] {xMax, yMax, zMax}, xCells, yCells, zCells);
  }

  private static Mesh grid(double[] lower, double[] upper, int... cells) {
    return new Mesh(new Box(lower, upper, cells), Provenance.of(List.of()));
  }

  /**
   * Returns the mesh with the given nodes and cells. The nodes keep their order, except that those
   * in no cell are dropped. Under MPI each rank takes a range of them, so neighbours should have
   * close numbers.
   *
   * @param nodes the 1, 2 or 3 coordinates of each node
   * @param cells the 2, 3 or 4 corners of each cell in any order, as indices into {@code nodes}
   * @throws IllegalArgumentException naming the node or cell at fault, such as one of zero size
   */
  public static Mesh of(double[][] nodes, int[][] cells) {
    var notices = new ArrayList<String>();
    Triangulation geometry = Draft.of(nodes, cells).build(false, Plane.STANDARD, notices::add);
    if (geometry.nodeCount() < nodes.length) {
      notices.add("Nodes in no cell were left out: " + (nodes.length - geometry.nodeCount()) + ".");
    }
    return new Mesh(geometry, Provenance.of(notices));
  }

  /**
   * Reads a solid, or a flat mesh in any plane, from a Gmsh file of format 2.2 or 4.1, text or
   * binary. Physical groups become regions and boundaries; a group without a name is called by its
   * number. The nodes are renumbered so that neighbours lie close in memory.
   *
   * <p>Cells that are no simplices are split, and those of higher order are read by their corners.
   * A flat mesh gets two coordinates within its plane. The {@linkplain #notices notices} tell of
   * each, and of bodies that overlap or that touch without sharing nodes.
   *
   * @throws IOException naming the file, the line or byte, and the cause
   */
  public static Mesh read(Path file) throws IOException {
    Loaded<Triangulation> loaded = GmshReader.read(file);
    return new Mesh(loaded.mesh(), loaded.provenance());
  }

  /**
   * Reads a Gmsh file like {@link #read(Path)} for a model on this space, so that each rank holds
   * only its share of the mesh and the cells around it. Rank 0 alone reads the file. Collective.
   *
   * <p>On several ranks {@link #refined} and {@link Model#fit} are then collective too. The file
   * must stay as it is for {@link #refined}, and for {@link #coordinate} and {@link #corners}
   * outside the rank's share: these read it again, and hold the whole mesh while the heap has room
   * for it.
   *
   * @throws IOException on every rank, naming the file, the line or byte, and the cause
   * @throws IllegalArgumentException on every rank, if there are more ranks than nodes
   */
  public static Mesh read(Path file, Space space) throws IOException {
    if (space.communicator().size() == 1) {
      return read(file);
    }
    Loaded<Geometry> loaded = Distribution.read(() -> GmshReader.read(file), space.communicator());
    return new Mesh(loaded.mesh(), loaded.provenance());
  }

  /** Returns the mesh with every edge halved, and the same regions and boundaries. */
  public Mesh refined() {
    return new Mesh(geometry.refined(), provenance);
  }

  /**
   * Returns a copy with one more region.
   *
   * @param test given the coordinates of a cell's centre, says whether the cell belongs; it may be
   *     called later and must always answer the same
   */
  public Mesh withRegion(String name, Predicate<double[]> test) {
    Objects.requireNonNull(name, "name");
    return new Mesh(geometry.withRegion(name, Objects.requireNonNull(test, "test")), provenance);
  }

  /**
   * Returns a copy in which a part of the whole boundary has a name.
   *
   * @param test given the coordinates of a facet's centre, says whether the facet belongs; it may
   *     be called later and must always answer the same
   */
  public Mesh withBoundary(String name, Predicate<double[]> test) {
    Objects.requireNonNull(name, "name");
    return new Mesh(geometry.withBoundary(name, Objects.requireNonNull(test, "test")), provenance);
  }

  /** Returns 1, 2 or 3. */
  public int dimension() {
    return geometry.dimension();
  }

  /** Returns the number of nodes. */
  public int nodeCount() {
    return geometry.nodeCount();
  }

  /** Returns the number of intervals, triangles or tetrahedra. */
  public long cellCount() {
    return geometry.cellCount();
  }

  /** Returns a node's coordinate along axis 0 (x), 1 (y) or 2 (z). */
  public double coordinate(int node, int axis) {
    requireBelow("node", node, nodeCount());
    requireBelow("axis", axis, dimension());
    return geometry.coordinate(node, axis);
  }

  /** Returns the nodes at the corners of a cell, in either orientation. */
  public int[] corners(long cell) {
    requireBelow("cell", cell, cellCount());
    var nodes = new int[dimension() + 1];
    for (int k = 0; k < nodes.length; k++) {
      nodes[k] = geometry.corner(cell, k);
    }
    return nodes;
  }

  /** Returns the names of the regions. */
  public List<String> regionNames() {
    return geometry.regionNames();
  }

  /** Returns the names of the boundaries. */
  public List<String> boundaryNames() {
    return geometry.boundaryNames();
  }

  /** Returns one sentence for each thing that was left out, simplified or looks unintended. */
  public List<String> notices() {
    return provenance.notices();
  }

  Provenance provenance() {
    return provenance;
  }

  Geometry geometry() {
    return geometry;
  }

  @Override
  public String toString() {
    return dimension() + "D mesh of " + nodeCount() + " nodes and " + cellCount() + " cells";
  }

  private static void requireBelow(String name, long index, long count) {
    if (index < 0 || index >= count) {
      throw new IllegalArgumentException(
          name + " must be from 0 to " + (count - 1) + ", not " + index);
    }
  }
}

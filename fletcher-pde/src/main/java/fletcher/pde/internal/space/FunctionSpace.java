package fletcher.pde.internal.space;

import fletcher.pde.internal.element.Basis;
import fletcher.pde.internal.element.LinearBasis;
import fletcher.pde.internal.halo.Shares;
import fletcher.pde.internal.matrix.NodeMap;
import fletcher.pde.internal.mesh.Facets;
import fletcher.pde.internal.mesh.LocalMesh;
import java.util.Arrays;
import java.util.BitSet;

/**
 * The scalar functions of one basis on one rank's share of a mesh. A vector field has one such
 * function for each axis.
 *
 * <p>A function is an array with a value at each local node. The ranks' owned nodes, one rank after
 * another, are in an order that does not depend on their number. The nodes of P1 are the mesh's
 * own, and those of P0 are its cells.
 */
public final class FunctionSpace {
  private final Basis basis;
  private final NodeMap nodes;
  private final int[] places;

  private FunctionSpace(Basis basis, NodeMap nodes) {
    this.basis = basis;
    this.nodes = nodes;
    places = basis.places(nodes.mesh().dimension() + 1);
  }

  /** Numbers a basis's nodes on a mesh, without communication. */
  public static FunctionSpace of(LocalMesh mesh, Basis basis) {
    return new FunctionSpace(
        basis, basis == LinearBasis.P1 ? NodeMap.vertices(mesh) : new DofMap(mesh, basis));
  }

  public Basis basis() {
    return basis;
  }

  public LocalMesh mesh() {
    return nodes.mesh();
  }

  public NodeMap nodeMap() {
    return nodes;
  }

  /** Returns the number of owned nodes and ghosts. */
  public int nodeCount() {
    return nodes.nodeCount();
  }

  public int firstOwned() {
    return nodes.firstOwned();
  }

  public int ownedCount() {
    return nodes.ownedCount();
  }

  public boolean owns(int node) {
    return node >= firstOwned() && node < firstOwned() + ownedCount();
  }

  /** Returns the global numbers of each rank's nodes. Collective. */
  public Shares shares() {
    return Shares.of(mesh().communicator(), ownedCount());
  }

  public double coordinate(int node, int axis) {
    return nodes.coordinate(node, axis);
  }

  public int nodesPerCell() {
    return places.length;
  }

  /** Returns node k of a cell, in the order of the basis's places. */
  public int node(int cell, int k) {
    return nodes instanceof DofMap map ? map.node(cell, k) : mesh().corner(cell, k);
  }

  /** Returns the node at one of the basis's places in a cell. */
  public int nodeAt(int cell, int place) {
    int k = 0;
    while (places[k] != place) {
      k++;
    }
    return node(cell, k);
  }

  /** Returns the basis function of a cell's node k at barycentric coordinates. */
  public double weight(int k, double[] lambda) {
    return basis.value(places[k], lambda);
  }

  /** Returns a function's value at barycentric coordinates in a cell. */
  public double valueAt(double[] values, int cell, double[] lambda) {
    double sum = 0;
    for (int k = 0; k < places.length; k++) {
      double weight = weight(k, lambda);
      // A node without weight is not read: it may be infinite, like an absent bound.
      sum += weight == 0 ? 0 : weight * values[node(cell, k)];
    }
    return sum;
  }

  /** Returns a copy of a function's values at the owned nodes. */
  public double[] owned(double[] values) {
    return Arrays.copyOfRange(values, firstOwned(), firstOwned() + ownedCount());
  }

  /**
   * Returns the function that equals another one on this mesh at this space's nodes. Where the
   * other one jumps, it takes the mean over the cells that meet there. Collective.
   */
  public double[] resample(FunctionSpace from, double[] values) {
    if (from.basis.equals(basis)) {
      return values;
    }
    var result = new double[nodeCount()];
    var cells = new int[result.length];
    for (int k = 0; k < places.length; k++) {
      double[] lambda = Basis.position(places[k], mesh().dimension() + 1);
      for (int cell = 0; cell < mesh().cellCount(); cell++) {
        int node = node(cell, k);
        if (cells[node] == 0 || !from.basis.isContinuous()) {
          result[node] += from.valueAt(values, cell, lambda);
          cells[node]++;
        }
      }
    }
    Arrays.setAll(result, node -> result[node] / cells[node]);
    nodes.halo().update(result);
    return result;
  }

  /** Returns the nodes on the facets, with the ghosts that other ranks find. Collective. */
  public BitSet nodesOf(Facets facets) {
    var found = new BitSet(nodeCount());
    for (int facet = 0; facet < facets.count(); facet++) {
      for (int k = 0; k < places.length; k++) {
        if ((places[k] & (1 << facets.opposite(facet))) == 0) {
          found.set(node(facets.cell(facet), k));
        }
      }
    }
    nodes.halo().update(found);
    return found;
  }

  /** Returns the nodes of the cells, with the ghosts that other ranks find. Collective. */
  public BitSet nodesOf(BitSet cells) {
    var found = new BitSet(nodeCount());
    for (int cell = cells.nextSetBit(0); cell >= 0; cell = cells.nextSetBit(cell + 1)) {
      for (int k = 0; k < places.length; k++) {
        found.set(node(cell, k));
      }
    }
    nodes.halo().update(found);
    return found;
  }

  /**
   * Returns the one node that is nearest to a point, among those of the cell that holds it.
   * Collective.
   *
   * @throws IllegalArgumentException if the point is outside the mesh
   */
  public BitSet nodeNear(double[] point) {
    var lambda = new double[mesh().dimension() + 1];
    int cell = locate(point, lambda);
    var found = new BitSet();
    if (cell >= 0) {
      int best = 0;
      for (int k = 1; k < places.length; k++) {
        best = distance(node(cell, k), point) < distance(node(cell, best), point) ? k : best;
      }
      found.set(node(cell, best));
    }
    nodes.halo().update(found);
    return found;
  }

  /**
   * Returns the local cell that holds a point, or -1 if only other ranks have it. Collective.
   *
   * @param lambda receives the point's barycentric coordinates
   * @throws IllegalArgumentException if the point is outside the mesh
   */
  public int locate(double[] point, double[] lambda) {
    if (point.length != mesh().dimension()) {
      throw new IllegalArgumentException(
          "point has %s coordinates, but the mesh has dimension %s"
              .formatted(point.length, mesh().dimension()));
    }
    long cell = mesh().geometry().locate(point, lambda);
    if (cell < 0) {
      throw new IllegalArgumentException(
          "the point " + Arrays.toString(point) + " is outside the mesh");
    }
    return mesh().localCell(cell);
  }

  private double distance(int node, double[] point) {
    double distance = 0;
    for (int axis = 0; axis < point.length; axis++) {
      distance = Math.hypot(distance, coordinate(node, axis) - point[axis]);
    }
    return distance;
  }
}

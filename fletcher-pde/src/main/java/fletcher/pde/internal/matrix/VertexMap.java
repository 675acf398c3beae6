package fletcher.pde.internal.matrix;

import fletcher.pde.internal.halo.Halo;
import fletcher.pde.internal.mesh.LocalMesh;

/** The nodes of linear elements. */
record VertexMap(LocalMesh mesh) implements NodeMap {
  @Override
  public int degree() {
    return 1;
  }

  @Override
  public int nodeCount() {
    return mesh.nodeCount();
  }

  @Override
  public int firstOwned() {
    return mesh.firstOwned();
  }

  @Override
  public int ownedCount() {
    return mesh.ownedCount();
  }

  @Override
  public Halo halo() {
    return mesh.halo();
  }

  @Override
  public double coordinate(int node, int axis) {
    return mesh.coordinate(node, axis);
  }

  @Override
  public int nodesPerCell() {
    return mesh.dimension() + 1;
  }

  @Override
  public void cellNodes(int firstCell, int count, int[] nodes) {
    mesh.corners(firstCell, count, nodes);
  }
}

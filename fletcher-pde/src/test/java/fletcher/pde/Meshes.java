package fletcher.pde;

import fletcher.pde.internal.mesh.Geometry;

/** Lets the tests of other packages look inside a mesh. */
public final class Meshes {
  private Meshes() {}

  public static Geometry geometryOf(Mesh mesh) {
    return mesh.geometry();
  }
}

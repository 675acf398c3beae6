package fletcher.pde.testing;

import static fletcher.pde.Meshes.geometryOf;

import fletcher.krylov.space.Space;
import fletcher.pde.Mesh;
import fletcher.pde.internal.mesh.Facets;
import fletcher.pde.internal.mesh.LocalMesh;
import java.util.stream.IntStream;

/** Lengths, areas and volumes by Gram-Schmidt, which the mesh code does not use. */
public final class Measures {
  private Measures() {}

  public static LocalMesh local(Mesh mesh, Space space) {
    return geometryOf(mesh).local(space.communicator());
  }

  public static LocalMesh whole(Mesh mesh) {
    return local(mesh, Space.ofThreads(1));
  }

  public static double ofCell(LocalMesh mesh, int cell) {
    return of(
        mesh, IntStream.rangeClosed(0, mesh.dimension()).map(k -> mesh.corner(cell, k)).toArray());
  }

  /** Sums over the owned cells among those given. */
  public static double ofCells(LocalMesh mesh, IntStream cells) {
    return cells.filter(c -> c >= mesh.firstOwnedCell()).mapToDouble(c -> ofCell(mesh, c)).sum();
  }

  public static double ofDomain(LocalMesh mesh) {
    return ofCells(mesh, IntStream.range(0, mesh.cellCount()));
  }

  public static double ofRegion(LocalMesh mesh, String name) {
    return ofCells(mesh, mesh.region(name).stream());
  }

  /** Sums over the owned facets among those given. */
  public static double ofFacets(LocalMesh mesh, Facets facets) {
    double sum = 0;
    for (int f = 0; f < facets.count(); f++) {
      var nodes = new int[mesh.dimension()];
      for (int k = 0; k < nodes.length; k++) {
        nodes[k] = mesh.corner(facets.cell(f), facets.cellCorner(f, k));
      }
      sum += facets.cell(f) >= mesh.firstOwnedCell() ? of(mesh, nodes) : 0;
    }
    return sum;
  }

  public static double ofBoundary(LocalMesh mesh, String name) {
    return ofFacets(mesh, mesh.boundary(name));
  }

  private static double of(LocalMesh mesh, int[] nodes) {
    var edges = new double[nodes.length][mesh.dimension()];
    double measure = 1;
    for (int k = 1; k < nodes.length; k++) {
      double[] edge = edges[k];
      for (int axis = 0; axis < edge.length; axis++) {
        edge[axis] = mesh.coordinate(nodes[k], axis) - mesh.coordinate(nodes[0], axis);
      }
      for (int j = 1; j < k; j++) {
        double along = dot(edge, edges[j]) / dot(edges[j], edges[j]);
        for (int axis = 0; axis < edge.length; axis++) {
          edge[axis] -= along * edges[j][axis];
        }
      }
      measure *= Math.sqrt(dot(edge, edge)) / k;
    }
    return measure;
  }

  private static double dot(double[] a, double[] b) {
    return IntStream.range(0, a.length).mapToDouble(i -> a[i] * b[i]).sum();
  }
}

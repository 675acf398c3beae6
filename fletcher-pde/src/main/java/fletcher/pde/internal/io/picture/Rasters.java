package fletcher.pde.internal.io.picture;

import fletcher.pde.internal.form.Support;
import fletcher.pde.internal.mesh.Facets;
import fletcher.pde.internal.mesh.LocalMesh;
import fletcher.pde.internal.mesh.Plane;
import fletcher.pde.internal.space.DiscreteField;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;

/** Chooses the views of each field, so that it is drawn where it lives. */
public final class Rasters {
  private Rasters() {}

  /** Samples at least one field, all on one mesh. Collective. */
  public static List<Raster> of(List<DiscreteField> fields, Plane plane) {
    LocalMesh mesh = fields.get(0).space().mesh();
    View whole = Slice.of(mesh, plane);
    var rasters = new ArrayList<Raster>();
    for (DiscreteField field : fields) {
      if (field.support().isBoundary()) {
        rasters.addAll(onFacets(field, mesh, whole));
      } else {
        rasters.add(inCells(field, mesh, whole));
      }
    }
    return rasters;
  }

  private static List<Raster> onFacets(DiscreteField field, LocalMesh mesh, View whole) {
    Facets facets =
        field.support().names().stream()
            .map(mesh::boundary)
            .reduce(Facets::union)
            .orElseGet(mesh::boundary);
    List<View> views =
        mesh.dimension() == 3
            ? Skin.of(mesh, facets)
            : List.of(whole.showing(Outline.of(mesh, facets, whole.frame())));
    BitSet nodes = field.space().nodesOf(facets);
    return views.stream().map(view -> new Raster(field, view, nodes)).toList();
  }

  /** In 3D the colours span the slice only, so no nodes join the range. */
  private static Raster inCells(DiscreteField field, LocalMesh mesh, View whole) {
    Support support = field.support();
    boolean solid = mesh.dimension() == 3;
    if (support.isDomain()) {
      var nodes = new BitSet();
      nodes.set(0, solid ? 0 : field.space().nodeCount());
      return new Raster(field, whole, nodes);
    }
    var cells = new BitSet();
    support.names().forEach(name -> cells.or(mesh.region(name)));
    View view = solid ? Slice.through(mesh, cells) : whole;
    BitSet nodes = solid ? new BitSet() : field.space().nodesOf(cells);
    return new Raster(field, view.showing(view.spots().within(cells)), nodes);
  }
}

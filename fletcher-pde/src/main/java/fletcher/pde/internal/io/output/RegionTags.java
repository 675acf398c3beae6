package fletcher.pde.internal.io.output;

import fletcher.krylov.space.Space;
import fletcher.pde.internal.mesh.Geometry;
import fletcher.pde.internal.mesh.LocalMesh;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Comparator;
import java.util.List;
import java.util.Map;

/** A number for each region of a mesh, and for each cell that of the smallest region it is in. */
final class RegionTags {
  record Region(String name, int tag, BitSet cells) {}

  private final List<Region> regions = new ArrayList<>();

  /** Keeps the numbers that the mesh's file gave, and counts on from them. */
  RegionTags(Geometry mesh, Map<String, Integer> given) {
    if (mesh.regionNames().isEmpty()) {
      return;
    }
    LocalMesh whole = mesh.local(Space.ofThreads(1).communicator());
    int last = given.values().stream().max(Integer::compare).orElse(0);
    for (String name : mesh.regionNames()) {
      Integer tag = given.get(name);
      regions.add(new Region(name, tag != null ? tag : ++last, whole.region(name)));
    }
  }

  List<Region> regions() {
    return regions;
  }

  /** Returns whether some cell is in two regions, so that one tag for each cell loses something. */
  boolean overlap() {
    var union = new BitSet();
    regions.forEach(region -> union.or(region.cells()));
    return union.cardinality() < regions.stream().mapToLong(r -> r.cells().cardinality()).sum();
  }

  /** Returns each cell's tag, or 0 for a cell in no region. */
  int[] ofCells(int cellCount) {
    var tags = new int[cellCount];
    regions.stream()
        .sorted(Comparator.comparingInt(region -> -region.cells().cardinality()))
        .forEach(region -> region.cells().stream().forEach(cell -> tags[cell] = region.tag()));
    return tags;
  }
}

package fletcher.pde.internal.io.output;

import fletcher.pde.internal.mesh.LocalMesh;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/** A number for each region of a mesh, and for each cell that of the smallest region it is in. */
final class RegionTags {
  /** A region with this rank's own cells of it, counted from the first owned cell. */
  record Region(String name, int tag, BitSet cells) {}

  private final List<Region> regions = new ArrayList<>();
  private final int cellCount;

  /** The number of cells in each region, and last the number of cells that are counted again. */
  private final double[] sizes;

  /** Keeps the numbers that the mesh's file gave, and counts on from them. Collective. */
  RegionTags(LocalMesh mesh, Map<String, Integer> given) {
    cellCount = mesh.cellCount() - mesh.firstOwnedCell();
    List<String> names = mesh.geometry().regionNames();
    sizes = new double[names.size() + 1];
    var union = new BitSet();
    int last = given.values().stream().max(Integer::compare).orElse(0);
    for (String name : names) {
      Integer tag = given.get(name);
      BitSet cells = mesh.region(name).get(mesh.firstOwnedCell(), mesh.cellCount());
      sizes[regions.size()] = cells.cardinality();
      sizes[names.size()] += cells.cardinality();
      union.or(cells);
      regions.add(new Region(name, tag != null ? tag : ++last, cells));
    }
    sizes[names.size()] -= union.cardinality();
    mesh.communicator().sum(sizes, sizes.length);
  }

  List<Region> regions() {
    return regions;
  }

  /** Returns the regions that need arrays of their own, since some cell is in two. */
  List<Region> spelledOut() {
    return sizes[regions.size()] > 0 ? regions : List.of();
  }

  /** Returns the array of the cells' tags, with 0 for no region, and those spelled out. */
  List<Funnel.Part> arrays() {
    if (regions.isEmpty()) {
      return List.of();
    }
    var tags = new int[cellCount];
    IntStream.range(0, regions.size())
        .boxed()
        .sorted(Comparator.comparingDouble(i -> -sizes[i]))
        .map(regions::get)
        .forEach(region -> region.cells().stream().forEach(cell -> tags[cell] = region.tag()));
    var arrays = new ArrayList<Funnel.Part>();
    arrays.add(new Funnel.Part(cellCount, 1, (cell, out, at) -> out[at] = tags[cell]));
    for (Region region : spelledOut()) {
      BitSet cells = region.cells();
      arrays.add(
          new Funnel.Part(cellCount, 1, (cell, out, at) -> out[at] = cells.get(cell) ? 1 : 0));
    }
    return arrays;
  }
}

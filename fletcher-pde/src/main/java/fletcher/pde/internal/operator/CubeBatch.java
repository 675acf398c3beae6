package fletcher.pde.internal.operator;

import fletcher.pde.internal.element.LinearBasis;
import fletcher.pde.internal.form.Program;
import fletcher.pde.internal.matrix.Block;
import fletcher.pde.internal.mesh.Box;
import fletcher.pde.internal.mesh.Slab;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;

/**
 * Cubes of a box in one or more <em>runs</em> of equal length, each within a mesh line along x. The
 * vertices at one corner of a run are consecutive, so P1 addresses nothing indirectly.
 */
final class CubeBatch extends Batch {
  private final Slab slab;
  private final double[] abscissas;
  private final int[] cornerOffsets;
  private final int firstCube;
  private final int length;

  /** The lowest node of each run. */
  private final int[] starts;

  private CubeBatch(
      Slab slab, double[] abscissas, int[] cornerOffsets, int firstCube, int runs, int length) {
    this.slab = slab;
    this.abscissas = abscissas;
    this.cornerOffsets = cornerOffsets;
    this.firstCube = firstCube;
    this.length = length;
    starts = new int[runs];
    for (int run = 0; run < runs; run++) {
      starts[run] = slab.corner((firstCube + run * length) * slab.geometry().shapeCount(), 0);
    }
  }

  /** Cuts a slab's cubes into batches: long lines into pieces, and short ones several at a time. */
  static List<Batch> of(Slab slab) {
    Box box = slab.geometry();
    int[] offsets = new int[1 << box.dimension()];
    for (int corner = 0; corner < offsets.length; corner++) {
      for (int axis = 0; axis < box.dimension(); axis++) {
        offsets[corner] += ((corner >> axis) & 1) * box.stride(axis);
      }
    }
    var abscissas = new double[box.dimension() == 1 ? slab.nodeCount() : box.nodes(0)];
    for (int i = 0; i < abscissas.length; i++) {
      abscissas[i] = box.position(0, box.dimension() == 1 ? slab.globalNode(i) : i);
    }
    int cubes = slab.cellCount() / box.shapeCount();
    int firstOwned = slab.firstOwnedCell() / box.shapeCount();
    int line = abscissas.length - 1;
    List<Batch> batches = new ArrayList<>();
    for (int cube = 0; cube < cubes; ) {
      int left = (cube < firstOwned ? firstOwned : cubes) - cube;
      int rest = Math.min(left, line - cube % line);
      int length = rest / ((rest + Program.WIDTH - 1) / Program.WIDTH);
      int runs = length == line ? Math.min(left, Program.WIDTH) / line : 1;
      batches.add(new CubeBatch(slab, abscissas, offsets, cube, runs, length));
      cube += runs * length;
    }
    return batches;
  }

  @Override
  int count() {
    return starts.length * length;
  }

  @Override
  boolean isOwned() {
    return firstCube * slab.geometry().shapeCount() >= slab.firstOwnedCell();
  }

  @Override
  int lowestVertex() {
    return starts[0];
  }

  @Override
  int highestVertex() {
    return starts[starts.length - 1] + length - 1 + cornerOffsets[cornerOffsets.length - 1];
  }

  @Override
  int[] findNodes(Site site) {
    Box box = slab.geometry();
    int shape = 0;
    while (Integer.bitCount(placeIn(shape, site)) < Integer.bitCount(site.place())) {
      shape++;
    }
    int place = placeIn(shape, site);
    var nodes = new int[count()];
    for (int i = 0; i < nodes.length; i++) {
      nodes[i] = site.space().nodeAt((firstCube + i) * box.shapeCount() + shape, place);
    }
    return nodes;
  }

  /** Returns the corners of one of a cube's cells that belong to a site. */
  private int placeIn(int shape, Site site) {
    int place = site.place() & 1;
    int corner = 0;
    for (int k = 0; k < slab.dimension(); k++) {
      corner |= 1 << slab.geometry().step(shape, k);
      place |= ((site.place() >> corner) & 1) << (k + 1);
    }
    return place;
  }

  private static boolean hasRuns(Site site) {
    return site.space().basis() == LinearBasis.P1;
  }

  private int offset(Site site) {
    return cornerOffsets[Integer.numberOfTrailingZeros(site.place())];
  }

  @Override
  void gather(Site site, double[] nodal, double[] out) {
    if (!hasRuns(site)) {
      super.gather(site, nodal, out);
      return;
    }
    for (int run = 0; run < starts.length; run++) {
      System.arraycopy(nodal, starts[run] + offset(site), out, run * length, length);
    }
  }

  @Override
  void position(int corner, int axis, double[] out) {
    for (int run = 0; run < starts.length; run++) {
      int node = starts[run] + cornerOffsets[corner];
      if (axis == 0) {
        System.arraycopy(abscissas, node % abscissas.length, out, run * length, length);
      } else {
        Arrays.fill(out, run * length, (run + 1) * length, slab.coordinate(node, axis));
      }
    }
  }

  @Override
  void membership(int cell, BitSet cells, double[] out) {
    int shapes = slab.geometry().shapeCount();
    for (int i = 0; i < count(); i++) {
      out[i] = cells.get((firstCube + i) * shapes + cell) ? 1 : 0;
    }
  }

  @Override
  void scatter(Site site, double[] values, double[] nodal) {
    if (!hasRuns(site)) {
      super.scatter(site, values, nodal);
      return;
    }
    for (int run = 0; run < starts.length; run++) {
      add(values, run * length, nodal, starts[run] + offset(site), length);
    }
  }

  @Override
  void scatter(Site row, Site column, double[] values, Block block, double[] scratch) {
    if (!hasRuns(row) || !hasRuns(column)) {
      super.scatter(row, column, values, block, scratch);
      return;
    }
    for (int run = 0; run < starts.length; run++) {
      if (run > 0) {
        System.arraycopy(values, run * length, scratch, 0, length);
      }
      block.addRun(
          starts[run] + offset(row),
          starts[run] + offset(column),
          length,
          run > 0 ? scratch : values);
    }
  }

  private static void add(double[] values, int from, double[] target, int to, int count) {
    for (int i = 0; i < count; i++) {
      target[to + i] += values[from + i];
    }
  }
}

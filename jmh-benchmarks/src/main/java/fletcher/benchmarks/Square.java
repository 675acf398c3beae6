package fletcher.benchmarks;

import fletcher.krylov.space.Space;
import fletcher.pde.internal.inverse.Inverse;
import fletcher.pde.internal.inverse.choice.Algebra;
import fletcher.pde.internal.inverse.choice.Preference;
import fletcher.pde.internal.inverse.multigrid.geometric.FinestPasses;
import fletcher.pde.internal.matrix.Block;
import fletcher.pde.internal.matrix.BlockSystem;
import fletcher.pde.internal.matrix.Layout;
import fletcher.pde.internal.mesh.Box;
import fletcher.pde.internal.mesh.Slab;
import java.util.BitSet;

/** The P1 matrix of −Δu + r(x) u on the interior nodes of the unit square. */
final class Square {
  /** Twice the stiffness matrix of a right triangle whose middle corner has the right angle. */
  private static final double[][] STIFFNESS = {{1, -1, 0}, {-1, 2, -1}, {0, -1, 1}};

  private final Space space;
  private final Algebra algebra;
  private final Block block;

  /** Takes the mean of r, which varies from cell to cell. */
  Square(Workload workload, double reaction) {
    int cells = workload.cells;
    space = Space.ofThreads(workload.threads);
    algebra = new Algebra(space);
    Box box = new Box(new double[] {0, 0}, new double[] {1, 1}, new int[] {cells, cells});
    Slab slab = box.local(space.communicator());
    BitSet interior = new BitSet();
    interior.set(0, slab.nodeCount());
    box.boundaryNames().forEach(side -> interior.andNot(slab.nodesOf(slab.boundary(side))));
    Layout layout = Layout.of(slab, interior);
    block = algebra.block(layout, layout, true);
    block.clear();
    for (int cell = 0; cell < slab.cellCount(); cell++) {
      double mass = reaction * (1 + Math.sin(cell) / 2) / (24.0 * cells * cells);
      for (int i = 0; i < 3; i++) {
        for (int j = 0; j < 3; j++) {
          double value = STIFFNESS[i][j] / 2 + (i == j ? 2 * mass : mass);
          block.add(slab.corner(cell, i), slab.corner(cell, j), value);
        }
      }
    }
    block.finish();
  }

  FinestPasses passes() {
    return new FinestPasses(space, block);
  }

  Block block() {
    return block;
  }

  Inverse inverse(Preference method) {
    Inverse inverse =
        algebra.inverse(BlockSystem.of(block), Inverse.Purpose.PRECONDITIONER, method);
    if (!inverse.update(null)) {
      throw new IllegalStateException(method + " does not suit the matrix");
    }
    return inverse;
  }
}

package fletcher.pde.testing;

import static fletcher.pde.Meshes.geometryOf;

import fletcher.krylov.space.Space;
import fletcher.pde.Mesh;
import fletcher.pde.internal.matrix.Block;
import fletcher.pde.internal.matrix.Layout;
import fletcher.pde.internal.matrix.csr.Pattern;
import fletcher.pde.internal.matrix.csr.SparseBlock;
import fletcher.pde.internal.mesh.LocalMesh;
import java.util.Arrays;
import java.util.BitSet;
import java.util.SplittableRandom;
import java.util.function.IntToDoubleFunction;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;

/** One rank's share of a unit square or cube with displaced nodes, and P1 matrices on it. */
public final class IrregularMesh {
  public final Space space;
  public final LocalMesh local;
  public final Layout interior;

  public IrregularMesh(Space space, Mesh mesh) {
    this.space = space;
    local = geometryOf(mesh).local(space.communicator());
    BitSet nodes = local.nodesOf(local.boundary());
    nodes.flip(0, local.nodeCount());
    interior = Layout.of(local, nodes);
  }

  /** Returns a unit box's mesh with each node moved by up to a fifth of a cell along each axis. */
  public static Mesh of(int dimension, int cells) {
    Mesh box =
        dimension == 2
            ? Mesh.rectangle(0, 1, 0, 1, cells, cells)
            : Mesh.box(0, 1, 0, 1, 0, 1, cells, cells, cells);
    var random = new SplittableRandom(cells);
    double[][] nodes = new double[box.nodeCount()][dimension];
    for (int node = 0; node < nodes.length; node++) {
      for (int axis = 0; axis < dimension; axis++) {
        double x = box.coordinate(node, axis);
        boolean onSide = x < 1e-9 || x > 1 - 1e-9;
        nodes[node][axis] = onSide ? x : x + random.nextDouble(-0.2, 0.2) / cells;
      }
    }
    int[][] corners = new int[(int) box.cellCount()][];
    Arrays.setAll(corners, box::corners);
    return Mesh.of(nodes, corners);
  }

  /** Returns −diffusion Δu + velocity ∂u/∂x + reaction u on the interior nodes. */
  public Block operator(double diffusion, double velocity, double reaction) {
    var block = new SparseBlock(new Pattern(space, interior, interior), velocity == 0);
    assemble(block, diffusion, velocity, reaction);
    return block;
  }

  public void assemble(Block block, double diffusion, double velocity, double reaction) {
    block.clear();
    forEachContribution(cell -> diffusion, velocity, reaction, block::add);
    block.finish();
  }

  /** Visits each cell's matrix, with local node numbers as row and column. */
  public void forEachContribution(
      IntToDoubleFunction diffusionOfCell,
      double velocity,
      double reaction,
      Block.EntryVisitor visitor) {
    int d = local.dimension();
    var basis = new DMatrixRMaj(d + 1, d + 1);
    for (int cell = 0; cell < local.cellCount(); cell++) {
      for (int k = 0; k <= d; k++) {
        for (int axis = 0; axis <= d; axis++) {
          basis.set(k, axis, axis == d ? 1 : local.coordinate(local.corner(cell, k), axis));
        }
      }
      double volume = Math.abs(CommonOps_DDRM.det(basis)) / (d == 2 ? 2 : 6);
      // Column k of the inverse holds the gradient of corner k's hat function.
      CommonOps_DDRM.invert(basis);
      for (int i = 0; i <= d; i++) {
        for (int j = 0; j <= d; j++) {
          double value = reaction * (i == j ? 2 : 1) / ((d + 1) * (d + 2));
          value += velocity * basis.get(0, j) / (d + 1);
          for (int axis = 0; axis < d; axis++) {
            value +=
                diffusionOfCell.applyAsDouble(cell) * (basis.get(axis, i) * basis.get(axis, j));
          }
          visitor.visit(local.corner(cell, i), local.corner(cell, j), volume * value);
        }
      }
    }
  }

  /** Returns random owned entries that do not depend on the number of ranks. */
  public static double[] random(Layout layout, long seed) {
    return Arrays.stream(layout.nodes(), 0, layout.size())
        .mapToLong(node -> seed << 32 | layout.mesh().globalNode(node))
        .mapToDouble(key -> new SplittableRandom(key).nextDouble(-1, 1))
        .toArray();
  }
}

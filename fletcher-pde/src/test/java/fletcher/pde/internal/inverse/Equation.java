package fletcher.pde.internal.inverse;

import fletcher.krylov.space.Space;
import fletcher.pde.internal.matrix.Block;
import fletcher.pde.internal.matrix.Layout;
import fletcher.pde.internal.matrix.stencil.StencilBlock;
import fletcher.pde.internal.mesh.Box;
import fletcher.pde.internal.mesh.Slab;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.ToDoubleFunction;

/**
 * The operator −div(diffusion grad u) + velocity·grad u + reaction u on a box, with P1 elements and
 * coefficients taken at the centres of cells.
 */
public record Equation(
    Box box,
    List<String> fixedSides,
    ToDoubleFunction<double[]> diffusion,
    double[] velocity,
    ToDoubleFunction<double[]> reaction) {

  /** Returns the Laplacian on (−1, 1)ᵈ, fixed on all sides. */
  public static Equation laplacian(int... cells) {
    var lower = new double[cells.length];
    var upper = new double[cells.length];
    Arrays.fill(lower, -1);
    Arrays.fill(upper, 1);
    var box = new Box(lower, upper, cells);
    return new Equation(box, box.boundaryNames(), x -> 1, new double[3], x -> 0);
  }

  public Equation fixedOn(String... sides) {
    return new Equation(box, List.of(sides), diffusion, velocity, reaction);
  }

  public Equation withDiffusion(ToDoubleFunction<double[]> value) {
    return new Equation(box, fixedSides, value, velocity, reaction);
  }

  public Equation withVelocity(double... value) {
    return new Equation(box, fixedSides, diffusion, value, reaction);
  }

  public Equation withReaction(ToDoubleFunction<double[]> value) {
    return new Equation(box, fixedSides, diffusion, velocity, value);
  }

  public Layout unknowns(Slab slab) {
    var nodes = new BitSet();
    nodes.set(0, slab.nodeCount());
    fixedSides.forEach(side -> nodes.andNot(slab.nodesOf(slab.boundary(side))));
    return Layout.of(slab, nodes);
  }

  public StencilBlock assemble(Space space) {
    Layout unknowns = unknowns(box.local(space.communicator()));
    return assemble(new StencilBlock(space, unknowns, unknowns, false));
  }

  public <B extends Block> B assemble(B block) {
    block.clear();
    forEachContribution((Slab) block.rows().mesh(), block::add);
    block.finish();
    return block;
  }

  /** Visits each cell's matrix, with local node numbers as row and column. */
  public void forEachContribution(Slab slab, Block.EntryVisitor visitor) {
    int d = box.dimension();
    double volume = cubeVolume() / box.shapeCount();
    for (int cell = 0; cell < slab.cellCount(); cell++) {
      var gradients = new double[d + 1][d];
      var centre = new double[d];
      for (int k = 0; k < d; k++) {
        int axis = box.step(cell % box.shapeCount(), k);
        gradients[k][axis] = -1 / box.spacing(axis);
        gradients[k + 1][axis] = 1 / box.spacing(axis);
        centre[axis] =
            slab.coordinate(slab.corner(cell, 0), axis) + box.spacing(axis) * (d - k) / (d + 1);
      }
      double stiffness = diffusion.applyAsDouble(centre);
      double mass = reaction.applyAsDouble(centre) / ((d + 1) * (d + 2));
      for (int i = 0; i <= d; i++) {
        for (int j = 0; j <= d; j++) {
          double value = i == j ? 2 * mass : mass;
          for (int axis = 0; axis < d; axis++) {
            value +=
                (stiffness * gradients[i][axis] + velocity[axis] / (d + 1)) * gradients[j][axis];
          }
          visitor.visit(slab.corner(cell, i), slab.corner(cell, j), volume * value);
        }
      }
    }
  }

  public double cubeVolume() {
    double volume = 1;
    for (int axis = 0; axis < box.dimension(); axis++) {
      volume *= box.spacing(axis);
    }
    return volume;
  }

  /** Returns random owned entries that do not depend on the number of ranks. */
  public static double[] random(Layout layout, long seed) {
    return Arrays.stream(layout.nodes(), 0, layout.size())
        .mapToDouble(
            node -> new SplittableRandom(seed << 32 | layout.mesh().globalNode(node)).nextDouble())
        .map(value -> value - 0.5)
        .toArray();
  }
}

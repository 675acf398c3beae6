package fletcher.pde.internal.inverse.multigrid.algebraic;

import fletcher.krylov.space.Space;
import fletcher.pde.internal.inverse.Inverse;
import fletcher.pde.internal.inverse.Inverse.Purpose;
import fletcher.pde.internal.inverse.Solver;
import fletcher.pde.internal.inverse.SparseInverse;
import fletcher.pde.internal.matrix.BlockSystem;
import fletcher.pde.internal.matrix.Layout;
import fletcher.pde.internal.matrix.csr.Probes;
import fletcher.pde.internal.matrix.csr.RowMatrix;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Makes inverses that apply a V-cycle. Preconditioners for the same fields share their
 * interpolations, which cost three times as much as the rest of an update.
 */
public final class AlgebraicMultigrid {
  private final Space space;
  private final Map<List<Layout>, AlgebraicLevel> finestLevels = new HashMap<>();

  public AlgebraicMultigrid(Space space) {
    this.space = space;
  }

  /** Returns whether a system is so large that a cycle costs less than a factorization. */
  public static boolean paysFor(BlockSystem system) {
    long size = system.fields().stream().mapToLong(Layout::globalSize).sum();
    int dimension = system.fields().get(0).mesh().dimension();
    return dimension > 1
        && system.fields().stream().allMatch(field -> field.nodeMap().degree() == 1)
        && size > (dimension == 2 ? 5000 : 1500);
  }

  /**
   * Returns an inverse. A Riesz map defines a norm, so it depends on its matrix alone. Collective.
   */
  public Inverse inverse(BlockSystem system, Purpose purpose) {
    return new SparseInverse(space, system, matrix -> solverFor(matrix, system, purpose));
  }

  private @Nullable Solver solverFor(RowMatrix a, BlockSystem system, Purpose purpose) {
    boolean symmetric = Probes.isSymmetric(a);
    if (purpose == Purpose.RIESZ_MAP) {
      return finestLevel(system).solverFor(a, symmetric);
    }
    AlgebraicLevel finest =
        finestLevels.computeIfAbsent(system.fields(), fields -> finestLevel(system));
    Solver cycle = finest.solverFor(a, symmetric);
    return cycle == null || cycle.isExact()
        ? cycle
        : RepeatedCycle.whereItPays(a, symmetric, cycle);
  }

  /** Makes later updates independent of earlier ones. */
  public void forget() {
    finestLevels.clear();
  }

  private static AlgebraicLevel finestLevel(BlockSystem system) {
    int dimension = system.fields().get(0).mesh().dimension();
    var unknowns = new Unknowns(new double[system.size()], new double[dimension][system.size()]);
    for (int f = 0; f < system.fields().size(); f++) {
      Layout layout = system.fields().get(f);
      int[] nodes = layout.nodes();
      int offset = system.offset(f);
      for (int entry = 0; entry < layout.size(); entry++) {
        unknowns.field[offset + entry] = f;
        for (int axis = 0; axis < dimension; axis++) {
          unknowns.position[axis][offset + entry] = layout.nodeMap().coordinate(nodes[entry], axis);
        }
      }
    }
    return new AlgebraicLevel(unknowns);
  }
}

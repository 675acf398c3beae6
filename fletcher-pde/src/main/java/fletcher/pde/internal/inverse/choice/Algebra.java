package fletcher.pde.internal.inverse.choice;

import fletcher.krylov.space.Space;
import fletcher.pde.internal.inverse.Inverse;
import fletcher.pde.internal.inverse.Inverse.Purpose;
import fletcher.pde.internal.inverse.factor.Factorization;
import fletcher.pde.internal.inverse.factor.IntervalInverse;
import fletcher.pde.internal.inverse.multigrid.algebraic.AlgebraicMultigrid;
import fletcher.pde.internal.inverse.multigrid.geometric.GeometricMultigrid;
import fletcher.pde.internal.inverse.transform.SineTransform;
import fletcher.pde.internal.matrix.Block;
import fletcher.pde.internal.matrix.BlockSystem;
import fletcher.pde.internal.matrix.Layout;
import fletcher.pde.internal.matrix.csr.Pattern;
import fletcher.pde.internal.matrix.csr.SparseBlock;
import fletcher.pde.internal.matrix.stencil.StencilBlock;
import fletcher.pde.internal.mesh.Slab;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;

/**
 * Makes blocks and inverses of the kind that suits a mesh, and lets them share what is costly to
 * set up. One thread uses it and what it has made. All calls are collective.
 */
public final class Algebra {
  /** A stencil spans every node, which pays if each layout has at least one node in this many. */
  private static final int SPARSEST_STENCIL = 4;

  private final Space space;
  private final Map<List<Layout>, Pattern> patterns = new HashMap<>();
  private final AlgebraicMultigrid multigrid;

  public Algebra(Space space) {
    this.space = space;
    multigrid = new AlgebraicMultigrid(space);
  }

  /**
   * Makes later updates of inverses independent of earlier ones, so that a solve can be repeated
   * bit for bit.
   */
  public void forget() {
    multigrid.forget();
  }

  /**
   * Returns an empty block.
   *
   * @param symmetric whether the entries for nodes (i, j) and (j, i) will always be equal, as in a
   *     mass matrix, whatever the layouts are; it saves storage and time
   */
  public Block block(Layout rows, Layout columns, boolean symmetric) {
    if (suitsStencil(space, rows) && suitsStencil(space, columns)) {
      return new StencilBlock(space, rows, columns, symmetric);
    }
    Pattern pattern =
        patterns.computeIfAbsent(List.of(rows, columns), key -> new Pattern(space, rows, columns));
    return new SparseBlock(pattern, symmetric);
  }

  private static boolean suitsStencil(Space space, Layout layout) {
    if (!(layout.mesh() instanceof Slab slab) || layout.nodeMap().degree() != 1) {
      return false;
    }
    long innerNodes = 1;
    for (int axis = 0; axis < slab.dimension(); axis++) {
      innerNodes *= slab.geometry().cells(axis) - 1;
    }
    return SPARSEST_STENCIL * layout.globalSize() >= innerNodes && StencilBlock.fits(space, layout);
  }

  /**
   * Returns an inverse, which needs an {@link Inverse#update} before its first use. Where the
   * matrix's values do not suit the solver asked for, the automatic choice takes over.
   *
   * @throws IllegalArgumentException if the solver asked for cannot work on this mesh or system
   */
  public Inverse inverse(BlockSystem system, Purpose purpose, Preference solver) {
    List<Supplier<Optional<Inverse>>> candidates = new ArrayList<>();
    Optional<Inverse> requested = requested(system, purpose, solver);
    candidates.add(() -> requested);
    if (purpose == Purpose.EXACT) {
      candidates.add(() -> SineTransform.of(space, system, purpose));
    } else {
      candidates.add(() -> GeometricMultigrid.of(space, system, purpose));
      if (AlgebraicMultigrid.paysFor(system)) {
        candidates.add(() -> Optional.of(multigrid.inverse(system, purpose)));
      }
    }
    candidates.add(() -> Optional.of(factorization(system)));
    return new FirstThatSuits(candidates);
  }

  private Optional<Inverse> requested(BlockSystem system, Purpose purpose, Preference solver) {
    boolean approximate = purpose != Purpose.EXACT;
    return switch (solver) {
      case AUTOMATIC -> Optional.empty();
      case GEOMETRIC_MULTIGRID ->
          required(
                  GeometricMultigrid.of(space, system, purpose),
                  "GEOMETRIC_MULTIGRID needs a single state on a rectangle or box,"
                      + " with each side wholly fixed or wholly free")
              .filter(cycle -> approximate);
      case ALGEBRAIC_MULTIGRID ->
          approximate ? Optional.of(multigrid.inverse(system, purpose)) : Optional.empty();
      case FACTORIZATION -> Optional.of(factorization(system));
      case SINE_TRANSFORM ->
          required(
              SineTransform.of(space, system, purpose),
              "SINE_TRANSFORM needs a single state, fixed on the whole boundary"
                  + " of a rectangle or box, in one process");
    };
  }

  private static Optional<Inverse> required(Optional<Inverse> inverse, String need) {
    if (inverse.isEmpty()) {
      throw new IllegalArgumentException("linear solver " + need);
    }
    return inverse;
  }

  private Inverse factorization(BlockSystem system) {
    return IntervalInverse.of(system).orElseGet(() -> Factorization.inverse(space, system));
  }
}

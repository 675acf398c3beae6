package fletcher.pde.internal.inverse.choice;

import fletcher.krylov.space.Space;
import fletcher.pde.internal.inverse.Gmres;
import fletcher.pde.internal.inverse.Inverse;
import fletcher.pde.internal.inverse.Inverse.Purpose;
import fletcher.pde.internal.inverse.Inversion;
import fletcher.pde.internal.inverse.RowInversion;
import fletcher.pde.internal.inverse.RowMethod;
import fletcher.pde.internal.inverse.Solver;
import fletcher.pde.internal.inverse.block.Saddle;
import fletcher.pde.internal.inverse.factor.IntervalInverse;
import fletcher.pde.internal.inverse.multigrid.algebraic.Unknowns;
import fletcher.pde.internal.inverse.multigrid.geometric.GeometricMultigrid;
import fletcher.pde.internal.inverse.transform.SineTransform;
import fletcher.pde.internal.matrix.Block;
import fletcher.pde.internal.matrix.BlockSystem;
import fletcher.pde.internal.matrix.Layout;
import fletcher.pde.internal.matrix.NodeMap;
import fletcher.pde.internal.matrix.csr.NodePairs;
import fletcher.pde.internal.matrix.csr.Pattern;
import fletcher.pde.internal.matrix.csr.SparseBlock;
import fletcher.pde.internal.matrix.csr.SystemMatrix;
import fletcher.pde.internal.matrix.stencil.StencilBlock;
import fletcher.pde.internal.mesh.Slab;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * Makes blocks and inverses of the kind that suits a mesh, and lets them share what is costly to
 * set up. One thread uses it and what it has made. All calls are collective.
 */
public final class Algebra {
  /** Stencils and shared pairs span every node, which pays for layouts with one in this many. */
  private static final int SPARSEST = 4;

  private final Space space;
  private final Map<List<NodeMap>, NodePairs> pairs = new HashMap<>();
  private final Map<List<Layout>, Pattern> patterns = new HashMap<>();
  private final Map<List<Layout>, Gmres.Vectors> workspaces = new HashMap<>();
  private final Map<Shape, Shared> shared = new HashMap<>();

  private int era;

  /** What decides the pattern of a system: its fields, and the row and column of each block. */
  private record Shape(List<Layout> fields, List<List<Integer>> blocks, List<Integer> vectors) {}

  private record Shared(SystemMatrix matrix, RowMethods methods) {}

  public Algebra(Space space) {
    this.space = space;
  }

  /**
   * Makes later updates of inverses independent of earlier ones, so that a solve can be repeated
   * bit for bit.
   */
  public void forget() {
    era++;
    shared.values().forEach(each -> each.methods.forget());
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
        patterns.computeIfAbsent(List.of(rows, columns), key -> newPattern(rows, columns));
    return new SparseBlock(pattern, symmetric);
  }

  private Pattern newPattern(Layout rows, Layout columns) {
    if (isThin(rows) || isThin(columns)) {
      return new Pattern(space, rows, columns);
    }
    NodePairs all =
        pairs.computeIfAbsent(
            List.of(rows.nodeMap(), columns.nodeMap()),
            maps -> NodePairs.ofAll(space, maps.get(0), maps.get(1)));
    return new Pattern(space, rows, columns, all);
  }

  private static boolean isThin(Layout layout) {
    return (long) SPARSEST * layout.size() < layout.nodeMap().ownedCount();
  }

  private static boolean suitsStencil(Space space, Layout layout) {
    if (!(layout.mesh() instanceof Slab slab) || layout.nodeMap().degree() != 1) {
      return false;
    }
    long innerNodes = 1;
    for (int axis = 0; axis < slab.dimension(); axis++) {
      innerNodes *= slab.geometry().cells(axis) - 1;
    }
    return SPARSEST * layout.globalSize() >= innerNodes && StencilBlock.fits(space, layout);
  }

  /**
   * Returns an inverse, which needs an {@link Inverse#update} before its first use. Where the
   * matrix's values do not suit the solver asked for, the automatic choice takes over.
   *
   * @throws IllegalArgumentException if the solver asked for cannot work on this mesh or system
   */
  public Inverse inverse(BlockSystem system, Purpose purpose, Preference solver) {
    List<Inversion> methods = new ArrayList<>();
    requested(system, purpose, solver).ifPresent(methods::add);
    long size = system.globalSize();
    Crossover crossover = Crossover.of(system);
    if (purpose == Purpose.EXACT) {
      methods.add(Inversion.onDemand(() -> SineTransform.of(space, system, purpose)));
      if (size > crossover.exact()) {
        methods.add(Inversion.onDemand(() -> iteratedGrids(system)));
      }
    } else {
      methods.add(Inversion.onDemand(() -> grids(system, purpose)));
    }
    boolean large = size > (purpose == Purpose.EXACT ? crossover.exact() : crossover.cycle());
    Inversion rows = Inversion.onDemand(() -> Optional.of(byRows(system, purpose, large)));
    boolean isFactored = purpose == Purpose.EXACT && !large;
    methods.add(
        isFactored
            ? new ByUse(
                rows,
                Inversion.onDemand(() -> iteratedGrids(system)),
                () -> era,
                () -> isCrowded(system))
            : rows);
    Inversion first = Inversion.firstOf(methods);
    return new Inverse(
        purpose == Purpose.PRECONDITIONER
            ? new Regularized(space, system, first, () -> diagonal(system))
            : first);
  }

  private Optional<Inversion> requested(BlockSystem system, Purpose purpose, Preference solver) {
    boolean approximate = purpose != Purpose.EXACT;
    return switch (solver) {
      case AUTOMATIC -> Optional.empty();
      case GEOMETRIC_MULTIGRID ->
          required(
                  grids(system, purpose),
                  "GEOMETRIC_MULTIGRID needs a single linear state on a rectangle or box,"
                      + " with each side wholly fixed or wholly free")
              .filter(cycle -> approximate);
      case ALGEBRAIC_MULTIGRID ->
          approximate ? Optional.of(withRows(system, purpose, true)) : Optional.empty();
      case FACTORIZATION -> Optional.of(byRows(system, purpose, false));
      case SINE_TRANSFORM ->
          required(
              SineTransform.of(space, system, purpose),
              "SINE_TRANSFORM needs a single linear state, fixed on the whole boundary"
                  + " of a rectangle or box, in one process");
    };
  }

  private static Optional<Inversion> required(Optional<Inversion> method, String need) {
    if (method.isEmpty()) {
      throw new IllegalArgumentException("linear solver " + need);
    }
    return method;
  }

  private Optional<Inversion> grids(BlockSystem system, Purpose purpose) {
    return GeometricMultigrid.of(space, system, purpose, Crossover.of(system).fair());
  }

  /** Returns geometric multigrid inside GMRES, for a system without a shift. */
  private Optional<Inversion> iteratedGrids(BlockSystem system) {
    Inversion reserve = Inversion.onDemand(() -> Optional.of(byRows(system, Purpose.EXACT, true)));
    Gmres.Vectors vectors = workspaces.computeIfAbsent(system.fields(), key -> new Gmres.Vectors());
    return grids(system, Purpose.PRECONDITIONER)
        .map(
            grids ->
                shift -> {
                  Solver cycle = shift == null ? grids.solverFor(null) : null;
                  return cycle == null
                      ? null
                      : new Gmres(
                          space,
                          system,
                          system.diagonal(),
                          cycle,
                          vectors,
                          () -> Optional.ofNullable(reserve.solverFor(null)));
                });
  }

  private Inversion byRows(BlockSystem system, Purpose purpose, boolean multigridFirst) {
    return IntervalInverse.of(system).orElseGet(() -> withRows(system, purpose, multigridFirst));
  }

  /** Multigrid goes first in any case if the factors would crowd the heap. */
  private Inversion withRows(BlockSystem system, Purpose purpose, boolean multigridFirst) {
    Shared parts = sharedBy(system);
    RowMethods methods = parts.methods;
    RowMethod factors = methods.factorization.inPlace();
    RowMethod multigrid =
        switch (purpose) {
          case PRECONDITIONER -> methods::approximate;
          case RIESZ_MAP -> methods.multigrid::freshCycle;
          case EXACT -> methods::iterated;
        };
    RowMethod first =
        a -> multigridFirst || !methods.factorization.hasRoom(a) ? multigrid.solverFor(a) : null;
    return new RowInversion(parts.matrix, system, List.of(first, factors));
  }

  private double[] diagonal(BlockSystem system) {
    double[] diagonal = system.diagonal();
    if (!space.any(Arrays.stream(diagonal).anyMatch(entry -> entry == 0))) {
      return diagonal;
    }
    return Saddle.of(sharedBy(system).matrix.read(system, null))
        .map(Saddle::diagonal)
        .orElse(diagonal);
  }

  private boolean isCrowded(BlockSystem system) {
    Shared parts = shared.get(shapeOf(system));
    return space.any(parts != null && parts.methods.factorization.isCrowded());
  }

  private static Shape shapeOf(BlockSystem system) {
    List<List<Integer>> blocks =
        system.couplings().stream().map(c -> List.of(c.rowField(), c.columnField())).toList();
    return new Shape(system.fields(), blocks, system.vectors());
  }

  private Shared sharedBy(BlockSystem system) {
    return shared.computeIfAbsent(
        shapeOf(system),
        shape -> {
          var matrix = new SystemMatrix(space, system);
          return new Shared(
              matrix, new RowMethods(Unknowns.of(system, matrix), Crossover.of(system)));
        });
  }
}

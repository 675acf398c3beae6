package fletcher.pde.internal.inverse.choice;

import fletcher.krylov.space.Space;
import fletcher.pde.internal.matrix.BlockSystem;
import fletcher.pde.internal.matrix.BlockSystem.Coupling;
import fletcher.pde.internal.matrix.csr.Csr;
import java.util.List;

/**
 * The numbers of unknowns at which factorization loses to multigrid.
 *
 * @param cycle up to this, factors cost less than a good cycle
 * @param exact up to this, they cost less than iterating a good cycle to rounding
 * @param fair up to this, a level of a hierarchy is factorized if its cycle is slow
 */
record Crossover(long cycle, long exact, long fair) {
  /** On a line the factors are as sparse as the matrix. */
  private static final Crossover LINE =
      new Crossover(Long.MAX_VALUE, Long.MAX_VALUE, Long.MAX_VALUE);

  /** By dimension, for scalar fields, whose cycle is cheap and accurate. */
  private static final List<Crossover> SCALAR =
      List.of(LINE, new Crossover(5_000, 300_000, 300_000), new Crossover(1_500, 20_000, 20_000));

  /** For vectors, whose cycle is less accurate and costs as much as a solve with 2D factors. */
  private static final List<Crossover> VECTOR =
      List.of(
          LINE, new Crossover(1_000_000, 1_000_000, 5_000), new Crossover(20_000, 20_000, 5_000));

  /** For saddle points, which take a hundred iterations a solve. */
  private static final List<Crossover> SADDLE =
      List.of(
          LINE, new Crossover(4_000_000, 4_000_000, 5_000), new Crossover(100_000, 100_000, 5_000));

  /** Without positions, factors in a plane cost as much as iteration at about half this size. */
  private static final long LARGEST_PLANE = 2_000_000;

  /**
   * LU of a five-point stencil takes about 1000 bytes an unknown, and the problem more than that.
   */
  private static final double HEAP_PER_UNKNOWN = 2_500;

  private static final int LINE_FRONT = 32;

  /** A nine-point stencil on a square has fronts of 2 √n, and a cube of 30³ points of 4 √n. */
  private static final double PLANE_FRONT = 3.5;

  static Crossover of(BlockSystem system) {
    long diagonalBlocks =
        system.couplings().stream()
            .filter(c -> c.rowField() == c.columnField())
            .map(Coupling::rowField)
            .distinct()
            .count();
    List<Crossover> kind =
        diagonalBlocks < system.fields().size()
            ? SADDLE
            : system.vectors().isEmpty() ? SCALAR : VECTOR;
    return kind.get(system.dimension() - 1);
  }

  /** Without positions a cycle serves only inside an iteration. Collective. */
  static Crossover withoutMesh(Space space, int dimension, boolean isSaddle) {
    Crossover meshed = (isSaddle ? SADDLE : SCALAR).get(dimension - 1);
    long room = (long) -space.max(-Runtime.getRuntime().maxMemory() / HEAP_PER_UNKNOWN);
    long size = dimension == 2 && !isSaddle ? Math.min(room, LARGEST_PLANE) : meshed.exact;
    return new Crossover(size, size, Math.min(size, meshed.fair));
  }

  /**
   * Returns the dimension that a graph seems to have. A breadth-first search through n unknowns on
   * a line has fronts of a few, and in a plane of about √n.
   */
  static int dimensionOf(Csr a) {
    int n = a.size();
    int[] queue = new int[n];
    boolean[] seen = new boolean[n];
    int widest = 0;
    for (int root = 0, head = 0, tail = 0; root < n; root++) {
      if (!seen[root]) {
        seen[root] = true;
        queue[tail++] = root;
      }
      for (; head < tail; head++) {
        widest = Math.max(widest, tail - head);
        for (int k = a.start[queue[head]]; k < a.start[queue[head] + 1]; k++) {
          if (a.column[k] < n && !seen[a.column[k]]) {
            seen[a.column[k]] = true;
            queue[tail++] = a.column[k];
          }
        }
      }
    }
    return widest <= LINE_FRONT ? 1 : widest <= PLANE_FRONT * Math.sqrt(n) ? 2 : 3;
  }
}

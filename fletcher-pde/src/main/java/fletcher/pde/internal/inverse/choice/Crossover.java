package fletcher.pde.internal.inverse.choice;

import fletcher.krylov.space.Space;
import fletcher.pde.internal.matrix.BlockSystem;
import fletcher.pde.internal.matrix.BlockSystem.Coupling;
import fletcher.pde.internal.matrix.csr.Csr;
import java.util.List;

/**
 * The numbers of unknowns at which factorization loses to multigrid.
 *
 * @param preferred up to this, factors are cheaper than a good cycle
 * @param fair up to this, they are cheaper than a slow cycle, or than iterating a good one to
 *     rounding
 */
record Crossover(long preferred, long fair) {
  /** By dimension, for scalar fields of linear elements, whose cycle is cheap and accurate. */
  private static final List<Crossover> SIMPLE =
      List.of(
          new Crossover(Long.MAX_VALUE, Long.MAX_VALUE),
          new Crossover(5_000, 300_000),
          new Crossover(1_500, 20_000));

  /** For vectors, whose cycle is less accurate and costs as much as a solve with 2D factors. */
  private static final List<Crossover> COUPLED =
      List.of(SIMPLE.get(0), new Crossover(1_000_000, 1_000_000), new Crossover(20_000, 20_000));

  /** For saddle points, which take a hundred iterations a solve. */
  private static final List<Crossover> SADDLE =
      List.of(SIMPLE.get(0), new Crossover(4_000_000, 4_000_000), new Crossover(100_000, 100_000));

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
            : system.vectors().isEmpty() ? SIMPLE : COUPLED;
    return kind.get(system.dimension() - 1);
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

  /**
   * Without positions a cycle serves only inside an iteration, to which factors in a plane are
   * equal at a million unknowns. They are preferred for as long as the heap has room.
   */
  static Crossover withoutMesh(Space space, int dimension, boolean isSaddle) {
    long fair = (isSaddle ? SADDLE : SIMPLE).get(dimension - 1).fair;
    long room = (long) -space.max(-Runtime.getRuntime().maxMemory() / HEAP_PER_UNKNOWN);
    return new Crossover(dimension == 2 && !isSaddle ? Math.min(room, LARGEST_PLANE) : fair, fair);
  }
}

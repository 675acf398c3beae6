package fletcher.pde.internal.inverse.choice;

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
   * Takes the dimension from the graph. A breadth-first search through n unknowns on a line has
   * fronts of a few, and in a plane of about √n.
   */
  static Crossover of(Csr a) {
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
          if (!seen[a.column[k]]) {
            seen[a.column[k]] = true;
            queue[tail++] = a.column[k];
          }
        }
      }
    }
    return SIMPLE.get(widest <= LINE_FRONT ? 0 : widest <= PLANE_FRONT * Math.sqrt(n) ? 1 : 2);
  }
}

package fletcher.core.internal.standard;

import fletcher.krylov.space.Space;

/** Sums over the entries of vectors, on all threads and ranks. */
public final class Sums {
  /** A sum over the indices from one up to another. */
  @FunctionalInterface
  public interface Part {
    double over(int from, int to);
  }

  private Sums() {}

  /** Adds up the parts of this rank's {@code size} entries, and then the ranks. Collective. */
  public static double of(Space space, int size, Part part) {
    double[] sums = new double[space.threads()];
    space.forRange(size, 2, (thread, from, to) -> sums[thread] = part.over(from, to));
    double total = 0;
    for (double sum : sums) {
      total += sum;
    }
    return space.sum(total);
  }
}

package fletcher.pde.internal.io.gmsh;

/** How a full array grows: towards what the file declares, but only in step with what was read. */
final class Growth {
  private static final int LARGEST_FACTOR = 8;

  private Growth() {}

  /** Returns the next length. The steps end at the expected one, unless that is too near. */
  static int of(int length, long expected) {
    long next = expected;
    while (next > (long) LARGEST_FACTOR * length) {
      next = (next + LARGEST_FACTOR - 1) / LARGEST_FACTOR;
    }
    return Math.toIntExact(Math.max(next, length + length / 2L + 1));
  }
}

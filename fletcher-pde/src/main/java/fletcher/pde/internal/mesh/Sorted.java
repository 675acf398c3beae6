package fletcher.pde.internal.mesh;

import java.util.Arrays;

/** Sets held as ascending arrays, without the boxing of a stream's {@code distinct}. */
public final class Sorted {
  private Sorted() {}

  /** Returns the distinct values in ascending order. The argument is overwritten. */
  public static long[] distinct(long[] values) {
    Arrays.sort(values);
    int count = 0;
    for (long value : values) {
      if (count == 0 || value != values[count - 1]) {
        values[count++] = value;
      }
    }
    return Arrays.copyOf(values, count);
  }
}

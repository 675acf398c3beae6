package fletcher.core.internal.factor;

import java.util.ArrayList;
import java.util.List;

/**
 * Deals out stretches of a few long arrays, which serve one factorization after another. A solve
 * then reads one stream, and the collector has no thousands of small arrays to move.
 */
final class Slabs {
  /** 32 MB, unless one stretch is longer. The end of a slab that fits no stretch is lost. */
  private static final int LONGEST = 1 << 22;

  /** Delayed pivots outgrow the plan, and get further slabs of one part in this many. */
  private static final int EXTENSION = 16;

  private final List<double[]> slabs = new ArrayList<>();
  private final long planned;
  private long dealt;
  private int current;
  private int used;

  Slabs(long planned) {
    this.planned = planned;
  }

  /** Takes back all stretches. */
  void clear() {
    dealt = 0;
    current = 0;
    used = 0;
  }

  /** Returns where a new stretch begins in the {@link #current} slab. */
  int take(int length) {
    if (current < slabs.size() && used > 0 && length > slabs.get(current).length - used) {
      current++;
      used = 0;
    }
    if (current == slabs.size() || length > slabs.get(current).length) {
      slabs.subList(current, slabs.size()).clear();
      long wanted = dealt < planned ? planned - dealt : planned / EXTENSION;
      slabs.add(new double[(int) Math.max(length, Math.min(wanted, LONGEST))]);
    }
    dealt += length;
    used += length;
    return used - length;
  }

  double[] current() {
    return slabs.get(current);
  }
}

package fletcher.pde.internal.matrix.csr;

import fletcher.krylov.space.Space;
import java.util.concurrent.atomic.AtomicIntegerArray;

/**
 * A fixed division of rows into ranges, of which each thread has a consecutive share. A thread that
 * is done helps the others with theirs, since cores that serve other work too differ in speed.
 */
public final class RowRanges {
  /** A thread's share is divided further only into ranges of this many times the least size. */
  private static final int SURPLUS = 10;

  private static final int MOST_PER_THREAD = 8;

  /** Works on one range. Its result must not depend on the thread, which only names a workspace. */
  @FunctionalInterface
  public interface Step {
    void run(int thread, int range);
  }

  private final Space space;
  private final int rows;
  private final int threads;
  private final int perThread;

  /** Takes the fewest rows that are worth a thread. */
  public RowRanges(Space space, int rows, int least) {
    this.space = space;
    this.rows = rows;
    threads = Math.max(1, Math.min(space.threads(), rows / least));
    int wanted = threads == 1 ? 1 : Math.max(1, rows / least / threads / SURPLUS);
    perThread = Integer.highestOneBit(Math.min(wanted, MOST_PER_THREAD));
  }

  public int threads() {
    return threads;
  }

  public int count() {
    return threads * perThread;
  }

  /** Returns a range's first row, which is the end of the range before it. */
  public int first(int range) {
    return (int) ((long) rows * range / count());
  }

  /** Returns a task that does the step for all ranges, and allocates nothing. */
  public Runnable task(Step step) {
    var taken = new AtomicIntegerArray(threads);
    Space.Loop loop =
        (part, thread, end) -> {
          for (int k = 0; thread < end && k < threads; k++) {
            int owner = (thread + k) % threads;
            for (int next = taken.get(owner); next < perThread; next = taken.get(owner)) {
              if (taken.compareAndSet(owner, next, next + 1)) {
                step.run(thread, owner * perThread + next);
              }
            }
          }
        };
    return () -> {
      for (int owner = 0; owner < threads; owner++) {
        taken.set(owner, 0);
      }
      space.forRange(threads, threads > 1 ? Integer.MAX_VALUE : 0, loop);
    };
  }
}

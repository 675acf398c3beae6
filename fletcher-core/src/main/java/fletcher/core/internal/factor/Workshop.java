package fletcher.core.internal.factor;

import fletcher.krylov.space.Space;
import java.util.stream.IntStream;

/**
 * The fronts and stacks in which the threads factorize. Factors of one analysis may share them, if
 * one is made at a time.
 */
final class Workshop {
  /** What one thread works in. */
  record Bench(Front front, FrontStack stack, Pacer pacer) {}

  final Analysis analysis;
  final FrontTree tree;
  final Space space;
  final boolean isSymmetric;

  /** The first also serves the trunk. */
  final Bench[] benches;

  final FrontStack trunkStack;
  private final Runnable check;
  private Thread caller = Thread.currentThread();

  /**
   * Takes the check, which only the thread that asks for a factorization runs.
   *
   * @throws IllegalArgumentException if one set of factors cannot fit the heap
   */
  Workshop(Analysis analysis, boolean isSymmetric, Space space, Runnable check) {
    int triangles = isSymmetric ? 1 : 2;
    long bytes = triangles * analysis.bytes();
    if (bytes > Runtime.getRuntime().maxMemory()) {
      throw new IllegalArgumentException(
          "the sparse factorization needs " + (bytes >> 20) + " MB, which is more than fits");
    }
    this.analysis = analysis;
    this.isSymmetric = isSymmetric;
    this.space = space;
    this.check = check;
    tree = analysis.tree(check);
    benches =
        IntStream.range(0, tree.branches.threads(space))
            .mapToObj(k -> newBench())
            .toArray(Bench[]::new);
    benches[0].front.reserve(analysis.largestFront);
    trunkStack = new FrontStack(triangles * tree.stackEntries);
  }

  private Bench newBench() {
    Front front = isSymmetric ? new SymmetricFront(space) : new GeneralFront(space);
    return new Bench(front, new FrontStack(0), new Pacer(this::check));
  }

  /** Begins a factorization on this thread. */
  void open() {
    caller = Thread.currentThread();
    trunkStack.clear();
    for (Bench bench : benches) {
      bench.stack.clear();
    }
  }

  private void check() {
    if (caller.equals(Thread.currentThread())) {
      check.run();
    }
  }
}

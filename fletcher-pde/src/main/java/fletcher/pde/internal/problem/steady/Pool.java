package fletcher.pde.internal.problem.steady;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Storage that a closed evaluation leaves for the next one. */
final class Pool<T> {
  private final Supplier<T> factory;
  private final Deque<T> free = new ArrayDeque<>();

  Pool(Supplier<T> factory) {
    this.factory = factory;
  }

  T take() {
    return free.isEmpty() ? factory.get() : free.pop();
  }

  /** Takes back an item, if there is one. */
  void release(@Nullable T item) {
    if (item != null) {
      free.push(item);
    }
  }
}

package fletcher.pde.internal.problem.discrete;

import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** A value that is made on first use, by one thread. */
public final class Lazy<T> {
  private final Supplier<T> factory;
  private @Nullable T value;

  public Lazy(Supplier<T> factory) {
    this.factory = factory;
  }

  public T get() {
    T known = value;
    if (known == null) {
      known = factory.get();
      value = known;
    }
    return known;
  }
}

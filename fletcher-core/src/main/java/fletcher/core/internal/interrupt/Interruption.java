package fletcher.core.internal.interrupt;

/**
 * Lets a solve end the factorizations that its problem makes on its thread. The calls between the
 * two are a problem's own methods, which take no check as an argument.
 */
public final class Interruption implements AutoCloseable {
  private static final ThreadLocal<Runnable> CHECK = ThreadLocal.withInitial(() -> () -> {});

  private final Runnable outer = CHECK.get();

  /** Makes this the calling thread's check until the object is closed. */
  public Interruption(Runnable check) {
    CHECK.set(check);
  }

  /** Runs the calling thread's check, which may throw. */
  public static void check() {
    CHECK.get().run();
  }

  @Override
  public void close() {
    CHECK.set(outer);
  }
}

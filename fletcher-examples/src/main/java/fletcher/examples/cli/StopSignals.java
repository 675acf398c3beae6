package fletcher.examples.cli;

import java.lang.reflect.Proxy;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;

/**
 * Turns the first Ctrl-C, or a batch system's SIGTERM, into a request to stop; a second one ends
 * the process as usual.
 *
 * <p>A shutdown hook would not do, since pictures cannot be written during shutdown. The JDK's only
 * other way is {@code sun.misc.Signal}, which is called by reflection because javac warns of every
 * use.
 */
final class StopSignals implements AutoCloseable {
  private static final String SIGNAL = "sun.misc.Signal";
  private static final String HANDLER = "sun.misc.SignalHandler";

  private final Map<String, Object> earlierHandlers = new ConcurrentHashMap<>();
  private final Runnable acknowledge;
  private volatile boolean received;

  /** Takes what to do at once, since the step under way may last for minutes. */
  StopSignals(Runnable acknowledge) {
    this.acknowledge = acknowledge;
    handler()
        .ifPresent(
            handler -> {
              for (String name : List.of("INT", "TERM")) {
                install(name, handler).ifPresent(earlier -> earlierHandlers.put(name, earlier));
              }
            });
  }

  boolean received() {
    return received;
  }

  @Override
  public void close() {
    earlierHandlers.forEach(StopSignals::install);
  }

  private Optional<Object> handler() {
    try {
      return Optional.of(
          Proxy.newProxyInstance(
              StopSignals.class.getClassLoader(),
              new Class<?>[] {Class.forName(HANDLER)},
              (proxy, method, arguments) -> {
                if (method.getDeclaringClass() == Object.class) {
                  return method.invoke(this, arguments);
                }
                received = true;
                close();
                acknowledge.run();
                return null;
              }));
    } catch (ClassNotFoundException trimmedRuntime) {
      return Optional.empty();
    }
  }

  /** Returns the handler that was replaced, or nothing if the JVM refuses, as it does with -Xrs. */
  private static Optional<Object> install(String name, Object handler) {
    try {
      Class<?> signal = Class.forName(SIGNAL);
      return Optional.ofNullable(
          signal
              .getMethod("handle", signal, Class.forName(HANDLER))
              .invoke(null, signal.getConstructor(String.class).newInstance(name), handler));
    } catch (ReflectiveOperationException refused) {
      return Optional.empty();
    }
  }
}

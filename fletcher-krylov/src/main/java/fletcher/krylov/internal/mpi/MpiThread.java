package fletcher.krylov.internal.mpi;

import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;

/**
 * The thread that starts MPI and shuts it down. The standard wants one thread to do both, and by
 * the time that the JVM exits, the program's own threads have ended.
 */
public final class MpiThread {
  private final MpiLibrary library;
  private final ExecutorService thread =
      Executors.newSingleThreadExecutor(
          task -> {
            var daemon = new Thread(task, "MPI main");
            daemon.setDaemon(true);
            return daemon;
          });

  private MpiThread(MpiLibrary library) {
    this.library = library;
  }

  /** Initializes MPI on a new thread, and waits for that. */
  public static MpiThread initializing(MpiLibrary library) {
    var starter = new MpiThread(library);
    CompletableFuture.runAsync(library::initialize, starter.thread).join();
    return starter;
  }

  /** Finalizes MPI on the same thread, and waits for that. Collective. */
  public void finish() {
    CompletableFuture.runAsync(library::finish, thread).join();
    thread.shutdown();
  }
}

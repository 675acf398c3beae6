package fletcher.krylov.space;

import fletcher.krylov.internal.mpi.Farewells;
import fletcher.krylov.internal.mpi.MpiLibrary;
import fletcher.krylov.internal.mpi.MpiThread;
import fletcher.krylov.internal.mpi.OpenMpi;
import java.nio.DoubleBuffer;
import java.util.Arrays;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/**
 * The processes of a job started by {@code mpirun} or {@code srun}, through the system's Open MPI.
 *
 * <p>Use it as {@code Space.allCores().across(Mpi.world())}. It needs JNA ({@code
 * net.java.dev.jna:jna-jpms}), an optional dependency that nothing else loads. From JDK 24 on, give
 * the JVM {@code --enable-native-access=ALL-UNNAMED}, or {@code =com.sun.jna} on the module path.
 * The system property {@code fletcher.mpi.library} names another file than {@code libmpi.so.40}.
 *
 * <p>If the program has initialized MPI itself, it stays in charge: it finalizes MPI, and deals
 * with a rank that fails. Our messages use a duplicate of the world communicator, and never meet
 * its own.
 *
 * <p>Otherwise there is nothing to close: MPI is shut down when the program ends. A failure of one
 * rank never leaves the others waiting. An uncaught exception ends the whole job with its stack
 * trace and code 1, and so does a rank that ends while others still wait for its messages.
 */
public final class Mpi implements Communicator {
  private static final int DATA = 0;

  /** A wait spins at first, for latency, then yields, and at last sleeps between its polls. */
  private static final int POLLS_BEFORE_YIELDING = 32;

  private static final long NANOS_BEFORE_SLEEPING = 20_000_000;
  private static final long NAP_NANOS = 20_000;

  /** A yield this long shows that cores are scarce. A sleeper then gets its turn back sooner. */
  private static final long SLOW_YIELD_NANOS = 1_000_000;

  /** MPI can be initialized once in a process. */
  private static @Nullable Mpi world;

  private final MpiLibrary library;
  private final Farewells farewells;

  /** The one thread that may call, if the thread level says so. */
  private final @Nullable Thread onlyThread;

  private long reductions;
  private long messages;
  private long bytes;
  private long lastSlowYield = System.nanoTime() - NANOS_BEFORE_SLEEPING;

  private Mpi(MpiLibrary library) {
    this.library = library;
    onlyThread = library.allowsAnyThread() ? null : Thread.currentThread();
    if (onlyThread != null && !library.isMainThread()) {
      throw wrongThread();
    }
    library.connect();
    farewells = new Farewells(library);
  }

  /**
   * Returns all ranks of the job. The first call is collective, and starts MPI unless the program
   * has. One thread may communicate at a time; below {@code MPI_THREAD_SERIALIZED}, only the one
   * that initialized MPI.
   *
   * @throws IllegalStateException if Open MPI or JNA is missing, if MPI has been finalized, or if
   *     this thread may not call it
   */
  public static synchronized Mpi world() {
    if (world == null) {
      world = start();
    }
    return world;
  }

  private static Mpi start() {
    MpiLibrary library = load(System.getProperty("fletcher.mpi.library", "libmpi.so.40"));
    requireOpen(library);
    if (library.isInitialized()) {
      return new Mpi(library);
    }
    MpiThread starter = MpiThread.initializing(library);
    if (!library.allowsAnyThread()) {
      starter.finish();
      throw new IllegalStateException(
          "this MPI library does not grant MPI_THREAD_SERIALIZED; initialize it in your program,"
              + " and call Fletcher from that thread");
    }
    Mpi mpi = new Mpi(library);
    Thread owner = Thread.currentThread();
    Runtime.getRuntime()
        .addShutdownHook(new Thread(() -> mpi.finishAfter(owner, starter), "MPI shutdown"));
    Thread.UncaughtExceptionHandler earlier = Thread.getDefaultUncaughtExceptionHandler();
    Thread.setDefaultUncaughtExceptionHandler(
        (thread, thrown) -> mpi.abortAfter(earlier, thread, thrown));
    return mpi;
  }

  private static MpiLibrary load(String file) {
    try {
      return OpenMpi.load(file);
    } catch (NoClassDefFoundError missing) {
      throw new IllegalStateException(
          "MPI needs JNA: add net.java.dev.jna:jna-jpms to the class path, or to the module path"
              + " with --add-modules com.sun.jna",
          missing);
    } catch (LinkageError missing) {
      throw new IllegalStateException(
          "cannot load Open MPI from "
              + file
              + ": install it (on Debian and Ubuntu, the packages openmpi-bin and libopenmpi-dev)",
          missing);
    }
  }

  private static void requireOpen(MpiLibrary library) {
    if (library.isFinalized()) {
      throw new IllegalStateException(
          "MPI has been finalized, and a process cannot start it again");
    }
  }

  private static IllegalStateException wrongThread() {
    return new IllegalStateException(
        "MPI was initialized with a thread level below MPI_THREAD_SERIALIZED, so only the thread that"
            + " initialized it may call Fletcher");
  }

  /**
   * Every operation begins here. MPI itself would answer a misuse by ending the job, or not at all.
   */
  private DoubleBuffer buffer(int length) {
    if (onlyThread != null && !onlyThread.equals(Thread.currentThread())) {
      throw wrongThread();
    }
    requireOpen(library);
    return library.buffer(length);
  }

  @Override
  public int rank() {
    return library.rank();
  }

  @Override
  public int size() {
    return library.size();
  }

  @Override
  public void sum(double[] values, int count) {
    DoubleBuffer buffer = buffer(count).put(0, values, 0, count);
    library.startSum(count);
    awaitCollective();
    buffer.get(0, values, 0, count);
    reductions++;
  }

  /** {@inheritDoc} NaN counts as infinity, so that all ranks agree on the result. */
  @Override
  public void max(double[] values, int count) {
    DoubleBuffer buffer = buffer(count);
    for (int i = 0; i < count; i++) {
      buffer.put(i, Double.isNaN(values[i]) ? Double.POSITIVE_INFINITY : values[i]);
    }
    library.startMax(count);
    awaitCollective();
    buffer.get(0, values, 0, count);
    reductions++;
  }

  @Override
  public void exchange(int[] neighbours, double[][] send, double[][] receive) {
    int length = 0;
    for (int i = 0; i < neighbours.length; i++) {
      if (neighbours[i] < 0 || neighbours[i] >= size()) {
        throw new IllegalArgumentException(
            "neighbours holds " + neighbours[i] + ", but there are " + size() + " ranks");
      }
      length = Math.addExact(length, Math.addExact(send[i].length, receive[i].length));
    }
    DoubleBuffer buffer = buffer(length);
    int offset = 0;
    for (int i = 0; i < neighbours.length; i++) {
      if (receive[i].length > 0) {
        library.startReceive(offset, receive[i].length, neighbours[i], DATA);
        farewells.countReceive(neighbours[i]);
        offset += receive[i].length;
      }
    }
    for (int i = 0; i < neighbours.length; i++) {
      if (send[i].length > 0) {
        buffer.put(offset, send[i]);
        library.startSend(offset, send[i].length, neighbours[i], DATA);
        farewells.countSend(neighbours[i]);
        offset += send[i].length;
        countMessage(send[i].length);
      }
    }
    await();
    offset = 0;
    for (int i = 0; i < neighbours.length; i++) {
      buffer.get(offset, receive[i]);
      offset += receive[i].length;
    }
  }

  @Override
  public void gatherAll(double[] mine, int[] counts, double[] all) {
    if (counts.length != size()) {
      throw new IllegalArgumentException(
          "counts has length " + counts.length + ", but there are " + size() + " ranks");
    }
    int offset = 0;
    int total = 0;
    for (int r = 0; r < counts.length; r++) {
      if (counts[r] < 0) {
        throw new IllegalArgumentException("counts holds " + counts[r] + " for rank " + r);
      }
      offset += r < rank() ? counts[r] : 0;
      total = Math.addExact(total, counts[r]);
    }
    DoubleBuffer buffer = buffer(total).put(offset, mine, 0, counts[rank()]);
    library.startGatherAll(counts);
    awaitCollective();
    buffer.get(0, all, 0, total);
    countMessage(counts[rank()]);
  }

  /** Returns how many sums and maxima this rank has taken part in. */
  public long reductions() {
    return reductions;
  }

  /** Returns how many messages this rank has sent to neighbours. A gather counts as one. */
  public long messages() {
    return messages;
  }

  /** Returns the bytes in those messages. */
  public long bytes() {
    return bytes;
  }

  /**
   * Prints the cause to standard error and ends every rank of the job. It does not return.
   *
   * @param code the job's exit code, from 1 to 255
   */
  public void abort(int code, String cause) {
    if (code < 1 || code > 255) {
      throw new IllegalArgumentException("code must be from 1 to 255, but is " + code);
    }
    try {
      System.err.println("rank " + rank() + ": " + cause);
      library.abort(code);
    } finally {
      Runtime.getRuntime().halt(code);
    }
  }

  private void countMessage(int length) {
    messages++;
    bytes += (long) length * Double.BYTES;
  }

  private void awaitCollective() {
    farewells.countCollective();
    await();
  }

  /** Waits for the started operations, unless a rank that they need has ended. */
  @SuppressWarnings("ThreadPriorityCheck") // Yielding frees the core on an oversubscribed machine.
  private void await() {
    for (int poll = 0; poll < POLLS_BEFORE_YIELDING; poll++) {
      if (library.allDone()) {
        return;
      }
    }
    long since = System.nanoTime();
    while (!library.allDone()) {
      long now = System.nanoTime();
      if (now - since < NANOS_BEFORE_SLEEPING && now - lastSlowYield > 10 * NANOS_BEFORE_SLEEPING) {
        Thread.yield();
        long after = System.nanoTime();
        lastSlowYield = after - now > SLOW_YIELD_NANOS ? after : lastSlowYield;
      } else {
        farewells
            .missedRank()
            .ifPresent(gone -> abort(1, "rank " + gone + " has ended while others wait for it"));
        LockSupport.parkNanos(NAP_NANOS);
      }
    }
  }

  private void abortAfter(
      Thread.@Nullable UncaughtExceptionHandler earlier, Thread thread, Throwable thrown) {
    try {
      if (earlier != null) {
        earlier.uncaughtException(thread, thrown);
      } else {
        printTrace(thrown);
      }
    } finally {
      abort(1, thrown.toString());
    }
  }

  /** Does what the JVM does with an uncaught exception when there is no handler. */
  private static void printTrace(Throwable thrown) {
    thrown.printStackTrace(System.err);
  }

  /**
   * Shuts MPI down if the owner has returned or called exit. Otherwise a signal is ending this
   * process while the owner may be inside MPI, and the launcher ends the other ranks.
   */
  private void finishAfter(Thread owner, MpiThread starter) {
    if (owner.isAlive() && Arrays.stream(owner.getStackTrace()).noneMatch(Mpi::isExit)) {
      return;
    }
    if (!library.isFinalized()) {
      farewells.exchange();
      starter.finish();
    }
  }

  private static boolean isExit(StackTraceElement frame) {
    return frame.getClassName().equals(Runtime.class.getName())
        && frame.getMethodName().equals("exit");
  }
}

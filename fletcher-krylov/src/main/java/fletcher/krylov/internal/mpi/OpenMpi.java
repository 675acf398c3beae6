package fletcher.krylov.internal.mpi;

import com.sun.jna.Native;
import com.sun.jna.NativeLibrary;
import com.sun.jna.Platform;
import com.sun.jna.Pointer;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.DoubleBuffer;
import java.util.Map;
import java.util.function.LongConsumer;

/**
 * Open MPI 3 or later on a 64-bit system. Its handles are the addresses of global variables. Calls
 * take addresses as {@code long}, which JNA passes without allocating. A failed call ends the job,
 * by our communicator's error handler, so no return code is read.
 */
public final class OpenMpi implements MpiLibrary {
  private static final long IN_PLACE = 1;
  private static final long IGNORE_STATUS = 0;
  private static final int THREAD_SERIALIZED = 2;
  private static final int ANY_SOURCE = -1;
  private static final int LONGEST_POLLED = 8;

  /**
   * The JVM takes SIGSEGV in normal operation, for null checks and safepoints. These settings keep
   * Open MPI and the network libraries under it from installing handlers that would call it a
   * crash.
   */
  private static final Map<String, String> KEEP_SIGNAL_HANDLERS =
      Map.of(
          "OMPI_MCA_opal_signal", "",
          "UCX_ERROR_SIGNALS", "",
          "IPATH_NO_BACKTRACE", "1",
          "HFI_NO_BACKTRACE", "1");

  private final long world;
  private final long doubleType;
  private final long sum;
  private final long max;
  private final long fatalErrors;
  private final Region answer = new Region(LONGEST_POLLED * Double.BYTES);
  private long communicator;
  private int rank;
  private int size;
  private Region countsAndOffsets = answer;

  /** Room for a send to and a receive from every rank. */
  private Region requests = answer;

  private int started;
  private Region data = new Region(1024 * Double.BYTES);
  private DoubleBuffer doubles = data.bytes.asDoubleBuffer();

  private OpenMpi(NativeLibrary library) {
    world = address(library, "ompi_mpi_comm_world");
    doubleType = address(library, "ompi_mpi_double");
    sum = address(library, "ompi_mpi_op_sum");
    max = address(library, "ompi_mpi_op_max");
    fatalErrors = address(library, "ompi_mpi_errors_are_fatal");
    Native.register(C.class, library);
  }

  /**
   * Loads the library, or finds the one that the host program loaded.
   *
   * @param file the shared library's name or path
   * @throws LinkageError if it is missing or is not Open MPI, or if JNA is missing
   */
  public static MpiLibrary load(String file) {
    if (Native.POINTER_SIZE != Long.BYTES) {
      throw new UnsatisfiedLinkError("a 64-bit JVM is needed");
    }
    var setenv = NativeLibrary.getInstance(Platform.C_LIBRARY_NAME).getFunction("setenv");
    KEEP_SIGNAL_HANDLERS.forEach((name, value) -> setenv.invokeInt(new Object[] {name, value, 0}));
    // Without mpirun, this keeps Open MPI from starting a daemon that only spawning would need.
    setenv.invokeInt(new Object[] {"OMPI_MCA_ess_singleton_isolated", "1", 0});
    // A rank that is bound to one core shares it with the JIT compiler, which a spinning wait
    // starves.
    setenv.invokeInt(new Object[] {"OMPI_MCA_mpi_yield_when_idle", "1", 0});
    String ranks = System.getenv("OMPI_COMM_WORLD_SIZE");
    if (ranks != null && ranks.equals(System.getenv("OMPI_COMM_WORLD_LOCAL_SIZE"))) {
      // Ranks on one machine use shared memory, and looking for network cards takes 0.2 s.
      setenv.invokeInt(new Object[] {"OMPI_MCA_pml", "ob1", 0});
    }
    return new OpenMpi(NativeLibrary.getInstance(file));
  }

  private static long address(NativeLibrary library, String symbol) {
    return Pointer.nativeValue(library.getGlobalVariableAddress(symbol));
  }

  private int ask(LongConsumer call) {
    call.accept(answer.address);
    return answer.bytes.getInt(0);
  }

  @Override
  public boolean isInitialized() {
    return ask(C::MPI_Initialized) != 0;
  }

  @Override
  public boolean isFinalized() {
    return ask(C::MPI_Finalized) != 0;
  }

  @Override
  public void initialize() {
    C.MPI_Init_thread(0, 0, THREAD_SERIALIZED, answer.address);
  }

  @Override
  public boolean allowsAnyThread() {
    return ask(C::MPI_Query_thread) >= THREAD_SERIALIZED;
  }

  @Override
  public boolean isMainThread() {
    return ask(C::MPI_Is_thread_main) != 0;
  }

  @Override
  public void connect() {
    C.MPI_Comm_dup(world, answer.address);
    communicator = answer.bytes.getLong(0);
    // The duplicate inherits the host's handler, which may return errors.
    C.MPI_Comm_set_errhandler(communicator, fatalErrors);
    rank = ask(result -> C.MPI_Comm_rank(communicator, result));
    size = ask(result -> C.MPI_Comm_size(communicator, result));
    countsAndOffsets = new Region(2 * size * Integer.BYTES);
    requests = new Region(2 * size * Long.BYTES);
  }

  @Override
  public int rank() {
    return rank;
  }

  @Override
  public int size() {
    return size;
  }

  @Override
  public DoubleBuffer buffer(int length) {
    if (length > doubles.capacity()) {
      data = new Region(Math.multiplyExact(length, Double.BYTES));
      doubles = data.bytes.asDoubleBuffer();
    }
    return doubles;
  }

  @Override
  public void startSum(int count) {
    C.MPI_Iallreduce(IN_PLACE, data.address, count, doubleType, sum, communicator, nextRequest());
  }

  @Override
  public void startMax(int count) {
    C.MPI_Iallreduce(IN_PLACE, data.address, count, doubleType, max, communicator, nextRequest());
  }

  @Override
  public void startGatherAll(int[] counts) {
    int offset = 0;
    for (int r = 0; r < size; r++) {
      countsAndOffsets.bytes.putInt(r * Integer.BYTES, counts[r]);
      countsAndOffsets.bytes.putInt((size + r) * Integer.BYTES, offset);
      offset += counts[r];
    }
    long lengths = countsAndOffsets.address;
    long offsets = lengths + (long) size * Integer.BYTES;
    C.MPI_Iallgatherv(
        IN_PLACE,
        0,
        doubleType,
        data.address,
        lengths,
        offsets,
        doubleType,
        communicator,
        nextRequest());
  }

  @Override
  public void startSend(int offset, int count, int rank, int tag) {
    C.MPI_Isend(at(offset), count, doubleType, rank, tag, communicator, nextRequest());
  }

  @Override
  public void startReceive(int offset, int count, int rank, int tag) {
    C.MPI_Irecv(at(offset), count, doubleType, rank, tag, communicator, nextRequest());
  }

  @Override
  public boolean allDone() {
    C.MPI_Testall(started, requests.address, answer.address, IGNORE_STATUS);
    if (answer.bytes.getInt(0) == 0) {
      return false;
    }
    started = 0;
    return true;
  }

  @Override
  public boolean poll(int tag, double[] message) {
    C.MPI_Iprobe(ANY_SOURCE, tag, communicator, answer.address, IGNORE_STATUS);
    if (answer.bytes.getInt(0) == 0) {
      return false;
    }
    int count = Math.min(message.length, LONGEST_POLLED);
    C.MPI_Recv(answer.address, count, doubleType, ANY_SOURCE, tag, communicator, IGNORE_STATUS);
    answer.bytes.asDoubleBuffer().get(message);
    return true;
  }

  @Override
  public void finish() {
    if (communicator != 0) {
      answer.bytes.putLong(0, communicator);
      C.MPI_Comm_free(answer.address);
    }
    C.MPI_Finalize();
  }

  @Override
  public void abort(int code) {
    C.MPI_Abort(world, code);
  }

  private long at(int offset) {
    return data.address + (long) offset * Double.BYTES;
  }

  private long nextRequest() {
    if (started == 2 * size) {
      throw new IllegalStateException("more than two operations for each rank are under way");
    }
    return requests.address + (long) started++ * Long.BYTES;
  }

  /** Native memory that stays in place, and is freed with this object. */
  private static final class Region {
    final ByteBuffer bytes;
    final long address;

    Region(int length) {
      bytes = ByteBuffer.allocateDirect(length).order(ByteOrder.nativeOrder());
      address = Pointer.nativeValue(Native.getDirectBufferPointer(bytes));
    }
  }

  /** The C functions, with the standard's names and argument order. */
  private static final class C {
    static native int MPI_Init_thread(long argc, long argv, int required, long provided);

    static native int MPI_Initialized(long flag);

    static native int MPI_Finalized(long flag);

    static native int MPI_Query_thread(long provided);

    static native int MPI_Is_thread_main(long flag);

    static native int MPI_Comm_dup(long comm, long duplicate);

    static native int MPI_Comm_free(long address);

    static native int MPI_Comm_set_errhandler(long comm, long handler);

    static native int MPI_Recv(
        long data, int count, long type, int rank, int tag, long comm, long status);

    static native int MPI_Comm_rank(long comm, long rank);

    static native int MPI_Comm_size(long comm, long size);

    static native int MPI_Iallreduce(
        long send, long receive, int count, long type, long op, long comm, long request);

    static native int MPI_Iallgatherv(
        long send,
        int count,
        long sendType,
        long receive,
        long counts,
        long offsets,
        long type,
        long comm,
        long request);

    static native int MPI_Isend(
        long data, int count, long type, int rank, int tag, long comm, long request);

    static native int MPI_Irecv(
        long data, int count, long type, int rank, int tag, long comm, long request);

    static native int MPI_Testall(int count, long requests, long flag, long statuses);

    static native int MPI_Iprobe(int rank, int tag, long comm, long flag, long status);

    static native int MPI_Finalize();

    static native int MPI_Abort(long comm, int code);
  }
}

package fletcher.krylov.internal.mpi;

import java.nio.DoubleBuffer;

/**
 * The few calls that a solve needs from an MPI library. They run on a duplicate of the world
 * communicator, so that no message of ours can meet one of the host program's.
 *
 * <p>MPI libraries differ in their handles and constants, so each needs its own implementation.
 * Operations are started, and then polled with {@link #allDone}. They address the {@link #buffer}
 * by offset. One thread calls at a time.
 */
public interface MpiLibrary {
  /** Returns whether anyone in this process has initialized MPI. */
  boolean isInitialized();

  /** Returns whether anyone has finalized it, after which it cannot be used again. */
  boolean isFinalized();

  /** Initializes MPI, and asks that any thread may call, one at a time. */
  void initialize();

  /** Returns whether the thread level that was granted lets any thread call, one at a time. */
  boolean allowsAnyThread();

  /** Returns whether the calling thread is the one that initialized MPI. */
  boolean isMainThread();

  /** Duplicates the world communicator, once and before any of the calls below. Collective. */
  void connect();

  /** Returns this process's number, from 0. */
  int rank();

  /** Returns the number of processes. */
  int size();

  /** Returns native memory of at least this length. No operation may be under way. */
  DoubleBuffer buffer(int length);

  /** Starts to replace the buffer's first entries by their sums over all ranks. */
  void startSum(int count);

  /** Starts to replace the buffer's first entries by their maxima over all ranks. */
  void startMax(int count);

  /** Starts to fill the buffer with each rank's entries, this rank's being in their place. */
  void startGatherAll(int[] counts);

  /** Starts to send a range of the buffer. */
  void startSend(int offset, int count, int rank, int tag);

  /** Starts to receive a range of the buffer. */
  void startReceive(int offset, int count, int rank, int tag);

  /** Advances the started operations, and returns whether all have ended. */
  boolean allDone();

  /** Receives a short message from any rank, if one waits, without using the buffer. */
  boolean poll(int tag, double[] message);

  /** Shuts the library down, on the thread that initialized it. Collective. */
  void finish();

  /** Ends every process of the job with this exit code. */
  void abort(int code);
}

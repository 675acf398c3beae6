package fletcher.benchmarks;

import fletcher.krylov.space.Communicator;
import fletcher.krylov.space.Space;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CancellationException;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorCompletionService;
import java.util.concurrent.Executors;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.function.Consumer;
import java.util.function.DoubleBinaryOperator;
import java.util.stream.Stream;

/** Ranks as threads of one process, which count what they would send through MPI. */
final class CountedRanks implements Communicator {
  /**
   * What a rank has communicated.
   *
   * @param messages those that it sent to its neighbours
   * @param bytes their size
   * @param gathered the values that it received in gathers
   */
  record Traffic(long reductions, long messages, long bytes, long gathers, long gathered) {
    Traffic max(Traffic other) {
      return new Traffic(
          Math.max(reductions, other.reductions),
          Math.max(messages, other.messages),
          Math.max(bytes, other.bytes),
          Math.max(gathers, other.gathers),
          Math.max(gathered, other.gathered));
    }
  }

  private final int rank;
  private final int size;

  /** One queue for each pair, at {@code from * size + to}. */
  private final List<BlockingQueue<double[]>> queues;

  private long reductions;
  private long messages;
  private long bytes;
  private long gathers;
  private long gathered;

  private CountedRanks(int rank, int size, List<BlockingQueue<double[]>> queues) {
    this.rank = rank;
    this.size = size;
    this.queues = queues;
  }

  /** Runs a program on each rank, and returns the largest of each count over the ranks. */
  static Traffic run(int size, Consumer<Space> program) {
    var queues =
        Stream.<BlockingQueue<double[]>>generate(LinkedBlockingQueue::new)
            .limit((long) size * size)
            .toList();
    var threads = Executors.newFixedThreadPool(size);
    try {
      var finished = new ExecutorCompletionService<Traffic>(threads);
      for (int r = 0; r < size; r++) {
        var ranks = new CountedRanks(r, size, queues);
        finished.submit(
            () -> {
              program.accept(Space.ofThreads(1).across(ranks));
              return ranks.traffic();
            });
      }
      Traffic largest = finished.take().get();
      for (int r = 1; r < size; r++) {
        largest = largest.max(finished.take().get());
      }
      return largest;
    } catch (ExecutionException e) {
      throw e.getCause() instanceof RuntimeException cause ? cause : new IllegalStateException(e);
    } catch (InterruptedException e) {
      throw cancelled();
    } finally {
      threads.shutdownNow();
    }
  }

  /** Forgets what a space's rank has counted so far. */
  static void restart(Space space) {
    var ranks = (CountedRanks) space.communicator();
    ranks.reductions = 0;
    ranks.messages = 0;
    ranks.bytes = 0;
    ranks.gathers = 0;
    ranks.gathered = 0;
  }

  private Traffic traffic() {
    return new Traffic(reductions, messages, bytes, gathers, gathered);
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
  public void sum(double[] values, int count) {
    reduce(values, count, Double::sum);
  }

  @Override
  public void max(double[] values, int count) {
    reduce(values, count, Math::max);
  }

  private void reduce(double[] values, int count, DoubleBinaryOperator operator) {
    reductions++;
    sendToAll(Arrays.copyOf(values, count));
    for (int r = 0; r < size; r++) {
      double[] theirs = take(r);
      for (int i = 0; i < count; i++) {
        values[i] = r == 0 ? theirs[i] : operator.applyAsDouble(values[i], theirs[i]);
      }
    }
  }

  @Override
  public void exchange(int[] neighbours, double[][] send, double[][] receive) {
    for (int i = 0; i < neighbours.length; i++) {
      if (send[i].length > 0) {
        queues.get(rank * size + neighbours[i]).add(send[i].clone());
        messages++;
        bytes += (long) send[i].length * Double.BYTES;
      }
    }
    for (int i = 0; i < neighbours.length; i++) {
      if (receive[i].length > 0) {
        System.arraycopy(take(neighbours[i]), 0, receive[i], 0, receive[i].length);
      }
    }
  }

  @Override
  public void gatherAll(double[] mine, int[] counts, double[] all) {
    gathers++;
    sendToAll(Arrays.copyOf(mine, counts[rank]));
    for (int r = 0, offset = 0; r < size; offset += counts[r++]) {
      System.arraycopy(take(r), 0, all, offset, counts[r]);
      gathered += counts[r];
    }
  }

  private void sendToAll(double[] values) {
    for (int r = 0; r < size; r++) {
      queues.get(rank * size + r).add(values);
    }
  }

  private double[] take(int from) {
    try {
      return queues.get(from * size + rank).take();
    } catch (InterruptedException e) {
      throw cancelled();
    }
  }

  private static CancellationException cancelled() {
    Thread.currentThread().interrupt();
    return new CancellationException("interrupted");
  }
}

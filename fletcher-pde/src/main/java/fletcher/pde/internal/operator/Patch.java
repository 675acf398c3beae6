package fletcher.pde.internal.operator;

import fletcher.krylov.space.Space;
import fletcher.pde.internal.form.Node;
import fletcher.pde.internal.operator.Batch.Site;
import fletcher.pde.internal.space.FunctionSpace;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * The units of the domain or of one boundary, with a schedule by which threads add to shared arrays
 * without locks, and always in the same order.
 *
 * <p>Each thread has a consecutive share of the batches. In a round it takes those whose vertices
 * all lie below every vertex that later threads have left, so no two threads touch one node. Two
 * rounds leave little or nothing, and one thread does that.
 */
final class Patch {
  private static final int PARALLEL_ROUNDS = 2;

  /** Works on one batch, as one of the space's threads. */
  @FunctionalInterface
  interface Task {
    void run(int thread, int batch);
  }

  final Integrator integrator;
  final List<Batch> batches;

  /** Nodes that never change and are costly to compute, with their values in each batch. */
  final Map<Node, double[][]> stored = new HashMap<>();

  private final Space space;
  private final Map<List<Object>, Site> sites = new HashMap<>();
  private final List<List<List<Integer>>> rounds = new ArrayList<>();
  private final int width;

  Patch(Space space, Integrator integrator, List<Batch> batches) {
    this.space = space;
    this.integrator = integrator;
    this.batches = batches;
    int threads = space.threads();
    List<List<Integer>> left = emptyShares(threads);
    int widest = 1;
    for (int batch = 0; batch < batches.size(); batch++) {
      left.get((int) ((long) batch * threads / batches.size())).add(batch);
      widest = Math.max(widest, batches.get(batch).count());
    }
    width = widest;
    for (int round = 0; round < PARALLEL_ROUNDS; round++) {
      left = scheduleRound(left);
    }
    List<Integer> rest = new ArrayList<>();
    left.forEach(rest::addAll);
    rounds.add(List.of(rest));
  }

  Site site(FunctionSpace functions, int place) {
    return sites.computeIfAbsent(
        List.of(functions, place), key -> new Site(functions, place, sites.size()));
  }

  /** Returns the most units in a batch. */
  int width() {
    return width;
  }

  /** Runs a task on every batch, given its cost for one unit. */
  void run(int work, Task task) {
    for (List<List<Integer>> shares : rounds) {
      long count = 0;
      for (List<Integer> share : shares) {
        count += share.size();
      }
      space.forRange(
          shares.size(),
          (int) Math.min(Integer.MAX_VALUE, count * width * work / shares.size()),
          (part, from, to) -> {
            for (int thread = from; thread < to; thread++) {
              for (int batch : shares.get(thread)) {
                task.run(thread, batch);
              }
            }
          });
    }
  }

  private List<List<Integer>> scheduleRound(List<List<Integer>> shares) {
    List<List<Integer>> now = emptyShares(shares.size());
    List<List<Integer>> later = emptyShares(shares.size());
    int fence = Integer.MAX_VALUE;
    for (int thread = shares.size() - 1; thread >= 0; thread--) {
      int lowest = fence;
      for (int index : shares.get(thread)) {
        Batch batch = batches.get(index);
        (batch.highestVertex() < fence ? now : later).get(thread).add(index);
        lowest = Math.min(lowest, batch.lowestVertex());
      }
      fence = lowest;
    }
    rounds.add(now);
    return later;
  }

  private static List<List<Integer>> emptyShares(int threads) {
    List<List<Integer>> shares = new ArrayList<>();
    for (int thread = 0; thread < threads; thread++) {
      shares.add(new ArrayList<>());
    }
    return shares;
  }
}

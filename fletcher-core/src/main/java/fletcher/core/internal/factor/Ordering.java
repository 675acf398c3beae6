package fletcher.core.internal.factor;

import java.util.Arrays;

/** Chooses an order of elimination that keeps the factors of a sparse matrix sparse. */
public final class Ordering {
  /**
   * A row with more than this many times √n entries would make the orderings take quadratic time.
   */
  private static final double DENSE_ROW = 10;

  /**
   * Dissection takes about as long as this many operations of a factorization, once and for each
   * link of the graph, and saves a part of every factorization. Cheaper ones do without it.
   */
  private static final double DISSECTION_START = 2e8;

  private static final double DISSECTION_PER_LINK = 500;

  private Ordering() {}

  /**
   * Returns the rows in the order of elimination: by nested dissection or by minimum degree,
   * whichever needs fewer operations, and with nearly dense rows last.
   *
   * @param starts with {@code indices}, a square pattern in compressed rows or columns. It may be
   *     one triangle and may repeat entries, since the order is that of A + Aᵀ.
   * @param check called every few milliseconds; it may throw to end the work
   */
  public static int[] of(int[] starts, int[] indices, Runnable check) {
    return of(Adjacency.of(starts, indices), check);
  }

  static int[] of(Adjacency graph, Runnable check) {
    int n = graph.size();
    double limit = DENSE_ROW * Math.sqrt(n);
    int[] rank = new int[n];
    Arrays.setAll(rank, v -> graph.degree(v) > limit ? graph.degree(v) : 0);
    var byRank = new Groups(rank, n + 1);
    int[] sparse = byRank.membersOf(0);
    Adjacency rest = sparse.length == n ? graph : graph.on(sparse);
    check.run();
    Groups twins = Groups.ofTwins(rest);
    int[] order = byRank.members;
    int count = 0;
    for (int group :
        cheapest(twins.count() == rest.size() ? rest : rest.contracted(twins), check)) {
      for (int m = twins.starts[group]; m < twins.starts[group + 1]; m++) {
        order[count++] = sparse[twins.members[m]];
      }
    }
    return order;
  }

  private static int[] cheapest(Adjacency graph, Runnable check) {
    MinimumDegree.Order greedy = MinimumDegree.order(graph, new int[0], check);
    if (greedy.flops < DISSECTION_START + DISSECTION_PER_LINK * graph.links()) {
      return greedy.nodes;
    }
    int[] separators = NestedDissection.separators(graph, check);
    MinimumDegree.Order dissected = MinimumDegree.order(graph, separators, check);
    return dissected.flops < greedy.flops ? dissected.nodes : greedy.nodes;
  }
}

package fletcher.core.internal.factor;

import java.util.Arrays;

/**
 * The approximate minimum degree ordering of Amestoy, Davis and Duff, which keeps factors sparse.
 *
 * <p>A node is a <em>variable</em> until it is eliminated. It then becomes an <em>element</em>,
 * which stands for the clique of its members, so the graph never grows. Variables with the same
 * neighbours merge into one of greater weight. Some nodes may be held back to follow the others in
 * a given order, which completes a nested dissection.
 */
final class MinimumDegree {
  /** The nodes in the order of elimination, and the operations of an LDLᵀ factorization. */
  static final class Order {
    final int[] nodes;
    double flops;

    Order(int size) {
      nodes = new int[size];
    }
  }

  private static final int PIVOTS_PER_CHECK = 256;
  private static final int NONE = -1;
  private static final int[] ABSORBED = {};

  // The neighbours of v lie in adjacent: variables from start[v], then elements from split[v] to
  // end[v]. A variable loses a neighbour whenever it gains an element, so its list never grows.
  private final int[] adjacent;
  private final int[] start;
  private final int[] split;
  private final int[] end;

  /** How many nodes a variable stands for; 0 for any other node. */
  private final int[] weight;

  private final int[] degree;
  private final int[] nextMerged;
  private final int[] lastMerged;
  private final int[][] members;
  private final int[] elementWeight;

  /** For an element, the weight of its members that are not members of the pivot. */
  private final int[] outside;

  /** The last pivot that reached each node. */
  private final int[] reachedBy;

  private final int[] clique;
  private final int[] hash;
  private final int[] firstWithHash;
  private final int[] nextWithHash;
  private final boolean[] marked;
  private final DegreeQueue queue;
  private final Order order;

  /** The nodes that are held back, and each node's place among them or NONE. */
  private final int[] held;

  private final int[] turn;
  private int cliqueSize;
  private int ordered;
  private int remaining;

  /** Orders the graph, with the {@code held} nodes last except where an earlier place is free. */
  static Order order(Adjacency graph, int[] held, Runnable check) {
    return new MinimumDegree(graph, held).run(check);
  }

  private MinimumDegree(Adjacency graph, int[] held) {
    int n = graph.size();
    start = graph.starts;
    adjacent = Arrays.copyOf(graph.adjacent, graph.links());
    end = Arrays.copyOfRange(start, 1, n + 1);
    split = end.clone();
    weight = graph.weights.clone();
    remaining = graph.totalWeight;
    degree = new int[n];
    nextMerged = Adjacency.filled(n, NONE);
    lastMerged = new int[n];
    Arrays.setAll(lastMerged, v -> v);
    members = new int[n][];
    elementWeight = new int[n];
    outside = new int[n];
    reachedBy = Adjacency.filled(n, NONE);
    clique = new int[n];
    hash = new int[n];
    firstWithHash = Adjacency.filled(n, NONE);
    nextWithHash = new int[n];
    marked = new boolean[n];
    queue = new DegreeQueue(n, remaining + 1);
    order = new Order(n);
    this.held = held.clone();
    turn = Adjacency.filled(n, NONE);
    for (int k = 0; k < held.length; k++) {
      turn[held[k]] = k;
    }
  }

  private Order run(Runnable check) {
    for (int v = 0; v < degree.length; v++) {
      for (int k = start[v]; k < end[v]; k++) {
        degree[v] += weight[adjacent[k]];
      }
      enqueue(v);
    }
    for (int step = 0, next = 0; remaining > 0; step++) {
      if (step % PIVOTS_PER_CHECK == 0) {
        check.run();
      }
      int pivot = queue.isEmpty() ? held[next++] : queue.removeLeast();
      if (weight[pivot] > 0) {
        eliminate(pivot);
      }
    }
    return order;
  }

  private void eliminate(int pivot) {
    int before = remaining;
    emit(pivot);
    gatherClique(pivot);
    measureElements(pivot);
    for (int c = 0; c < cliqueSize; c++) {
      updateNeighbours(clique[c], pivot);
    }
    mergeTwins();
    finishElement(pivot);
    order.flops += Front.flops(before - remaining + elementWeight[pivot], before - remaining);
  }

  private void enqueue(int v) {
    if (turn[v] == NONE) {
      queue.add(v, degree[v]);
    }
  }

  /** Appends a variable, and those merged into it, to the order. */
  private void emit(int variable) {
    for (int v = variable; v != NONE; v = nextMerged[v]) {
      order.nodes[ordered++] = v;
    }
    remaining -= weight[variable];
    weight[variable] = 0;
  }

  /** Collects every variable that the pivot reaches, and absorbs the elements on the way. */
  private void gatherClique(int pivot) {
    cliqueSize = 0;
    for (int k = split[pivot]; k < end[pivot]; k++) {
      for (int v : members[adjacent[k]]) {
        join(v, pivot);
      }
      members[adjacent[k]] = ABSORBED;
    }
    for (int k = start[pivot]; k < split[pivot]; k++) {
      join(adjacent[k], pivot);
    }
  }

  private void join(int v, int pivot) {
    if (weight[v] > 0 && reachedBy[v] != pivot) {
      reachedBy[v] = pivot;
      clique[cliqueSize++] = v;
      if (turn[v] == NONE) {
        queue.remove(v, degree[v]);
      }
    }
  }

  private void measureElements(int pivot) {
    for (int c = 0; c < cliqueSize; c++) {
      int v = clique[c];
      for (int k = split[v]; k < end[v]; k++) {
        int element = adjacent[k];
        if (reachedBy[element] != pivot) {
          reachedBy[element] = pivot;
          outside[element] = elementWeight[element];
        }
        outside[element] -= weight[v];
      }
    }
  }

  /** Replaces the neighbours that the pivot covers by it, and bounds the degree outside it. */
  private void updateNeighbours(int v, int pivot) {
    long beyond = 0;
    int sum = 0;
    int kept = start[v];
    for (int k = start[v]; k < split[v]; k++) {
      int other = adjacent[k];
      if (weight[other] > 0 && reachedBy[other] != pivot) {
        adjacent[kept++] = other;
        beyond += weight[other];
        sum += other;
      }
    }
    int firstElement = split[v];
    split[v] = kept;
    for (int k = firstElement; k < end[v]; k++) {
      int element = adjacent[k];
      if (outside[element] == 0) {
        members[element] = ABSORBED;
      } else if (members[element].length > 0) {
        adjacent[kept++] = element;
        beyond += outside[element];
        sum += element;
      }
    }
    if (beyond == 0) {
      // With no neighbour outside the clique, v can follow the pivot without any fill.
      emit(v);
      return;
    }
    adjacent[kept++] = pivot;
    end[v] = kept;
    degree[v] = (int) Math.min(degree[v], beyond);
    hash[v] = Math.floorMod(sum, hash.length);
    nextWithHash[v] = firstWithHash[hash[v]];
    firstWithHash[hash[v]] = v;
  }

  private void mergeTwins() {
    for (int c = 0; c < cliqueSize; c++) {
      if (weight[clique[c]] == 0) {
        continue;
      }
      int bucket = hash[clique[c]];
      for (int v = firstWithHash[bucket]; v != NONE; v = nextWithHash[v]) {
        if (weight[v] > 0 && nextWithHash[v] != NONE) {
          mergeTwinsOf(v);
        }
      }
      firstWithHash[bucket] = NONE;
    }
  }

  private void mergeTwinsOf(int v) {
    markNeighbours(v, true);
    for (int twin = nextWithHash[v]; twin != NONE; twin = nextWithHash[twin]) {
      if (weight[twin] > 0 && end[twin] - start[twin] == end[v] - start[v] && allMarked(twin)) {
        weight[v] += weight[twin];
        weight[twin] = 0;
        nextMerged[lastMerged[v]] = twin;
        lastMerged[v] = lastMerged[twin];
        turn[v] = Math.min(turn[v], turn[twin]);
        if (turn[v] != NONE) {
          held[turn[v]] = v;
        }
      }
    }
    markNeighbours(v, false);
  }

  private void markNeighbours(int v, boolean mark) {
    for (int k = start[v]; k < end[v]; k++) {
      marked[adjacent[k]] = mark;
    }
  }

  private boolean allMarked(int v) {
    for (int k = start[v]; k < end[v]; k++) {
      if (!marked[adjacent[k]]) {
        return false;
      }
    }
    return true;
  }

  private void finishElement(int pivot) {
    int size = 0;
    int total = 0;
    for (int c = 0; c < cliqueSize; c++) {
      if (weight[clique[c]] > 0) {
        total += weight[clique[c]];
        clique[size++] = clique[c];
      }
    }
    members[pivot] = Arrays.copyOf(clique, size);
    elementWeight[pivot] = total;
    for (int v : members[pivot]) {
      degree[v] = Math.min(degree[v] + total, remaining) - weight[v];
      enqueue(v);
    }
  }
}

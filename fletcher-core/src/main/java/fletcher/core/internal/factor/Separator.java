package fletcher.core.internal.factor;

import java.util.Arrays;

/**
 * A set of nodes that cuts a graph into two sides, and the moves that make it lighter.
 *
 * <p>A move takes a node from the separator to one side, and so pulls its neighbours on the other
 * side into the separator. As in Fiduccia and Mattheyses's method, a pass makes the best moves even
 * if they lose at first, and then returns to the best state that it met.
 */
final class Separator {
  /** The sides are 0 and 1. */
  static final int BETWEEN = 2;

  /** The largest share of the weight on one side. A light separator matters more than balance. */
  private static final double LARGEST_SIDE = 0.62;

  /** A pass gives up after this many moves without gain for each node of the separator. */
  private static final int PATIENCE = 2;

  private static final int MOST_PATIENCE = 400;
  private static final int MOST_PASSES = 10;

  /** Losses are rounded to this many classes, a quarter of an average node's weight apart. */
  private static final int CLASSES = 256;

  private static final int CLASSES_PER_NODE = 4;
  private static final int CLASS_OF_ZERO = 32;

  final int[] side;
  private final Adjacency graph;
  private final int[] sideWeights = new int[3];
  private final double classesPerWeight;
  private final DegreeQueue queue;

  /** For a node of the separator, by how much moving it makes the separator heavier. */
  private final int[] loss;

  /** The nodes that have been in the separator during this pass. */
  private final int[] members;

  /** The nodes that changed their place during this pass, in order. */
  private final int[] changes;

  private int memberCount;
  private int changeCount;

  /** Takes over the side of each node. */
  Separator(Adjacency graph, int[] side) {
    this.graph = graph;
    this.side = side;
    int n = side.length;
    classesPerWeight = (double) CLASSES_PER_NODE * n / graph.totalWeight;
    queue = new DegreeQueue(n, CLASSES);
    loss = new int[n];
    members = new int[n];
    changes = new int[2 * n];
    for (int v = 0; v < n; v++) {
      sideWeights[side[v]] += graph.weights[v];
      if (side[v] == BETWEEN) {
        members[memberCount++] = v;
      }
    }
  }

  /** Returns the separator that a breadth-first search from a node has reached halfway. */
  static Separator grownFrom(Adjacency graph, int seed) {
    int[] side = Adjacency.filled(graph.size(), 1);
    int[] reached = new int[side.length];
    int count = 0;
    int inside = 0;
    int outside = graph.totalWeight;
    for (int head = 0, next = seed; inside < outside; head++) {
      if (head == count) {
        // The start, or the next component of a graph that has several.
        while (side[next] != 1) {
          next = (next + 1) % side.length;
        }
        reached[count++] = next;
        outside -= graph.weights[next];
      }
      int v = reached[head];
      side[v] = 0;
      inside += graph.weights[v];
      for (int k = graph.starts[v]; k < graph.starts[v + 1]; k++) {
        int other = graph.adjacent[k];
        if (side[other] == 1) {
          side[other] = BETWEEN;
          reached[count++] = other;
          outside -= graph.weights[other];
        }
      }
    }
    return new Separator(graph, side);
  }

  /**
   * Returns the separator's weight relative to the product of the sides', which rewards balance.
   */
  double cost() {
    return (sideWeights[BETWEEN] + 1.0) / ((sideWeights[0] + 1.0) * (sideWeights[1] + 1.0));
  }

  /** Makes passes towards each side in turn, until neither gains. */
  Separator improved() {
    int to = sideWeights[0] < sideWeights[1] ? 0 : 1;
    for (int pass = 0, idle = 0; pass < MOST_PASSES && idle < 2; pass++, to = 1 - to) {
      idle = pass(to) ? 0 : idle + 1;
    }
    return this;
  }

  private boolean pass(int to) {
    for (int m = 0; m < memberCount; m++) {
      enqueue(members[m], 1 - to);
    }
    changeCount = 0;
    int kept = 0;
    double least = cost();
    int patience = Math.min(MOST_PATIENCE, PATIENCE * memberCount);
    for (int idle = 0; idle < patience && !queue.isEmpty(); idle++) {
      int v = queue.removeLeast();
      if (sideWeights[to] + graph.weights[v] > LARGEST_SIDE * graph.totalWeight) {
        break;
      }
      move(v, to);
      if (cost() < least) {
        least = cost();
        kept = changeCount;
        idle = 0;
      }
    }
    takeBack(kept, to);
    return kept > 0;
  }

  private void move(int v, int to) {
    place(v, to);
    changes[changeCount++] = v;
    for (int k = graph.starts[v]; k < graph.starts[v + 1]; k++) {
      if (side[graph.adjacent[k]] == 1 - to) {
        pullIn(graph.adjacent[k], 1 - to);
      }
    }
  }

  private void pullIn(int v, int from) {
    for (int k = graph.starts[v]; k < graph.starts[v + 1]; k++) {
      int other = graph.adjacent[k];
      if (side[other] == BETWEEN) {
        queue.remove(other, classOf(other));
        loss[other] -= graph.weights[v];
        queue.add(other, classOf(other));
      }
    }
    place(v, BETWEEN);
    changes[changeCount++] = v;
    members[memberCount++] = v;
    enqueue(v, from);
  }

  private void enqueue(int v, int from) {
    int sum = -graph.weights[v];
    for (int k = graph.starts[v]; k < graph.starts[v + 1]; k++) {
      if (side[graph.adjacent[k]] == from) {
        sum += graph.weights[graph.adjacent[k]];
      }
    }
    loss[v] = sum;
    queue.add(v, classOf(v));
  }

  private int classOf(int v) {
    return Math.max(0, Math.min(CLASSES - 1, (int) (CLASS_OF_ZERO + loss[v] * classesPerWeight)));
  }

  private void takeBack(int kept, int to) {
    queue.clear();
    while (changeCount > kept) {
      int v = changes[--changeCount];
      place(v, side[v] == to ? BETWEEN : 1 - to);
    }
    int count = 0;
    for (int m = 0; m < memberCount; m++) {
      if (side[members[m]] == BETWEEN) {
        members[count++] = members[m];
      }
    }
    memberCount = count;
  }

  private void place(int v, int where) {
    sideWeights[side[v]] -= graph.weights[v];
    sideWeights[where] += graph.weights[v];
    side[v] = where;
  }

  /** Returns this separator of a contracted graph as one of the graph itself. */
  Separator expanded(Adjacency finer, Groups groups) {
    int[] finerSide = new int[finer.size()];
    Arrays.setAll(finerSide, v -> side[groups.groupOf[v]]);
    return new Separator(finer, finerSide);
  }
}

package fletcher.core.internal.factor;

import java.util.Arrays;

/** A partition of the numbers from 0 to n. Each group lists its members in rising order. */
final class Groups {
  private static final int NONE = -1;

  final int[] groupOf;
  final int[] starts;
  final int[] members;

  Groups(int[] groupOf, int count) {
    this.groupOf = groupOf;
    starts = new int[count + 1];
    for (int group : groupOf) {
      starts[group]++;
    }
    Adjacency.accumulate(starts);
    members = new int[groupOf.length];
    for (int v = groupOf.length - 1; v >= 0; v--) {
      members[--starts[groupOf[v]]] = v;
    }
  }

  /**
   * Groups neighbours that have the same other neighbours, such as the components of a vector
   * field. They are told by a hash, whose rare collisions cost only some fill.
   */
  static Groups ofTwins(Adjacency graph) {
    int n = graph.size();
    long[] hash = new long[n];
    for (int v = 0; v < n; v++) {
      hash[v] = scramble(v);
      for (int k = graph.starts[v]; k < graph.starts[v + 1]; k++) {
        hash[v] += scramble(graph.adjacent[k]);
      }
    }
    int[] groupOf = Adjacency.filled(n, NONE);
    int count = 0;
    for (int v = 0; v < n; v++) {
      if (groupOf[v] == NONE) {
        for (int k = graph.starts[v]; k < graph.starts[v + 1]; k++) {
          if (hash[graph.adjacent[k]] == hash[v]) {
            groupOf[graph.adjacent[k]] = count;
          }
        }
        groupOf[v] = count++;
      }
    }
    return new Groups(groupOf, count);
  }

  private static long scramble(int node) {
    long bits = (node + 1L) * 0x9e3779b97f4a7c15L;
    return (bits ^ (bits >>> 29)) * 0xbf58476d1ce4e5b9L;
  }

  /** Pairs nodes along their strongest edges, into groups of at most the given weight. */
  static Groups ofPairs(Adjacency graph, int heaviest) {
    int[] groupOf = Adjacency.filled(graph.size(), NONE);
    int count = 0;
    for (int v = 0; v < groupOf.length; v++) {
      if (groupOf[v] == NONE) {
        groupOf[mate(graph, v, groupOf, heaviest - graph.weights[v])] = count;
        groupOf[v] = count++;
      }
    }
    return new Groups(groupOf, count);
  }

  /** An edge's weight counts relative to the neighbour's, which keeps the groups even and round. */
  private static int mate(Adjacency graph, int v, int[] groupOf, int room) {
    int best = v;
    long bestEdge = 0;
    long bestWeight = 1;
    for (int k = graph.starts[v]; k < graph.starts[v + 1]; k++) {
      int other = graph.adjacent[k];
      if (groupOf[other] == NONE) {
        int weight = graph.weights[other];
        if (weight <= room && graph.edgeWeight(k) * bestWeight > bestEdge * weight) {
          best = other;
          bestEdge = graph.edgeWeight(k);
          bestWeight = weight;
        }
      }
    }
    return best;
  }

  int count() {
    return starts.length - 1;
  }

  int[] membersOf(int group) {
    return Arrays.copyOfRange(members, starts[group], starts[group + 1]);
  }

  /** Returns each group's sum of the members' values. */
  int[] sums(int[] values) {
    int[] sums = new int[count()];
    for (int v = 0; v < groupOf.length; v++) {
      sums[groupOf[v]] += values[v];
    }
    return sums;
  }
}

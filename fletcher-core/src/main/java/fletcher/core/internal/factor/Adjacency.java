package fletcher.core.internal.factor;

import java.util.Arrays;

/** An undirected graph without loops or repeated edges, whose nodes and edges have weights. */
final class Adjacency {
  private static final int NONE = -1;
  private static final int[] ALL_ONE = {};

  /** The neighbours of v lie in {@link #adjacent} from {@code starts[v]} to the next start. */
  final int[] starts;

  final int[] adjacent;

  /** How many rows of the matrix each node stands for. */
  final int[] weights;

  final int totalWeight;
  private final int[] edgeWeights;

  private Adjacency(int[] starts, int[] adjacent, int[] weights, int[] edgeWeights) {
    this.starts = starts;
    this.adjacent = adjacent;
    this.weights = weights;
    this.edgeWeights = edgeWeights;
    int total = 0;
    for (int weight : weights) {
      total += weight;
    }
    totalWeight = total;
  }

  /** Returns the graph of A + Aᵀ, for a square A in compressed rows that may repeat entries. */
  static Adjacency of(int[] rowStarts, int[] columns) {
    int n = rowStarts.length - 1;
    int[] columnStarts = new int[n + 2];
    for (int k = 0; k < rowStarts[n]; k++) {
      columnStarts[columns[k] + 2]++;
    }
    accumulate(columnStarts);
    int[] rows = new int[rowStarts[n]];
    for (int i = 0; i < n; i++) {
      for (int k = rowStarts[i]; k < rowStarts[i + 1]; k++) {
        rows[columnStarts[columns[k] + 1]++] = i;
      }
    }
    int[] starts = new int[n + 1];
    int[] adjacent = new int[rows.length];
    int[] seenFrom = filled(n, NONE);
    for (int v = 0; v < n; v++) {
      int most = rowStarts[v + 1] - rowStarts[v] + columnStarts[v + 1] - columnStarts[v];
      if (Math.addExact(starts[v], Math.min(n, most)) > adjacent.length) {
        adjacent = Arrays.copyOf(adjacent, Math.multiplyExact(2, rows.length));
      }
      seenFrom[v] = v;
      int end = appendNew(v, rowStarts, columns, seenFrom, adjacent, starts[v]);
      starts[v + 1] = appendNew(v, columnStarts, rows, seenFrom, adjacent, end);
    }
    return new Adjacency(starts, adjacent, filled(n, 1), ALL_ONE);
  }

  private static int appendNew(
      int v, int[] starts, int[] indices, int[] seenFrom, int[] list, int size) {
    int end = size;
    for (int k = starts[v]; k < starts[v + 1]; k++) {
      if (seenFrom[indices[k]] != v) {
        seenFrom[indices[k]] = v;
        list[end++] = indices[k];
      }
    }
    return end;
  }

  int size() {
    return weights.length;
  }

  int degree(int v) {
    return starts[v + 1] - starts[v];
  }

  /** Returns the length of all lists of neighbours, which is twice the number of edges. */
  int links() {
    return starts[size()];
  }

  int edgeWeight(int link) {
    return edgeWeights.length == 0 ? 1 : edgeWeights[link];
  }

  /** Returns the graph on some of the nodes, numbered as given, with edges of weight 1. */
  Adjacency on(int[] nodes) {
    int[] place = filled(size(), NONE);
    int most = 0;
    for (int i = 0; i < nodes.length; i++) {
      place[nodes[i]] = i;
      most += degree(nodes[i]);
    }
    int[] newStarts = new int[nodes.length + 1];
    int[] newAdjacent = new int[most];
    int[] newWeights = new int[nodes.length];
    for (int i = 0; i < nodes.length; i++) {
      newStarts[i + 1] = copyNeighbours(nodes[i], place, newAdjacent, newStarts[i]);
      newWeights[i] = weights[nodes[i]];
    }
    return new Adjacency(newStarts, newAdjacent, newWeights, ALL_ONE);
  }

  private int copyNeighbours(int v, int[] place, int[] list, int size) {
    int end = size;
    for (int k = starts[v]; k < starts[v + 1]; k++) {
      if (place[adjacent[k]] != NONE) {
        list[end++] = place[adjacent[k]];
      }
    }
    return end;
  }

  /** Returns the graph with one node for each group, in which weights add up. */
  Adjacency contracted(Groups groups) {
    int count = groups.count();
    Adjacency result =
        new Adjacency(new int[count + 1], new int[links()], groups.sums(weights), new int[links()]);
    int[] linkTo = filled(count, NONE);
    for (int g = 0; g < count; g++) {
      result.starts[g + 1] = result.starts[g];
      for (int m = groups.starts[g]; m < groups.starts[g + 1]; m++) {
        addLinks(groups.members[m], groups.groupOf, linkTo, result);
      }
    }
    return result;
  }

  private void addLinks(int v, int[] groupOf, int[] linkTo, Adjacency result) {
    int group = groupOf[v];
    int first = result.starts[group];
    int end = result.starts[group + 1];
    for (int k = starts[v]; k < starts[v + 1]; k++) {
      int other = groupOf[adjacent[k]];
      if (other != group) {
        if (linkTo[other] < first) {
          linkTo[other] = end;
          result.adjacent[end++] = other;
        }
        result.edgeWeights[linkTo[other]] += edgeWeight(k);
      }
    }
    result.starts[group + 1] = end;
  }

  static int[] filled(int size, int value) {
    int[] array = new int[size];
    Arrays.fill(array, value);
    return array;
  }

  /** Replaces each entry by the sum up to it. */
  static void accumulate(int[] counts) {
    for (int i = 1; i < counts.length; i++) {
      counts[i] += counts[i - 1];
    }
  }

  static int[] inverse(int[] permutation) {
    int[] inverse = new int[permutation.length];
    for (int i = 0; i < permutation.length; i++) {
      inverse[permutation[i]] = i;
    }
    return inverse;
  }
}

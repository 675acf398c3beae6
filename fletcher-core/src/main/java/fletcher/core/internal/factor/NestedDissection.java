package fletcher.core.internal.factor;

import java.util.Arrays;

/**
 * Cuts a graph by light separators, again and again, until the parts are small. Eliminating a
 * separator after its two sides keeps all fill within the sides.
 *
 * <p>Each separator is found on a contracted graph and improved on the way back, as in Karypis and
 * Kumar's multilevel method.
 */
final class NestedDissection {
  /** On parts of this many nodes, minimum degree orders as well as dissection, and sooner. */
  private static final int SMALL_PART = 250;

  /** Contraction ends at this many nodes, or when a step leaves more than the given share. */
  private static final int COARSEST = 60;

  private static final double LEAST_CONTRACTION = 0.9;

  /** The best of this many separators is taken on the coarsest graph. */
  private static final int SEEDS = 4;

  private final Runnable check;
  private final int[] separated;
  private int first;

  private NestedDissection(int nodes, Runnable check) {
    this.check = check;
    separated = new int[nodes];
    first = nodes;
  }

  /** Returns the nodes of all separators, each after those that lie in its two sides. */
  static int[] separators(Adjacency graph, Runnable check) {
    var dissection = new NestedDissection(graph.size(), check);
    int[] labels = new int[graph.size()];
    Arrays.setAll(labels, v -> v);
    dissection.dissect(graph, labels);
    return Arrays.copyOfRange(dissection.separated, dissection.first, graph.size());
  }

  private void dissect(Adjacency graph, int[] labels) {
    var parts = new Groups(separator(graph).side, 3);
    int[][] sides = {parts.membersOf(0), parts.membersOf(1)};
    if (sides[0].length == 0 || sides[1].length == 0) {
      return;
    }
    for (int v : parts.membersOf(Separator.BETWEEN)) {
      separated[--first] = labels[v];
    }
    for (int[] nodes : sides) {
      if (nodes.length > SMALL_PART) {
        Adjacency part = graph.on(nodes);
        Arrays.setAll(nodes, i -> labels[nodes[i]]);
        dissect(part, nodes);
      }
    }
  }

  private Separator separator(Adjacency graph) {
    check.run();
    if (graph.size() > COARSEST) {
      Groups pairs = Groups.ofPairs(graph, 2 + 2 * (graph.totalWeight / COARSEST));
      if (pairs.count() <= LEAST_CONTRACTION * graph.size()) {
        return separator(graph.contracted(pairs)).expanded(graph, pairs).improved();
      }
    }
    Separator best = Separator.grownFrom(graph, 0).improved();
    for (int seed = 1; seed < SEEDS; seed++) {
      Separator next =
          Separator.grownFrom(graph, (int) ((long) seed * graph.size() / SEEDS)).improved();
      if (next.cost() < best.cost()) {
        best = next;
      }
    }
    return best;
  }
}

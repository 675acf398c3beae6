package fletcher.core.internal.factor;

import fletcher.core.internal.factor.FrontTree.Node;
import fletcher.krylov.space.Space;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;

/**
 * Divides a tree of fronts into subtrees, on which threads work at once, and the <em>trunk</em> of
 * all other fronts. The division does not depend on the threads, so neither does any bit.
 *
 * <p>A solve works in a vector that holds the unknowns, one idle entry, and for each branch a copy
 * of the rows that it shares with the trunk.
 */
final class Branches {
  /** Smaller factors are solved with before a second thread would have started. */
  private static final long LEAST_ENTRIES = 200_000;

  /** A branch holds between these shares of the entries. Smaller ones would widen the trunk. */
  private static final double LARGEST_SHARE = 0.16;

  private static final double LEAST_SHARE = 0.005;

  /**
   * The fronts from {@code from} up to {@code to}, of which the last is the root.
   *
   * @param firstColumn the first of its columns, which are consecutive
   * @param shared the rows below the root, whose copies begin at {@code firstCopy}
   */
  record Branch(int from, int to, long entries, int firstColumn, int[] shared, int firstCopy) {}

  /** Works on one branch. The thread only names a workspace. */
  @FunctionalInterface
  interface Step {
    void run(int thread, int branch);
  }

  /** The largest first. */
  final List<Branch> list = new ArrayList<>();

  /** For each front its branch, or the number of branches if it is in the trunk. */
  final int[] partOf;

  /** The fronts of each branch, and last those of the trunk. */
  final int[][] fronts;

  /** The planned entries of each branch, and last of the trunk. */
  final long[] entries;

  /** For each front, where its rows are in a solve's vector, filled up to whole strips. */
  final int[][] targets;

  final int idle;
  final int length;

  Branches(List<Node> nodes, int unknowns) {
    idle = unknowns;
    length = choose(nodes);
    list.sort(Comparator.comparingLong(branch -> -branch.entries));
    partOf = Adjacency.filled(nodes.size(), list.size());
    int[] target = new int[unknowns];
    Arrays.setAll(target, i -> i);
    targets = new int[nodes.size()][];
    for (int b = 0; b < list.size(); b++) {
      Branch branch = list.get(b);
      Arrays.fill(partOf, branch.from, branch.to, b);
      for (int k = 0; k < branch.shared.length; k++) {
        target[branch.shared[k]] = branch.firstCopy + k;
      }
      for (int f = branch.from; f < branch.to; f++) {
        targets[f] = targetsOf(nodes.get(f), target);
      }
      Arrays.stream(branch.shared).forEach(row -> target[row] = row);
    }
    var groups = new Groups(partOf, list.size() + 1);
    fronts = new int[list.size() + 1][];
    Arrays.setAll(fronts, groups::membersOf);
    entries = new long[fronts.length];
    for (int f = 0; f < targets.length; f++) {
      targets[f] = partOf[f] == list.size() ? targetsOf(nodes.get(f), target) : targets[f];
      entries[partOf[f]] += nodes.get(f).entries();
    }
  }

  /** Takes the largest subtrees that are small enough, and returns the end of their copies. */
  private int choose(List<Node> nodes) {
    long[] before = new long[nodes.size() + 1];
    int[] columnsBefore = new int[before.length];
    for (int f = 0; f < nodes.size(); f++) {
      before[f + 1] = before[f] + nodes.get(f).entries();
      columnsBefore[f + 1] = columnsBefore[f] + nodes.get(f).width;
    }
    double total = (double) before[nodes.size()];
    int end = idle + 1;
    for (int to = nodes.size(); total >= LEAST_ENTRIES && to > 0; ) {
      Node root = nodes.get(to - 1);
      int from = to - root.subtree;
      long size = before[to] - before[from];
      boolean fits = size <= LARGEST_SHARE * total;
      if (fits && size >= LEAST_SHARE * total) {
        int[] shared = Arrays.copyOfRange(root.rows, root.width, root.rows.length);
        list.add(new Branch(from, to, size, columnsBefore[from], shared, end));
        end += shared.length;
      }
      to = fits ? from : to - 1;
    }
    return end;
  }

  private int[] targetsOf(Node node, int[] target) {
    int[] places = new int[TriangularFactor.paddedOrder(node.rows.length, node.width)];
    for (int i = 0; i < places.length; i++) {
      places[i] = i < node.rows.length ? target[node.rows[i]] : idle;
    }
    return Arrays.equals(places, node.rows) ? node.rows : places;
  }

  /** Returns how many threads find work. */
  int threads(Space space) {
    return Math.max(1, Math.min(space.threads(), list.size()));
  }

  /** Returns a task in which each free thread takes the next branch. It allocates nothing. */
  Runnable task(Space space, Step step) {
    var next = new AtomicInteger();
    Space.Loop loop =
        (part, thread, end) -> {
          for (int b; thread < end && (b = next.getAndIncrement()) < list.size(); ) {
            step.run(thread, b);
          }
        };
    int threads = threads(space);
    return () -> {
      next.set(0);
      space.forRange(threads, threads > 1 ? Integer.MAX_VALUE : 0, loop);
    };
  }

  /** Adds the branches' copies to the rows that they stand for. */
  void addCopies(double[] x) {
    for (int b = 0; b < list.size(); b++) {
      Branch branch = list.get(b);
      for (int k = 0; k < branch.shared.length; k++) {
        x[branch.shared[k]] += x[branch.firstCopy + k];
      }
    }
  }

  /** Sets the branches' copies. */
  void copy(double[] x) {
    for (int b = 0; b < list.size(); b++) {
      Branch branch = list.get(b);
      for (int k = 0; k < branch.shared.length; k++) {
        x[branch.firstCopy + k] = x[branch.shared[k]];
      }
    }
  }
}

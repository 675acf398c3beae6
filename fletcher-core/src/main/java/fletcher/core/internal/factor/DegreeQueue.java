package fletcher.core.internal.factor;

import java.util.Arrays;

/** Nodes in one linked list per degree. Among equals, the last one added leaves first. */
final class DegreeQueue {
  private static final int NONE = -1;

  private final int[] first;
  private final int[] next;
  private final int[] previous;
  private int least;
  private int size;

  /** Makes room for degrees below {@code degrees}. */
  DegreeQueue(int nodes, int degrees) {
    first = new int[degrees];
    next = new int[nodes];
    previous = new int[nodes];
    clear();
  }

  void clear() {
    Arrays.fill(first, NONE);
    least = first.length;
    size = 0;
  }

  boolean isEmpty() {
    return size == 0;
  }

  void add(int node, int degree) {
    int head = first[degree];
    next[node] = head;
    previous[node] = NONE;
    if (head != NONE) {
      previous[head] = node;
    }
    first[degree] = node;
    least = Math.min(least, degree);
    size++;
  }

  /** Removes a node that was added with the given degree. */
  void remove(int node, int degree) {
    size--;
    if (previous[node] == NONE) {
      first[degree] = next[node];
    } else {
      next[previous[node]] = next[node];
    }
    if (next[node] != NONE) {
      previous[next[node]] = previous[node];
    }
  }

  int removeLeast() {
    while (first[least] == NONE) {
      least++;
    }
    int node = first[least];
    remove(node, least);
    return node;
  }
}

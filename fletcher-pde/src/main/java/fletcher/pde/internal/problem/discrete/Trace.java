package fletcher.pde.internal.problem.discrete;

import java.util.Arrays;
import java.util.List;

/**
 * One field at one time of one experiment, as an affine function of a series' x.
 *
 * @param parts where its unknown values are in x: its own slot and its liftings', or none for data
 * @param nodes the local nodes outside its own slot, in ascending order
 * @param given their values, unless a lifting holds them
 */
public record Trace(List<Slot> parts, int[] nodes, double[] given) {
  /** Returns an owned node's place in x, or −1 if none of some slots holds it. */
  static int index(List<Slot> parts, int node) {
    for (Slot part : parts) {
      if (part.layout().contains(node)) {
        return part.offset + part.layout().entry(node);
      }
    }
    return -1;
  }

  public int index(int node) {
    return index(parts, node);
  }

  public double givenAt(int node) {
    return given[Arrays.binarySearch(nodes, node)];
  }

  public void writeGiven(double[] expanded) {
    for (int i = 0; i < nodes.length; i++) {
      expanded[nodes[i]] = given[i];
    }
  }

  /** Writes the values at all local nodes. Collective. */
  public void expand(double[] x, double[] expanded) {
    writeGiven(expanded);
    parts.forEach(part -> part.expand(x, expanded));
  }
}

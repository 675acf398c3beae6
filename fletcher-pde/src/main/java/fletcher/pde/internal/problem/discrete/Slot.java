package fletcher.pde.internal.problem.discrete;

import fletcher.krylov.space.Space;
import fletcher.pde.internal.matrix.Layout;
import fletcher.pde.internal.operator.Target;
import fletcher.pde.internal.problem.statement.Unknown;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * One unknown's range in x, which for a state is also its equation's range in c. A parameter is one
 * entry on rank 0. An <em>expanded</em> array has a value at each local node, or the parameter's
 * one value on every rank.
 */
public final class Slot {
  public final Unknown unknown;
  public final int index;
  public final int offset;
  public final int size;
  public final Space space;

  private final @Nullable Layout layout;
  private final double[] ghosts;

  Slot(Unknown unknown, int index, int offset, @Nullable Layout layout, Space space) {
    this.unknown = unknown;
    this.index = index;
    this.offset = offset;
    this.layout = layout;
    this.space = space;
    size = layout != null ? layout.size() : space.communicator().rank() == 0 ? 1 : 0;
    ghosts = new double[layout != null ? layout.ghostCount() : 0];
  }

  /** Returns the slot at another place, as in a vector of many steps. */
  public Slot at(int otherOffset) {
    return new Slot(unknown, index, otherOffset, layout, space);
  }

  public boolean isScalar() {
    return layout == null;
  }

  public int end() {
    return offset + size;
  }

  /** Returns the nodes of a field. */
  public Layout layout() {
    return Objects.requireNonNull(layout);
  }

  public double[] newExpanded() {
    return new double[layout != null ? layout.nodeMap().nodeCount() : 1];
  }

  /** Returns a parameter's value in x. Collective. */
  double scalar(double[] x) {
    return space.sum(size > 0 ? x[offset] : 0);
  }

  /** Copies this range of x to its nodes, and leaves the other nodes as they are. Collective. */
  public void expand(double[] x, double[] expanded) {
    if (isScalar()) {
      expanded[0] = scalar(x);
    } else {
      layout().fetchGhosts(x, offset, ghosts);
      layout().toNodes(x, offset, ghosts, 0, expanded.length, expanded);
    }
  }

  /** Copies the owned values to {@code out}, from the given index on. */
  public void extract(double[] expanded, double[] out, int first) {
    if (isScalar()) {
      System.arraycopy(expanded, 0, out, first, size);
    } else {
      layout().fromNodes(expanded, 0, expanded.length, out, first);
    }
  }

  /** Returns the target by which an assembly adds to an expanded array. */
  Target target(double[] expanded) {
    return isScalar() ? new Target.Total(expanded) : new Target.Nodal(expanded);
  }

  /** Like {@link #extract}, for an array that was a {@link #target}. Collective. */
  void extractAssembled(double[] expanded, double[] out, int first) {
    if (isScalar()) {
      expanded[0] = space.sum(expanded[0]);
    }
    extract(expanded, out, first);
  }
}

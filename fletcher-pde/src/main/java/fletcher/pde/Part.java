package fletcher.pde;

import fletcher.pde.internal.form.Support;
import fletcher.pde.internal.operator.NodeSet;

/**
 * Where a term is integrated, a control lives or a field is fixed. Parts come from {@link
 * Forms#region}, {@link Forms#boundary} and {@link Forms#nodeAt}.
 */
public final class Part {
  final NodeSet nodes;

  Part(NodeSet nodes) {
    this.nodes = nodes;
  }

  Part(Support support) {
    this(new NodeSet.Within(support));
  }

  /** Returns the cells or facets. */
  Support support() {
    if (nodes instanceof NodeSet.Within within) {
      return within.support();
    }
    throw new IllegalArgumentException(
        "part must be a region or a boundary, but is " + this + ", which can only be fixed");
  }

  @Override
  public String toString() {
    return nodes.toString();
  }
}

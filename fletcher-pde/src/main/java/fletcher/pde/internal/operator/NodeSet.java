package fletcher.pde.internal.operator;

import fletcher.pde.internal.element.Basis;
import fletcher.pde.internal.form.Support;
import java.util.BitSet;
import java.util.List;
import java.util.stream.Collectors;

/** Names some nodes of any space on any mesh, such as those of a Dirichlet condition. */
public sealed interface NodeSet {
  /** Returns the local nodes in a new set. Collective. */
  BitSet find(Sampler sampler, Basis basis);

  /** The nodes of some cells or facets. */
  record Within(Support support) implements NodeSet {
    @Override
    public BitSet find(Sampler sampler, Basis basis) {
      return sampler.nodes(support, basis);
    }

    @Override
    public String toString() {
      return support.toString();
    }
  }

  /** The one node at a point, or next to it. */
  record Near(List<Double> point) implements NodeSet {
    @Override
    public BitSet find(Sampler sampler, Basis basis) {
      return sampler.spaceOf(basis).nodeNear(point.stream().mapToDouble(x -> x).toArray());
    }

    @Override
    public String toString() {
      return point.stream()
          .map(String::valueOf)
          .collect(Collectors.joining(", ", "the node at (", ")"));
    }
  }
}

package fletcher.pde.internal.form;

import fletcher.pde.internal.element.Basis;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A set of cells or of facets.
 *
 * @param names the sorted names of its regions or boundaries; none stands for the whole
 * @param collocation for a term, the basis whose nodes replace the quadrature points, if any. Its
 *     test function in that basis then gives one equation at each node.
 */
public record Support(boolean isBoundary, List<String> names, @Nullable Basis collocation) {
  public static final Support DOMAIN = new Support(false, List.of(), null);
  public static final Support BOUNDARY = new Support(true, List.of(), null);

  public static Support named(boolean isBoundary, String name, String... more) {
    return new Support(
        isBoundary,
        Stream.concat(Stream.of(name), Arrays.stream(more)).distinct().sorted().toList(),
        null);
  }

  public boolean isDomain() {
    return !isBoundary && names.isEmpty();
  }

  /** Returns the same set with another {@link #collocation}. */
  public Support atNodesOf(@Nullable Basis basis) {
    return new Support(isBoundary, names, basis);
  }

  /** Returns whether the names alone show that the other set lies within this one. */
  public boolean covers(Support other) {
    if (isBoundary != other.isBoundary) {
      return isDomain();
    }
    return names.isEmpty() || (!other.names.isEmpty() && names.containsAll(other.names));
  }

  /** Refuses a name that is not among the mesh's. */
  public void requireAmong(List<String> known) {
    for (String name : names) {
      if (!known.contains(name)) {
        throw new IllegalArgumentException(
            "unknown %s %s; the mesh has %s"
                .formatted(
                    kind(),
                    quoted(List.of(name)),
                    known.isEmpty() ? "no named " + kind() : quoted(known)));
      }
    }
  }

  @Override
  public String toString() {
    if (names.isEmpty()) {
      return isBoundary ? "the whole boundary" : "the domain";
    }
    return "the " + kind() + " " + quoted(names);
  }

  private String kind() {
    return isBoundary ? "boundary" : "region";
  }

  private static String quoted(List<String> names) {
    return names.stream()
        .map(name -> '"' + name.replaceAll("\\p{Cc}", "?") + '"')
        .collect(Collectors.joining(", "));
  }
}

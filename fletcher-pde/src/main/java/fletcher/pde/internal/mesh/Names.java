package fletcher.pde.internal.mesh;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Collectors;

/** An immutable table of a mesh's regions or boundaries, whose errors list the known names. */
final class Names<T> {
  private final String kind;
  private final Map<String, T> parts;

  /** Keeps the map, in its order. The kind is "region" or "boundary". */
  Names(String kind, Map<String, T> parts) {
    this.kind = kind;
    this.parts = parts;
  }

  List<String> list() {
    return List.copyOf(parts.keySet());
  }

  T get(String name) {
    T part = parts.get(name);
    if (part == null) {
      String known = parts.keySet().stream().map(Names::quote).collect(Collectors.joining(", "));
      throw new IllegalArgumentException(
          "unknown "
              + kind
              + " "
              + quote(name)
              + "; the mesh has "
              + (parts.isEmpty() ? "no named " + kind : known));
    }
    return part;
  }

  Names<T> with(String name, T part) {
    if (parts.containsKey(name)) {
      throw new IllegalArgumentException(
          "name: the mesh already has a " + kind + " " + quote(name));
    }
    var copy = new LinkedHashMap<>(parts);
    copy.put(name, part);
    return new Names<>(kind, copy);
  }

  <U> Names<U> map(Function<T, U> function) {
    var copy = new LinkedHashMap<String, U>();
    parts.forEach((name, part) -> copy.put(name, function.apply(part)));
    return new Names<>(kind, copy);
  }

  static String quote(String name) {
    return '"' + name.replaceAll("\\p{Cc}", "?") + '"';
  }
}

package fletcher.pde.internal.mesh;

import java.util.List;
import java.util.Map;

/**
 * What a mesh keeps of its source besides its cells. None of it enters a solve.
 *
 * @param plane where a 2D mesh lies in its file's coordinates
 * @param regionTags the file's number of each region
 * @param notices what was left out, simplified or looks unintended
 */
public record Provenance(Plane plane, Map<String, Integer> regionTags, List<String> notices) {
  public Provenance {
    regionTags = Map.copyOf(regionTags);
    notices = List.copyOf(notices);
  }

  /** Returns that of a mesh that came from no file. */
  public static Provenance of(List<String> notices) {
    return new Provenance(Plane.STANDARD, Map.of(), notices);
  }
}

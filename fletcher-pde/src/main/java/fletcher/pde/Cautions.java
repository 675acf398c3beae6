package fletcher.pde;

import fletcher.pde.internal.io.file.FileErrors;
import fletcher.pde.internal.mesh.Geometry;
import fletcher.pde.internal.mesh.Points;
import fletcher.pde.internal.mesh.Vectors;
import fletcher.pde.internal.problem.statement.Readings;
import fletcher.pde.internal.space.DiscreteField;
import fletcher.pde.internal.space.Oscillation;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** What a model's user should know: of the mesh, of points that were moved, and of a solution. */
final class Cautions {
  private final Mesh mesh;
  private final List<String> ofSensors = new ArrayList<>();
  private final List<String> ofStatement = new ArrayList<>();
  private @Nullable String movedProbe;

  Cautions(Mesh mesh) {
    this.mesh = mesh;
  }

  /** Moves the readings that lie just outside the mesh. Those far outside stay, to be refused. */
  synchronized Readings onMesh(Observations observations) {
    if (observations.droppedZ && !mesh.provenance().plane().isHorizontal()) {
      throw new IllegalArgumentException(
          "observations were read without their column z, but the mesh lies in "
              + mesh.provenance().plane()
              + "; use Observations.read(file, mesh)");
    }
    ofSensors.addAll(observations.notices);
    Readings readings = observations.readings;
    int dimension = readings.dimension();
    double[] coordinates = readings.coordinates().clone();
    int count = 0;
    int farthest = 0;
    double largest = 0;
    var outside = new BitSet();
    mesh.geometry().locateAll(coordinates, (i, cell, weights) -> outside.set(i, cell < 0));
    for (int i = outside.nextSetBit(0); i >= 0; i = outside.nextSetBit(i + 1)) {
      double[] point = Arrays.copyOfRange(coordinates, i * dimension, (i + 1) * dimension);
      Optional<double[]> moved = mesh.geometry().nearbyBoundaryPoint(point);
      if (moved.isPresent()) {
        System.arraycopy(moved.get(), 0, coordinates, i * dimension, dimension);
        double distance = Vectors.distance(point, moved.get());
        count++;
        farthest = distance > largest ? i : farthest;
        largest = Math.max(largest, distance);
      }
    }
    if (count == 0) {
      return readings;
    }
    ofSensors.add(
        String.format(
            Locale.ROOT,
            "Observations just outside the mesh were moved to its boundary: %d of %d. The farthest"
                + " moved by %.2g, and is %s.",
            count,
            readings.count(),
            largest,
            readings.describe(farthest)));
    return readings.withCoordinates(coordinates);
  }

  /** Does the same for a point at which a field is asked for. */
  double[] onMesh(double[] point) {
    Optional<double[]> moved = point.length == mesh.dimension() ? moved(point) : Optional.empty();
    moved.ifPresent(place -> noticeProbe(point, place));
    return moved.orElse(point);
  }

  private synchronized void noticeProbe(double[] point, double[] place) {
    if (movedProbe == null) {
      movedProbe =
          "valueAt was given points just outside the mesh, and moved them to its boundary: the"
              + " first from %s to %s.".formatted(Points.describe(point), Points.describe(place));
    }
  }

  private Optional<double[]> moved(double[] point) {
    Geometry geometry = mesh.geometry();
    boolean inside = geometry.locate(point, new double[point.length + 1]) >= 0;
    return inside ? Optional.empty() : geometry.nearbyBoundaryPoint(point);
  }

  synchronized void add(List<String> doubts) {
    ofStatement.addAll(doubts);
  }

  synchronized List<String> soFar() {
    var notices = new ArrayList<>(mesh.notices());
    notices.addAll(ofSensors);
    notices.addAll(ofStatement);
    Optional.ofNullable(movedProbe).ifPresent(notices::add);
    return List.copyOf(notices);
  }

  /** Adds what the controls show at the returned point. Collective. */
  List<String> at(List<DiscreteField> controls) {
    var notices = new ArrayList<>(soFar());
    for (DiscreteField control : controls) {
      control.components().stream()
          .flatMap(values -> Oscillation.find(control.space(), values).stream())
          .findFirst()
          .ifPresent(place -> notices.add(oscillates(control, place)));
    }
    return List.copyOf(notices);
  }

  private String oscillates(DiscreteField control, double[] place) {
    return ("The control %s oscillates from node to node, most near %s. Unless a finer mesh ends"
            + " that, the objective does not determine it: add smoothing, a penalty on its gradient"
            + " such as minimize(square(grad(z)).times(1e-6))%s.")
        .formatted(
            FileErrors.quote(control.name()),
            Points.describe(mesh.provenance().plane().place(place)),
            control.space().basis().isContinuous() ? "" : ", with the element P1");
  }
}

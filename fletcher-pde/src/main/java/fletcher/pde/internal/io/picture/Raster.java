package fletcher.pde.internal.io.picture;

import fletcher.pde.internal.mesh.Vectors;
import fletcher.pde.internal.space.DiscreteField;
import java.util.Arrays;
import java.util.BitSet;
import java.util.DoubleSummaryStatistics;
import java.util.List;

/** What one panel shows of a field, the same on every rank. */
public final class Raster {
  final String title;
  final Frame frame;

  /** The pixels that show a part of the mesh. */
  final BitSet inside;

  /** The value or the vector's length at each pixel, or NaN where there is no finite one. */
  final double[] values;

  /** A vector's components to the right and upwards, or none. */
  final List<double[]> arrows;

  final double lowest;
  final double highest;

  /**
   * Samples a field. Collective.
   *
   * @param nodes those whose values join the pixels' in the range, since a peak may fall between
   */
  Raster(DiscreteField field, View view, BitSet nodes) {
    frame = view.frame();
    inside = view.inside();
    boolean length = field.isVector() && !frame.isCurve();
    title = (length ? "|" + field.name() + "|" : field.name()) + view.caption();
    List<double[]> parts =
        field.components().stream().map(part -> view.spots().sample(field.space(), part)).toList();
    values = new double[frame.pixels()];
    for (int i = 0; i < values.length; i++) {
      double value = shown(parts, i, length);
      values[i] = inside.get(i) && Double.isFinite(value) ? value : Double.NaN;
    }
    arrows = length ? view.directions().stream().map(way -> along(parts, way)).toList() : List.of();

    var range = new DoubleSummaryStatistics();
    Arrays.stream(values).filter(Double::isFinite).forEach(range);
    nodes.stream()
        .mapToDouble(node -> shown(field.components(), node, length))
        .filter(Double::isFinite)
        .forEach(range);
    double[] ends = {-range.getMin(), range.getMax()};
    field.space().mesh().communicator().max(ends, ends.length);
    lowest = -ends[0] <= ends[1] ? -ends[0] : 0;
    highest = -ends[0] <= ends[1] ? ends[1] : 0;
  }

  private static double shown(List<double[]> parts, int i, boolean length) {
    double value = parts.get(0)[i];
    for (int axis = 1; length && axis < parts.size(); axis++) {
      value = Math.hypot(value, parts.get(axis)[i]);
    }
    return value;
  }

  private static double[] along(List<double[]> parts, double[] direction) {
    var sum = new double[parts.get(0).length];
    for (int axis = 0; axis < parts.size(); axis++) {
      sum = Vectors.step(sum, direction[axis], parts.get(axis));
    }
    return sum;
  }
}

package fletcher.pde.internal.problem.series;

import fletcher.krylov.space.Space;
import fletcher.pde.internal.mesh.LocalMesh;
import fletcher.pde.internal.operator.Sampler;
import fletcher.pde.internal.problem.discrete.LocalReadings;
import fletcher.pde.internal.problem.discrete.Slot;
import fletcher.pde.internal.problem.statement.Readings;
import fletcher.pde.internal.problem.statement.Schedule;
import fletcher.pde.internal.problem.statement.Statement;
import fletcher.pde.internal.problem.statement.Unknown;
import fletcher.pde.internal.space.FunctionSpace;
import java.util.Arrays;

/**
 * The term ½ Σ weight · (B x + given − value)² of observations at their own times and experiments.
 * Each rank has the part of B in its own nodes. All of it is collective.
 */
final class SeriesMisfit {
  /** A reading lies between at most this many times. */
  private static final int TRACES = 2;

  private final Space space;
  private final int[] starts;
  private final int[] indices;
  private final double[] shapes;
  private final double[] offsets;
  private final double[] weights;
  private final double[] errors;

  SeriesMisfit(Statement.Fit fit, Slot slot, SeriesLayout layout, Sampler sampler) {
    space = sampler.space();
    Readings readings = fit.observations();
    LocalMesh mesh = sampler.mesh();
    FunctionSpace functions = sampler.spaceOf(slot.unknown);
    int count = readings.count();
    starts = new int[count + 1];
    var local = new LocalReadings(readings, mesh);
    indices = new int[Math.multiplyExact(local.count(), TRACES * functions.nodesPerCell())];
    shapes = new double[indices.length];
    offsets = new double[count];
    weights = new double[count];
    errors = new double[count];
    for (int i = 0, next = 0, seen = 0; i < count; starts[++i] = next) {
      weights[i] = fit.weight() * (readings.hasNoise() ? readings.precision(i) : 1.0 / count);
      boolean here = seen < local.count() && local.reading(seen) == i;
      int cell = here ? local.cell(seen) : -1;
      double[] lambda = here ? local.weights(seen++) : new double[0];
      double time = timeOf(readings, i, slot.unknown, layout.schedule);
      int experiment = experimentOf(readings, i, slot.unknown, layout.schedule);
      for (SeriesLayout.Share share : layout.at(slot, time, experiment)) {
        for (int k = 0; cell >= 0 && k < functions.nodesPerCell(); k++) {
          int node = functions.node(cell, k);
          double shape = share.weight() * functions.weight(k, lambda);
          if (functions.owns(node) && share.trace().index(node) >= 0) {
            indices[next] = share.trace().index(node);
            shapes[next++] = shape;
          } else if (functions.owns(node)) {
            offsets[i] += shape * share.trace().givenAt(node);
          }
        }
      }
    }
    space.communicator().sum(offsets, count);
    Arrays.setAll(offsets, i -> offsets[i] - readings.value(i));
  }

  private static double timeOf(Readings readings, int i, Unknown field, Schedule schedule) {
    if (!schedule.hasTime() || !(field.isState() || field.variesInTime())) {
      return schedule.end();
    }
    double time = readings.times().required(field + " varies in time")[i];
    schedule.requireTime(time, readings.describe(i));
    return time;
  }

  private static int experimentOf(Readings readings, int i, Unknown field, Schedule schedule) {
    if ((schedule.experiments() == 1 && readings.experiments().isAbsent()) || !field.isState()) {
      return 0;
    }
    double[] numbers = readings.experiments().required(field + " differs between experiments");
    return schedule.requireExperiment(numbers[i], readings.describe(i));
  }

  double value(double[] x) {
    read(x, 1);
    double sum = 0;
    for (int i = 0; i < errors.length; i++) {
      sum += weights[i] * errors[i] * errors[i];
    }
    return sum / 2;
  }

  void addGradient(double[] x, double[] out) {
    read(x, 1);
    spread(1, out);
  }

  void addHessianProduct(double weight, double[] v, double[] out) {
    read(v, 0);
    spread(weight, out);
  }

  private void read(double[] x, double shareOfOffsets) {
    for (int i = 0; i < errors.length; i++) {
      errors[i] = 0;
      for (int k = starts[i]; k < starts[i + 1]; k++) {
        errors[i] += shapes[k] * x[indices[k]];
      }
    }
    space.communicator().sum(errors, errors.length);
    for (int i = 0; i < errors.length; i++) {
      errors[i] += shareOfOffsets * offsets[i];
    }
  }

  private void spread(double factor, double[] out) {
    for (int i = 0; i < errors.length; i++) {
      for (int k = starts[i]; k < starts[i + 1]; k++) {
        out[indices[k]] += factor * weights[i] * errors[i] * shapes[k];
      }
    }
  }
}

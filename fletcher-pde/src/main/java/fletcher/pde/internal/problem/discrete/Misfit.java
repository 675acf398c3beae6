package fletcher.pde.internal.problem.discrete;

import fletcher.pde.internal.form.Quantity;
import fletcher.pde.internal.inverse.choice.Algebra;
import fletcher.pde.internal.mesh.LocalMesh;
import fletcher.pde.internal.operator.Sampler;
import fletcher.pde.internal.problem.statement.Readings;
import fletcher.pde.internal.problem.statement.Statement;
import fletcher.pde.internal.problem.statement.Unknown;
import fletcher.pde.internal.space.FunctionSpace;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;

/**
 * The term scale/2 · Σ precision · (field(point) − value)² on one rank, which keeps the
 * observations in its cells, as it does the cells: all that touch an owned node.
 */
public final class Misfit {
  private final Slot slot;
  private final List<Slot> summands;
  private final Sampler sampler;
  private final double curvature;
  private final double scale;
  private final int perCell;
  private final int count;
  private final int[] nodes;

  /** The place in x of each of the nodes, or -1. */
  private final int[] places;

  private final double[] shapes;
  private final double[] observed;
  private final double[] precisions;
  private final boolean[] owned;

  /** Locates the observations. Collective. */
  Misfit(Statement.Fit fit, List<Slot> summands, Sampler sampler) {
    this.summands = summands;
    slot = summands.get(0);
    this.sampler = sampler;
    Readings observations = fit.observations();
    LocalMesh mesh = sampler.mesh();
    // Noise levels make it a sum, as in a likelihood, and not a mean.
    scale = observations.hasNoise() ? fit.weight() : fit.weight() / observations.count();
    curvature =
        observations.hasNoise()
            ? scale
                * IntStream.range(0, observations.count())
                    .mapToDouble(observations::precision)
                    .sum()
            : fit.weight();
    FunctionSpace functions = sampler.spaceOf(slot.unknown);
    perCell = functions.nodesPerCell();
    var local = new LocalReadings(observations, mesh);
    count = local.count();
    nodes = new int[Math.multiplyExact(perCell, count)];
    shapes = new double[nodes.length];
    observed = new double[count];
    precisions = new double[count];
    owned = new boolean[count];
    for (int i = 0; i < count; i++) {
      double[] lambda = local.weights(i);
      for (int k = 0; k < perCell; k++) {
        nodes[i * perCell + k] = functions.node(local.cell(i), k);
        shapes[i * perCell + k] = functions.weight(k, lambda);
      }
      observed[i] = observations.value(local.reading(i));
      precisions[i] = observations.precision(local.reading(i));
      owned[i] = local.cell(i) >= mesh.firstOwnedCell();
    }
    places = Arrays.stream(nodes).map(this::placeOf).toArray();
  }

  private int placeOf(int node) {
    for (Slot part : summands) {
      int entry = part.layout().entry(node);
      if (entry >= 0 && entry < part.size) {
        return part.offset + entry;
      }
    }
    return -1;
  }

  /** Returns the nodal values that the sampler holds for a function in the field's space. */
  private double[] whole(Function<Unknown, Quantity> function) {
    double[] own = sampler.values(function.apply(slot.unknown));
    double[] sum = summands.size() > 1 ? own.clone() : own;
    for (Slot lifting : summands.subList(1, summands.size())) {
      sampler.space().axpy(1, sampler.values(function.apply(lifting.unknown)), sum);
    }
    return sum;
  }

  /** Returns the term's second derivative as a field changes by the constant 1. */
  public double curvatureOf(Slot field) {
    return field.index == slot.index ? curvature : 0;
  }

  /** Returns this rank's share of the term, at the values that the sampler holds. */
  double share() {
    double[] field = whole(unknown -> unknown);
    double sum = 0;
    for (int i = 0; i < count; i++) {
      double error = owned[i] ? error(i, field) : 0;
      sum += precisions[i] * error * error;
    }
    return 0.5 * scale * sum;
  }

  /** Adds the term's derivative to a gradient. */
  void addGradient(double[] gradient) {
    double[] field = whole(unknown -> unknown);
    for (int i = 0; i < count; i++) {
      spread(i, scale * error(i, field), gradient);
    }
  }

  /** Adds a weight times the term's Hessian times the direction that the sampler holds. */
  void addHessianProduct(double factor, double[] out) {
    double[] direction = whole(Unknown::direction);
    for (int i = 0; i < count; i++) {
      spread(i, factor * scale * value(i, direction), out);
    }
  }

  /** Returns the term's Hessian. Collective. */
  List<Coupling> hessian(Algebra algebra) {
    List<Coupling> couplings = new ArrayList<>();
    for (int k = 0; k < summands.size(); k++) {
      for (Slot column : summands.subList(k, summands.size())) {
        couplings.add(hessian(summands.get(k), column, algebra));
      }
    }
    return couplings;
  }

  private Coupling hessian(Slot row, Slot column, Algebra algebra) {
    var block = algebra.block(row.layout(), column.layout(), true);
    block.clear();
    for (int first = 0; first < count * perCell; first += perCell) {
      for (int a = first; a < first + perCell; a++) {
        for (int b = first; b < first + perCell; b++) {
          block.add(
              nodes[a], nodes[b], scale * precisions[first / perCell] * (shapes[a] * shapes[b]));
        }
      }
    }
    block.finish();
    return new Coupling.Sparse(row, column, block);
  }

  private void spread(int i, double force, double[] out) {
    for (int k = i * perCell; k < (i + 1) * perCell; k++) {
      if (places[k] >= 0) {
        out[places[k]] += precisions[i] * force * shapes[k];
      }
    }
  }

  private double error(int i, double[] field) {
    return value(i, field) - observed[i];
  }

  private double value(int i, double[] field) {
    double value = 0;
    for (int k = i * perCell; k < (i + 1) * perCell; k++) {
      value += shapes[k] * field[nodes[k]];
    }
    return value;
  }
}

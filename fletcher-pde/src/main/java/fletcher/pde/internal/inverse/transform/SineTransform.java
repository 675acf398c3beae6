package fletcher.pde.internal.inverse.transform;

import fletcher.krylov.space.Space;
import fletcher.pde.internal.inverse.Inverse.Purpose;
import fletcher.pde.internal.inverse.Inversion;
import fletcher.pde.internal.inverse.Solver;
import fletcher.pde.internal.inverse.lattice.EdgeMatrix;
import fletcher.pde.internal.inverse.lattice.Lattice;
import fletcher.pde.internal.inverse.lattice.LineTable;
import fletcher.pde.internal.inverse.lattice.Lumping;
import fletcher.pde.internal.matrix.BlockSystem;
import fletcher.pde.internal.mesh.Slab;
import java.util.DoubleSummaryStatistics;
import java.util.Optional;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.jtransforms.fft.DoubleFFT_1D;

/**
 * The inverse of constant diffusion along the axes plus a constant diagonal, for one field that is
 * fixed on the whole boundary of a box. Of any other such matrix it inverts the mean.
 *
 * <p>Sine transforms along all axes but the last leave one tridiagonal system for each mode, and
 * solving those is cheaper than one more transform.
 */
public final class SineTransform implements Inversion, Solver {
  /** Coefficients count as constant if they vary by less than this share of the diagonal. */
  private static final double ROUNDING = 1e-14;

  private static final double[] NONE = {};

  private final Lumping lumping;
  private final Lattice lattice;
  private final boolean mustBeExact;
  private final int layerSize;
  private final int layers;
  private final @Nullable Worker[] workers;
  private final Space.Loop transforms = this::transform;
  private final Space.Loop eliminations = (part, from, to) -> eliminate(from, to);
  private double[] inversePivots = NONE;
  private double coupling;
  private double scale;
  private boolean exact;

  // The solve in progress.
  private double[] values = NONE;
  private int offset;

  private SineTransform(Lumping lumping, boolean mustBeExact) {
    this.lumping = lumping;
    this.mustBeExact = mustBeExact;
    lattice = lumping.matrix().lattice;
    layerSize = lattice.layerSize();
    layers = lattice.count(lattice.lastAxis());
    workers = new Worker[lattice.space().threads()];
  }

  /** Returns the transform if one process holds a single field, fixed on all sides of a box. */
  public static Optional<Inversion> of(Space space, BlockSystem system, Purpose purpose) {
    return Lumping.of(space, system)
        .filter(lumping -> isInterior(lumping.matrix().lattice, system))
        .map(lumping -> new SineTransform(lumping, purpose == Purpose.EXACT));
  }

  private static boolean isInterior(Lattice lattice, BlockSystem system) {
    return lattice.ranks() == 1
        && system.fields().get(0).mesh() instanceof Slab slab
        && IntStream.range(0, lattice.dimension())
            .allMatch(axis -> lattice.count(axis) == slab.geometry().cells(axis) - 1);
  }

  @Override
  public @Nullable Solver solverFor(double @Nullable [] shift) {
    Lumping.Fit fit = lumping.update(shift);
    if (fit == Lumping.Fit.POOR || (mustBeExact && fit != Lumping.Fit.EXACT)) {
      return null;
    }
    EdgeMatrix matrix = lumping.matrix();
    DoubleSummaryStatistics reaction = statistics(matrix.reaction, Lattice.NODES);
    double spread = reaction.getMax() - reaction.getMin();
    double diagonal = reaction.getAverage();
    var conductances = new double[lattice.dimension()];
    for (int axis = 0; axis < conductances.length; axis++) {
      DoubleSummaryStatistics conductance = statistics(matrix.conductance[axis], axis);
      conductances[axis] = conductance.getAverage();
      spread = Math.max(spread, conductance.getMax() - conductance.getMin());
      diagonal += 2 * conductances[axis];
    }
    exact = fit == Lumping.Fit.EXACT && spread <= ROUNDING * diagonal;
    return (exact || !mustBeExact) && factorize(conductances, reaction.getAverage()) ? this : null;
  }

  private DoubleSummaryStatistics statistics(LineTable table, int axis) {
    var statistics = new DoubleSummaryStatistics();
    for (int layer = 0; layer <= layers; layer++) {
      for (int row = 0; row < lattice.rows(); row++) {
        if (lattice.holds(layer, row, axis)) {
          double[] line = table.get(layer, row);
          for (int i = axis == 0 ? 0 : 1; i <= lattice.count(0); i++) {
            statistics.accept(line[i]);
          }
        }
      }
    }
    return statistics;
  }

  /** Returns false unless the matrix is definite, since the elimination exchanges no rows. */
  private boolean factorize(double[] conductances, double reaction) {
    if (inversePivots.length == 0) {
      inversePivots = new double[lattice.size()];
    }
    coupling = conductances[lattice.lastAxis()];
    scale = lumping.sign();
    for (int axis = 0; axis < lattice.lastAxis(); axis++) {
      scale /= 2 * (lattice.count(axis) + 1);
    }
    var diagonal = new double[layerSize];
    for (int mode = 0; mode < layerSize; mode++) {
      diagonal[mode] = reaction + 2 * coupling;
      for (int axis = 0, rest = mode; axis < lattice.lastAxis(); axis++) {
        int count = lattice.count(axis);
        double sine = Math.sin(Math.PI * (rest % count + 1) / (2 * (count + 1)));
        diagonal[mode] += 4 * conductances[axis] * sine * sine;
        rest /= count;
      }
    }
    for (int i = 0; i < inversePivots.length; i++) {
      double behind = i < layerSize ? 0 : inversePivots[i - layerSize];
      double pivot = diagonal[i % layerSize] - coupling * coupling * behind;
      if (!(pivot > ROUNDING * coupling)) {
        return false;
      }
      inversePivots[i] = 1 / pivot;
    }
    return true;
  }

  @Override
  public void solve(boolean transposed, double[] b, int bOffset, double[] out, int outOffset) {
    System.arraycopy(b, bOffset, out, outOffset, lattice.size());
    values = out;
    offset = outOffset;
    lattice.forLayers(transforms);
    lattice.space().forRange(layerSize, layers, eliminations);
    lattice.forLayers(transforms);
    values = NONE;
  }

  private void transform(int part, int from, int to) {
    Worker worker = workers[part];
    if (worker == null) {
      worker = new Worker();
      workers[part] = worker;
    }
    int length = lattice.count(0);
    for (int layer = from; layer < to; layer++) {
      int first = offset + layer * layerSize;
      for (int start = first; start < first + layerSize; start += length) {
        worker.transform(0, start, 1);
      }
      for (int i = 0; i < length && lattice.dimension() == 3; i++) {
        worker.transform(1, first + i, length);
      }
    }
  }

  /** Solves the tridiagonal systems of a range of modes, side by side. */
  private void eliminate(int from, int to) {
    for (int layer = 0; layer < layers; layer++) {
      for (int i = layer * layerSize + from; i < layer * layerSize + to; i++) {
        double behind = layer == 0 ? 0 : values[offset + i - layerSize];
        values[offset + i] = (scale * values[offset + i] + coupling * behind) * inversePivots[i];
      }
    }
    for (int layer = layers - 2; layer >= 0; layer--) {
      for (int i = layer * layerSize + from; i < layer * layerSize + to; i++) {
        values[offset + i] += coupling * inversePivots[i] * values[offset + i + layerSize];
      }
    }
  }

  @Override
  public boolean isExact() {
    return exact;
  }

  @Override
  public String description() {
    return "sine transform";
  }

  /** One thread's plan and buffer for each transformed axis. */
  private final class Worker {
    private final DoubleFFT_1D[] plans = new DoubleFFT_1D[lattice.lastAxis()];
    private final double[][] buffers = new double[lattice.lastAxis()][];

    Worker() {
      for (int axis = 0; axis < plans.length; axis++) {
        buffers[axis] = new double[2 * (lattice.count(axis) + 1)];
        plans[axis] = new DoubleFFT_1D(buffers[axis].length);
      }
    }

    /** The Fourier transform of the odd extension has −2 times the DST-I as its imaginary part. */
    void transform(int axis, int start, int stride) {
      double[] odd = buffers[axis];
      int count = lattice.count(axis);
      odd[0] = 0;
      odd[count + 1] = 0;
      for (int i = 1; i <= count; i++) {
        odd[i] = values[start + (i - 1) * stride];
        odd[odd.length - i] = -odd[i];
      }
      plans[axis].realForward(odd);
      for (int k = 1; k <= count; k++) {
        values[start + (k - 1) * stride] = odd[2 * k + 1];
      }
    }
  }
}

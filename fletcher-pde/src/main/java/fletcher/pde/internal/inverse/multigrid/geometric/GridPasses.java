package fletcher.pde.internal.inverse.multigrid.geometric;

import fletcher.pde.internal.inverse.lattice.EdgeMatrix;
import fletcher.pde.internal.inverse.multigrid.CycleLevel;
import fletcher.pde.internal.inverse.multigrid.Passes;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** Red-black smoothing on one grid, and the transfers to the next, one axis at a time. */
final class GridPasses implements Passes {
  /**
   * How a level is treated.
   *
   * @param axes the bits of the axes to coarsen: those along which Gauss–Seidel smooths the error
   * @param sweeps the sweeps before the coarse correction, and after it
   */
  record Plan(int axes, int sweeps) {
    /** An axis is coarsened if its conductance is at least this share of the strongest. */
    private static final double STRONG = 0.45;

    /** One sweep is enough if each such axis has this share of all conductances, as in 2D. */
    private static final double WELL_SMOOTHED = 0.44;

    /** From this depth on, a second sweep costs so little that it always pays. */
    private static final int CHEAP_DEPTH = 2;

    /** Collective. */
    static Plan of(EdgeMatrix matrix, int depth) {
      double[] means = matrix.meanConductances();
      double strongest = Arrays.stream(means).max().orElseThrow();
      double total = Arrays.stream(means).sum();
      int axes = 0;
      int sweeps = depth < CHEAP_DEPTH ? 1 : 2;
      for (int axis = 0; axis < means.length; axis++) {
        if (matrix.lattice.count(axis) > 1 && !(means[axis] < STRONG * strongest)) {
          axes |= 1 << axis;
          sweeps = means[axis] < WELL_SMOOTHED * total ? 2 : sweeps;
        }
      }
      return new Plan(axes, sweeps);
    }

    boolean coarsens(int axis) {
      return (axes >> axis & 1) == 1;
    }
  }

  private final Plan plan;
  private final boolean symmetric;
  private final RedBlackMatrix entries;
  private final List<Halving> steps = new ArrayList<>();
  private final Smoother smoother;
  private final List<LineTransfer> transfers = new ArrayList<>();

  /** The residual before each transfer and after the last; the correction returns through them. */
  private final List<double[]> vectors = new ArrayList<>();

  private final double[] correction;
  final GridLevel coarser;

  GridPasses(EdgeMatrix matrix, Plan plan, int depth, boolean symmetric) {
    this.plan = plan;
    this.symmetric = symmetric;
    entries = new RedBlackMatrix(matrix);
    EdgeMatrix coarse = matrix;
    for (int axis = 0; axis < matrix.lattice.dimension(); axis++) {
      if (plan.coarsens(axis)) {
        var step = new Halving(coarse, axis);
        steps.add(step);
        if (axis > 0) {
          transfers.add(new LineTransfer(coarse.lattice, step));
          vectors.add(new double[step.coarse.lattice.size()]);
        }
        coarse = step.coarse;
      }
    }
    Halving alongX = plan.coarsens(0) ? steps.get(0) : null;
    smoother = new Smoother(matrix.lattice, entries, alongX, plan.sweeps);
    vectors.add(0, smoother.transfer());
    correction = new double[coarse.lattice.size()];
    coarser = new GridLevel(coarse, depth + 1, symmetric);
  }

  boolean follows(Plan other) {
    return plan.axes == other.axes && plan.sweeps == other.sweeps;
  }

  /** Takes the matrix's present values, and returns whether they can be smoothed. Collective. */
  boolean update() {
    return entries.update();
  }

  @Override
  public CycleLevel coarser() {
    steps.forEach(Halving::update);
    return coarser;
  }

  @Override
  public double[] down(boolean transposed, double[] b, int offset) {
    smoother.down(
        b,
        offset,
        symmetric
            ? ColourOrder.SYMMETRIC
            : transposed ? ColourOrder.TRANSPOSED : ColourOrder.FORWARD);
    for (int i = 0; i < transfers.size(); i++) {
      transfers.get(i).restrict(vectors.get(i), vectors.get(i + 1));
    }
    return vectors.get(transfers.size());
  }

  @Override
  public double[] correction(boolean transposed) {
    return correction;
  }

  @Override
  public void up(boolean transposed, double[] x, int offset) {
    int last = transfers.size();
    if (last == 0) {
      System.arraycopy(correction, 0, vectors.get(0), 0, correction.length);
    }
    for (int i = last - 1; i >= 0; i--) {
      transfers.get(i).interpolate(i == last - 1 ? correction : vectors.get(i + 1), vectors.get(i));
    }
    smoother.up(x, offset);
  }

  @Override
  public String description() {
    return GridLevel.NAME;
  }
}

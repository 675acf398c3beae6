package fletcher.pde.internal.inverse.block;

import fletcher.core.internal.factor.BandLu;
import fletcher.krylov.space.Space;
import fletcher.pde.internal.inverse.Inverse;
import fletcher.pde.internal.inverse.Inversion;
import fletcher.pde.internal.inverse.Solver;
import fletcher.pde.internal.matrix.BlockSystem;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Inverts (A m; mᵀ 0), where each column of m integrates one field, by the Schur complement of a
 * small <em>border</em>. The border's unknowns follow the fields' on rank 0.
 *
 * <p>A is usually singular. For an exact inverse one node of each such field joins the border,
 * which leaves a regular matrix. Multigrid copes badly with one fixed node, so an approximate
 * inverse adds about a mass matrix to the field's block instead, unless that block is zero.
 */
public final class ZeroMeans implements Inversion, Solver {
  /** A field of the system, and the integral of each of its basis functions. */
  public record Mean(int field, double[] mass) {}

  /**
   * One unknown of the border, with its column and row of the matrix and B and Bᵀ times them.
   *
   * @param place its index on this rank, or -1
   */
  private record Edge(int place, double[][] lines, double[][] solved) {}

  private final Space space;
  private final BlockSystem system;
  private final Inverse inner;
  private final List<Mean> means;
  private final boolean mayShift;
  private final int size;
  private final double[] work;
  private final List<Edge> edges = new ArrayList<>();
  private BandLu schur = new BandLu(0, 0);
  private double[] scales = {};
  private double[] border = {};
  private boolean isShifted;

  /** Takes the inverse B of the system A, and whether an approximation will do. */
  public ZeroMeans(
      Space space, BlockSystem system, Inverse inner, List<Mean> means, boolean mayShift) {
    this.space = space;
    this.system = system;
    this.inner = inner;
    this.means = means;
    this.mayShift = mayShift;
    size = system.size();
    work = new double[size];
  }

  @Override
  public @Nullable Solver solverFor(double @Nullable [] given) {
    double[] shift = given == null ? new double[size] : Arrays.copyOf(given, size);
    double[] diagonal = system.diagonal();
    double share = Math.pow((double) system.globalSize(), -2.0 / system.dimension());
    var pinOf = new int[means.size()];
    edges.clear();
    isShifted = false;
    for (Mean mean : means) {
      var mass = new double[size];
      System.arraycopy(mean.mass, 0, mass, system.offset(mean.field), mean.mass.length);
      int place = space.communicator().rank() == 0 ? size + edges.size() : -1;
      edges.add(new Edge(place, new double[][] {mass, mass}, new double[2][size]));
    }
    for (int k = 0; k < means.size(); k++) {
      int from = system.offset(means.get(k).field);
      int to = from + means.get(k).mass.length;
      if ((mayShift || given != null)
          && space.any(Arrays.stream(diagonal, from, to).anyMatch(entry -> entry != 0))) {
        isShifted = true;
        for (int i = from; i < to; i++) {
          shift[i] += share * Math.abs(diagonal[i]);
        }
      } else {
        pinOf[k] = edges.size();
        edges.add(pin(from, to, shift));
      }
    }
    return inner.update(shift) && factor(pinOf) ? this : null;
  }

  /** Cuts loose the first node of a range, on the first rank that has one. */
  private Edge pin(int from, int to, double[] shift) {
    int rank = space.communicator().rank();
    double first = -space.max(to > from ? -rank : Double.NEGATIVE_INFINITY);
    int place = rank == first ? from : -1;
    Arrays.fill(work, 0);
    if (place >= 0) {
      work[place] = -1;
      shift[place] = Double.POSITIVE_INFINITY;
    }
    var lines = new double[2][size];
    system.subtract(false, work, lines[0]);
    system.subtract(true, work, lines[1]);
    return new Edge(place, lines, new double[2][size]);
  }

  private boolean factor(int[] pinOf) {
    int count = edges.size();
    var entries = new double[count][count];
    for (int j = 0; j < count; j++) {
      Edge column = edges.get(j);
      inner.solve(column.lines[0], 0, column.solved[0], 0);
      inner.solveTranspose(column.lines[1], 0, column.solved[1], 0);
      for (int i = 0; i < count; i++) {
        Edge row = edges.get(i);
        double corner = i < means.size() ? at(row.lines[1], column) : at(column.lines[0], row);
        entries[i][j] = space.sum(corner - space.localDot(row.lines[1], column.solved[0]));
      }
    }
    // A pinned node's own entry vanishes, so its unit comes from its coupling to the mean.
    scales = new double[count];
    for (int k = 0; k < means.size(); k++) {
      scales[k] = reciprocal(Math.sqrt(Math.abs(entries[k][k])));
      if (pinOf[k] > 0) {
        scales[pinOf[k]] = reciprocal(scales[k] * Math.abs(entries[k][pinOf[k]]));
      }
    }
    border = new double[count];
    schur = new BandLu(count, count);
    for (int i = 0; i < count; i++) {
      for (int j = 0; j < count; j++) {
        schur.add(i, j, scales[i] * entries[i][j] * scales[j]);
      }
    }
    return schur.factorize();
  }

  private double at(double[] line, Edge edge) {
    return edge.place >= 0 && edge.place < size ? line[edge.place] : 0;
  }

  private static double reciprocal(double value) {
    return value > 0 ? 1 / value : 1;
  }

  @Override
  public void solve(boolean transposed, double[] b, int bOffset, double[] x, int xOffset) {
    int side = transposed ? 1 : 0;
    if (transposed) {
      inner.solveTranspose(b, bOffset, work, 0);
    } else {
      inner.solve(b, bOffset, work, 0);
    }
    for (int i = 0; i < border.length; i++) {
      Edge edge = edges.get(i);
      double own = edge.place >= 0 ? b[bOffset + edge.place] : 0;
      border[i] = scales[i] * space.sum(own - space.localDot(edge.lines[1 - side], work));
    }
    schur.solve(border, transposed);
    for (int i = 0; i < border.length; i++) {
      space.axpy(-scales[i] * border[i], edges.get(i).solved[side], work);
    }
    System.arraycopy(work, 0, x, xOffset, size);
    for (int i = 0; i < border.length; i++) {
      if (edges.get(i).place >= 0) {
        x[xOffset + edges.get(i).place] = scales[i] * border[i];
      }
    }
  }

  @Override
  public boolean isExact() {
    return !isShifted && inner.isExact();
  }

  @Override
  public String description() {
    return inner.description() + ", with zero mean";
  }
}

package fletcher.pde.internal.inverse.multigrid.algebraic;

import fletcher.pde.internal.halo.Shares;
import fletcher.pde.internal.matrix.csr.Csr;
import fletcher.pde.internal.matrix.csr.RowMatrix;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * The step from one level to the next: the coarse unknowns and the interpolation P from them.
 *
 * <p>A fine unknown takes the mean of its strong coarse neighbours; one Jacobi step then reaches
 * the coarse unknowns at distance two; and {@link LinearFit} corrects the weights. Fields are not
 * mixed, so they meet only in the coarse matrix PᵀAP.
 */
final class Coarsening {
  /** P is kept while no row of D⁻¹A has changed by more than this, in the 1-norm. */
  private static final double DRIFT = 0.25;

  final Unknowns coarse;
  final Transfer interpolate;
  final Transfer restrict;

  private final RowMatrix p;
  private final RowMatrix pTransposed;

  // The matrix that P was made for.
  private final int[] pattern;
  private final float[] scaledEntries;

  Coarsening(RowMatrix a, Unknowns unknowns) {
    var relaxation = new Connections(a, unknowns);
    int[] chosen = independentSet(relaxation.strong);
    coarse = unknowns.map(values -> Arrays.stream(chosen).mapToDouble(i -> values[i]).toArray());
    p = interpolation(a, relaxation, chosen);
    pTransposed = p.transpose();
    interpolate = new Transfer(p);
    restrict = new Transfer(pTransposed);
    Csr rows = a.local();
    pattern = rows.column;
    scaledEntries = new float[rows.entries()];
    for (int i = 0; i < rows.size(); i++) {
      double factor = 1 / rows.get(i, i);
      for (int k = rows.start[i]; k < rows.start[i + 1]; k++) {
        scaledEntries[k] = (float) (factor * rows.value[k]);
      }
    }
  }

  /** Returns the number of coarse unknowns on all ranks. */
  int coarseSize() {
    return pTransposed.rows().total();
  }

  /** Returns PᵀAP. */
  RowMatrix project(RowMatrix a) {
    return pTransposed.times(a.times(p));
  }

  /** Returns whether P also serves this matrix, on all ranks. */
  boolean suits(RowMatrix a) {
    return !a.space().any(hasDrifted(a.local()));
  }

  private boolean hasDrifted(Csr rows) {
    if (!Arrays.equals(pattern, rows.column)) {
      return true;
    }
    for (int i = 0; i < rows.size(); i++) {
      double factor = 1 / rows.get(i, i);
      double change = 0;
      for (int k = rows.start[i]; k < rows.start[i + 1]; k++) {
        change += Math.abs(factor * rows.value[k] - scaledEntries[k]);
      }
      if (!(change <= DRIFT)) {
        return true;
      }
    }
    return false;
  }

  /**
   * Makes an unknown coarse unless it depends strongly on an earlier coarse one, or on nothing.
   * Ghosts are ignored, so each rank decides by itself.
   */
  private static int[] independentSet(Csr strong) {
    boolean[] chosen = new boolean[strong.size()];
    for (int i = 0; i < chosen.length; i++) {
      chosen[i] = strong.start[i] < strong.start[i + 1];
      for (int k = strong.start[i]; k < strong.start[i + 1]; k++) {
        chosen[i] &= !(strong.column[k] < i && chosen[strong.column[k]]);
      }
    }
    return IntStream.range(0, chosen.length).filter(i -> chosen[i]).toArray();
  }

  private RowMatrix interpolation(RowMatrix a, Connections relaxation, int[] chosen) {
    int size = a.local().size();
    Shares shares = Shares.of(a.space().communicator(), chosen.length);
    double[] owned = new double[size];
    Arrays.fill(owned, -1);
    for (int c = 0; c < chosen.length; c++) {
      owned[chosen[c]] = shares.first() + c;
    }
    double[] number = a.columns().extend(owned);
    Csr strong = relaxation.strong;
    Csr direct =
        Csr.inParallel(a.space(), size, 10, (from, to) -> direct(strong, number, from, to));
    RowMatrix wide =
        a.with(jacobiStep(strong, number))
            .times(RowMatrix.ofGlobal(a.space(), a.rows(), shares, direct));
    double[][] position = coarse.map(wide.columns()::extend).position;
    Csr.Range fitted =
        (from, to) -> {
          var fit = new LinearFit(position);
          var rows = new Csr.Builder(to - from, 3 * (to - from));
          for (int i = from; i < to; i++) {
            if (number[i] >= 0) {
              rows.add((int) number[i] - shares.first(), 1);
            } else {
              fit.addRow(wide.local(), i, relaxation, rows);
            }
            rows.endRow();
          }
          return rows.build();
        };
    return wide.with(Csr.inParallel(a.space(), size, 100, fitted));
  }

  /** Returns the weights of the strong coarse neighbours, given each one's global coarse number. */
  private static Csr direct(Csr strong, double[] number, int from, int to) {
    var rows = new Csr.Builder(to - from, 2 * (to - from));
    for (int i = from; i < to; i++) {
      if (number[i] >= 0) {
        rows.add((int) number[i], 1);
      } else {
        double total = 0;
        for (int k = strong.start[i]; k < strong.start[i + 1]; k++) {
          total += number[strong.column[k]] >= 0 ? strong.value[k] : 0;
        }
        for (int k = strong.start[i]; k < strong.start[i + 1]; k++) {
          if (number[strong.column[k]] >= 0) {
            rows.add((int) number[strong.column[k]], strong.value[k] / total);
          }
        }
      }
      rows.endRow();
    }
    return rows.build();
  }

  /** Returns the strong connections of the fine unknowns alone. */
  private static Csr jacobiStep(Csr strong, double[] number) {
    var rows = new Csr.Builder(strong.size(), strong.entries());
    for (int i = 0; i < strong.size(); i++) {
      if (number[i] < 0) {
        for (int k = strong.start[i]; k < strong.start[i + 1]; k++) {
          rows.add(strong.column[k], strong.value[k]);
        }
      }
      rows.endRow();
    }
    return rows.build();
  }
}

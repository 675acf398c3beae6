package fletcher.pde.internal.inverse.multigrid.algebraic;

import fletcher.pde.internal.halo.Shares;
import fletcher.pde.internal.matrix.csr.Csr;
import fletcher.pde.internal.matrix.csr.RowMatrix;
import fletcher.pde.internal.matrix.csr.Subset;
import java.util.Arrays;

/**
 * The step from one level to the next: the coarse unknowns and the interpolation P from them.
 *
 * <p>Quadratic elements go to the linear ones on the same mesh. Otherwise a fine unknown takes the
 * mean of its strong coarse neighbours; one Jacobi step then reaches the coarse unknowns at
 * distance two; and {@link LinearFit} corrects the weights. Fields are not mixed, so they meet only
 * in the coarse matrix PᵀAP.
 */
final class Coarsening {
  /** P is kept while no row of D⁻¹A has changed by more than this, in the 1-norm. */
  private static final double DRIFT = 0.25;

  final Unknowns coarse;
  final RowMatrix p;
  private final RowMatrix pTransposed;

  // The matrix that P was made for.
  private final int[] pattern;
  private final float[] scaledEntries;

  Coarsening(RowMatrix a, Unknowns unknowns) {
    Subset chosen;
    if (unknowns.edges.length > 0) {
      chosen = Subset.of(a, i -> unknowns.edges[0][i] == unknowns.edges[1][i]);
      p = embedding(a, unknowns.edges, chosen);
      coarse = unknowns.linear().map(chosen::select);
    } else {
      var connections = new Connections(a, unknowns);
      boolean[] independent = independentSet(connections.strong, connections.onSurface);
      chosen = Subset.of(a, i -> independent[i]);
      coarse = unknowns.map(chosen::select);
      p = interpolation(a, connections, chosen);
    }
    pTransposed = p.transpose();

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
   * Ghosts are ignored, so each rank decides by itself. Those marked as first have their turn
   * before all others.
   */
  private static boolean[] independentSet(Csr strong, boolean[] first) {
    boolean[] chosen = new boolean[strong.size()];
    for (boolean early : new boolean[] {true, false}) {
      for (int i = 0; i < chosen.length; i++) {
        if (first[i] == early) {
          boolean alone = strong.start[i] < strong.start[i + 1];
          for (int k = strong.start[i]; k < strong.start[i + 1]; k++) {
            alone &= !(strong.column[k] < chosen.length && chosen[strong.column[k]]);
          }
          chosen[i] = alone;
        }
      }
    }
    return chosen;
  }

  /** Returns the values of the linear basis functions at the nodes of the quadratic ones. */
  private static RowMatrix embedding(RowMatrix a, double[][] edges, Subset vertices) {
    int size = a.local().size();
    double[] labels = a.columns().extend(edges[0]);
    var rows = new Csr.Builder(size, 2 * size);
    for (int i = 0; i < size; i++) {
      int ends = vertices.number()[i] >= 0 ? 1 : 2;
      for (int end = 1; end <= ends; end++) {
        int owned = Arrays.binarySearch(labels, 0, size, edges[end][i]);
        int j =
            owned >= 0 ? owned : Arrays.binarySearch(labels, size, labels.length, edges[end][i]);
        if (j >= 0) {
          rows.add((int) vertices.number()[j], 1.0 / ends);
        }
      }
      rows.endRow();
    }
    return RowMatrix.ofGlobal(a.space(), a.rows(), vertices.shares(), rows.build());
  }

  private RowMatrix interpolation(RowMatrix a, Connections connections, Subset chosen) {
    int size = a.local().size();
    Shares shares = chosen.shares();
    double[] number = chosen.number();
    Csr strong = connections.strong;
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
              fit.addRow(wide.local(), i, connections, rows);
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

package fletcher.pde.internal.inverse.multigrid.algebraic;

import fletcher.pde.internal.halo.Shares;
import fletcher.pde.internal.matrix.csr.Csr;
import fletcher.pde.internal.matrix.csr.RowMatrix;
import fletcher.pde.internal.matrix.csr.RowSum;
import fletcher.pde.internal.matrix.csr.Subset;
import java.util.Arrays;
import java.util.function.Supplier;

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
  final boolean[] isCoarse;

  /** The field of each fine unknown. */
  final double[] field;

  private final RowMatrix pTransposed;

  /** The matrix that P was made for. */
  private final Csr original;

  Coarsening(RowMatrix a, double[] inverseDiagonal, Unknowns unknowns) {
    original = a.local();
    field = unknowns.field;
    isCoarse = new boolean[original.size()];
    Subset chosen;
    if (unknowns.edges.length > 0) {
      a.forEachRow(i -> isCoarse[i] = unknowns.edges[0][i] == unknowns.edges[1][i]);
      chosen = Subset.of(a, i -> isCoarse[i]);
      p = embedding(a, unknowns.edges, chosen);
      coarse = unknowns.linear().map(chosen::select);
    } else {
      var connections = new Connections(a, inverseDiagonal, unknowns);
      chooseIndependent(connections, true);
      chooseIndependent(connections, false);
      chosen = Subset.of(a, i -> isCoarse[i]);
      coarse = unknowns.map(chosen::select);
      p = interpolation(a, connections, chosen);
    }
    pTransposed = p.transpose();
  }

  /** Returns the number of coarse unknowns on all ranks. */
  int coarseSize() {
    return pTransposed.rows().total();
  }

  /** Returns PᵀAP. */
  RowMatrix project(RowMatrix a) {
    return pTransposed.times(a, p);
  }

  /** Returns whether P also serves this matrix, on all ranks. */
  boolean suits(RowMatrix a) {
    Csr rows = a.local();
    return !a.space().any(!Arrays.equals(original.column, rows.column))
        && !a.anyRow(i -> !(change(rows, i) <= DRIFT));
  }

  private double change(Csr rows, int i) {
    double now = 1 / rows.get(i, i);
    double then = 1 / original.get(i, i);
    double change = 0;
    for (int k = rows.start[i]; k < rows.start[i + 1]; k++) {
      change += Math.abs(now * rows.value[k] - then * original.value[k]);
    }
    return change;
  }

  /**
   * Makes each unknown on the surface, or each one off it, coarse unless it depends strongly on an
   * earlier coarse one, or on nothing. Ghosts are ignored, so each rank decides by itself.
   */
  private void chooseIndependent(Connections strong, boolean onSurface) {
    for (int i = 0; i < isCoarse.length; i++) {
      if (strong.onSurface[i] == onSurface) {
        isCoarse[i] = isAlone(strong, i);
      }
    }
  }

  private boolean isAlone(Connections strong, int i) {
    boolean alone = strong.start[i] < strong.end[i];
    for (int k = strong.start[i]; k < strong.end[i]; k++) {
      alone &= !(strong.column[k] < isCoarse.length && isCoarse[strong.column[k]]);
    }
    return alone;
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

  private RowMatrix interpolation(RowMatrix a, Connections strong, Subset chosen) {
    int size = a.local().size();
    Shares shares = chosen.shares();
    double[] number = chosen.number();
    Csr global = Csr.ofRows(a.space(), size, 2, () -> (i, row) -> direct(strong, number, i, row));
    RowMatrix reach = a.reach(RowMatrix.ofGlobal(a.space(), a.rows(), shares, global));
    Csr direct = reach.local();
    double[][] position = coarse.map(reach.columns()::extend).position;
    Supplier<Csr.RowWriter> fitted =
        () -> {
          var fit = new LinearFit(position, strong);
          var wide = new RowSum(reach.columns().size());
          return (i, row) -> {
            if (isCoarse[i]) {
              row.add((int) number[i] - shares.first(), 1);
              return;
            }
            for (int k = strong.start[i]; k < strong.end[i]; k++) {
              wide.add(strong.weight[k], direct, strong.column[k]);
            }
            fit.addRow(wide, i, row);
          };
        };
    return reach.with(Csr.ofRows(a.space(), size, Math.max(3, position.length + 1), fitted));
  }

  /** Adds the weights of the strong coarse neighbours, given each one's global coarse number. */
  private static void direct(Connections strong, double[] number, int i, Csr.Builder row) {
    if (number[i] >= 0) {
      row.add((int) number[i], 1);
      return;
    }
    double total = 0;
    for (int k = strong.start[i]; k < strong.end[i]; k++) {
      if (number[strong.column[k]] >= 0) {
        row.add((int) number[strong.column[k]], strong.weight[k]);
        total += strong.weight[k];
      }
    }
    row.scaleRow(1 / total);
  }
}

package fletcher.core.internal.augmented.direct;

import fletcher.core.internal.augmented.AugmentedSolver;
import fletcher.core.internal.augmented.AugmentedSystem;
import fletcher.core.internal.factor.Ordering;
import fletcher.krylov.space.Operator;
import java.util.Arrays;
import org.ejml.data.DMatrixSparseCSC;
import org.ejml.sparse.csc.CommonOps_DSCC;
import org.ejml.sparse.csc.decomposition.qr.QrLeftLookingDecomposition_DSCC;
import org.ejml.sparse.csc.misc.TriangularSolver_DSCC;
import org.jspecify.annotations.Nullable;

/**
 * Solves augmented systems by the corrected semi-normal equations. R comes from a sparse QR
 * factorization of [W^(−1/2) A; δI], whose Q is dropped. A solve is RᵀR q = AᵀW⁻¹a − b and p =
 * W⁻¹(a − A q), corrected by refinement.
 *
 * <p>One variable that enters every constraint makes R dense. {@link LdlSolver} has no such limit.
 */
public final class SemiNormalSolver implements AugmentedSolver {
  /** Added to the scaled δ², so that R is regular whatever the rank of A. */
  private static final double REGULARIZATION = 1e-14;

  private final int variables;
  private final int constraints;
  private final Refinement refinement;
  private int @Nullable [] order;

  /** Makes a solver for n variables and m constraints. */
  public SemiNormalSolver(int variables, int constraints) {
    this.variables = variables;
    this.constraints = constraints;
    this.refinement = new Refinement(variables + constraints);
  }

  @Override
  public Inverse prepare(AugmentedSystem system) {
    return DirectInverse.of(system, variables, constraints, refinement, this::factor);
  }

  @Override
  public String description() {
    return "corrected semi-normal equations";
  }

  private DirectInverse.@Nullable Factors factor(SaddleMatrix matrix) {
    if (order == null) {
      int[] natural = new int[constraints];
      Arrays.setAll(natural, i -> i);
      DMatrixSparseCSC a = stacked(matrix, natural);
      DMatrixSparseCSC normal =
          CommonOps_DSCC.mult(CommonOps_DSCC.transpose(a, null, null), a, null);
      order = Ordering.of(normal.col_idx, normal.nz_rows, () -> {});
    }
    DMatrixSparseCSC a = stacked(matrix, order);
    DMatrixSparseCSC r = new DMatrixSparseCSC(0, 0);
    if (constraints > 0) {
      var qr = new QrLeftLookingDecomposition_DSCC(null);
      if (!qr.decompose(a)) {
        return null;
      }
      r = qr.getR(null, true);
    }
    Operator inverse = new SemiNormalInverse(variables, a, r, order);
    return (refinement, tolerance) -> refinement.solve(matrix, inverse, tolerance);
  }

  /** Returns the scaled [A; δI] with its columns in the given order and repeated entries summed. */
  private DMatrixSparseCSC stacked(SaddleMatrix matrix, int[] columns) {
    int[] starts = matrix.lower.rowStarts();
    double[] values = matrix.lower.values();
    var a = new DMatrixSparseCSC(matrix.size, constraints, values.length - variables);
    int[] placeOfRow = new int[matrix.size];
    Arrays.fill(placeOfRow, -1);
    for (int j = 0; j < constraints; j++) {
      int source = variables + columns[j];
      for (int k = starts[source]; k < starts[source + 1]; k++) {
        int row = matrix.lower.columnIndices()[k];
        if (placeOfRow[row] < a.col_idx[j]) {
          placeOfRow[row] = a.nz_length++;
          a.nz_rows[placeOfRow[row]] = row;
        }
        a.nz_values[placeOfRow[row]] +=
            row == source ? Math.sqrt(REGULARIZATION - values[k]) : values[k];
      }
      a.col_idx[j + 1] = a.nz_length;
    }
    return a;
  }

  /** One uncorrected solve of the scaled system, in which W is the identity. */
  private static final class SemiNormalInverse implements Operator {
    private final int variables;
    private final DMatrixSparseCSC a;
    private final DMatrixSparseCSC upper;
    private final DMatrixSparseCSC lower;
    private final int[] order;
    private final double[] q;

    SemiNormalInverse(int variables, DMatrixSparseCSC a, DMatrixSparseCSC r, int[] order) {
      this.variables = variables;
      this.a = a;
      this.upper = r;
      this.lower = CommonOps_DSCC.transpose(r, null, null);
      this.order = order;
      this.q = new double[order.length];
    }

    @Override
    public void apply(double[] in, double[] out) {
      // The last entry of each column belongs to δI.
      for (int j = 0; j < q.length; j++) {
        q[j] = -in[variables + order[j]];
        for (int k = a.col_idx[j]; k < a.col_idx[j + 1] - 1; k++) {
          q[j] += a.nz_values[k] * in[a.nz_rows[k]];
        }
      }
      TriangularSolver_DSCC.solveL(lower, q);
      TriangularSolver_DSCC.solveU(upper, q);
      System.arraycopy(in, 0, out, 0, variables);
      for (int j = 0; j < q.length; j++) {
        out[variables + order[j]] = q[j];
        for (int k = a.col_idx[j]; k < a.col_idx[j + 1] - 1; k++) {
          out[a.nz_rows[k]] -= a.nz_values[k] * q[j];
        }
      }
    }
  }
}

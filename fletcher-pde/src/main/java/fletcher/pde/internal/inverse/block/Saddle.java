package fletcher.pde.internal.inverse.block;

import fletcher.pde.internal.matrix.csr.RowMatrix;
import fletcher.pde.internal.matrix.csr.Subset;
import java.util.Optional;

/**
 * A matrix split as (F G; B 0). The <em>multipliers</em>, such as a pressure, are the unknowns with
 * a zero on the diagonal.
 *
 * @param laplacian B D⁻¹G for the diagonal D of F
 */
public record Saddle(
    Subset primal, Subset multipliers, RowMatrix f, RowMatrix g, RowMatrix laplacian) {

  /** Returns nothing unless some of the diagonal is zero, and some is not. Collective. */
  public static Optional<Saddle> of(RowMatrix a) {
    double[] diagonal = a.diagonal();
    Subset multipliers = Subset.of(a, i -> diagonal[i] == 0);
    if (multipliers.shares().total() == 0 || multipliers.shares().total() == a.rows().total()) {
      return Optional.empty();
    }
    Subset primal = Subset.of(a, i -> diagonal[i] != 0);
    RowMatrix g = primal.block(a, multipliers);
    RowMatrix b = multipliers.block(a, primal);
    RowMatrix f = primal.block(a, primal);
    return Optional.of(new Saddle(primal, multipliers, f, g, b.times(f.inverseDiagonal(), g)));
  }

  /** Returns the diagonal of F, with that of B D⁻¹G at the multipliers. */
  public double[] diagonal() {
    double[] all = new double[primal.members().length + multipliers.members().length];
    primal.scatter(f.diagonal(), all, 0);
    multipliers.scatter(laplacian.diagonal(), all, 0);
    return all;
  }
}

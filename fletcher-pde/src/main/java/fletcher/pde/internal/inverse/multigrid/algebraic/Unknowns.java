package fletcher.pde.internal.inverse.multigrid.algebraic;

import java.util.Arrays;
import java.util.function.UnaryOperator;

/** What multigrid knows of each unknown besides the matrix: its field and its position. */
final class Unknowns {
  /** Whole numbers, held as doubles because they travel between ranks. */
  final double[] field;

  /** One array for each axis. */
  final double[][] position;

  Unknowns(double[] field, double[][] position) {
    this.field = field;
    this.position = position;
  }

  /** Returns the unknowns after each array has been selected from, extended or gathered. */
  Unknowns map(UnaryOperator<double[]> change) {
    return new Unknowns(
        change.apply(field), Arrays.stream(position).map(change).toArray(double[][]::new));
  }
}

package fletcher.pde.internal.problem.discrete;

import fletcher.core.problem.SparseMatrix;
import fletcher.krylov.space.Operator;
import fletcher.pde.internal.matrix.Block;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** A Jacobian or a Hessian at one point: a sum of couplings, shared or its own. */
public final class Matrix implements Operator {
  private final Slot[] rows;
  private final Slot[] columns;
  private final boolean mirrored;
  private final List<Coupling> own;
  private final List<Coupling> all;
  private final boolean[] written;
  private double sharedScale = 1;

  /** A mirrored matrix also holds the transpose of each coupling between two different slots. */
  Matrix(
      List<Slot> rows,
      List<Slot> columns,
      boolean mirrored,
      List<Coupling> shared,
      List<Coupling> own) {
    this.rows = rows.toArray(new Slot[0]);
    this.columns = columns.toArray(new Slot[0]);
    this.mirrored = mirrored;
    this.own = own;
    all = new ArrayList<>(own);
    all.addAll(shared);
    written = new boolean[Math.max(rows.size(), columns.size())];
  }

  /** Returns the couplings that depend on the point. */
  public List<Coupling> own() {
    return own;
  }

  public List<Coupling> couplings() {
    return all;
  }

  void scaleShared(double scale) {
    sharedScale = scale;
  }

  @Override
  public void apply(double[] in, double[] out) {
    Arrays.fill(written, false);
    int count = sharedScale == 0 ? own.size() : all.size();
    for (int k = 0; k < count; k++) {
      Coupling coupling = all.get(k);
      double scale = k < own.size() ? 1 : sharedScale;
      if (!isZero(coupling.column(), in)) {
        coupling.multiply(scale, in, out, claim(coupling.row()));
      }
      if (mirrored && coupling.row().index != coupling.column().index) {
        coupling.multiplyTranspose(scale, in, out, claim(coupling.column()));
      }
    }
    zeroTheRest(rows, out);
  }

  /**
   * Reduced steps multiply by directions without a state. Ranks would need a reduction to agree on
   * that, so they do not look.
   */
  private static boolean isZero(Slot slot, double[] x) {
    int i = slot.offset;
    while (i < slot.end() && x[i] == 0) {
      i++;
    }
    return i == slot.end() && slot.space.communicator().size() == 1;
  }

  /** Multiplies by the transpose of a Jacobian. */
  public void applyTranspose(double[] in, double[] out) {
    Arrays.fill(written, false);
    for (int k = 0; k < all.size(); k++) {
      all.get(k).multiplyTranspose(1, in, out, claim(all.get(k).column()));
    }
    zeroTheRest(columns, out);
  }

  /** Returns the entries in one process: all of a Jacobian, or the lower triangle of a Hessian. */
  public SparseMatrix entries() {
    var starts = new int[Fields.end(Arrays.asList(rows)) + 1];
    forEachEntry((row, column, value) -> starts[row + 1]++);
    for (int row = 1; row < starts.length; row++) {
      starts[row] = Math.addExact(starts[row], starts[row - 1]);
    }
    var indices = new int[starts[starts.length - 1]];
    var values = new double[indices.length];
    int[] next = starts.clone();
    forEachEntry(
        (row, column, value) -> {
          indices[next[row]] = column;
          values[next[row]++] = value;
        });
    return SparseMatrix.ofRows(Fields.end(Arrays.asList(columns)), starts, indices, values);
  }

  private void forEachEntry(Block.EntryVisitor visitor) {
    for (int k = 0; k < all.size(); k++) {
      Coupling coupling = all.get(k);
      double scale = k < own.size() ? 1 : sharedScale;
      boolean isDiagonal = coupling.row().index == coupling.column().index;
      coupling.forEachEntry(
          (i, j, value) -> {
            int row = coupling.row().offset + i;
            int column = coupling.column().offset + j;
            if (!mirrored || row >= column) {
              visitor.visit(row, column, scale * value);
            } else if (!isDiagonal) {
              visitor.visit(/* row= */ column, /* column= */ row, scale * value);
            }
          });
    }
  }

  /** Returns whether a slot of the product already holds a term, and notes that it now does. */
  private boolean claim(Slot slot) {
    boolean before = written[slot.index];
    written[slot.index] = true;
    return before;
  }

  private void zeroTheRest(Slot[] slots, double[] out) {
    for (Slot slot : slots) {
      if (!written[slot.index]) {
        Arrays.fill(out, slot.offset, slot.end(), 0);
      }
    }
  }
}

package fletcher.pde.internal.problem.discrete;

import fletcher.pde.internal.inverse.choice.Algebra;
import fletcher.pde.internal.matrix.Block;
import fletcher.pde.internal.operator.Target;
import java.util.Arrays;

/** The part of a matrix between two slots. Products take whole vectors, and are collective. */
public sealed interface Coupling {
  /** Returns an empty coupling. */
  static Coupling between(Slot row, Slot column, boolean symmetric, Algebra algebra) {
    if (row.isScalar() && !column.isScalar()) {
      return new Row(between(/* row= */ column, /* column= */ row, symmetric, algebra));
    }
    return column.isScalar()
        ? new Column(row, column, row.newExpanded(), new double[row.size])
        : new Sparse(row, column, algebra.block(row.layout(), column.layout(), symmetric));
  }

  Slot row();

  Slot column();

  /** Clears the entries, and returns where an assembly adds them. */
  Target begin();

  /** Ends an assembly. Collective. */
  void finish();

  void multiply(double scale, double[] x, double[] y, boolean add);

  void multiplyTranspose(double scale, double[] x, double[] y, boolean add);

  /** Visits the entries in one process, numbered within their slots. */
  void forEachEntry(Block.EntryVisitor visitor);

  /** A coupling between two fields. */
  record Sparse(Slot row, Slot column, Block block) implements Coupling {
    /** Returns the diagonal of a coupling between a slot and itself. */
    public double[] diagonal() {
      var diagonal = new double[row.size];
      block.forEachEntry(
          (i, j, value) -> {
            if (i == j) {
              diagonal[i] = value;
            }
          });
      return diagonal;
    }

    @Override
    public Target begin() {
      block.clear();
      return new Target.Entries(block);
    }

    @Override
    public void finish() {
      block.finish();
    }

    @Override
    public void multiply(double scale, double[] x, double[] y, boolean add) {
      block.multiply(scale, x, column.offset, y, row.offset, add);
    }

    @Override
    public void multiplyTranspose(double scale, double[] x, double[] y, boolean add) {
      block.multiplyTranspose(scale, x, row.offset, y, column.offset, add);
    }

    @Override
    public void forEachEntry(Block.EntryVisitor visitor) {
      block.forEachEntry(visitor);
    }
  }

  /** An integral's dense row. */
  record Row(Coupling transpose) implements Coupling {
    @Override
    public Slot row() {
      return transpose.column();
    }

    @Override
    public Slot column() {
      return transpose.row();
    }

    @Override
    public Target begin() {
      return transpose.begin();
    }

    @Override
    public void finish() {
      transpose.finish();
    }

    @Override
    public void multiply(double scale, double[] x, double[] y, boolean add) {
      transpose.multiplyTranspose(scale, x, y, add);
    }

    @Override
    public void multiplyTranspose(double scale, double[] x, double[] y, boolean add) {
      transpose.multiply(scale, x, y, add);
    }

    @Override
    public void forEachEntry(Block.EntryVisitor visitor) {
      transpose.forEachEntry((i, j, value) -> visitor.visit(j, i, value));
    }
  }

  /** A parameter's dense column. */
  record Column(Slot row, Slot column, double[] expanded, double[] entries) implements Coupling {
    @Override
    public Target begin() {
      Arrays.fill(expanded, 0);
      return row.target(expanded);
    }

    @Override
    public void finish() {
      row.extractAssembled(expanded, entries, 0);
    }

    @Override
    public void multiply(double scale, double[] x, double[] y, boolean add) {
      double factor = scale * column.scalar(x);
      for (int i = 0; i < entries.length; i++) {
        y[row.offset + i] = (add ? y[row.offset + i] : 0) + factor * entries[i];
      }
    }

    @Override
    public void multiplyTranspose(double scale, double[] x, double[] y, boolean add) {
      double share = 0;
      for (int i = 0; i < entries.length; i++) {
        share += entries[i] * x[row.offset + i];
      }
      double product = scale * row.space.sum(share);
      if (column.size > 0) {
        y[column.offset] = (add ? y[column.offset] : 0) + product;
      }
    }

    @Override
    public void forEachEntry(Block.EntryVisitor visitor) {
      for (int i = 0; i < entries.length; i++) {
        visitor.visit(i, 0, entries[i]);
      }
    }
  }
}

package fletcher.pde.internal.matrix;

import java.util.List;

/**
 * A square matrix of blocks. Its vectors hold the owned entries of each field in turn.
 *
 * @param fields the layout of each field, which is also that of its equations
 * @param couplings the blocks that are not zero; several for one pair of fields add up
 * @param vectors the first field of each vector, whose other components follow it
 */
public record BlockSystem(List<Layout> fields, List<Coupling> couplings, List<Integer> vectors)
    implements Action {
  /** The block of one field's equations and one field's unknowns. */
  public record Coupling(int rowField, int columnField, Block block) {}

  public BlockSystem {
    fields = List.copyOf(fields);
    couplings = List.copyOf(couplings);
    vectors = List.copyOf(vectors);
  }

  /** Makes a system of scalar fields. */
  public BlockSystem(List<Layout> fields, List<Coupling> couplings) {
    this(fields, couplings, List.of());
  }

  /** Returns the system of a single field. */
  public static BlockSystem of(Block block) {
    return new BlockSystem(List.of(block.rows()), List.of(new Coupling(0, 0, block)));
  }

  /** Returns where a field starts in this rank's vectors. */
  public int offset(int field) {
    int offset = 0;
    for (int f = 0; f < field; f++) {
      offset += fields.get(f).size();
    }
    return offset;
  }

  /** Returns the number of unknowns on all ranks. */
  public long globalSize() {
    return fields.stream().mapToLong(Layout::globalSize).sum();
  }

  /** Returns the dimension of the mesh. */
  public int dimension() {
    return fields.get(0).mesh().dimension();
  }

  /** Returns the diagonal at the blocks' present values. */
  public double[] diagonal() {
    double[] diagonal = new double[size()];
    for (Coupling c : couplings) {
      int offset = offset(c.rowField);
      if (c.rowField == c.columnField) {
        c.block.forEachEntry((i, j, value) -> diagonal[offset + i] += i == j ? value : 0);
      }
    }
    return diagonal;
  }

  @Override
  public void subtract(boolean transposed, double[] x, double[] r) {
    for (int k = 0; k < couplings.size(); k++) {
      Coupling c = couplings.get(k);
      if (transposed) {
        c.block.multiplyTranspose(-1, x, offset(c.rowField), r, offset(c.columnField), true);
      } else {
        c.block.multiply(-1, x, offset(c.columnField), r, offset(c.rowField), true);
      }
    }
  }

  /** Returns the number of unknowns that this rank owns. */
  public int size() {
    return offset(fields.size());
  }
}

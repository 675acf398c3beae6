package fletcher.pde.internal.mesh;

/** Refuses one cell of a {@link Draft}, so that a reader can name the line it came from. */
public final class BadCellException extends IllegalArgumentException {
  private static final long serialVersionUID = 1;

  private final int cell;
  private final String fault;

  BadCellException(int cell, String fault) {
    super("cells[" + cell + "] " + fault);
    this.cell = cell;
    this.fault = fault;
  }

  /** Returns the cell's position in the draft. */
  public int cell() {
    return cell;
  }

  /** Returns what is wrong, as the end of a sentence about the cell. */
  public String fault() {
    return fault;
  }
}

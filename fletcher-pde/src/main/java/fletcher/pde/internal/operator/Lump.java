package fletcher.pde.internal.operator;

import fletcher.pde.internal.element.Basis;
import fletcher.pde.internal.form.Quantity;

/**
 * A test function in the {@linkplain Tabulation#lumped lumped} form of a basis. It is only
 * differentiated by, so it needs no values.
 */
record Lump(Basis basis) implements Quantity {
  @Override
  public boolean varies() {
    return true;
  }
}

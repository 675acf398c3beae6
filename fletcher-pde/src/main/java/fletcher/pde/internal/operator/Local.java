package fletcher.pde.internal.operator;

import fletcher.pde.internal.form.Input;
import fletcher.pde.internal.form.Quantity;
import fletcher.pde.internal.form.Support;

/** What the integral over one {@link Element} depends on. */
sealed interface Local extends Input {
  @Override
  default boolean varies() {
    return this instanceof Value value && value.quantity().varies();
  }

  /** A quantity at a corner. A scalar quantity has only corner 0. */
  record Value(Quantity quantity, int corner) implements Local {}

  /** One coordinate of a corner. */
  record Position(int corner, int axis) implements Local {}

  /** 1 if one of the element's cells is in the region, and 0 if not. */
  record Member(Support region, int cell) implements Local {}
}

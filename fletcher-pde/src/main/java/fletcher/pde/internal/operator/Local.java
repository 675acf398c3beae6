package fletcher.pde.internal.operator;

import fletcher.pde.internal.form.Input;
import fletcher.pde.internal.form.Quantity;
import fletcher.pde.internal.form.Support;

/** What the integral over one unit of assembly depends on. */
sealed interface Local extends Input {
  @Override
  default boolean varies() {
    return this instanceof Value value && value.quantity().varies();
  }

  /** A quantity at a place among the unit's corners. A scalar quantity has only place 0. */
  record Value(Quantity quantity, int place) implements Local {}

  /** One coordinate of a corner. */
  record Position(int corner, int axis) implements Local {}

  /** 1 if one of the unit's cells is in the region, and 0 if not. */
  record Member(Support region, int cell) implements Local {}
}

package fletcher.pde.internal.form;

import fletcher.pde.internal.element.Basis;
import fletcher.pde.internal.element.LinearBasis;

/**
 * A discrete scalar function in a form, such as one component of a vector: an unknown, a test
 * function or given data.
 */
public interface Quantity {
  /** Returns whether its values can differ between two assemblies. */
  boolean varies();

  /** Returns whether it is one number, not one for each node. */
  default boolean isScalar() {
    return false;
  }

  /** Returns where it is defined. */
  default Support support() {
    return Support.DOMAIN;
  }

  /** Returns whether it exists only on a boundary, so that its gradient lies along that. */
  default boolean isTangential() {
    return support().isBoundary();
  }

  /** Returns its basis, unless it {@link #isScalar}. */
  default Basis basis() {
    return LinearBasis.P1;
  }
}

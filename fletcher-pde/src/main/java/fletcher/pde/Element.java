package fletcher.pde;

import fletcher.pde.internal.element.Basis;
import fletcher.pde.internal.element.ConstantBasis;
import fletcher.pde.internal.element.LinearBasis;
import fletcher.pde.internal.element.QuadraticBasis;
import java.util.Objects;

/**
 * The polynomials that a field is made of on each cell. A field has one unknown at each of its
 * element's <em>nodes</em>, where bounds and Dirichlet values apply. Later releases may add
 * constants.
 */
public enum Element {
  /** A constant on each cell, with its node at the centre. It has no gradient. */
  P0,

  /** Continuous and linear, with the mesh's nodes. */
  P1,

  /** Continuous and quadratic, with the mesh's nodes and one on the middle of each edge. */
  P2;

  /**
   * Returns the Lagrange element of a degree.
   *
   * @throws IllegalArgumentException if there is none
   */
  public static Element ofDegree(int degree) {
    for (Element element : values()) {
      if (element.basis().degree() == degree) {
        return element;
      }
    }
    throw new IllegalArgumentException(
        "degree must be 0, 1 or 2, but is " + degree + ": the elements are P0, P1 and P2");
  }

  static Basis basisOf(Element element) {
    return Objects.requireNonNull(element, "element").basis();
  }

  Basis basis() {
    return switch (this) {
      case P0 -> ConstantBasis.P0;
      case P1 -> LinearBasis.P1;
      case P2 -> QuadraticBasis.P2;
    };
  }
}

/** Bases and quadrature rules on the reference simplex. */
@NullMarked
package fletcher.pde.internal.element;

import org.jspecify.annotations.NullMarked;

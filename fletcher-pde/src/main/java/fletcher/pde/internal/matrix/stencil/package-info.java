/** Matrices as stencils, for linear elements on a box. */
@NullMarked
package fletcher.pde.internal.matrix.stencil;

import org.jspecify.annotations.NullMarked;

/** Matrices in compressed rows, for any mesh and any element. */
@NullMarked
package fletcher.pde.internal.matrix.csr;

import org.jspecify.annotations.NullMarked;

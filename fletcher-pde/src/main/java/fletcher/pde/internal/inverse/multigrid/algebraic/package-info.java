/** Multigrid levels that are derived from compressed rows. */
@NullMarked
package fletcher.pde.internal.inverse.multigrid.algebraic;

import org.jspecify.annotations.NullMarked;

/** Multigrid levels that halve a regular grid. */
@NullMarked
package fletcher.pde.internal.inverse.multigrid.geometric;

import org.jspecify.annotations.NullMarked;

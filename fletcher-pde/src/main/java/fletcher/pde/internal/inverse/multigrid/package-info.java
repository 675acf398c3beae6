/** The V-cycle, whatever its levels are made from. */
@NullMarked
package fletcher.pde.internal.inverse.multigrid;

import org.jspecify.annotations.NullMarked;

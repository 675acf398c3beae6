/** Exact and approximate inverses of block systems, and the choice among them. */
@NullMarked
package fletcher.pde.internal.inverse;

import org.jspecify.annotations.NullMarked;

/** Exact inverses by elimination. */
@NullMarked
package fletcher.pde.internal.inverse.factor;

import org.jspecify.annotations.NullMarked;

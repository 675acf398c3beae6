/** Inverses of saddle-point systems, from inverses of their blocks. */
@NullMarked
package fletcher.pde.internal.inverse.block;

import org.jspecify.annotations.NullMarked;

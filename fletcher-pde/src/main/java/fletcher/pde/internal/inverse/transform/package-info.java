/** Inverses by fast transforms. */
@NullMarked
package fletcher.pde.internal.inverse.transform;

import org.jspecify.annotations.NullMarked;

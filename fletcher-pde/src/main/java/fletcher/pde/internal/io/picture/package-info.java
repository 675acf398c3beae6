/** Draws fields and histories, without a display. */
@NullMarked
package fletcher.pde.internal.io.picture;

import org.jspecify.annotations.NullMarked;

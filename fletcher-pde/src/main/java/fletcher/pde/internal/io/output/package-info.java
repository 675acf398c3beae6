/** Writes fields and histories in formats that other programs read. */
@NullMarked
package fletcher.pde.internal.io.output;

import org.jspecify.annotations.NullMarked;

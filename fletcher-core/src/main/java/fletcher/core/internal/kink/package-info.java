/** Removes the kinks w |x − c| of an objective, by writing x − c as a difference of two parts. */
@NullMarked
package fletcher.core.internal.kink;

import org.jspecify.annotations.NullMarked;

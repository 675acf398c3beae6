/** Sparse and banded factorizations, and the orderings that keep their factors small. */
@NullMarked
package fletcher.core.internal.factor;

import org.jspecify.annotations.NullMarked;

/** Augmented systems solved by a factorization. */
@NullMarked
package fletcher.core.internal.augmented.direct;

import org.jspecify.annotations.NullMarked;

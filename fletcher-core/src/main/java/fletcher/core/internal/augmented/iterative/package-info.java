/** Augmented systems solved by Krylov methods, from products alone. */
@NullMarked
package fletcher.core.internal.augmented.iterative;

import org.jspecify.annotations.NullMarked;

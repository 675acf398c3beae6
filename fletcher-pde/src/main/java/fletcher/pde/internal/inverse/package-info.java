/** What all exact and approximate inverses of block systems have in common. */
@NullMarked
package fletcher.pde.internal.inverse;

import org.jspecify.annotations.NullMarked;

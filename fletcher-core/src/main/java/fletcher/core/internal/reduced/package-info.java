/** The problem as a function of its controls alone: Hessian products, and their inverse. */
@NullMarked
package fletcher.core.internal.reduced;

import org.jspecify.annotations.NullMarked;

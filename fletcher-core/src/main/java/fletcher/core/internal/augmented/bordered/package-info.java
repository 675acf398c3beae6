/** Preconditioning with a few dense constraints beside the state equations. */
@NullMarked
package fletcher.core.internal.augmented.bordered;

import org.jspecify.annotations.NullMarked;

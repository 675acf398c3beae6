/** Augmented systems solved or preconditioned by a problem's state solves. */
@NullMarked
package fletcher.core.internal.augmented.state;

import org.jspecify.annotations.NullMarked;

/** The rules of the iteration, one to a class: stopping, radius, penalty, barrier and accuracy. */
@NullMarked
package fletcher.core.internal.policy;

import org.jspecify.annotations.NullMarked;

/** Turns a model's declarations into a problem, with its metric and preconditioners. */
@NullMarked
package fletcher.pde.internal.problem;

import org.jspecify.annotations.NullMarked;

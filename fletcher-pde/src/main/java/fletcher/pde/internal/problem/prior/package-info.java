/** Gaussian priors of the controls, as terms of a problem and for its posterior. */
@NullMarked
package fletcher.pde.internal.problem.prior;

import org.jspecify.annotations.NullMarked;

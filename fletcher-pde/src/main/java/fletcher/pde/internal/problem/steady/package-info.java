/**
 * The problem of a steady model, with the metric, preconditioner and coarse start that it derives.
 */
@NullMarked
package fletcher.pde.internal.problem.steady;

import org.jspecify.annotations.NullMarked;

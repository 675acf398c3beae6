/** One compiled step, repeated over time steps and experiments. */
@NullMarked
package fletcher.pde.internal.problem.series;

import org.jspecify.annotations.NullMarked;

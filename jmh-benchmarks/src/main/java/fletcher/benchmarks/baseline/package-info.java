/** Hand-written problems, and the textbook Newton-CG whose state solves the solver has to beat. */
@NullMarked
package fletcher.benchmarks.baseline;

import org.jspecify.annotations.NullMarked;

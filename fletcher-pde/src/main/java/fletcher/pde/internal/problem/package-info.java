/** A model's problem as the solver meets it, built from the layers in the packages below. */
@NullMarked
package fletcher.pde.internal.problem;

import org.jspecify.annotations.NullMarked;

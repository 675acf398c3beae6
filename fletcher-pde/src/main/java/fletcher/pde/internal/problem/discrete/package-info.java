/** A statement on one mesh: the places of its unknowns in x, and its vectors and matrices. */
@NullMarked
package fletcher.pde.internal.problem.discrete;

import org.jspecify.annotations.NullMarked;

/** What a model declares, apart from any mesh: its unknowns, forms, readings and schedule. */
@NullMarked
package fletcher.pde.internal.problem.statement;

import org.jspecify.annotations.NullMarked;

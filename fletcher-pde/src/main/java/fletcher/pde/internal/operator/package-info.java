/** Integrates forms over the cells and facets of a mesh into numbers, vectors and blocks. */
@NullMarked
package fletcher.pde.internal.operator;

import org.jspecify.annotations.NullMarked;

/** Function spaces: a basis on a mesh, with its nodes numbered and divided among ranks. */
@NullMarked
package fletcher.pde.internal.space;

import org.jspecify.annotations.NullMarked;

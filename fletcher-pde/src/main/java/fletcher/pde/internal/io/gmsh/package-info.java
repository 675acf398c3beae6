/** Reads Gmsh's mesh files. */
@NullMarked
package fletcher.pde.internal.io.gmsh;

import org.jspecify.annotations.NullMarked;

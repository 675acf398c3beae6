/** Nodes and cells of a mesh, as a whole and as the share of one rank. */
@NullMarked
package fletcher.pde.internal.mesh;

import org.jspecify.annotations.NullMarked;

/** A stencil as diffusion, drift and reaction on a regular grid. */
@NullMarked
package fletcher.pde.internal.inverse.lattice;

import org.jspecify.annotations.NullMarked;

/** How values pass between the ranks that own them and the ranks that read them. */
@NullMarked
package fletcher.pde.internal.halo;

import org.jspecify.annotations.NullMarked;

/** Chooses how a block is stored and how a system is inverted. */
@NullMarked
package fletcher.pde.internal.inverse.choice;

import org.jspecify.annotations.NullMarked;

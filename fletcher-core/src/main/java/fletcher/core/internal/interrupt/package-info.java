/** The way from a solve's limits to long work inside its problem. */
@NullMarked
package fletcher.core.internal.interrupt;

import org.jspecify.annotations.NullMarked;

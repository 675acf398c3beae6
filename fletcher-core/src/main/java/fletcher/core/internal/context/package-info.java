/** What the parts of one solve share, and the record of its steps. */
@NullMarked
package fletcher.core.internal.context;

import org.jspecify.annotations.NullMarked;

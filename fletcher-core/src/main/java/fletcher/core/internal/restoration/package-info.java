/** Regaining feasibility where steps on the penalty function cannot. */
@NullMarked
package fletcher.core.internal.restoration;

import org.jspecify.annotations.NullMarked;

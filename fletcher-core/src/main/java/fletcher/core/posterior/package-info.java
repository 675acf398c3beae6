/** How sure the answer to an inverse problem is: variances, samples and correlations. */
@NullMarked
package fletcher.core.posterior;

import org.jspecify.annotations.NullMarked;

/** Opens and replaces users' files, with errors that name the file and the cause. */
@NullMarked
package fletcher.pde.internal.io.file;

import org.jspecify.annotations.NullMarked;

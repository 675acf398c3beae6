/** Reads named columns of numbers from text as spreadsheets export it. */
@NullMarked
package fletcher.pde.internal.io.table;

import org.jspecify.annotations.NullMarked;

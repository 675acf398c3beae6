/** What assembly and the inverses agree on: nodes, layouts and matrix blocks. */
@NullMarked
package fletcher.pde.internal.matrix;

import org.jspecify.annotations.NullMarked;

/** Starts the JVM that runs the command line, with the flags that suit a solve. */
@NullMarked
package fletcher.examples.launch;

import org.jspecify.annotations.NullMarked;

package fletcher.pde.internal.io.gmsh;

import java.io.IOException;

/** The sections that differ between versions of the file format. */
interface Format {
  /** Reads the body of a section such as "$Nodes", or returns false if it is not needed. */
  boolean read(String section) throws IOException;
}

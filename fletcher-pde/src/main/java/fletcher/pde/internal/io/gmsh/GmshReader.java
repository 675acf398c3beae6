package fletcher.pde.internal.io.gmsh;

import fletcher.pde.internal.io.file.FileErrors;
import fletcher.pde.internal.mesh.Loaded;
import fletcher.pde.internal.mesh.Triangulation;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;

/**
 * Reads a Gmsh file section by section. Memory grows with the bytes read, never with a count that
 * the file declares.
 */
public final class GmshReader {
  private static final String BYTE_ORDER_MARK = "\u00ef\u00bb\u00bf";

  private GmshReader() {}

  /** Returns the mesh in a file. */
  public static Loaded<Triangulation> read(Path file) throws IOException {
    try (InputStream stream = FileErrors.open(file)) {
      var in = new MshInput(file, stream);
      var contents = new Contents(in);
      Format format = readHeader(in, contents);
      boolean hasElements = false;
      for (String section = in.word(); !section.isEmpty(); section = in.word()) {
        if (!section.startsWith("$") || section.startsWith("$End")) {
          throw in.unexpected(section, "the start of a section");
        }
        String end = "$End" + section.substring(1);
        if (section.equals("$PhysicalNames")) {
          contents.readNames();
          in.expect(end);
        } else if (format.read(section)) {
          in.expect(end);
        } else {
          in.skipPast(end);
        }
        hasElements |= section.equals("$Elements");
      }
      if (!hasElements) {
        throw in.error(
            "the file ends with no $Elements section: it is truncated, or was saved before"
                + " meshing");
      }
      return contents.toMesh();
    }
  }

  private static Format readHeader(MshInput in, Contents contents) throws IOException {
    String first = in.word().replace(BYTE_ORDER_MARK, "");
    while (first.equals("$Comments")) {
      in.skipPast("$EndComments");
      first = in.word();
    }
    if (first.isEmpty()) {
      throw in.fileError("the file is empty");
    }
    if (first.contains("\0") && first.replace("\0", "").endsWith("$MeshFormat")) {
      throw in.fileError(
          "the text is in UTF-16, which Gmsh does not write or read; save it as UTF-8");
    }
    if (!first.equals("$MeshFormat")) {
      throw in.error(
          "this is no Gmsh mesh of format 2.2 or 4.1: it starts with "
              + FileErrors.quote(first)
              + ", not $MeshFormat");
    }
    String version = in.word();
    long versionPlace = in.place();
    long type = in.textInteger("0 for text or 1 for binary");
    long dataSize = in.textInteger("the size of a number");
    boolean old = version.matches("2(\\.[012]0*)?");
    if (!old && !version.matches("4\\.10*")) {
      throw in.error(
          versionPlace,
          "format "
              + FileErrors.quote(version)
              + " is not supported; save with -format msh41 or msh22");
    }
    if (type == 1 && (dataSize == Long.BYTES || (dataSize == Integer.BYTES && !old))) {
      in.startBinary((int) dataSize);
    } else if (type != 0) {
      throw in.error("file type " + type + " with data size " + dataSize + " is not supported");
    }
    in.expect("$EndMeshFormat");
    return old ? new Format2(in, contents) : new Format4(in, contents);
  }
}

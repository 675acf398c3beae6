package fletcher.pde.internal.io.output;

import static java.nio.charset.StandardCharsets.US_ASCII;

import fletcher.pde.internal.io.file.Replacement;
import fletcher.pde.internal.mesh.Geometry;
import fletcher.pde.internal.mesh.Simplex;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.util.List;
import java.util.stream.Collectors;
import java.util.zip.Deflater;

/** Writes a mesh and its nodal fields as a VTK unstructured grid, in constant memory. */
public final class VtuWriter {
  /** VTK's numbers for a line, a triangle and a tetrahedron. */
  private static final byte[] CELL_TYPES = {3, 5, 10};

  private interface Numbers {
    void writeTo(PackedArray array) throws IOException;
  }

  private enum Type {
    FLOAT64("Float64", 8),
    INT64("Int64", 8),
    INT32("Int32", 4),
    UINT8("UInt8", 1);

    private final String label;
    private final int bytes;

    Type(String label, int bytes) {
      this.label = label;
      this.bytes = bytes;
    }
  }

  private final FileChannel channel;
  private final Geometry mesh;
  private final int dimension;

  private VtuWriter(FileChannel channel, Geometry mesh) {
    this.channel = channel;
    this.mesh = mesh;
    dimension = mesh.dimension();
  }

  /** Writes the file on rank 0, taking the named fields from the funnel in this order. */
  public static void write(FileChannel channel, Geometry mesh, List<String> names, Funnel fields)
      throws IOException {
    new VtuWriter(channel, mesh).write(names, fields);
  }

  private void write(List<String> names, Funnel fields) throws IOException {
    int nodes = mesh.nodeCount();
    long cells = mesh.cellCount();
    text("<?xml version=\"1.0\"?>\n");
    text("<VTKFile type=\"UnstructuredGrid\" version=\"1.0\" byte_order=\"LittleEndian\"");
    text(" header_type=\"UInt64\" compressor=\"vtkZLibDataCompressor\">\n<UnstructuredGrid>\n");
    text("<Piece NumberOfPoints=\"" + nodes + "\" NumberOfCells=\"" + cells + "\">\n");
    text("<PointData Scalars=\"" + escape(names.get(0)) + "\">\n");
    for (String name : names) {
      // The digits of a solution hardly compress, and trying takes longer than all the rest.
      array(name, Type.FLOAT64, 1, nodes, Deflater.NO_COMPRESSION, out -> field(fields, out));
    }
    text("</PointData>\n<Points>\n");
    array("Points", Type.FLOAT64, 3, nodes, Deflater.BEST_SPEED, this::points);
    text("</Points>\n<Cells>\n");
    long corners = cells * (dimension + 1);
    Type offset = corners > Integer.MAX_VALUE ? Type.INT64 : Type.INT32;
    array("connectivity", Type.INT32, 1, corners, Deflater.BEST_SPEED, this::corners);
    array("offsets", offset, 1, cells, Deflater.BEST_SPEED, out -> offsets(offset, out));
    array("types", Type.UINT8, 1, cells, Deflater.BEST_SPEED, this::types);
    text("</Cells>\n</Piece>\n</UnstructuredGrid>\n</VTKFile>\n");
  }

  private void array(String name, Type type, int components, long count, int level, Numbers numbers)
      throws IOException {
    text("<DataArray type=\"" + type.label + "\" Name=\"" + escape(name) + "\"");
    text(
        (components > 1 ? " NumberOfComponents=\"" + components + "\"" : "")
            + " format=\"binary\">\n");
    try (var out = new PackedArray(channel, count * components * type.bytes, level)) {
      numbers.writeTo(out);
      out.finish();
    }
    text("\n</DataArray>\n");
  }

  private void field(Funnel fields, PackedArray out) throws IOException {
    for (int left = mesh.nodeCount(); left > 0; ) {
      double[] piece = fields.next();
      for (double value : piece) {
        out.next().putDouble(value);
      }
      left -= piece.length;
    }
  }

  private void points(PackedArray out) throws IOException {
    for (int node = 0; node < mesh.nodeCount(); node++) {
      for (int axis = 0; axis < 3; axis++) {
        out.next().putDouble(axis < dimension ? mesh.coordinate(node, axis) : 0);
      }
    }
  }

  /** VTK's volumes and normals are signed, so every cell is written in positive orientation. */
  private void corners(PackedArray out) throws IOException {
    var nodes = new int[dimension + 1];
    var points = new double[nodes.length * dimension];
    for (long cell = 0, count = mesh.cellCount(); cell < count; cell++) {
      for (int k = 0; k < nodes.length; k++) {
        nodes[k] = mesh.corner(cell, k);
        for (int axis = 0; axis < dimension; axis++) {
          points[k * dimension + axis] = mesh.coordinate(nodes[k], axis);
        }
      }
      int first = Simplex.determinant(dimension, points) < 0 ? 1 : 0;
      for (int k = 0; k < nodes.length; k++) {
        out.next().putInt(nodes[k < 2 ? k ^ first : k]);
      }
    }
  }

  private void offsets(Type type, PackedArray out) throws IOException {
    for (long cell = 1, count = mesh.cellCount(); cell <= count; cell++) {
      if (type == Type.INT64) {
        out.next().putLong(cell * (dimension + 1));
      } else {
        out.next().putInt((int) cell * (dimension + 1));
      }
    }
  }

  private void types(PackedArray out) throws IOException {
    for (long left = mesh.cellCount(); left > 0; left--) {
      out.next().put(CELL_TYPES[dimension - 1]);
    }
  }

  private void text(String text) throws IOException {
    Replacement.write(channel, text.getBytes(US_ASCII));
  }

  /** Writes all but plain ASCII as references, and U+FFFD for what XML cannot hold at all. */
  private static String escape(String name) {
    return name.codePoints()
        .map(
            c -> c < ' ' || (c >= 0xd800 && c <= 0xdfff) || c == 0xfffe || c == 0xffff ? 0xfffd : c)
        .mapToObj(c -> c > '~' || "<>&\"'".indexOf(c) >= 0 ? "&#" + c + ";" : Character.toString(c))
        .collect(Collectors.joining());
  }
}

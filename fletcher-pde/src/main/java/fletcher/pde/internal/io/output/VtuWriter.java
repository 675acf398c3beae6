package fletcher.pde.internal.io.output;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.util.zip.Deflater.BEST_SPEED;
import static java.util.zip.Deflater.NO_COMPRESSION;

import fletcher.pde.internal.element.LinearBasis;
import fletcher.pde.internal.io.file.Replacement;
import fletcher.pde.internal.mesh.LocalMesh;
import fletcher.pde.internal.mesh.Provenance;
import fletcher.pde.internal.space.DiscreteField;
import fletcher.pde.internal.space.FunctionSpace;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.function.LongUnaryOperator;
import java.util.stream.Collectors;

/**
 * Writes a mesh and its fields as a VTK unstructured grid. The cells are quadratic if any field is;
 * fields that are constant in each cell, and the regions, are cell data.
 *
 * <p>All ranks make a writer, rank 0 calls {@link #writeTo}, and then all call {@link #finish}.
 */
public final class VtuWriter {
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

    void put(double[] numbers, PackedArray out) throws IOException {
      for (double number : numbers) {
        put(number, out);
      }
    }

    void put(double number, PackedArray out) throws IOException {
      switch (this) {
        case FLOAT64 -> out.next().putDouble(number);
        case INT64 -> out.next().putLong((long) number);
        case INT32 -> out.next().putInt((int) number);
        case UINT8 -> out.next().put((byte) number);
      }
    }
  }

  private final Grid grid;
  private final RegionTags tags;
  private final Provenance provenance;
  private final List<DiscreteField> pointFields;
  private final List<DiscreteField> cellFields;
  private final Funnel funnel;

  /** Takes at least one field, all on one mesh. Collective. */
  public VtuWriter(List<DiscreteField> fields, Provenance provenance) {
    this.provenance = provenance;
    LocalMesh mesh = fields.get(0).space().mesh();
    pointFields = fields.stream().filter(f -> f.space().basis().isContinuous()).toList();
    cellFields = fields.stream().filter(f -> !f.space().basis().isContinuous()).toList();
    FunctionSpace points =
        pointFields.stream()
            .map(DiscreteField::space)
            .max(Comparator.comparingInt(space -> space.basis().degree()))
            .orElseGet(() -> FunctionSpace.of(mesh, LinearBasis.P1));
    grid = new Grid(points, provenance.plane());
    tags = new RegionTags(mesh, provenance.regionTags());
    // In the order of the file.
    var arrays = new ArrayList<Funnel.Part>();
    pointFields.forEach(field -> arrays.add(Funnel.Part.of(owned(field, points))));
    cellFields.forEach(field -> arrays.add(Funnel.Part.of(owned(field, field.space()))));
    arrays.addAll(tags.arrays());
    arrays.add(grid.points());
    arrays.add(grid.cells());
    funnel = new Funnel(mesh.communicator(), arrays);
  }

  /** Returns the values at a space's owned nodes; a vector's as x, y and z in the file's axes. */
  private double[] owned(DiscreteField field, FunctionSpace space) {
    List<double[]> parts =
        field.components().stream()
            .map(values -> space.resample(field.space(), values))
            .map(values -> values.length == space.ownedCount() ? values : space.owned(values))
            .toList();
    if (!field.isVector()) {
      return parts.get(0);
    }
    var vectors = new double[Math.multiplyExact(3, space.ownedCount())];
    for (int i = 0; i < vectors.length; i++) {
      int node = i / 3;
      int axis = i % 3;
      if (parts.size() == 2) {
        vectors[i] = provenance.plane().component(axis, parts.get(0)[node], parts.get(1)[node]);
      } else if (axis < parts.size()) {
        vectors[i] = parts.get(axis)[node];
      }
    }
    return vectors;
  }

  /** Writes the file, on rank 0 and once. */
  public void writeTo(FileChannel channel) throws IOException {
    var xml = new Markup(channel);
    xml.text("<?xml version=\"1.0\"?>\n");
    xml.text("<VTKFile type=\"UnstructuredGrid\" version=\"1.0\" byte_order=\"LittleEndian\"");
    xml.text(" header_type=\"UInt64\" compressor=\"vtkZLibDataCompressor\">\n<UnstructuredGrid>\n");
    regionNames(xml, tags);
    xml.text(
        "<Piece NumberOfPoints=\"%s\" NumberOfCells=\"%s\">\n"
            .formatted(grid.pointCount(), grid.cellCount()));
    xml.text("<PointData" + active(pointFields) + ">\n");
    fields(xml, pointFields, grid.pointCount());
    xml.text("</PointData>\n<CellData" + active(cellFields) + ">\n");
    fields(xml, cellFields, grid.cellCount());
    regions(xml, grid.cellCount());
    xml.text("</CellData>\n<Points>\n");
    pour(xml, "Points", Type.FLOAT64, 3, grid.pointCount(), BEST_SPEED);
    xml.text("</Points>\n<Cells>\n");
    long cells = grid.cellCount();
    int width = grid.pointsPerCell();
    pour(xml, "connectivity", Type.INT32, 1, cells * width, BEST_SPEED);
    Type offsets = cells * width > Integer.MAX_VALUE ? Type.INT64 : Type.INT32;
    xml.integers("offsets", offsets, cells, cell -> (cell + 1) * width);
    xml.integers("types", Type.UINT8, cells, cell -> grid.cellType());
    xml.text("</Cells>\n</Piece>\n</UnstructuredGrid>\n</VTKFile>\n");
  }

  /** Sends this rank's values; on rank 0, discards those that a failed write left. Collective. */
  public void finish() {
    funnel.finish();
  }

  /** Names the scalar and the vector that a viewer shows first. */
  private static String active(List<DiscreteField> fields) {
    var text = new StringBuilder();
    for (boolean vector : new boolean[] {false, true}) {
      fields.stream()
          .filter(field -> field.isVector() == vector)
          .findFirst()
          .map(field -> (vector ? " Vectors" : " Scalars") + "=\"" + escape(field.name()) + "\"")
          .ifPresent(text::append);
    }
    return text.toString();
  }

  private void fields(Markup xml, List<DiscreteField> fields, long count) throws IOException {
    for (DiscreteField field : fields) {
      // The digits of a solution hardly compress, and trying takes longer than all the rest.
      int components = field.isVector() ? 3 : 1;
      pour(xml, field.name(), Type.FLOAT64, components, count, NO_COMPRESSION);
    }
  }

  private static void regionNames(Markup xml, RegionTags tags) throws IOException {
    if (!tags.regions().isEmpty()) {
      xml.text("<FieldData>\n");
      for (RegionTags.Region region : tags.regions()) {
        xml.integers(region.name(), Type.INT32, 1, i -> region.tag());
      }
      xml.text("</FieldData>\n");
    }
  }

  private void regions(Markup xml, long cells) throws IOException {
    if (tags.regions().isEmpty()) {
      return;
    }
    boolean taken = cellFields.stream().anyMatch(field -> field.name().equals("region"));
    pour(xml, taken ? "region tag" : "region", Type.INT32, 1, cells, BEST_SPEED);
    for (RegionTags.Region region : tags.spelledOut()) {
      pour(xml, "region " + region.name(), Type.UINT8, 1, cells, BEST_SPEED);
    }
  }

  /** Writes the funnel's next array. */
  private void pour(Markup xml, String name, Type type, int components, long count, int level)
      throws IOException {
    xml.array(
        name, type, components, count, level, out -> funnel.pour(piece -> type.put(piece, out)));
  }

  /** The file's text and its packed arrays. */
  private record Markup(FileChannel channel) {
    void text(String text) throws IOException {
      Replacement.write(channel, text.getBytes(US_ASCII));
    }

    void array(String name, Type type, int components, long count, int level, Numbers numbers)
        throws IOException {
      text("<DataArray type=\"" + type.label + "\" Name=\"" + escape(name) + "\"");
      text(components > 1 ? " NumberOfComponents=\"" + components + "\"" : "");
      text(" NumberOfTuples=\"" + count + "\" format=\"binary\">\n");
      try (var out = new PackedArray(channel, count * components * type.bytes, level)) {
        numbers.writeTo(out);
        out.finish();
      }
      text("\n</DataArray>\n");
    }

    void integers(String name, Type type, long count, LongUnaryOperator value) throws IOException {
      array(
          name,
          type,
          1,
          count,
          BEST_SPEED,
          out -> {
            for (long i = 0; i < count; i++) {
              type.put((double) value.applyAsLong(i), out);
            }
          });
    }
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

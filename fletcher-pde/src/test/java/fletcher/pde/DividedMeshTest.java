package fletcher.pde;

import static fletcher.pde.Forms.grad;
import static fletcher.pde.Forms.square;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.withinPercentage;

import fletcher.core.Fletcher;
import fletcher.krylov.space.Communicator;
import fletcher.krylov.space.Space;
import fletcher.pde.internal.element.ConstantBasis;
import fletcher.pde.internal.element.QuadraticBasis;
import fletcher.pde.internal.form.Support;
import fletcher.pde.internal.io.output.VtuWriter;
import fletcher.pde.internal.mesh.Geometry;
import fletcher.pde.internal.space.DiscreteField;
import fletcher.pde.internal.space.FunctionSpace;
import fletcher.pde.internal.space.Remeshing;
import fletcher.pde.testing.IrregularMesh;
import fletcher.pde.testing.MshText;
import fletcher.pde.testing.ThreadRanks;
import java.io.IOException;
import java.lang.ref.Reference;
import java.lang.reflect.Array;
import java.lang.reflect.Modifier;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class DividedMeshTest {
  private static final Space ALONE = Space.ofThreads(1);

  @TempDir Path folder;

  private Path plate(int cells) throws IOException {
    return MshText.of(IrregularMesh.of(2, cells), point -> point).name(2, 1, "plate").write(folder);
  }

  private Path blocks() throws IOException {
    try (var in = getClass().getResourceAsStream("blocks-41.msh")) {
      return Files.write(folder.resolve("blocks.msh"), in.readAllBytes());
    }
  }

  private static Model fitted(Mesh mesh, Space space) {
    var model = Model.on(mesh.withRegion("east", p -> p[0] > 0.6), space);
    var u = model.state("u").fixedOn(Forms.boundary(), 0);
    var z = model.control("z");
    model.equation(grad(u).dot(grad(u.test())).minus(z.times(u.test())));
    model.minimize(square(u), Forms.region("east"));
    double[][] points = {{0.2, 0.3}, {0.5, 0.5}, {0.9, 0.7}, {0.31, -0.0005}};
    return model
        .fit(u, Observations.of(points, new double[] {1, 2, 1, 0}))
        .minimize(square(z).times(1e-3));
  }

  @Test
  void aRankKeepsOnlyItsShareAndFindsTheSameMinimum() throws Exception {
    Path file = plate(46);
    Mesh whole = Mesh.read(file);
    long wholeNumbers = numbersIn(whole);
    Model serial = fitted(whole, ALONE);
    var expected = Fletcher.solve(serial.problem());
    ThreadRanks.run(
        4,
        space -> {
          Mesh mesh = Mesh.read(file, space);
          if (space.communicator().rank() == 0) {
            // Whatever wanted the whole mesh from here on would fail.
            Files.delete(file);
          }
          // A quarter, with the halo and the coarser meshes.
          assertThat(numbersIn(mesh)).isBetween(wholeNumbers / 4, wholeNumbers / 2);
          Model model = fitted(mesh, space);
          assertThat(model.problem().coarser()).isPresent();
          var result = Fletcher.solve(model.problem());
          assertThat(result.objective()).isCloseTo(expected.objective(), withinPercentage(1e-4));
          assertThat(model.notices()).isNotEmpty().isEqualTo(serial.notices());
          return true;
        });
  }

  @Test
  void theFileOfResultsIsTheSameAsFromOneProcess() throws Exception {
    Path file = blocks();
    List<byte[]> files =
        IntStream.of(1, 3)
            .mapToObj(ranks -> ThreadRanks.run(ranks, space -> written(file, space)).get(0))
            .toList();
    assertThat(files.get(1)).isNotEmpty().isEqualTo(files.get(0));
  }

  private byte[] written(Path file, Space space) throws IOException {
    Mesh mesh = Mesh.read(file, space).withRegion("low", p -> p[2] < 0.4).refined();
    var functions =
        FunctionSpace.of(mesh.geometry().local(space.communicator()), QuadraticBasis.P2);
    double[] x =
        IntStream.range(0, functions.nodeCount())
            .mapToDouble(n -> functions.coordinate(n, 0))
            .toArray();
    var field = new DiscreteField("x", functions, Support.DOMAIN, List.of(x), false);
    var writer = new VtuWriter(List.of(field), mesh.provenance());
    Path out = folder.resolve(space.communicator().size() + ".vtu");
    if (space.communicator().rank() > 0) {
      writer.finish();
      return new byte[0];
    }
    try (var channel = FileChannel.open(out, StandardOpenOption.CREATE, StandardOpenOption.WRITE)) {
      writer.writeTo(channel);
    }
    return Files.readAllBytes(out);
  }

  @Test
  void aPointBetweenCellsGetsTheSameValueOnAnyNumberOfRanks() throws Exception {
    Path file = MshText.of(Mesh.rectangle(0, 1, 0, 1, 12, 12), point -> point).write(folder);
    // The centres of these cells are nodes of the file's mesh.
    Mesh target = Mesh.rectangle(0, 1, 0, 1, 4, 4);
    ThreadRanks.Program<double[]> carried =
        space -> {
          var from = constants(Mesh.read(file, space).geometry(), space);
          var to = constants(target.geometry(), space);
          var values = new double[from.nodeCount()];
          for (int cell = 0; cell < from.mesh().cellCount(); cell++) {
            values[from.node(cell, 0)] = (double) from.mesh().globalCell(cell);
          }
          return to.shares().gather(to.owned(Remeshing.between(from, to).apply(values)));
        };
    assertThat(ThreadRanks.run(5, carried).get(0)).isEqualTo(ThreadRanks.run(1, carried).get(0));
  }

  private static FunctionSpace constants(Geometry mesh, Space space) {
    return FunctionSpace.of(mesh.local(space.communicator()), ConstantBasis.P0);
  }

  @Test
  void everyRankCanAskForAnyNodeAndCellWhileTheFileStays() throws Exception {
    Path file = plate(6);
    Mesh whole = Mesh.read(file);
    List<Mesh> unasked =
        ThreadRanks.run(
            3,
            space -> {
              Mesh mesh = Mesh.read(file, space);
              assertThat(mesh.regionNames()).containsExactly("plate");
              for (int cell = 0; cell < whole.cellCount(); cell++) {
                assertThat(mesh.corners(cell)).isEqualTo(whole.corners(cell));
              }
              for (int node = 0; node < whole.nodeCount(); node++) {
                assertThat(mesh.coordinate(node, 1)).isEqualTo(whole.coordinate(node, 1));
              }
              return Mesh.read(file, space);
            });
    Files.write(file, Files.readAllBytes(plate(7)));
    assertThat(unasked.get(2).coordinate(48, 0)).isEqualTo(whole.coordinate(48, 0));
    assertThatThrownBy(() -> unasked.get(2).coordinate(0, 0)).hasMessageContaining("has changed");
  }

  @Test
  void everyRankLearnsWhyAFileIsRefused() throws Exception {
    Path broken = Files.writeString(folder.resolve("broken.msh"), "$MeshFormat\n4.1 0 8\n");
    Path tiny = plate(1);
    ThreadRanks.run(
        5,
        space -> {
          assertThatThrownBy(() -> Mesh.read(broken, space))
              .isInstanceOf(IOException.class)
              .hasMessageContainingAll("broken.msh", "truncated");
          assertThatThrownBy(() -> Mesh.read(tiny, space))
              .isInstanceOf(IllegalArgumentException.class)
              .hasMessageContaining("5 ranks cannot share a mesh of 4 nodes");
          return true;
        });
  }

  /** Counts the entries of all arrays of numbers that an object keeps alive. */
  private static long numbersIn(Object object) throws IllegalAccessException {
    return numbersIn(object, Collections.newSetFromMap(new IdentityHashMap<>()));
  }

  private static long numbersIn(Object object, Set<Object> seen) throws IllegalAccessException {
    if (object == null || object instanceof Communicator || !seen.add(object)) {
      return 0;
    }
    Class<?> type = object.getClass();
    if (type.isArray() && type.getComponentType().isPrimitive()) {
      return Array.getLength(object);
    }
    var parts = new ArrayList<Object>();
    if (object instanceof Object[] array) {
      parts.addAll(Arrays.asList(array));
    } else if (object instanceof Collection<?> collection) {
      parts.addAll(collection);
    } else if (object instanceof Map<?, ?> map) {
      parts.addAll(map.values());
    } else if (object instanceof Reference<?> reference) {
      parts.add(reference.get());
    } else if (type.getName().startsWith("fletcher.")) {
      for (var field : type.getDeclaredFields()) {
        field.setAccessible(true);
        parts.add(Modifier.isStatic(field.getModifiers()) ? null : field.get(object));
      }
    }
    long count = 0;
    for (Object part : parts) {
      count += numbersIn(part, seen);
    }
    return count;
  }
}

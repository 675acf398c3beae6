package fletcher.pde.internal.mesh;

import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * What every rank knows of the whole of a {@link Divided} mesh.
 *
 * @param checksum tells whether the mesh is the same when it is made again
 */
record Summary(int nodeCount, int cellCount, int checksum, double[] lower, double[] upper) {
  static Summary of(Triangulation whole) {
    return new Summary(
        whole.nodeCount(),
        (int) whole.cellCount(),
        checksumOf(whole),
        IntStream.range(0, whole.dimension()).mapToDouble(whole::lower).toArray(),
        IntStream.range(0, whole.dimension()).mapToDouble(whole::upper).toArray());
  }

  static int checksumOf(Triangulation whole) {
    return 31 * Arrays.hashCode(whole.coordinates()) + Arrays.hashCode(whole.corners());
  }
}

package fletcher.pde.internal.inverse.multigrid.algebraic;

import fletcher.pde.internal.matrix.BlockSystem;
import fletcher.pde.internal.matrix.Layout;
import fletcher.pde.internal.matrix.NodeMap;
import fletcher.pde.internal.matrix.csr.SystemMatrix;
import java.util.Arrays;
import java.util.BitSet;
import java.util.function.UnaryOperator;

/**
 * What multigrid knows of each unknown besides the matrix. Whole numbers are held as doubles,
 * because they travel between ranks.
 */
public final class Unknowns {
  final double[] field;

  /** One array for each axis; none if there is no mesh. */
  final double[][] position;

  /**
   * With quadratic elements, three arrays: an ascending label, and the labels of the two unknowns
   * whose mean a linear function takes here, with −1 for a fixed one. Otherwise none.
   */
  final double[][] edges;

  /** The fields that are components of a vector. */
  final BitSet components;

  private Unknowns(double[] field, double[][] position, double[][] edges, BitSet components) {
    this.field = field;
    this.position = position;
    this.edges = edges;
    this.components = components;
  }

  /** Returns unknowns of which nothing is known. */
  public static Unknowns anonymous(int size) {
    return new Unknowns(new double[size], new double[0][], new double[0][], new BitSet());
  }

  /** Returns the unknowns of a system, in the order of its matrix. */
  public static Unknowns of(BlockSystem system, SystemMatrix matrix) {
    int size = system.size();
    boolean quadratic = system.fields().stream().anyMatch(f -> f.nodeMap().degree() == 2);
    var unknowns =
        new Unknowns(
            new double[size],
            new double[system.dimension()][size],
            new double[quadratic ? 3 : 0][size],
            new BitSet());
    system.vectors().forEach(first -> unknowns.components.set(first, first + system.dimension()));
    for (int f = 0; f < system.fields().size(); f++) {
      unknowns.describe(f, system.fields().get(f), system.offset(f), matrix);
    }
    return unknowns;
  }

  private void describe(int f, Layout layout, int offset, SystemMatrix matrix) {
    NodeMap map = layout.nodeMap();
    int[] nodes = layout.nodes();
    int[] entries = layout.entries();
    for (int entry = 0; entry < layout.size(); entry++) {
      field[offset + entry] = f;
      for (int axis = 0; axis < position.length; axis++) {
        position[axis][offset + entry] = map.coordinate(nodes[entry], axis);
      }
      for (int k = 0; k < edges.length; k++) {
        int other = k == 0 ? entry : entries[map.end(nodes[entry], k - 1)];
        edges[k][offset + entry] = other < 0 ? -1 : matrix.number(f, other);
      }
    }
  }

  /** Returns the unknowns after each array has been selected from, extended or gathered. */
  public Unknowns map(UnaryOperator<double[]> change) {
    return new Unknowns(change.apply(field), map(position, change), map(edges, change), components);
  }

  private static double[][] map(double[][] arrays, UnaryOperator<double[]> change) {
    return Arrays.stream(arrays).map(change).toArray(double[][]::new);
  }

  /** Returns the same unknowns as those of linear elements. */
  public Unknowns linear() {
    return new Unknowns(field, position, new double[0][], components);
  }
}

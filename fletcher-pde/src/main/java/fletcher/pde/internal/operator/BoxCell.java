package fletcher.pde.internal.operator;

import fletcher.pde.internal.form.Graph;
import fletcher.pde.internal.form.Node;
import fletcher.pde.internal.form.Symbol.Sample;
import fletcher.pde.internal.mesh.Box;
import java.util.Map;

/**
 * One simplex of a box's cube, whose geometry is plain numbers. Bit k of a corner's number says
 * whether it lies at the cube's upper end along axis k.
 */
final class BoxCell implements Cell {
  private final Graph graph;
  private final Box box;
  private final int[] corners;

  BoxCell(Graph graph, Box box, int shape) {
    this.graph = graph;
    this.box = box;
    corners = new int[box.dimension() + 1];
    for (int k = 0; k < box.dimension(); k++) {
      corners[k + 1] = corners[k] | (1 << box.step(shape, k));
    }
  }

  @Override
  public int[] corners() {
    return corners;
  }

  @Override
  public Node measure() {
    double volume = 1.0 / box.shapeCount();
    for (int axis = 0; axis < box.dimension(); axis++) {
      volume *= box.spacing(axis);
    }
    return graph.number(volume);
  }

  @Override
  public Node position(int corner, int axis) {
    return graph.input(new Local.Position(corner & (1 << axis), axis));
  }

  @Override
  public int dimension() {
    return box.dimension();
  }

  /** The edges follow the cell's walk, so each lies along one axis. */
  @Override
  public int tail(int edge) {
    return edge;
  }

  @Override
  public Map<Integer, Node> edgeFactors(Sample slope) {
    int edge = 0;
    while ((corners[edge + 1] & (1 << slope.axis())) == 0) {
      edge++;
    }
    return Map.of(edge, graph.number(1 / box.spacing(slope.axis())));
  }
}

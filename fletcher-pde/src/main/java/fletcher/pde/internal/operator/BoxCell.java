package fletcher.pde.internal.operator;

import fletcher.pde.internal.form.Graph;
import fletcher.pde.internal.form.Node;
import fletcher.pde.internal.form.Quantity;
import fletcher.pde.internal.mesh.Box;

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
  public Node slope(Quantity quantity, int axis) {
    int k = 1;
    while ((corners[k] & (1 << axis)) == 0) {
      k++;
    }
    return graph.scale(
        1 / box.spacing(axis), Cell.rise(graph, quantity, corners[k - 1], corners[k]));
  }
}

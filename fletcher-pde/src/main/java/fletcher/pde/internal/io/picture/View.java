package fletcher.pde.internal.io.picture;

import fletcher.pde.internal.mesh.Plane;
import java.util.BitSet;
import java.util.List;

/**
 * A way to look at a mesh.
 *
 * @param caption follows the field's name in the title
 * @param inside the pixels that show a part of the mesh
 * @param directions the unit vectors that point to the right and upwards
 */
record View(Frame frame, String caption, BitSet inside, Spots spots, List<double[]> directions) {
  static final List<double[]> X_AND_Y = List.of(Plane.direction(0), Plane.direction(1));

  View showing(Spots others) {
    return new View(frame, caption, inside, others, directions);
  }
}

package fletcher.examples.problems;

import static fletcher.pde.Forms.constant;
import static fletcher.pde.Forms.exp;
import static fletcher.pde.Forms.interpolate;
import static fletcher.pde.Forms.sin;
import static fletcher.pde.Forms.square;
import static fletcher.pde.Forms.x;
import static fletcher.pde.Forms.y;

import fletcher.pde.Expr;

/** The data that several problems share. In 3D they do not depend on the third coordinate. */
final class PlanarData {
  private static final double FREQUENCY = Math.PI - 1.0 / 8;

  /** A node on the edge of a set is inside it, whichever way its coordinates were rounded. */
  private static final double SLACK = 1e-12;

  private PlanarData() {}

  /** Returns the source h. */
  static Expr source() {
    return sin(x().times(FREQUENCY)).times(sin(y().times(FREQUENCY))).negated();
  }

  /** Returns the target that is 10 at the nodes in [0.25, 0.75]² and 5 at the others. */
  static Expr plateau() {
    return interpolate(
        (x, y, z) -> 5 + 5 * within(0.25, Math.max(Math.abs(x - 0.5), Math.abs(y - 0.5))));
  }

  /** Returns a Gaussian of height 1 and standard deviation 0.12 around a point. */
  static Expr bump(double a, double b) {
    return bump(constant(a), constant(b));
  }

  static Expr bump(Expr a, Expr b) {
    return exp(square(x().minus(a)).plus(square(y().minus(b))).over(-2 * 0.12 * 0.12));
  }

  /** Returns the logarithm of a coefficient on the unit square, with one high and one low spot. */
  static Expr twoSpots() {
    return interpolate(bump(0.3, 0.7).minus(bump(0.7, 0.35)));
  }

  /** Returns 1 if the distance is at most the radius, and otherwise 0. */
  static double within(double radius, double distance) {
    return distance <= radius + SLACK ? 1 : 0;
  }
}

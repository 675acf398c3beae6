package fletcher.pde;

import fletcher.pde.internal.form.Graph;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;

/** An immutable vector of expressions with one component for each axis, such as a gradient. */
public sealed class VectorExpr permits VectorField {
  static final int AXES = 3;

  private final List<Expr> components;

  VectorExpr(IntFunction<Expr> component) {
    components = IntStream.range(0, AXES).mapToObj(component).toList();
  }

  /** Returns the component along axis 0 (x), 1 (y) or 2 (z). */
  public Expr component(int axis) {
    if (axis < 0 || axis >= AXES) {
      throw new IllegalArgumentException("axis must be 0, 1 or 2, but is " + axis);
    }
    return components.get(axis);
  }

  /** Returns the scalar product. */
  public final Expr dot(VectorExpr other) {
    return new VectorExpr(axis -> at(axis).times(other.at(axis))).sum();
  }

  /** Returns the sum of the components. */
  final Expr sum() {
    return new Expr(
        scope -> {
          Graph.Terms terms = scope.graph().terms();
          for (int axis = 0; axis < scope.dimension(); axis++) {
            terms.add(1, scope.of(at(axis).formula));
          }
          return terms.sum();
        });
  }

  /** Returns this + other. */
  public final VectorExpr plus(VectorExpr other) {
    return new VectorExpr(axis -> at(axis).plus(other.at(axis)));
  }

  /** Returns this − other. */
  public final VectorExpr minus(VectorExpr other) {
    return new VectorExpr(axis -> at(axis).minus(other.at(axis)));
  }

  /** Returns this × factor. */
  public final VectorExpr times(Expr factor) {
    return new VectorExpr(axis -> at(axis).times(factor));
  }

  /** Returns this × number. */
  public final VectorExpr times(double number) {
    return times(Forms.finite(number));
  }

  /** Returns −this. */
  public final VectorExpr negated() {
    return times(-1);
  }

  /** Returns a component, which is 0 beyond the mesh's dimension. */
  final Expr at(int axis) {
    return components.get(axis);
  }
}

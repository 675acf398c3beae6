package fletcher.pde;

import fletcher.pde.internal.form.Elementary;
import fletcher.pde.internal.form.Formula;
import fletcher.pde.internal.form.PositionFunction;
import fletcher.pde.internal.form.Quantity;
import fletcher.pde.internal.form.Support;
import fletcher.pde.internal.form.Symbol;
import fletcher.pde.internal.operator.NodalData;
import fletcher.pde.internal.operator.NodeSet;
import fletcher.pde.internal.operator.Signal;
import fletcher.pde.internal.problem.statement.TimeDerivative;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.function.DoubleFunction;
import java.util.function.IntFunction;
import java.util.stream.DoubleStream;

/** The vocabulary of weak forms, meant for {@code import static fletcher.pde.Forms.*}. */
public final class Forms {
  private Forms() {}

  /** Returns the whole boundary: the facets that belong to one cell only. */
  public static Part boundary() {
    return new Part(Support.BOUNDARY);
  }

  /** Returns the union of named boundaries of the mesh. */
  public static Part boundary(String name, String... more) {
    return new Part(Support.named(true, name, more));
  }

  /** Returns the union of named regions of the mesh. */
  public static Part region(String name, String... more) {
    return new Part(Support.named(false, name, more));
  }

  /**
   * Returns the one node of a field that is nearest to a point of the mesh. It can only be fixed,
   * such as to give a pressure its constant.
   */
  public static Part nodeAt(double... point) {
    return new Part(new NodeSet.Near(Arrays.stream(point).boxed().toList()));
  }

  /** Returns a number as an expression. Only a bound may be infinite. */
  public static Expr constant(double number) {
    return Double.isInfinite(number)
        ? new Expr(scope -> scope.graph().number(number))
        : finite(number);
  }

  static Expr finite(double number) {
    if (!Double.isFinite(number)) {
      throw new IllegalArgumentException("number must be finite in a form, but is " + number);
    }
    return new Expr(scope -> scope.graph().number(number));
  }

  /** Returns the first coordinate. */
  public static Expr x() {
    return new Expr(scope -> scope.coordinate(0));
  }

  /** Returns the second coordinate, which is 0 on an interval. */
  public static Expr y() {
    return new Expr(scope -> scope.coordinate(1));
  }

  /** Returns the third coordinate, which is 0 in one and two dimensions. */
  public static Expr z() {
    return new Expr(scope -> scope.coordinate(2));
  }

  /** Returns the time, in a model with {@linkplain Model#timeSteps time steps}. */
  public static Expr t() {
    return of(Signal.TIME);
  }

  /**
   * Returns the time derivative of an expression in states, coefficients and the time: its change
   * over a step, divided by the step's length.
   */
  public static Expr dt(Expr expression) {
    return new Expr(new TimeDerivative(Expr.formulaOf(expression)));
  }

  /** Returns the time derivative of each component. */
  public static VectorExpr dt(VectorExpr vector) {
    return new VectorExpr(axis -> dt(vector.at(axis)));
  }

  /** Returns the number of the {@linkplain Model#experiments experiment}, from 0. */
  public static Expr experiment() {
    return of(Signal.EXPERIMENT);
  }

  /**
   * Returns the coefficient that {@linkplain #interpolate(Expr, Element) interpolates} another
   * expression at each time, such as a measured field or a {@link #function} that uses the time.
   */
  public static Expr atEachTime(DoubleFunction<Expr> expressions, Element element) {
    Objects.requireNonNull(expressions, "expressions");
    return of(
        Signal.atEachTime(t -> Expr.formulaOf(expressions.apply(t)), Element.basisOf(element)));
  }

  /** Returns the coefficient that interpolates another expression in each experiment. */
  public static Expr inEachExperiment(IntFunction<Expr> expressions, Element element) {
    Objects.requireNonNull(expressions, "expressions");
    return of(
        Signal.inEachExperiment(
            k -> Expr.formulaOf(expressions.apply(k)), Element.basisOf(element)));
  }

  /** Returns a coefficient that is evaluated at each quadrature point. It has no gradient. */
  public static Expr function(SpatialFunction function) {
    var call = new PositionFunction(Objects.requireNonNull(function, "function")::at);
    return new Expr(
        scope ->
            scope
                .graph()
                .call(call, scope.coordinate(0), scope.coordinate(1), scope.coordinate(2)));
  }

  /** Returns the piecewise-linear coefficient that equals a function at the mesh's nodes. */
  public static Expr interpolate(SpatialFunction function) {
    return interpolate(function(function));
  }

  /**
   * Returns the piecewise-linear coefficient that equals an expression at the mesh's nodes. The
   * expression may hold no field, gradient or region.
   */
  public static Expr interpolate(Expr expression) {
    return interpolate(expression, Element.P1);
  }

  /**
   * Returns the coefficient of an element that equals an expression at the element's nodes. The
   * expression may hold no field or gradient, and a region only for {@link Element#P0}.
   */
  public static Expr interpolate(Expr expression, Element element) {
    return new Expr(Signal.interpolating(Expr.formulaOf(expression), Element.basisOf(element)));
  }

  /** Returns {@link #interpolate(Expr, Element)} of each component. */
  public static VectorExpr interpolate(VectorExpr expression, Element element) {
    return new VectorExpr(axis -> interpolate(expression.at(axis), element));
  }

  /**
   * Returns the piecewise-linear coefficient with a copy of the given values at the mesh's nodes.
   * Under MPI, pass either all values or this rank's share, as {@link Field#values} returns it.
   */
  public static Expr nodal(double[] values) {
    return of(NodalData.listing(values.clone(), Element.P1.basis()));
  }

  /** Returns the coefficient with one value in each cell of the mesh, given like {@link #nodal}. */
  public static Expr cellwise(double[] values) {
    return of(NodalData.listing(values.clone(), Element.P0.basis()));
  }

  /** Returns the coefficient that is {@code inside} in a region and {@code outside} elsewhere. */
  public static Expr where(Part region, Expr inside, Expr outside) {
    if (region.support().isBoundary()) {
      throw new IllegalArgumentException(
          "region must be a region, but is " + region + "; give that its own term instead");
    }
    Formula first = Expr.formulaOf(inside);
    Formula second = Expr.formulaOf(outside);
    return new Expr(scope -> scope.select(region.support(), scope.of(first), scope.of(second)));
  }

  /** Returns the coefficient that is {@code inside} in a region and {@code outside} elsewhere. */
  public static Expr where(Part region, double inside, double outside) {
    return where(region, constant(inside), constant(outside));
  }

  /** Returns the gradient of an expression that holds no gradient and no {@link #function}. */
  public static VectorExpr grad(Expr expression) {
    Formula formula = Expr.formulaOf(expression);
    return new VectorExpr(axis -> new Expr(scope -> scope.slope(scope.of(formula), axis)));
  }

  /** Returns the tensor whose row i is the gradient of component i. */
  public static TensorExpr grad(VectorExpr vector) {
    return new TensorExpr(axis -> grad(vector.at(axis)));
  }

  /** Returns the divergence. */
  public static Expr div(VectorExpr vector) {
    return trace(grad(vector));
  }

  /** Returns the divergence of each row, such as of a stress that is given by a formula. */
  public static VectorExpr div(TensorExpr a) {
    return new VectorExpr(axis -> div(a.row(axis)));
  }

  /** Returns the transpose. */
  public static TensorExpr transpose(TensorExpr a) {
    return new TensorExpr(i -> new VectorExpr(j -> a.component(j, i)));
  }

  /**
   * Returns the symmetric part (A + Aᵀ)/2. The strain of a displacement u is {@code sym(grad(u))}.
   */
  public static TensorExpr sym(TensorExpr a) {
    return a.plus(transpose(a)).times(0.5);
  }

  /** Returns the sum of the diagonal. */
  public static Expr trace(TensorExpr a) {
    return new VectorExpr(axis -> a.component(axis, axis)).sum();
  }

  /** Returns the identity tensor of the mesh's dimension. */
  public static TensorExpr identity() {
    return new TensorExpr(
        i ->
            new VectorExpr(
                j ->
                    new Expr(
                        scope -> scope.graph().number(i == j && i < scope.dimension() ? 1 : 0))));
  }

  /** Returns a tensor with one row for each axis of the mesh. */
  public static TensorExpr tensor(VectorExpr... rows) {
    List<VectorExpr> given = List.of(rows);
    return transpose(
        new TensorExpr(
            j -> listed(given.stream().map(row -> row.at(j)).toList(), "a tensor has %s rows")));
  }

  /** Returns the derivative along x, the first component of {@link #grad}. */
  public static Expr dx(Expr expression) {
    return grad(expression).component(0);
  }

  /** Returns the derivative along y, the second component of {@link #grad}. */
  public static Expr dy(Expr expression) {
    return grad(expression).component(1);
  }

  /** Returns the derivative along z, the third component of {@link #grad}. */
  public static Expr dz(Expr expression) {
    return grad(expression).component(2);
  }

  /** Returns a vector with one component for each axis of the mesh. */
  public static VectorExpr vector(Expr... components) {
    return listed(List.of(components), "a vector has %s components");
  }

  /** Returns a constant vector with one component for each axis of the mesh. */
  public static VectorExpr vector(double first, double... more) {
    return vector(
        DoubleStream.concat(DoubleStream.of(first), Arrays.stream(more))
            .mapToObj(Forms::finite)
            .toArray(Expr[]::new));
  }

  private static VectorExpr listed(List<Expr> given, String count) {
    return new VectorExpr(
        axis ->
            new Expr(
                scope -> {
                  if (given.size() != scope.dimension()) {
                    throw new IllegalArgumentException(
                        count.formatted(given.size())
                            + ", but the mesh has dimension "
                            + scope.dimension());
                  }
                  return axis < given.size()
                      ? scope.of(given.get(axis).formula)
                      : scope.graph().number(0);
                }));
  }

  /** Returns the outward unit normal, for terms on a boundary. */
  public static VectorExpr normal() {
    return new VectorExpr(axis -> new Expr(scope -> scope.along(axis, new Symbol.Normal(axis))));
  }

  /** Returns a². */
  public static Expr square(Expr a) {
    return a.times(a);
  }

  /** Returns the squared length of a vector. */
  public static Expr square(VectorExpr a) {
    return a.dot(a);
  }

  /** Returns A : A, the sum of the squared entries. */
  public static Expr square(TensorExpr a) {
    return a.inner(a);
  }

  /** Returns the square root. */
  public static Expr sqrt(Expr a) {
    return call(Elementary.SQRT, a);
  }

  /**
   * Returns |a|, whose derivative at 0 is taken as 0. An objective's term k |z − c|, for a control
   * z and given k and c, is summed over the nodes of z and minimized exactly. Any other kink is
   * named in the {@linkplain Model#notices notices}, since the solver assumes smooth functions.
   */
  public static Expr abs(Expr a) {
    return call(Elementary.ABS, a);
  }

  /** Returns the larger of two expressions, with a kink like that of {@link #abs}. */
  public static Expr max(Expr a, Expr b) {
    return a.plus(b).plus(abs(a.minus(b))).times(0.5);
  }

  /** Returns the smaller of two expressions, with a kink like that of {@link #abs}. */
  public static Expr min(Expr a, Expr b) {
    return a.plus(b).minus(abs(a.minus(b))).times(0.5);
  }

  /** Returns the exponential. */
  public static Expr exp(Expr a) {
    return call(Elementary.EXP, a);
  }

  /** Returns the natural logarithm. */
  public static Expr log(Expr a) {
    return call(Elementary.LOG, a);
  }

  /** Returns the sine. */
  public static Expr sin(Expr a) {
    return call(Elementary.SIN, a);
  }

  /** Returns the cosine. */
  public static Expr cos(Expr a) {
    return call(Elementary.COS, a);
  }

  /** Returns the tangent. */
  public static Expr tan(Expr a) {
    return call(Elementary.TAN, a);
  }

  /** Returns the arc sine. */
  public static Expr asin(Expr a) {
    return call(Elementary.ASIN, a);
  }

  /** Returns the arc tangent. */
  public static Expr atan(Expr a) {
    return call(Elementary.ATAN, a);
  }

  /** Returns the hyperbolic sine. */
  public static Expr sinh(Expr a) {
    return call(Elementary.SINH, a);
  }

  /** Returns the hyperbolic cosine. */
  public static Expr cosh(Expr a) {
    return call(Elementary.COSH, a);
  }

  /** Returns the hyperbolic tangent. */
  public static Expr tanh(Expr a) {
    return call(Elementary.TANH, a);
  }

  /** Returns the arc cosine. */
  public static Expr acos(Expr a) {
    return asin(a).negated().plus(Math.PI / 2);
  }

  static Expr call(Elementary function, Expr argument) {
    Formula formula = Expr.formulaOf(argument);
    return new Expr(scope -> function.of(scope.graph(), scope.of(formula)));
  }

  static Expr of(Quantity data) {
    return new Expr(scope -> scope.value(data));
  }
}

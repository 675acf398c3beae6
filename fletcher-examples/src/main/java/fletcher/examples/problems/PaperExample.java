package fletcher.examples.problems;

import static fletcher.pde.Forms.grad;
import static fletcher.pde.Forms.square;

import fletcher.examples.problems.Parameter.Range;
import fletcher.pde.Expr;
import fletcher.pde.Field;
import fletcher.pde.Mesh;
import fletcher.pde.Model;
import java.util.List;

/**
 * A problem in the paper's form: a state u, a control z, an equation between them, and the
 * objective ½∫(u − u_d)² + ½ alpha ∫z² + ½ smoothing ∫|∇z|². Observations take the place of the
 * first term.
 */
abstract class PaperExample extends PdeExample {
  static final Parameter SMOOTHING = new Parameter("smoothing", 0, Range.NONNEGATIVE);

  final Parameter alpha;

  PaperExample(int defaultDimension, int defaultCells, double defaultAlpha) {
    super(defaultDimension, defaultCells);
    alpha = new Parameter("alpha", defaultAlpha, Range.POSITIVE);
  }

  /** States the equation, with its boundary values, and the start. */
  abstract void constrain(Model model, Field u, Field z, Setup setup);

  /** Returns u_d. */
  abstract Expr target(Mesh mesh, Setup setup);

  /** Returns a uniform mesh of (0, 1), (−1, 1)² or (−1, 1)³. */
  @Override
  public final Mesh domain(int dimension, int cells) {
    return switch (dimension) {
      case 1 -> Mesh.interval(0, 1, cells);
      case 2 -> Mesh.rectangle(-1, 1, -1, 1, cells, cells);
      default -> Mesh.box(-1, 1, -1, 1, -1, 1, cells, cells, cells);
    };
  }

  @Override
  public final boolean hasDimension(int dimension) {
    return (dimension == 1) == (defaultDimension() == 1);
  }

  @Override
  public final boolean takesObservations() {
    return true;
  }

  @Override
  public List<Parameter> parameters() {
    return List.of(alpha, SMOOTHING);
  }

  @Override
  final void state(Model model, Setup setup) {
    Field u = model.state("u");
    Field z = bounded(model.control("z"), setup);
    constrain(model, u, z, setup);
    if (setup.observations().isPresent()) {
      model.fit(u, setup.observations().get());
    } else {
      model.minimize(square(u.minus(target(model.mesh(), setup))).times(0.5));
    }
    model.minimize(square(z).times(setup.valueOf(alpha) / 2));
    model.minimize(square(grad(z)).times(setup.valueOf(SMOOTHING) / 2));
  }
}

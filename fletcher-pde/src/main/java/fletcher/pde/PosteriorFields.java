package fletcher.pde;

import fletcher.core.posterior.Posterior;
import fletcher.pde.internal.space.DiscreteField;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.function.UnaryOperator;

/** A posterior as scalar fields, for files and pictures. Making them is collective. */
final class PosteriorFields {
  private static final int SAMPLES = 3;

  /** The variances and the samples. */
  final List<DiscreteField> arrays = new ArrayList<>();

  /** The standard deviations, after and before the data. */
  final List<DiscreteField> deviations = new ArrayList<>();

  /** Takes the way from x to the control fields. */
  PosteriorFields(Posterior posterior, Function<double[], List<DiscreteField>> controls) {
    double[] variance = posterior.variance();
    Function<double[], List<DiscreteField>> scalars = controls.andThen(PosteriorFields::scalars);
    // Where a control is fixed it has a value, but no variance.
    List<DiscreteField> fixed = scalars.apply(new double[variance.length]);
    List<DiscreteField> after = scalars.apply(variance);
    List<DiscreteField> before = scalars.apply(posterior.priorVariance());
    List<List<DiscreteField>> samples = new ArrayList<>();
    for (int seed = 1; seed <= SAMPLES; seed++) {
      samples.add(scalars.apply(posterior.sample(seed)));
    }
    for (int f = 0; f < fixed.size(); f++) {
      String prefix = fixed.size() == 1 ? "" : fixed.get(f).name() + ".";
      double[] base = fixed.get(f).components().get(0);
      UnaryOperator<double[]> free = values -> minus(values, base);
      UnaryOperator<double[]> root =
          values -> Arrays.stream(minus(values, base)).map(Math::sqrt).toArray();
      arrays.add(renamed(after.get(f), prefix + "variance", free));
      arrays.add(renamed(before.get(f), prefix + "prior_variance", free));
      for (int s = 0; s < SAMPLES; s++) {
        arrays.add(renamed(samples.get(s).get(f), prefix + "sample_" + (s + 1), values -> values));
      }
      String name = fixed.get(f).name();
      deviations.add(renamed(after.get(f), "standard deviation of " + name, root));
      deviations.add(
          renamed(before.get(f), "standard deviation of " + name + " before the data", root));
    }
  }

  static double[] minus(double[] values, double[] base) {
    double[] difference = new double[values.length];
    Arrays.setAll(difference, i -> values[i] - base[i]);
    return difference;
  }

  /** Variances do not turn with the axes as a vector does, so each component stands alone. */
  private static List<DiscreteField> scalars(List<DiscreteField> fields) {
    List<DiscreteField> scalars = new ArrayList<>();
    for (DiscreteField field : fields) {
      for (int axis = 0; axis < field.components().size(); axis++) {
        String name =
            field.isVector() ? Declarations.componentName(field.name(), axis) : field.name();
        double[] values = field.components().get(axis);
        scalars.add(renamed(field, name, first -> values));
      }
    }
    return scalars;
  }

  private static DiscreteField renamed(
      DiscreteField field, String name, UnaryOperator<double[]> change) {
    List<double[]> values = List.of(change.apply(field.components().get(0)));
    return new DiscreteField(name, field.space(), field.support(), values, false);
  }
}

package fletcher.pde.internal.operator;

import fletcher.pde.internal.element.Basis;
import fletcher.pde.internal.element.LinearBasis;
import fletcher.pde.internal.form.Calculus;
import fletcher.pde.internal.form.Formula;
import fletcher.pde.internal.form.Graph;
import fletcher.pde.internal.form.Input;
import fletcher.pde.internal.form.Quantity;
import fletcher.pde.internal.form.Scope;
import fletcher.pde.internal.form.Support;
import fletcher.pde.internal.form.Symbol.Sample;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BiFunction;
import java.util.function.DoubleFunction;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.function.ToDoubleFunction;
import org.jspecify.annotations.Nullable;

/** Given data that differ from one {@link Moment} to the next: a number, or nodal values. */
public final class Signal implements Quantity {
  public static final Signal TIME = number("t()", true, moment -> moment.timeFor("t()"));

  /** One over the length of the step. */
  public static final Signal RATE =
      number("dt()", true, moment -> 1 / (step(moment).after() - moment.before()));

  public static final Signal EXPERIMENT =
      number("experiment()", false, moment -> moment.experimentFor("experiment()"));

  private final String name;
  private final @Nullable Basis basis;
  private final boolean followsTime;
  private final boolean followsExperiment;
  private final Function<Sampler, double[]> source;

  private Signal(
      String name,
      @Nullable Basis basis,
      boolean followsTime,
      boolean followsExperiment,
      Function<Sampler, double[]> source) {
    this.name = name;
    this.basis = basis;
    this.followsTime = followsTime;
    this.followsExperiment = followsExperiment;
    this.source = source;
  }

  private static Signal number(String name, boolean ofTime, ToDoubleFunction<Moment> value) {
    return new Signal(
        name, null, ofTime, !ofTime, on -> new double[] {value.applyAsDouble(on.moment())});
  }

  private static Moment step(Moment moment) {
    moment.timeFor("dt()");
    return moment;
  }

  /** Returns nodal values that are found on a sampler's mesh, at its moment. */
  public static Signal of(String name, Basis basis, Function<Sampler, double[]> source) {
    return new Signal(name, basis, true, true, source);
  }

  /** Returns a formula's interpolant: a signal if the formula holds one, and else plain data. */
  public static Formula interpolating(Formula formula, Basis basis) {
    NodalData plain = NodalData.interpolating(formula, basis);
    Map<Integer, Quantity> byDimension = new ConcurrentHashMap<>();
    Function<Integer, Quantity> choice =
        dimension -> {
          List<Signal> held = in(formula, dimension);
          return held.isEmpty()
              ? plain
              : new Signal(
                  "an interpolated expression",
                  basis,
                  held.stream().anyMatch(Signal::followsTime),
                  held.stream().anyMatch(Signal::followsExperiment),
                  plain::valuesOn);
        };
    return scope -> scope.value(byDimension.computeIfAbsent(scope.dimension(), choice));
  }

  /** Returns the interpolant of the formula that belongs to each time. */
  public static Signal atEachTime(DoubleFunction<Formula> formulas, Basis basis) {
    return chosen("atEachTime", Moment::timeFor, formulas::apply, basis);
  }

  /** Returns the interpolant of the formula that belongs to each experiment. */
  public static Signal inEachExperiment(IntFunction<Formula> formulas, Basis basis) {
    return chosen("inEachExperiment", Moment::experimentFor, formulas::apply, basis);
  }

  /** Asks for each formula once, so that all meshes and threads see the same data in it. */
  private static <K> Signal chosen(
      String name, BiFunction<Moment, String, K> key, Function<K, Formula> formulas, Basis basis) {
    Map<K, Formula> known = new ConcurrentHashMap<>();
    return of(
        name,
        basis,
        on ->
            on.atNodes(known.computeIfAbsent(key.apply(on.moment(), name), formulas), name, basis));
  }

  /** Returns the signals that a formula holds. */
  public static List<Signal> in(Formula formula, int dimension) {
    var scope = new Scope(new Graph(), dimension, Support.DOMAIN);
    List<Signal> held = new ArrayList<>();
    for (Input input : Calculus.inputs(List.of(scope.of(formula)))) {
      if (input instanceof Sample sample && sample.quantity() instanceof Signal signal) {
        held.add(signal);
      }
    }
    return held;
  }

  /** Returns this signal as it is at the end of the present step, or else at its start. */
  public Signal atEdge(boolean end) {
    return new Signal(
        name + (end ? " after the step" : " before the step"),
        basis,
        true,
        followsExperiment,
        on -> {
          Moment now = step(on.moment());
          on.moveTo(Moment.instant(end ? now.after() : now.before(), now.experiment()));
          try {
            return on.table(this);
          } finally {
            on.moveTo(now);
          }
        });
  }

  /** Returns false only if it is the same at all times. */
  public boolean followsTime() {
    return followsTime;
  }

  /** Returns false only if it is the same in all experiments. */
  public boolean followsExperiment() {
    return followsExperiment;
  }

  double[] valuesOn(Sampler sampler) {
    return source.apply(sampler);
  }

  @Override
  public boolean varies() {
    return true;
  }

  @Override
  public boolean isScalar() {
    return basis == null;
  }

  @Override
  public Basis basis() {
    return basis != null ? basis : LinearBasis.P1;
  }

  @Override
  public String toString() {
    return name;
  }
}

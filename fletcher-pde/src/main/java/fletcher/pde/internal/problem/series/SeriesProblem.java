package fletcher.pde.internal.problem.series;

import fletcher.core.problem.Bounds;
import fletcher.core.problem.Evaluation;
import fletcher.core.problem.Metric;
import fletcher.krylov.space.Space;
import fletcher.pde.internal.operator.Moment;
import fletcher.pde.internal.operator.Sampler;
import fletcher.pde.internal.problem.discrete.Discretization;
import fletcher.pde.internal.problem.discrete.Doubts;
import fletcher.pde.internal.problem.discrete.Fields;
import fletcher.pde.internal.problem.discrete.Fingerprint;
import fletcher.pde.internal.problem.discrete.LaidOut;
import fletcher.pde.internal.problem.discrete.Lazy;
import fletcher.pde.internal.problem.discrete.Slot;
import fletcher.pde.internal.problem.statement.FieldValues;
import fletcher.pde.internal.problem.statement.Schedule;
import fletcher.pde.internal.problem.statement.Statement;
import fletcher.pde.internal.problem.steady.ModelProblem;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.function.ToIntFunction;
import java.util.stream.IntStream;

/** A model over time steps and experiments on one mesh, for one thread at a time. */
public final class SeriesProblem implements LaidOut {
  /** Arrays of one step's length: two of its variables, one of its rows and three of its states. */
  record Scratch(
      double[] direction,
      double[] image,
      double[] rows,
      double[] noRows,
      double[] force,
      double[] response) {}

  final SeriesForms forms;
  final SeriesLayout layout;
  final Stage step;
  final Optional<Stage> end;
  final List<SeriesMisfit> misfits;
  final Lazy<Sharing> sharing;
  final Lazy<SeriesWeights> weights = new Lazy<>(this::weigh);
  final Scratch scratch;
  private final Supplier<Sampler> samplers;
  private final Optional<Bounds> bounds;

  /** Takes what makes new samplers of the mesh. Collective. */
  public SeriesProblem(SeriesForms forms, Supplier<Sampler> samplers) {
    this(forms, samplers, SeriesMemory::keptCopies);
  }

  /** Also takes the rule for how many copies keep their matrices. */
  SeriesProblem(
      SeriesForms forms, Supplier<Sampler> samplers, ToIntFunction<Discretization> keptCopies) {
    this.forms = forms;
    this.samplers = samplers;
    Schedule schedule = forms.schedule;
    Discretization model = discretize(forms.step, schedule.moment(0));
    layout = new SeriesLayout(forms, model);
    step = new Stage(model, layout);
    Moment last = schedule.endOf(schedule.steps() - 1);
    end = forms.end.map(cost -> new Stage(discretize(cost, last), layout));
    misfits =
        forms.declared.fits().stream()
            .map(
                fit -> new SeriesMisfit(fit, model.fields.slot(fit.field()), layout, model.sampler))
            .toList();
    sharing = new Lazy<>(() -> new Sharing(forms, model, keptCopies.applyAsInt(model)));
    int n = layout.stepVariables;
    int m = Fields.end(model.fields.equations());
    int states = layout.stepStates;
    scratch =
        new Scratch(
            new double[n],
            new double[n],
            new double[m],
            new double[states],
            new double[states],
            new double[states]);
    bounds = model.fields.bounds().map(some -> Bounds.of(bound(false), bound(true)));
  }

  private Discretization discretize(SeriesForms.Part part, Moment moment) {
    return part.on(samplers.get().moveTo(moment));
  }

  private double[] bound(boolean upper) {
    return sampled(
        () -> {
          Bounds now = step.model.fields.bounds().orElseThrow();
          var side = new double[layout.stepVariables];
          Arrays.setAll(side, upper ? now::upper : now::lower);
          return side;
        });
  }

  /** Returns the x that is made of a step's variables at each moment. */
  double[] sampled(Supplier<double[]> stepVariables) {
    step.unload();
    return layout.sampled(stepVariables);
  }

  @Override
  public Discretization discretization() {
    return step.model;
  }

  @Override
  public int[] offsetsOf(Slot control) {
    int count = control.index < layout.slots.size() ? layout.count(control) : 0;
    return IntStream.range(0, count).map(k -> layout.offset(control, k)).toArray();
  }

  @Override
  public FieldValues values() {
    return History.of(this);
  }

  @Override
  public int variables() {
    return layout.variables;
  }

  @Override
  public int constraints() {
    return layout.states + scratch.rows.length - layout.stepStates;
  }

  @Override
  public Optional<int[]> stateVariables() {
    return forms.declared.integrals().isEmpty()
        ? Optional.empty()
        : Optional.of(IntStream.range(0, layout.states).toArray());
  }

  @Override
  public Optional<Bounds> constraintBounds() {
    return ModelProblem.boundsOf(forms.declared.integrals(), layout.states, constraints());
  }

  /** A state that evolves starts at its initial condition throughout, unless it has a start. */
  @Override
  public double[] start() {
    double[] x = sampled(step.model.fields::start);
    Schedule schedule = layout.schedule;
    for (Slot slot : layout.slots) {
      if (layout.evolves(slot) && slot.unknown.start().isEmpty()) {
        double[] initial = slot.newExpanded();
        for (int copy = 0; copy < schedule.copies(); copy++) {
          if (schedule.step(copy) == 0) {
            layout.origin(slot, schedule.experiment(copy)).expand(x, initial);
          }
          layout.trace(slot, copy).parts().forEach(part -> part.extract(initial, x, part.offset));
        }
      }
    }
    return x;
  }

  @Override
  public Evaluation evaluate(double[] x) {
    return new SeriesEvaluation(this, x);
  }

  @Override
  public Space space() {
    return step.model.space;
  }

  @Override
  public Optional<Metric> metric() {
    return Optional.of(weights.get().metricOf(this));
  }

  /** The summary takes its data from the middle step. */
  private SeriesWeights weigh() {
    Schedule schedule = layout.schedule;
    Moment middle = schedule.moment(schedule.steps() / 2);
    var whole = new Moment(middle.time(), schedule.time(0), schedule.end(), middle.experiment());
    return SeriesWeights.of(new ModelProblem(discretize(forms.summary, whole)), this);
  }

  @Override
  public Optional<Bounds> variableBounds() {
    return bounds;
  }

  @Override
  public List<String> doubts() {
    return Doubts.about(forms.summary.statement(), forms.summary.form());
  }

  @Override
  public boolean hasOtherKinks() {
    return Doubts.includeKinks(forms.summary.form());
  }

  @Override
  public Optional<Kinks> kinks() {
    Optional<Kinks> running = step.model.absoluteCost.kinks();
    Optional<Kinks> last = end.flatMap(cost -> cost.model.absoluteCost.kinks());
    if (running.isEmpty() && last.isEmpty()) {
      return Optional.empty();
    }
    var all = new Kinks(new double[layout.variables], new double[layout.variables]);
    Schedule schedule = layout.schedule;
    for (int copy = 0; running.isPresent() && copy < schedule.copies(); copy++) {
      addKinks(running.get(), schedule.weight(copy), copy, all);
    }
    last.ifPresent(kinks -> addKinks(kinks, 1, schedule.steps() - 1, all));
    return Optional.of(all);
  }

  /** A variable keeps the first corner that it gets. */
  private void addKinks(Kinks ofStep, double weight, int copy, Kinks all) {
    for (Slot slot : layout.slots) {
      for (int k = 0; k < slot.size; k++) {
        int i = layout.offset(slot, copy) + k;
        double corner = ofStep.corners()[slot.offset + k];
        if (all.weights()[i] == 0 || all.corners()[i] == corner) {
          all.weights()[i] += weight * ofStep.weights()[slot.offset + k];
          all.corners()[i] = corner;
        }
      }
    }
  }

  @Override
  public Optional<Coarse> coarser() {
    return CoarseSeries.of(this);
  }

  @Override
  public String identity() {
    long hash = end.map(cost -> cost.model.form.objective().signature()).orElse(0L);
    for (Statement.Fit fit : forms.declared.fits()) {
      hash = 31 * hash + Fingerprint.hash(fit);
      hash = 31 * hash + Arrays.hashCode(fit.observations().times().values());
      hash = 31 * hash + Arrays.hashCode(fit.observations().experiments().values());
    }
    return "%s; %s; costs %016x".formatted(Fingerprint.of(this, step.model), layout.schedule, hash);
  }

  @Override
  public Optional<long[]> globalIndices() {
    long[] indices = Arrays.copyOf(layout.globalIndices(), variables() + constraints());
    System.arraycopy(indices, 0, indices, variables(), layout.states);
    long states = (long) space().sum(layout.states);
    for (int row = layout.states; row < constraints(); row++) {
      indices[variables() + row] = states + row - layout.states;
    }
    return Optional.of(indices);
  }
}

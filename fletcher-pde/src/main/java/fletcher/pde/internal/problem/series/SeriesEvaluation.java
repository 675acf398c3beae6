package fletcher.pde.internal.problem.series;

import static fletcher.pde.internal.problem.steady.ModelEvaluation.requireLength;

import fletcher.core.problem.Evaluation;
import fletcher.core.problem.Metric;
import fletcher.core.problem.Preconditioner;
import fletcher.core.problem.StateSolver;
import fletcher.krylov.space.Operator;
import fletcher.krylov.space.Space;
import fletcher.pde.internal.problem.discrete.Lazy;
import fletcher.pde.internal.problem.statement.Schedule;
import fletcher.pde.internal.problem.steady.ModelEvaluation;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * A series at one point: each function and product is a loop over its copies. A copy whose matrices
 * are not kept gives up their storage after each use.
 */
final class SeriesEvaluation implements Evaluation {
  private final SeriesProblem problem;
  private final SeriesLayout layout;
  private final Schedule schedule;
  private final Space space;
  private final double[] x;
  private final ModelEvaluation[] copies;

  /** The cost at the end of each experiment, if there is one. */
  private final List<ModelEvaluation> ends = new ArrayList<>();

  private final SeriesProblem.Scratch scratch;
  private @Nullable Double objective;
  private final Lazy<Optional<StateSolver>> sweeps;

  SeriesEvaluation(SeriesProblem problem, double[] x) {
    this.problem = problem;
    this.x = x;
    layout = problem.layout;
    schedule = layout.schedule;
    space = problem.space();
    scratch = problem.scratch;
    requireLength("x", x, layout.variables);
    copies = new ModelEvaluation[schedule.copies()];
    for (int copy = 0; copy < copies.length; copy++) {
      copies[copy] = problem.step.open(x, copy, schedule.moment(copy));
    }
    for (int e = 0; problem.end.isPresent() && e < schedule.experiments(); e++) {
      ends.add(problem.end.get().open(x, last(e), schedule.endOf(last(e))));
    }
    sweeps = new Lazy<>(() -> SeriesSweeps.at(this, problem));
  }

  ModelEvaluation copy(int copy) {
    return copies[copy];
  }

  /** Ends one use of a copy's matrices. */
  void release(int copy) {
    if (!problem.sharing.get().keeps(copy)) {
      copies[copy].close();
    }
  }

  @Override
  public double objective() {
    if (objective == null) {
      double sum = 0;
      for (int copy = 0; copy < copies.length; copy++) {
        sum += schedule.weight(copy) * copies[copy].objective();
      }
      for (ModelEvaluation end : ends) {
        sum += end.objective() / ends.size();
      }
      for (SeriesMisfit misfit : problem.misfits) {
        sum += misfit.value(x);
      }
      objective = sum;
    }
    return objective;
  }

  @Override
  public void gradient(double[] out) {
    requireLength("out", out, layout.variables);
    space.fill(0, out);
    for (int copy = 0; copy < copies.length; copy++) {
      copies[copy].gradient(scratch.image());
      layout.scatter(copy, schedule.weight(copy), scratch.image(), out);
    }
    for (int e = 0; e < ends.size(); e++) {
      ends.get(e).gradient(scratch.image());
      layout.scatter(last(e), 1.0 / ends.size(), scratch.image(), out);
    }
    for (SeriesMisfit misfit : problem.misfits) {
      misfit.addGradient(x, out);
    }
  }

  @Override
  public void constraints(double[] out) {
    requireLength("out", out, problem.constraints());
    for (int copy = 0; copy < copies.length; copy++) {
      copies[copy].constraints(scratch.rows());
      putRows(copy, out);
    }
  }

  @Override
  public void jacobianProduct(double[] v, double[] out) {
    requireLength("v", v, layout.variables);
    requireLength("out", out, problem.constraints());
    for (int copy = 0; copy < copies.length; copy++) {
      layout.gather(copy, v, true, scratch.direction());
      copies[copy].jacobianProduct(scratch.direction(), scratch.rows());
      release(copy);
      putRows(copy, out);
    }
  }

  @Override
  public void adjointProduct(double[] y, double[] out) {
    requireLength("y", y, problem.constraints());
    requireLength("out", out, layout.variables);
    space.fill(0, out);
    for (int copy = 0; copy < copies.length; copy++) {
      copies[copy].adjointProduct(takeRows(copy, y), scratch.image());
      release(copy);
      layout.scatter(copy, 1, scratch.image(), out);
    }
  }

  @Override
  public Optional<Operator> hessian(double weight, double[] y) {
    requireLength("y", y, problem.constraints());
    return Optional.of(new HessianSum(weight, y));
  }

  @Override
  public Optional<Operator> constraintCurvature(double[] p) {
    requireLength("p", p, layout.variables);
    var along = new double[layout.stepVariables];
    return Optional.of(
        (d, out) -> {
          for (int copy = 0; copy < copies.length; copy++) {
            layout.gather(copy, p, true, along);
            layout.gather(copy, d, true, scratch.direction());
            Operator curvature = copies[copy].constraintCurvature(along).orElseThrow();
            curvature.apply(scratch.direction(), scratch.rows());
            release(copy);
            putRows(copy, out);
          }
        });
  }

  @Override
  public Optional<Preconditioner> preconditioner(Metric metric) {
    return MatchedSweeps.at(this, problem, metric);
  }

  @Override
  public Optional<StateSolver> stateSolver() {
    return sweeps.get();
  }

  @Override
  public void close() {
    for (ModelEvaluation copy : copies) {
      copy.close();
    }
    ends.forEach(ModelEvaluation::close);
  }

  private int last(int experiment) {
    return schedule.copy(experiment, schedule.steps() - 1);
  }

  /** Moves a copy's rows from the scratch array to the series', where its integrals add up. */
  private void putRows(int copy, double[] out) {
    System.arraycopy(scratch.rows(), 0, out, copy * layout.stepStates, layout.stepStates);
    for (int row = layout.states; row < out.length; row++) {
      double share =
          schedule.weight(copy) * scratch.rows()[layout.stepStates + row - layout.states];
      out[row] = copy == 0 ? share : out[row] + share;
    }
  }

  /** The transpose of {@link #putRows}. Returns the scratch array. */
  private double[] takeRows(int copy, double[] y) {
    System.arraycopy(y, copy * layout.stepStates, scratch.rows(), 0, layout.stepStates);
    for (int row = layout.states; row < y.length; row++) {
      scratch.rows()[layout.stepStates + row - layout.states] = schedule.weight(copy) * y[row];
    }
    return scratch.rows();
  }

  /** A copy's operator reads its multipliers from the scratch array, as it is applied. */
  private final class HessianSum implements Operator {
    private final double weight;
    private final double[] y;
    private final @Nullable Operator[] kept = new Operator[copies.length];
    private final List<Operator> atEnds = new ArrayList<>();

    HessianSum(double weight, double[] y) {
      this.weight = weight;
      this.y = y;
      for (ModelEvaluation end : ends) {
        atEnds.add(end.hessian(weight / ends.size(), scratch.noRows()).orElseThrow());
      }
    }

    @Override
    public void apply(double[] v, double[] out) {
      space.fill(0, out);
      for (int copy = 0; copy < copies.length; copy++) {
        double[] multipliers = takeRows(copy, y);
        Operator part = kept[copy];
        if (part == null) {
          part = copies[copy].hessian(weight * schedule.weight(copy), multipliers).orElseThrow();
          kept[copy] = problem.sharing.get().keeps(copy) ? part : null;
        }
        add(part, copy, v, out);
        release(copy);
      }
      for (int e = 0; e < atEnds.size(); e++) {
        add(atEnds.get(e), last(e), v, out);
      }
      for (int k = 0; k < problem.misfits.size(); k++) {
        problem.misfits.get(k).addHessianProduct(weight, v, out);
      }
    }

    private void add(Operator part, int copy, double[] v, double[] out) {
      layout.gather(copy, v, true, scratch.direction());
      part.apply(scratch.direction(), scratch.image());
      layout.scatter(copy, 1, scratch.image(), out);
    }
  }
}

package fletcher.pde.internal.problem.prior;

import fletcher.core.internal.kink.Kinked;
import fletcher.core.problem.Bounds;
import fletcher.core.problem.Evaluation;
import fletcher.core.problem.Metric;
import fletcher.core.problem.Problem;
import fletcher.krylov.space.Space;
import fletcher.pde.internal.problem.discrete.LaidOut;
import fletcher.pde.internal.problem.discrete.Slot;
import fletcher.pde.internal.problem.statement.Belief;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Optional;

/**
 * A problem plus the terms of its declared priors. They stand beside the weak form, since A M⁻¹A is
 * no integral.
 */
public final class PriorProblem implements Kinked {
  private final LaidOut rest;
  private final List<PriorTerm> terms;

  private PriorProblem(LaidOut rest, List<PriorTerm> terms) {
    this.rest = rest;
    this.terms = terms;
  }

  /** Returns the problem with its priors, or itself if it declares none. Collective. */
  public static Problem of(LaidOut problem) {
    List<PriorTerm> terms = termsOf(problem);
    return terms.isEmpty() ? problem : new PriorProblem(problem, terms);
  }

  static List<PriorTerm> termsOf(LaidOut problem) {
    List<PriorTerm> terms = new ArrayList<>();
    for (Slot slot : problem.discretization().fields.controls()) {
      slot.unknown.belief().ifPresent(belief -> terms.add(new PriorTerm(problem, slot, belief)));
    }
    return terms;
  }

  @Override
  public Evaluation evaluate(double[] x) {
    return new PriorEvaluation(rest.evaluate(x), terms, x, space());
  }

  /** A parameter keeps its weight, since its prior may be far wider than its posterior. */
  @Override
  public Optional<Metric> metric() {
    List<PriorTerm> fields = terms.stream().filter(term -> !term.slot.isScalar()).toList();
    return rest.metric().map(others -> fields.isEmpty() ? others : new PriorMetric(others, fields));
  }

  @Override
  public String identity() {
    var text = new StringBuilder(rest.identity());
    for (PriorTerm term : terms) {
      Belief belief = term.belief;
      double mean =
          space().sum(Arrays.stream(term.mean).map(z -> Math.abs(z + Math.E * Math.abs(z))).sum());
      text.append(
          String.format(
              Locale.ROOT,
              "; prior of %s %d %.12e %.12e %.7e",
              term.slot.unknown,
              belief.order(),
              belief.gamma(),
              belief.delta(),
              mean));
    }
    return text.toString();
  }

  @Override
  public Optional<Coarse> coarser() {
    return rest.coarser().map(coarse -> new Coarser(coarse, of((LaidOut) coarse.problem())));
  }

  private record Coarser(Coarse way, Problem problem) implements Coarse {
    @Override
    public double[] refineVariables(double[] x) {
      return way.refineVariables(x);
    }

    @Override
    public double[] refineMultipliers(double[] y) {
      return way.refineMultipliers(y);
    }
  }

  @Override
  public boolean hasOtherKinks() {
    return rest.hasOtherKinks();
  }

  @Override
  public Optional<Kinks> kinks() {
    return rest.kinks();
  }

  @Override
  public int variables() {
    return rest.variables();
  }

  @Override
  public int constraints() {
    return rest.constraints();
  }

  @Override
  public double[] start() {
    return rest.start();
  }

  @Override
  public Space space() {
    return rest.space();
  }

  @Override
  public Optional<int[]> stateVariables() {
    return rest.stateVariables();
  }

  @Override
  public Optional<Bounds> variableBounds() {
    return rest.variableBounds();
  }

  @Override
  public Optional<Bounds> constraintBounds() {
    return rest.constraintBounds();
  }

  @Override
  public boolean isExplicitLinear(int constraint) {
    return rest.isExplicitLinear(constraint);
  }

  @Override
  public Optional<long[]> globalIndices() {
    return rest.globalIndices();
  }
}

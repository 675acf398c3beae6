package fletcher.pde.internal.problem.discrete;

import fletcher.core.internal.kink.Kinked.Kinks;
import fletcher.pde.internal.form.AbsoluteTerms;
import fletcher.pde.internal.form.AbsoluteTerms.Absolute;
import fletcher.pde.internal.form.Calculus;
import fletcher.pde.internal.form.Form;
import fletcher.pde.internal.form.Formula;
import fletcher.pde.internal.operator.Assembler;
import fletcher.pde.internal.operator.Sampler;
import fletcher.pde.internal.problem.statement.Unknown;
import fletcher.pde.internal.space.FunctionSpace;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/**
 * The objective's terms ∫ k |z − c| in controls, taken at the nodes: Σ wᵢ |zᵢ − cᵢ|, where w is k
 * lumped. Each kink then lies in one variable, where the solver can remove it, and the minimum is
 * that of the same model with z written as the difference of two fields.
 */
public final class AbsoluteCost {
  /** One control's weights and corners, as expanded arrays. */
  private record Sum(Slot slot, double[] weights, double[] corners) {}

  private final Form whole;
  private final Form rest;
  private final Assembler assembler;
  private final Sampler sampler;
  private final int variables;
  private final List<Sum> sums = new ArrayList<>();

  /** Finds the terms of an objective. Collective. */
  AbsoluteCost(Form objective, Fields fields, Assembler assembler) {
    this.assembler = assembler;
    sampler = assembler.sampler();
    variables = Fields.end(fields.slots());
    AbsoluteTerms parts = termsOf(objective);
    whole = objective;
    rest = parts.rest();
    for (Absolute term : parts.terms()) {
      sums.add(sumOf(term, fields.slot((Unknown) term.quantity())));
    }
  }

  static AbsoluteTerms termsOf(Form objective) {
    return new AbsoluteTerms(objective, q -> q instanceof Unknown z && !z.isState());
  }

  private Sum sumOf(Absolute term, Slot slot) {
    if (slot.isScalar()) {
      double weight = assembler.integrate(term.weight());
      return new Sum(slot, new double[] {weight}, new double[] {term.corner().number()});
    }
    Formula corner =
        scope -> Calculus.substitution(scope.graph(), scope.graph()::input).apply(term.corner());
    double[] weights = assembler.moments(term.weight(), slot.unknown.basis());
    double[] corners = sampler.atNodes(corner, "the kink of " + slot.unknown, slot.unknown.basis());
    for (int node = 0; node < corners.length; node++) {
      corners[node] = weights[node] == 0 ? 0 : corners[node];
    }
    return new Sum(slot, weights, corners);
  }

  /** Returns the objective without these terms. */
  Form rest() {
    return rest;
  }

  /** Returns this rank's share of the terms, at the values that the sampler holds. */
  double share() {
    double share = 0;
    for (Sum sum : sums) {
      FunctionSpace functions = sampler.spaceOf(sum.slot.unknown);
      int first = sum.slot.isScalar() ? 0 : functions.firstOwned();
      int count = sum.slot.isScalar() ? sum.slot.size : functions.ownedCount();
      double[] z = sampler.values(sum.slot.unknown);
      for (int node = first; node < first + count; node++) {
        share += sum.weights[node] * Math.abs(z[node] - sum.corners[node]);
      }
    }
    return share;
  }

  /** Adds the terms' derivative, which is taken as 0 at a corner, to a gradient. */
  void addGradient(double[] gradient) {
    for (Sum sum : sums) {
      double[] z = sampler.values(sum.slot.unknown);
      for (int node = 0; node < z.length; node++) {
        int entry = sum.slot.isScalar() ? 0 : sum.slot.layout().entry(node);
        if (entry >= 0 && entry < sum.slot.size) {
          gradient[sum.slot.offset + entry] +=
              sum.weights[node] * Math.signum(z[node] - sum.corners[node]);
        }
      }
    }
  }

  /** Returns by how much the terms are larger under the model's quadrature. Collective. */
  double excessOfQuadrature() {
    return sums.isEmpty()
        ? 0
        : assembler.integrate(whole) - assembler.integrate(rest) - sampler.space().sum(share());
  }

  /** Returns the weight and the corner of each variable, if there are such terms. */
  public Optional<Kinks> kinks() {
    if (sums.isEmpty()) {
      return Optional.empty();
    }
    var kinks = new Kinks(new double[variables], new double[variables]);
    for (Sum sum : sums) {
      sum.slot.extract(sum.weights, kinks.weights(), sum.slot.offset);
      sum.slot.extract(sum.corners, kinks.corners(), sum.slot.offset);
    }
    return Optional.of(kinks);
  }
}

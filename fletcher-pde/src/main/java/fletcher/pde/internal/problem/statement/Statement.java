package fletcher.pde.internal.problem.statement;

import fletcher.pde.internal.form.Formula;
import fletcher.pde.internal.form.Support;
import fletcher.pde.internal.inverse.choice.Preference;
import java.util.List;
import java.util.OptionalInt;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

/**
 * Everything that a model declares, apart from its mesh.
 *
 * @param quadratureDegree empty for the degree that suits the elements
 */
public record Statement(
    List<Unknown> unknowns,
    List<Term> equations,
    List<Term> objective,
    List<Fit> fits,
    List<Limit> integrals,
    Preference solver,
    OptionalInt quadratureDegree) {
  /** Returns all its integrals. */
  public Stream<Term> terms() {
    return Stream.of(equations.stream(), objective.stream(), integrals.stream().map(Limit::term))
        .flatMap(terms -> terms);
  }

  /** Returns the statement with each integrand rewritten. */
  public Statement mapped(UnaryOperator<Formula> rule) {
    UnaryOperator<List<Term>> all = terms -> terms.stream().map(term -> term.mapped(rule)).toList();
    List<Limit> limits =
        integrals.stream()
            .map(limit -> new Limit(limit.row, limit.term.mapped(rule), limit.lower, limit.upper))
            .toList();
    return new Statement(
        unknowns,
        all.apply(equations),
        all.apply(objective),
        fits,
        limits,
        solver,
        quadratureDegree);
  }

  public Statement withObjective(List<Term> terms) {
    return new Statement(unknowns, equations, terms, fits, integrals, solver, quadratureDegree);
  }

  /** Returns the statement of nothing but a cost. */
  public Statement costing(List<Term> terms) {
    return new Statement(
        unknowns, List.of(), terms, List.of(), List.of(), solver, quadratureDegree);
  }

  /** Returns the statement as a part of a series, which keeps the observations to itself. */
  public Statement within(List<Unknown> all, OptionalInt degree) {
    return new Statement(all, equations, objective, List.of(), integrals, solver, degree);
  }

  /** One integral. */
  public record Term(Formula integrand, Support support) {
    Term mapped(UnaryOperator<Formula> rule) {
      return new Term(rule.apply(integrand), support);
    }
  }

  /** An integral between two bounds. The test function of its row holds its multiplier. */
  public record Limit(Unknown row, Term term, double lower, double upper) {}

  /** The weight times half the mean squared misfit of a field. */
  public record Fit(Unknown field, Readings observations, double weight) {}
}

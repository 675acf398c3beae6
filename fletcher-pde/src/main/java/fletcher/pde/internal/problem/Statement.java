package fletcher.pde.internal.problem;

import fletcher.pde.internal.form.Formula;
import fletcher.pde.internal.form.Support;
import fletcher.pde.internal.inverse.choice.Preference;
import java.util.List;
import java.util.OptionalInt;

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
  /** One integral. */
  public record Term(Formula integrand, Support support) {}

  /** An integral between two bounds. The test function of its row holds its multiplier. */
  public record Limit(Unknown row, Term term, double lower, double upper) {}

  /** The weight times half the mean squared misfit of a field. */
  public record Fit(Unknown field, Readings observations, double weight) {}
}

package fletcher.pde.internal.problem.discrete;

import fletcher.pde.internal.form.Corners;
import fletcher.pde.internal.form.Form;
import fletcher.pde.internal.form.Quantity;
import fletcher.pde.internal.problem.statement.Statement;
import fletcher.pde.internal.problem.statement.Unknown;
import fletcher.pde.internal.problem.statement.WeakForm;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;

/** Names what is allowed in a model, but is seldom meant or may defeat the solver. */
public final class Doubts {
  private Doubts() {}

  /** Returns a sentence for each doubt. */
  public static List<String> about(Statement statement, WeakForm form) {
    List<String> doubts = new ArrayList<>();
    Form residual = form.residual();
    Set<Quantity> inEquation = residual.variables();
    boolean hasStates = statement.unknowns().stream().anyMatch(Unknown::isState);
    for (Unknown unknown : statement.unknowns()) {
      if (unknown.isBoundedTwice()) {
        doubts.add(
            "The %s was given boundedBy more than once, and only the last call counts; give both"
                    .formatted(unknown)
                + " bounds in one call.");
      }
      if (hasStates && !unknown.isState() && !inEquation.contains(unknown)) {
        doubts.add("The %s appears in no equation, so it moves no state.".formatted(unknown));
      }
    }
    doubts.addAll(kinks(form));
    return doubts;
  }

  /** Returns whether a kink is among the doubts. */
  public static boolean includeKinks(WeakForm form) {
    return !kinks(form).isEmpty();
  }

  private static List<String> kinks(WeakForm form) {
    List<String> doubts = new ArrayList<>();
    kinks("A constraint", form.residual(), doubts);
    kinks("The objective", AbsoluteCost.termsOf(form.objective()).rest(), doubts);
    return doubts;
  }

  private static void kinks(String where, Form form, List<String> doubts) {
    String fields =
        Corners.quantitiesIn(form).stream()
            .filter(Unknown.class::isInstance)
            .map(Object::toString)
            .collect(Collectors.joining(" and "));
    if (!fields.isEmpty()) {
      doubts.add(
          "%s has a kink (abs, max or min) in %s that the solver cannot remove, and it may not"
                  .formatted(where, fields)
              + " converge if the solution lies on it. Round it off, as in"
              + " sqrt(square(a).plus(1e-6)) for abs(a), or state a limit with boundedBy.");
    }
  }
}

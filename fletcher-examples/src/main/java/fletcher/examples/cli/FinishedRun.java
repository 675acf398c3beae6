package fletcher.examples.cli;

import fletcher.core.Result;
import fletcher.core.problem.Problem;
import fletcher.core.run.Options;
import fletcher.core.run.Status;
import fletcher.examples.problems.Instance;
import fletcher.krylov.space.Space;
import fletcher.pde.Model;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;

/** A finished solve, with its sizes summed over all ranks. */
record FinishedRun(
    Subject subject,
    Instance instance,
    Options options,
    Result result,
    Optional<Uncertainty> uncertainty,
    List<String> notices,
    List<Total> integrals,
    long variables,
    long constraints) {

  /** A named integral at the returned point. */
  record Total(String name, double value, double multiplier) {}

  /** Collective under MPI. */
  static FinishedRun of(
      Subject subject,
      Instance instance,
      Options options,
      Result result,
      Optional<Uncertainty> uncertainty,
      List<String> notices) {
    Problem problem = instance.problem();
    Space space = problem.space();
    List<Total> integrals = new ArrayList<>();
    instance
        .model()
        .map(Model::integrals)
        .orElse(Map.of())
        .forEach(
            (name, integral) ->
                integrals.add(
                    new Total(name, integral.value(result.x()), integral.multiplier(result))));
    return new FinishedRun(
        subject,
        instance,
        options,
        result,
        uncertainty,
        List.copyOf(notices),
        List.copyOf(integrals),
        (long) space.sum(problem.variables()),
        (long) space.sum(problem.constraints()));
  }

  Space space() {
    return instance.problem().space();
  }

  String status() {
    return result.status().name().toLowerCase(Locale.ROOT);
  }

  /** Returns what is known about the errors of the augmented solves. */
  String bound() {
    return result.direct() ? "direct" : result.certified() ? "certified" : "estimated";
  }

  /** Returns the result as a few lines for a person. */
  String summary() {
    var text = new StringBuilder();
    row(
        text,
        "problem",
        "%s, %d variables, %d constraints",
        subject.name(),
        variables,
        constraints);
    row(text, "status", "%s", status());
    if (result.status() != Status.CONVERGED) {
      row(text, "", "%s", result.message());
    }
    row(text, "objective", "%.10e", result.objective());
    for (Total total : integrals) {
      row(text, "integral", "%s %.8g, multiplier %.6g", total.name, total.value, total.multiplier);
    }
    row(
        text,
        "residuals",
        "primal %s, dual %s",
        ProgressLines.brief(result.primal()),
        ProgressLines.brief(result.dual()));
    row(
        text,
        "iterations",
        "%d, and %d to restore feasibility",
        result.iterations(),
        result.restorationSteps());
    row(
        text,
        "products",
        "Hv %d, Av %d, Atv %d, preconditioner %d; state solves %d",
        result.hessianProducts(),
        result.adjointProducts(),
        result.jacobianProducts(),
        result.preconditionerApplications(),
        result.stateSolves());
    row(
        text,
        "solves",
        "%s; preconditioner: %s; bound: %s",
        result.method(),
        result.preconditioner(),
        bound());
    row(text, "seconds", "%.2f", result.seconds());
    uncertainty.ifPresent(found -> row(text, "posterior", "%s", found.summary()));
    notices.forEach(notice -> row(text, "notice", "%s", notice));
    return text.toString();
  }

  @SuppressWarnings("AnnotateFormatMethod") // The annotation would be a dependency.
  private static void row(StringBuilder text, String label, String format, Object... values) {
    text.append("%-12s%s%n".formatted(label, String.format(Locale.ROOT, format, values)));
  }
}

package fletcher.pde;

import fletcher.core.Result;
import fletcher.core.posterior.Posterior;
import fletcher.pde.internal.problem.statement.FieldValues;
import fletcher.pde.internal.problem.statement.Unknown;
import fletcher.pde.internal.space.DiscreteField;
import java.io.IOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.function.Predicate;

/**
 * Turns a model's variables into whole fields, scalar or vector, and those into files. Collective.
 */
final class ModelOutput {
  private final Model model;

  ModelOutput(Model model) {
    this.model = model;
  }

  void write(Result result, ResultFolder folder) throws IOException {
    double[] x = result.x();
    Mesh mesh = model.mesh();
    if (model.schedule().repeats()) {
      Film.Source frames =
          (time, experiment) -> whole(x, u -> true, model.discreteFields().at(time, experiment));
      var film = new Film(model.schedule(), frames, mesh.provenance());
      folder.write(result, mesh, fields(x), film, film.pictured(this::changes));
    } else {
      folder.write(result, mesh, fields(x));
    }
  }

  void write(Posterior posterior, ResultFolder folder) throws IOException {
    var fields = new PosteriorFields(posterior, this::controls);
    folder.write(posterior.eigenvalues(), model.mesh(), fields);
  }

  /** Returns all fields in the order of declaration. */
  List<DiscreteField> fields(double[] x) {
    return whole(x, u -> true, model.discreteFields());
  }

  /** Returns the controls that are more than one number. */
  List<DiscreteField> controls(double[] x) {
    return whole(x, u -> !u.isState() && !u.isScalar(), model.discreteFields());
  }

  private List<DiscreteField> whole(double[] x, Predicate<Unknown> chosen, FieldValues values) {
    var components = new LinkedHashMap<String, List<Unknown>>();
    for (Unknown unknown : model.declarations.unknowns()) {
      if (chosen.test(unknown)) {
        components.computeIfAbsent(unknown.fieldName(), name -> new ArrayList<>()).add(unknown);
      }
    }
    return components.values().stream().map(field -> values.discrete(field, x)).toList();
  }

  private boolean changes(String fieldName) {
    return model.declarations.unknowns().stream()
        .anyMatch(u -> u.fieldName().equals(fieldName) && (u.isState() || u.variesInTime()));
  }
}

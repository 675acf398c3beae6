package fletcher.examples.cli;

import com.fasterxml.jackson.core.JsonGenerator;
import fletcher.core.Result;
import fletcher.core.posterior.Posterior;
import fletcher.core.posterior.Posterior.Curvature;
import fletcher.pde.Model;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;

/** The posterior that {@code --posterior} asks for. */
record Uncertainty(Posterior posterior, Curvature curvature, double seconds) {
  /** Collective under MPI. */
  static Uncertainty of(Model model, Result result, int rank, Curvature curvature) {
    long start = System.nanoTime();
    Posterior posterior = model.posterior(result, rank, curvature);
    return new Uncertainty(posterior, curvature, 1e-9 * (double) (System.nanoTime() - start));
  }

  List<String> notices(Subject subject) {
    var notices = new ArrayList<>(posterior.notices());
    if (subject instanceof Subject.Bundled bundled && !bundled.example().hasNoiseLevels()) {
      notices.add(
          "The regularization serves as the prior. Unless the objective is scaled by the data's"
              + " noise, the variances hold only up to a common factor.");
    }
    return notices;
  }

  String summary() {
    double[] values = posterior.eigenvalues();
    return String.format(
        Locale.ROOT,
        "rank %d, eigenvalues %.3e to %.3e, %d above 1; %d state solves, %.2f seconds",
        values.length,
        Arrays.stream(values).max().orElse(0),
        Arrays.stream(values).min().orElse(0),
        Arrays.stream(values).filter(value -> value > 1).count(),
        posterior.stateSolves(),
        seconds);
  }

  void writeTo(JsonGenerator json) throws IOException {
    double[] values = posterior.eigenvalues();
    json.writeObjectFieldStart("posterior");
    json.writeNumberField("rank", values.length);
    json.writeStringField("hessian", Choices.word(curvature));
    json.writeFieldName("eigenvalues");
    json.writeArray(values, 0, values.length);
    json.writeNumberField("stateSolves", posterior.stateSolves());
    json.writeNumberField("seconds", seconds);
    json.writeEndObject();
  }
}

package fletcher.examples.cli;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.util.DefaultPrettyPrinter;
import com.fasterxml.jackson.core.util.Separators;
import fletcher.core.Result;
import fletcher.core.run.Iteration;
import fletcher.core.run.Options;
import fletcher.examples.problems.Parameter;
import fletcher.examples.problems.Setup;
import fletcher.krylov.space.Mpi;
import fletcher.pde.Mesh;
import java.io.IOException;
import java.io.Writer;
import java.util.Optional;

/** Writes a run as JSON. Within one format, keys may be added, but none changes or goes. */
final class ResultJson {
  private static final int FORMAT = 1;

  private final JsonGenerator json;

  private ResultJson(JsonGenerator json) {
    this.json = json;
  }

  /** Writes one object and a line end, with x and the multipliers if asked. */
  static void write(FinishedRun run, boolean vectors, Writer writer) throws IOException {
    try (JsonGenerator json = new JsonFactory().createGenerator(writer)) {
      json.disable(JsonGenerator.Feature.AUTO_CLOSE_TARGET);
      Separators separators =
          Separators.createDefaultInstance().withObjectFieldValueSpacing(Separators.Spacing.AFTER);
      json.setPrettyPrinter(new DefaultPrettyPrinter(separators));
      new ResultJson(json).run(run, vectors);
      json.writeRaw('\n');
    }
  }

  private void run(FinishedRun run, boolean vectors) throws IOException {
    Result result = run.result();
    json.writeStartObject();
    json.writeNumberField("format", FORMAT);
    json.writeStringField("version", Main.VERSION);
    json.writeStringField("problem", run.subject().name());
    json.writeNumberField("variables", run.variables());
    json.writeNumberField("constraints", run.constraints());
    json.writeStringField("status", run.status());
    json.writeStringField("message", result.message());
    number("primal", result.primal());
    number("dual", result.dual());
    number("violation", result.violation());
    work(result);
    number("sigma", result.penalty());
    regularization(result);
    json.writeStringField("method", result.method());
    json.writeStringField("preconditioner", result.preconditioner());
    json.writeStringField("bound", run.bound());
    coarse(result);
    integrals(run);
    if (run.uncertainty().isPresent()) {
      run.uncertainty().get().writeTo(json);
    }
    settings(run);
    if (run.space().communicator() instanceof Mpi mpi) {
      traffic(mpi);
    }
    json.writeArrayFieldStart("notices");
    for (String notice : run.notices()) {
      json.writeString(notice);
    }
    json.writeEndArray();
    if (vectors) {
      vector("x", result.x());
      vector("multipliers", result.multipliers());
      vector("boundMultipliers", result.boundMultipliers());
    }
    json.writeEndObject();
  }

  private void work(Result result) throws IOException {
    number("objective", result.objective());
    json.writeNumberField("iterations", result.iterations());
    json.writeNumberField("restorationSteps", result.restorationSteps());
    json.writeNumberField("evaluations", result.evaluations());
    json.writeObjectFieldStart("products");
    json.writeNumberField("Hv", result.hessianProducts());
    json.writeNumberField("Av", result.adjointProducts());
    json.writeNumberField("Atv", result.jacobianProducts());
    json.writeNumberField("preconditioner", result.preconditionerApplications());
    json.writeEndObject();
    json.writeNumberField("stateSolves", result.stateSolves());
    number("seconds", result.seconds());
  }

  /** Lists each value of δ with the iteration at which it began to hold. */
  private void regularization(Result result) throws IOException {
    json.writeArrayFieldStart("deltaHistory");
    double last = Double.NaN;
    for (Iteration iteration : result.history()) {
      double delta = iteration.regularization();
      if (!Double.isNaN(delta) && delta != last) {
        json.writeStartObject();
        json.writeNumberField("iteration", iteration.number());
        number("delta", delta);
        json.writeEndObject();
        last = delta;
      }
    }
    json.writeEndArray();
  }

  private void coarse(Result result) throws IOException {
    json.writeArrayFieldStart("coarse");
    for (Optional<Result> level = result.coarse();
        level.isPresent();
        level = level.get().coarse()) {
      json.writeStartObject();
      work(level.get());
      json.writeEndObject();
    }
    json.writeEndArray();
  }

  private void integrals(FinishedRun run) throws IOException {
    json.writeObjectFieldStart("integrals");
    for (FinishedRun.Total total : run.integrals()) {
      json.writeObjectFieldStart(total.name());
      number("value", total.value());
      number("multiplier", total.multiplier());
      json.writeEndObject();
    }
    json.writeEndObject();
  }

  private void settings(FinishedRun run) throws IOException {
    Options options = run.options();
    json.writeObjectFieldStart("settings");
    if (run.subject() instanceof Subject.Bundled bundled && run.instance().model().isPresent()) {
      Setup setup = bundled.setup();
      Mesh mesh = run.instance().model().get().mesh();
      json.writeNumberField("dimension", mesh.dimension());
      json.writeNumberField("nodes", mesh.nodeCount());
      if (setup.cells().isPresent()) {
        json.writeNumberField("cells", setup.cells().getAsInt());
      }
      for (Parameter parameter : bundled.example().parameters()) {
        number(parameter.name(), setup.valueOf(parameter));
      }
      number("controlMin", setup.controlMin());
      number("controlMax", setup.controlMax());
      json.writeStringField("linearSolver", Choices.word(setup.linearSolver()));
    }
    number("tolerance", options.tolerance());
    json.writeStringField("hessian", Choices.word(options.hessian()));
    json.writeStringField("sigmaRule", Choices.word(options.penaltyRule()));
    number("rho", options.quadraticPenalty());
    number("eta", options.innerTolerance().orElse(Double.NaN));
    json.writeStringField("stop", Choices.word(options.innerStop()));
    json.writeBooleanField("published", options.publishedTest());
    json.writeNumberField("threads", run.space().threads());
    json.writeEndObject();
  }

  private void traffic(Mpi mpi) throws IOException {
    json.writeObjectFieldStart("mpi");
    json.writeNumberField("ranks", mpi.size());
    json.writeNumberField("reductions", mpi.reductions());
    json.writeNumberField("messages", mpi.messages());
    json.writeNumberField("bytes", mpi.bytes());
    json.writeEndObject();
  }

  private void vector(String key, double[] values) throws IOException {
    json.writeArrayFieldStart(key);
    for (double value : values) {
      number(value);
    }
    json.writeEndArray();
  }

  private void number(String key, double value) throws IOException {
    json.writeFieldName(key);
    number(value);
  }

  /** JSON has neither NaN nor infinity. */
  private void number(double value) throws IOException {
    if (Double.isFinite(value)) {
      json.writeNumber(value);
    } else {
      json.writeNull();
    }
  }
}

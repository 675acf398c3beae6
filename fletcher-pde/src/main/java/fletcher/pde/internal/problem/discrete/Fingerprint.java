package fletcher.pde.internal.problem.discrete;

import fletcher.core.problem.Bounds;
import fletcher.core.problem.Evaluation;
import fletcher.core.problem.Problem;
import fletcher.krylov.space.Space;
import fletcher.pde.internal.element.LinearBasis;
import fletcher.pde.internal.mesh.Geometry;
import fletcher.pde.internal.problem.statement.Readings;
import fletcher.pde.internal.problem.statement.Statement;
import fletcher.pde.internal.problem.statement.Unknown;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.Collectors;

/**
 * Tells one model from another for checkpoints. The forms' structure and numbers and the
 * observations are hashed exactly. Users' functions, nodal data, the mesh and the bounds show only
 * through values at a probe, which are rounded so that the number of ranks does not matter.
 */
public final class Fingerprint {
  private Fingerprint() {}

  public static String of(Problem problem, Discretization model) {
    Geometry mesh = model.sampler.mesh().geometry();
    long hash = 31 * model.form.residual().signature() + model.form.objective().signature();
    for (Statement.Fit fit : model.statement.fits()) {
      hash = 31 * hash + hash(fit);
    }
    for (Statement.Limit limit : model.statement.integrals()) {
      hash = 31 * (31 * hash + Double.hashCode(limit.lower())) + Double.hashCode(limit.upper());
    }
    return String.format(
        Locale.ROOT,
        "%s on %d nodes and %d cells in %dD; form %016x; probe %s",
        model.statement.unknowns().stream()
            .map(Fingerprint::describe)
            .collect(Collectors.joining(", ")),
        mesh.nodeCount(),
        mesh.cellCount(),
        mesh.dimension(),
        hash,
        probe(problem, problem.globalIndices().orElseThrow(), model));
  }

  private static String describe(Unknown unknown) {
    return unknown + (unknown.basis() == LinearBasis.P1 ? "" : " in " + unknown.basis());
  }

  public static long hash(Statement.Fit fit) {
    Readings observations = fit.observations();
    long hash = 31L * fit.field().name().hashCode() + Double.hashCode(fit.weight());
    for (double noise : observations.noise()) {
      hash = 31 * hash + Double.hashCode(noise);
    }
    for (int i = 0; i < observations.count(); i++) {
      hash = 31 * hash + Double.hashCode(observations.value(i));
      for (int axis = 0; axis < observations.dimension(); axis++) {
        hash = 31 * hash + Double.hashCode(observations.coordinate(i, axis));
      }
    }
    return hash;
  }

  /** The probe is the constant ½ within the bounds: a rough one would drown the loads. */
  private static String probe(Problem problem, long[] indices, Discretization model) {
    Space space = model.space;
    var x = new double[problem.variables()];
    Optional<Bounds> bounds = problem.variableBounds();
    double lowers = 0;
    double uppers = 0;
    for (int i = 0; i < x.length; i++) {
      double lower = bounds.isPresent() ? bounds.get().lower(i) : Double.NEGATIVE_INFINITY;
      double upper = bounds.isPresent() ? bounds.get().upper(i) : Double.POSITIVE_INFINITY;
      x[i] = Math.max(lower, Math.min(upper, 0.5));
      lowers += Double.isFinite(lower) ? weight(indices[i]) * Math.abs(lower + Math.E) : 0;
      uppers += Double.isFinite(upper) ? weight(indices[i]) * Math.abs(upper + Math.E) : 0;
    }
    try (Evaluation point = problem.evaluate(x)) {
      var c = new double[problem.constraints()];
      point.constraints(c);
      double residual = 0;
      for (int i = 0; i < c.length; i++) {
        residual += weight(indices[x.length + i]) * Math.abs(c[i]);
      }
      return String.format(
          Locale.ROOT,
          "%.6e %.7e %.7e %.7e",
          // π keeps a round objective from lying exactly between two printed values.
          (point.objective() + model.absoluteCost.excessOfQuadrature()) * Math.PI,
          space.sum(residual),
          space.sum(lowers),
          space.sum(uppers));
    }
  }

  private static double weight(long index) {
    return 2 + Math.sin(Math.log1p((double) index));
  }
}

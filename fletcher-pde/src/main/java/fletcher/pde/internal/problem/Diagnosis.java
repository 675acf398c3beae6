package fletcher.pde.internal.problem;

import fletcher.core.problem.Evaluation;
import fletcher.krylov.space.Space;
import fletcher.pde.internal.form.Symbol.Sample;
import fletcher.pde.internal.io.file.FileErrors;
import fletcher.pde.internal.matrix.csr.Probes;
import fletcher.pde.internal.mesh.Points;
import fletcher.pde.internal.problem.discrete.Discretization;
import fletcher.pde.internal.problem.discrete.LaidOut;
import fletcher.pde.internal.problem.discrete.Slot;
import fletcher.pde.internal.problem.statement.Statement;
import fletcher.pde.internal.problem.statement.Unknown;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.stream.IntStream;

/**
 * Names what is wrong at a returned point: a state whose equations leave a constant open, and the
 * constraint that is violated most. All of it is collective.
 */
final class Diagnosis {
  /** A product below this share of one with a rough vector is rounding error. */
  private static final double ROUNDING = 1e-11;

  /** A violation below this share of the constraint's terms is left to the solver's tolerance. */
  private static final double NOTICEABLE = 1e-4;

  /** A violation as a share of the constraint's terms, which does not depend on any unit. */
  private record Violation(double share, String words) {}

  private final LaidOut problem;
  private final Discretization model;
  private final Space space;
  private final Evaluation point;
  private final double[] x;

  private Diagnosis(LaidOut problem, Evaluation point, double[] x) {
    this.problem = problem;
    this.point = point;
    this.x = x;
    model = problem.discretization();
    space = model.space;
  }

  static List<String> at(LaidOut problem, double[] x) {
    Discretization model = problem.discretization();
    List<Slot> floating = model.fields.states().stream().filter(s -> mayFloat(s, model)).toList();
    boolean isConstrained =
        !model.statement.integrals().isEmpty()
            || model.fields.states().stream().anyMatch(slot -> slot.unknown.isCollocated());
    if (floating.isEmpty() && !isConstrained) {
      return List.of();
    }
    Set<String> notices = new LinkedHashSet<>();
    try (Evaluation point = problem.evaluate(x)) {
      var diagnosis = new Diagnosis(problem, point, x);
      if (isConstrained) {
        diagnosis.violations().stream()
            .filter(violation -> violation.share > NOTICEABLE)
            .max(Comparator.comparingDouble(Violation::share))
            .ifPresent(worst -> notices.add("The constraint violated most is " + worst.words));
      }
      for (Slot state : floating) {
        if (diagnosis.ignoresConstant(state, false) || diagnosis.ignoresConstant(state, true)) {
          notices.add(
              ("The equation of %s is singular: nothing sets that state's level. Give it a zero"
                      + " mean by withZeroMean(), or a Dirichlet value.")
                  .formatted(FileErrors.quote(state.unknown.fieldName())));
        }
      }
    }
    return List.copyOf(notices);
  }

  /** Returns whether a state has neither Dirichlet values nor a term u·v. */
  private static boolean mayFloat(Slot slot, Discretization model) {
    Unknown state = slot.unknown;
    return !state.isAuxiliary()
        && !state.isFixedAnywhere()
        && model
            .form
            .residual()
            .derivative(Sample.valueOf(state.test()))
            .derivative(Sample.valueOf(state))
            .isZero();
  }

  /** Returns whether J_u, or its transpose, maps a constant in one state's first copy to 0. */
  private boolean ignoresConstant(Slot state, boolean transposed) {
    double[] flat = image(state, transposed, false);
    double[] rough = image(state, transposed, true);
    for (Slot slot : model.fields.states()) {
      if (!slot.unknown.isCollocated()
          && !(largest(flat, slot) <= ROUNDING * largest(rough, slot))) {
        return false;
      }
    }
    return true;
  }

  private double[] image(Slot state, boolean transposed, boolean isRough) {
    var in = new double[transposed ? problem.constraints() : x.length];
    var out = new double[transposed ? x.length : problem.constraints()];
    for (int i = state.offset; i < state.end(); i++) {
      in[i] = isRough ? 1 + Probes.noise(i, 0) : 1;
    }
    if (transposed) {
      point.adjointProduct(in, out);
    } else {
      point.jacobianProduct(in, out);
    }
    return out;
  }

  private double largest(double[] vector, Slot slot) {
    return space.maxAbs(Arrays.copyOfRange(vector, slot.offset, slot.end()));
  }

  private List<Violation> violations() {
    var c = new double[problem.constraints()];
    point.constraints(c);
    List<Violation> violations = new ArrayList<>();
    List<Statement.Limit> limits = model.statement.integrals();
    for (int k = 0; k < limits.size(); k++) {
      int row = space.communicator().rank() == 0 ? c.length - limits.size() + k : -1;
      violations.add(ofIntegral(limits.get(k), row, space.sum(row < 0 ? 0 : c[row])));
    }
    for (Slot slot : model.fields.states()) {
      if (slot.unknown.isCollocated()) {
        violations.add(ofPointwise(slot, c));
      }
    }
    return violations;
  }

  /** Takes the integral's row, or -1 on the ranks that do not hold it. */
  private Violation ofIntegral(Statement.Limit limit, int row, double value) {
    var y = new double[problem.constraints()];
    if (row >= 0) {
      y[row] = 1;
    }
    var slopes = new double[x.length];
    point.adjointProduct(y, slopes);
    double terms =
        space.sum(IntStream.range(0, x.length).mapToDouble(i -> Math.abs(slopes[i] * x[i])).sum());
    double bound = Math.max(limit.lower(), Math.min(limit.upper(), value));
    String relation =
        limit.lower() == limit.upper() ? "" : bound > value ? "at least " : "at most ";
    return new Violation(
        Math.abs(value - bound) / Math.max(terms, Math.max(Math.abs(value), Math.abs(bound))),
        String.format(
            Locale.ROOT,
            "the integral %s: it is %.6g, but must be %s%.6g.",
            FileErrors.quote(limit.row().name()),
            value,
            relation,
            bound));
  }

  /** A pointwise state keeps its bounds, so its row m·(w − expression) shows the violation. */
  private Violation ofPointwise(Slot slot, double[] c) {
    int[] rows =
        Arrays.stream(problem.offsetsOf(slot))
            .flatMap(offset -> IntStream.range(offset, offset + slot.size))
            .toArray();
    var ones = new double[x.length];
    Arrays.stream(rows).forEach(row -> ones[row] = 1);
    var masses = new double[c.length];
    point.jacobianProduct(ones, masses);
    double size = 0;
    double gap = 0;
    int worst = -1;
    for (int k = 0; k < rows.length; k++) {
      double here = Math.abs(c[rows[k]] / masses[rows[k]]);
      size = Math.max(size, Math.max(here, Math.abs(x[rows[k]])));
      if (here > gap) {
        gap = here;
        worst = k;
      }
    }
    double largest = space.max(gap);
    int rank = space.communicator().rank();
    boolean isHere = space.max(gap == largest ? rank : -1) == rank && worst >= 0;
    int node = isHere ? slot.layout().nodes()[worst % slot.size] : -1;
    var place = new double[model.sampler.mesh().dimension()];
    Arrays.setAll(
        place, axis -> space.sum(isHere ? slot.layout().nodeMap().coordinate(node, axis) : 0));
    return new Violation(
        largest / space.max(size),
        String.format(
            Locale.ROOT,
            "that on %s: it is missed by %.3g at %s.",
            FileErrors.quote(slot.unknown.name()),
            largest,
            Points.describe(place)));
  }
}

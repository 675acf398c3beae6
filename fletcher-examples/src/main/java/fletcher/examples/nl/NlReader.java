package fletcher.examples.nl;

import fletcher.core.problem.Bounds;
import fletcher.examples.nl.graph.Evaluator;
import fletcher.examples.nl.graph.GraphBuilder;
import java.io.IOException;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Optional;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** Reads the segments that follow the header, in any order, and checks that none is missing. */
final class NlReader {
  static final String NO_COMPLEMENTARITY = "complementarity constraints are not supported";

  private static final String HOW_TO_RELAX =
      "; --relax-integers, or relax_integers=1 from a modelling system, solves the relaxation";

  /** Modelling systems write a bound of this size to mean that there is none. */
  private static final double NO_BOUND = 1e20;

  private static final int ABSENT = -1;

  private final NlInput in;
  private final Header header;
  private final boolean relaxIntegers;
  private final GraphBuilder graph;
  private final ExpressionReader expressions;
  private final Functions constraints;
  private final Functions objectives;
  private final double[] start;
  private double @Nullable [] multipliers;
  private @Nullable Bounds variableBounds;
  private @Nullable Bounds constraintBounds;
  private double @Nullable [] scales;
  private boolean maximizes;

  /** The first pair of bounds that allows no value, and the same with its place in the file. */
  private @Nullable String crossed;

  private String crossedAt = "";

  private NlReader(NlInput in, Header header, boolean relaxIntegers) {
    this.in = in;
    this.header = header;
    this.relaxIntegers = relaxIntegers;
    graph = new GraphBuilder(header.variables());
    expressions = new ExpressionReader(in, header, graph);
    constraints = new Functions("constraint", header.constraints());
    objectives = new Functions("objective", header.objectives());
    start = new double[header.variables()];
  }

  /** Reads the contents of a file, whose name is for messages. */
  static NlFile read(String name, byte[] bytes, boolean relaxIntegers) throws IOException {
    TextInput text = new TextInput(name, bytes);
    Header header = Header.read(text);
    NlInput in = header.byteOrder().map(text::restAsBinary).orElse(text);
    NlReader reader = new NlReader(in, header, relaxIntegers);
    while (!in.atEnd()) {
      reader.readSegment();
    }
    NlProblem problem = reader.problem(".nl contents " + UUID.nameUUIDFromBytes(bytes));
    if (reader.crossed != null) {
      throw new CrossedBoundsException(
          reader.crossedAt, SolutionFile.infeasible(header, reader.start, reader.crossed));
    }
    // Last, so that nobody is told to relax a file that would then be refused.
    if (header.integerVariables() > 0 && !relaxIntegers) {
      throw new IOException(
          "%s: integer variables are not supported, and the file has %s%s"
              .formatted(name, header.integerVariables(), HOW_TO_RELAX));
    }
    return new NlFile(header, problem, Optional.ofNullable(reader.multipliers));
  }

  private void readSegment() throws IOException {
    char key = in.key();
    switch (key) {
      case 'C' -> constraints.readExpression(constraints.index());
      case 'O' -> readObjective();
      case 'V' -> readDefinedVariable();
      case 'J' -> constraints.readLinearPart();
      case 'G' -> objectives.readLinearPart();
      case 'b' -> variableBounds = readBounds(variableBounds, header.variables(), "variable");
      case 'r' ->
          constraintBounds = readBounds(constraintBounds, header.constraints(), "constraint");
      case 'x' -> readValues(start, "variable");
      case 'd' -> {
        if (multipliers == null) {
          multipliers = new double[header.constraints()];
        }
        readValues(multipliers, "constraint");
      }
      case 'k', 'K' -> skipColumnCounts();
      case 'S' -> readSuffix();
      case 'F' -> throw externalFunction();
      case 'L' -> throw in.error("logical constraints are not supported");
      default ->
          throw in.error("expected a segment, but found '" + NlInput.printable("" + key) + "'");
    }
  }

  private void readObjective() throws IOException {
    int index = objectives.index();
    int sense = in.integer();
    if (sense != 0 && sense != 1) {
      throw in.error("expected 0 (minimize) or 1 (maximize), but found " + sense);
    }
    if (index == 0) {
      maximizes = sense == 1;
    }
    objectives.readExpression(index);
  }

  private void readDefinedVariable() throws IOException {
    int variable = expressions.newVariable();
    int count = in.count("linear terms");
    in.integer(); // Where the variable is used, which the expressions show.
    in.endRecord();
    int linear = readTerms(count);
    int nonlinear = expressions.read();
    expressions.define(variable, count == 0 ? nonlinear : sum(nonlinear, linear));
  }

  private int readTerms(int count) throws IOException {
    int[] terms = new int[count];
    double[] coefficients = new double[count];
    for (int i = 0; i < count; i++) {
      terms[i] = expressions.variable();
      coefficients[i] = in.finite("a coefficient");
      in.endRecord();
    }
    return graph.linear(terms, coefficients);
  }

  private int sum(int first, int second) {
    return graph.linear(new int[] {first, second}, 1, 1);
  }

  private Bounds readBounds(@Nullable Bounds earlier, int count, String what) throws IOException {
    if (earlier != null) {
      throw in.error("the " + what + "s already have bounds");
    }
    in.endRecord();
    double[] lower = new double[count];
    double[] upper = new double[count];
    for (int i = 0; i < count; i++) {
      double low = Double.NEGATIVE_INFINITY;
      double high = Double.POSITIVE_INFINITY;
      switch (in.key()) {
        case '0' -> {
          low = in.real();
          high = in.real();
        }
        case '1' -> high = in.real();
        case '2' -> low = in.real();
        case '3' -> {}
        case '4' -> low = high = in.real();
        case '5' -> throw in.error(NO_COMPLEMENTARITY);
        default -> throw in.error("expected the kind of bounds on " + what + " " + i + ", 0 to 4");
      }
      if (low > high || (low == high && Double.isInfinite(low))) {
        noteCrossed(low, high, what + " " + i);
        // The rest of the file is still read, so that a damaged one is called damaged.
        low = high = 0;
      }
      in.endRecord();
      lower[i] = low <= -NO_BOUND && high > -NO_BOUND ? Double.NEGATIVE_INFINITY : low;
      upper[i] = high >= NO_BOUND && low < NO_BOUND ? Double.POSITIVE_INFINITY : high;
    }
    return Bounds.of(lower, upper);
  }

  private void noteCrossed(double low, double high, String whose) {
    if (crossed == null) {
      crossed =
          low > high
              ? "the lower bound %s of %s is above its upper bound %s".formatted(low, whose, high)
              : "the bounds of " + whose + " allow only " + low;
      crossedAt = String.valueOf(in.error(crossed).getMessage());
    }
  }

  private void readValues(double[] values, String what) throws IOException {
    int count = in.count("starting values");
    in.endRecord();
    for (int i = 0; i < count; i++) {
      int index = in.index(values.length, what);
      values[index] = in.finite("a starting value");
      in.endRecord();
    }
  }

  /** The Jacobian's pattern comes from the expressions, so its column lengths are not needed. */
  private void skipColumnCounts() throws IOException {
    int count = in.count("column lengths");
    in.endRecord();
    for (int i = 0; i < count; i++) {
      in.integer();
      in.endRecord();
    }
  }

  /** Suffixes are hints to other solvers, except for special ordered sets and variables' scales. */
  private void readSuffix() throws IOException {
    int kind = in.integer();
    int count = in.count("suffix values");
    String name = in.name();
    if (name.equals("sosno") && count > 0 && !relaxIntegers) {
      throw in.error("special ordered sets (suffix sosno) are not supported" + HOW_TO_RELAX);
    }
    in.endRecord();
    int[] sizes = {header.variables(), header.constraints(), header.objectives(), 1};
    boolean real = (kind & 4) != 0;
    boolean scaling = name.equals("scaling_factor") && (kind & 3) == 0;
    for (int i = 0; i < count; i++) {
      int item = in.index(sizes[kind & 3], "item");
      double value = real ? in.real() : in.integer();
      // The factor brings a variable to a size near 1; AMPL's default of 0 means none.
      if (scaling && Double.isFinite(1 / value)) {
        scales = scales != null ? scales : new double[header.variables()];
        scales[item] = Math.abs(1 / value);
      }
      in.endRecord();
    }
  }

  private IOException externalFunction() throws IOException {
    in.index(header.externalFunctions(), "external function");
    in.integer(); // Whether it takes strings.
    in.integer(); // Its number of arguments.
    return in.error("external functions are not supported, and the file uses '" + in.name() + "'");
  }

  private NlProblem problem(String identity) throws IOException {
    int[] rows = constraints.nodes(header.jacobianEntries());
    int[] goals = objectives.nodes(header.gradientEntries());
    if (variableBounds == null) {
      throw missing("the variables' bounds (segment b)");
    }
    if (constraintBounds == null && rows.length > 0) {
      throw missing("the constraints' bounds (segment r)");
    }
    int objective = goals.length > 0 ? goals[0] : graph.constant(0);
    return new NlProblem(
        new Evaluator(graph.build(objective, rows), fixed(variableBounds)),
        start,
        Optional.ofNullable(scales),
        variableBounds,
        constraintBounds != null ? constraintBounds : Bounds.of(new double[0], new double[0]),
        maximizes,
        identity);
  }

  private static BitSet fixed(Bounds bounds) {
    var fixed = new BitSet();
    for (int j = 0; j < bounds.size(); j++) {
      fixed.set(j, bounds.lower(j) == bounds.upper(j));
    }
    return fixed;
  }

  private IOException missing(String what) {
    return in.error("the file is truncated or damaged: it ends without " + what);
  }

  /** The constraints or the objectives: each an expression, and a linear part from elsewhere. */
  private final class Functions {
    private final String what;
    private final int[] nonlinearParts;
    private final int[] linearParts;
    private int linearTerms;

    Functions(String what, int count) {
      this.what = what;
      nonlinearParts = new int[count];
      Arrays.fill(nonlinearParts, ABSENT);
      linearParts = nonlinearParts.clone();
    }

    int index() throws IOException {
      return in.index(nonlinearParts.length, what);
    }

    void readExpression(int index) throws IOException {
      if (nonlinearParts[index] != ABSENT) {
        throw in.error(what + " " + index + " already has an expression");
      }
      in.endRecord();
      nonlinearParts[index] = expressions.read();
    }

    void readLinearPart() throws IOException {
      int index = index();
      if (linearParts[index] != ABSENT) {
        throw in.error(what + " " + index + " already has a linear part");
      }
      int count = in.count("linear terms");
      in.endRecord();
      linearParts[index] = readTerms(count);
      linearTerms += count;
    }

    int[] nodes(int declaredTerms) throws IOException {
      int[] nodes = new int[nonlinearParts.length];
      for (int i = 0; i < nodes.length; i++) {
        if (nonlinearParts[i] == ABSENT) {
          throw missing("the expression of " + what + " " + i);
        }
        boolean hasLinearPart = linearParts[i] != ABSENT;
        nodes[i] = hasLinearPart ? sum(nonlinearParts[i], linearParts[i]) : nonlinearParts[i];
      }
      if (linearTerms != declaredTerms) {
        throw in.error(
            "the file is truncated or damaged: its %ss have %s linear terms, but the header says %s"
                .formatted(what, linearTerms, declaredTerms));
      }
      return nodes;
    }
  }
}

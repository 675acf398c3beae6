package fletcher.examples.nl;

import fletcher.examples.nl.graph.GraphBuilder;
import fletcher.examples.nl.graph.IntList;
import fletcher.examples.nl.graph.Operation;
import java.io.IOException;
import java.util.Arrays;

/** Reads expressions in prefix notation into a graph, with a stack of its own for any depth. */
final class ExpressionReader {
  private static final int PLUS = 0;
  private static final int MINUS = 1;
  private static final int MIN_LIST = 11;
  private static final int MAX_LIST = 12;
  private static final int NEGATE = 16;
  private static final int SUM_LIST = 54;
  private static final int PIECEWISE_LINEAR = 64;
  private static final int AND_LIST = 70;
  private static final int OR_LIST = 71;

  private static final int UNDEFINED = -1;

  private final NlInput in;
  private final GraphBuilder graph;
  private final int variables;
  private final int[] definitions;

  /** For each unfinished operator: its code, its number of operands, and where they will end. */
  private final IntList operators = new IntList();

  private final IntList operands = new IntList();

  ExpressionReader(NlInput in, Header header, GraphBuilder graph) {
    this.in = in;
    this.graph = graph;
    variables = header.variables();
    definitions = new int[header.definedVariables()];
    Arrays.fill(definitions, UNDEFINED);
  }

  /** Reads the number of a defined variable that has no definition yet. */
  int newVariable() throws IOException {
    int index = in.index(variables + definitions.length, "variable");
    if (index < variables || definitions[index - variables] != UNDEFINED) {
      throw in.error("variable " + index + " is already defined");
    }
    return index;
  }

  void define(int variable, int node) {
    definitions[variable - variables] = node;
  }

  /** Reads the number of a variable, defined or not, and returns its node. */
  int variable() throws IOException {
    int index = in.index(variables + definitions.length, "variable");
    int node = index < variables ? index : definitions[index - variables];
    if (node == UNDEFINED) {
      throw in.error("defined variable " + index + " is used before its V segment");
    }
    return node;
  }

  /** Reads an expression and returns its node. */
  int read() throws IOException {
    do {
      readRecord();
      while (operators.size() > 0 && operators.get(operators.size() - 1) == operands.size()) {
        int[] operator = operators.pop(3);
        operands.add(combine(operator[0], operands.pop(operator[1])));
      }
    } while (operators.size() > 0);
    return operands.pop();
  }

  private void readRecord() throws IOException {
    char key = in.key();
    switch (key) {
      case 'o' -> readOperator();
      case 'v' -> operands.add(variable());
      case 'n' -> operands.add(graph.constant(in.real()));
      case 'l' -> operands.add(graph.constant(in.integer()));
      case 's' -> operands.add(graph.constant(in.shortInteger()));
      case 'f' -> throw in.error("external functions are not supported");
      case 'h' -> throw in.error("strings in expressions are not supported");
      default ->
          throw in.error("expected an expression, but found '" + NlInput.printable("" + key) + "'");
    }
    in.endRecord();
  }

  private void readOperator() throws IOException {
    int code = in.integer();
    int count =
        switch (code) {
          case PLUS, MINUS -> 2;
          case NEGATE -> 1;
          case SUM_LIST, MIN_LIST, MAX_LIST, AND_LIST, OR_LIST -> listLength(code == SUM_LIST);
          case PIECEWISE_LINEAR -> 2 * listLength(false);
          default -> operation(code).operands();
        };
    operators.add(code);
    operators.add(count);
    operators.add(operands.size() + count);
  }

  private int listLength(boolean mayBeEmpty) throws IOException {
    in.endRecord();
    int length = in.count("operands");
    if (length == 0 && !mayBeEmpty) {
      throw in.error("the operator needs at least one operand");
    }
    return length;
  }

  private int combine(int code, int[] arguments) throws IOException {
    return switch (code) {
      case PLUS, SUM_LIST -> {
        double[] ones = new double[arguments.length];
        Arrays.fill(ones, 1);
        yield graph.linear(arguments, ones);
      }
      case MINUS -> graph.linear(arguments, 1, -1);
      case NEGATE -> graph.linear(arguments, -1);
      case MIN_LIST -> fold(Operation.MIN, arguments);
      case MAX_LIST -> fold(Operation.MAX, arguments);
      case AND_LIST -> fold(Operation.AND, arguments);
      case OR_LIST -> fold(Operation.OR, arguments);
      case PIECEWISE_LINEAR -> piecewiseLinear(arguments);
      default -> graph.apply(operation(code), arguments);
    };
  }

  private int fold(Operation operation, int[] arguments) {
    int node = arguments[0];
    for (int i = 1; i < arguments.length; i++) {
      node = graph.apply(operation, node, arguments[i]);
    }
    return node;
  }

  /**
   * Takes slopes and breakpoints s₀, b₁, s₁, …, bₖ, sₖ and then x. The function is zero at 0, so it
   * is s₀x + Σ (sᵢ − sᵢ₋₁)(max(x, bᵢ) − max(0, bᵢ)).
   */
  private int piecewiseLinear(int[] arguments) throws IOException {
    int x = arguments[arguments.length - 1];
    int zero = graph.constant(0);
    int[] terms = new int[arguments.length / 2];
    terms[0] = graph.apply(Operation.TIMES, arguments[0], x);
    for (int i = 1; i < terms.length; i++) {
      int breakpoint = arguments[2 * i - 1];
      int jump = graph.linear(new int[] {arguments[2 * i], arguments[2 * i - 2]}, 1, -1);
      int[] hinges = {
        graph.apply(Operation.MAX, x, breakpoint), graph.apply(Operation.MAX, zero, breakpoint)
      };
      terms[i] = graph.apply(Operation.TIMES, jump, graph.linear(hinges, 1, -1));
    }
    return combine(SUM_LIST, terms);
  }

  private Operation operation(int code) throws IOException {
    return switch (code) {
      case 2 -> Operation.TIMES;
      case 3 -> Operation.DIVIDE;
      case 4 -> Operation.REMAINDER;
      case 5, 76, 78 -> Operation.POWER;
      case 6 -> Operation.EXCESS;
      case 13 -> Operation.FLOOR;
      case 14 -> Operation.CEIL;
      case 15 -> Operation.ABS;
      case 20 -> Operation.OR;
      case 21 -> Operation.AND;
      case 22 -> Operation.LESS;
      case 23 -> Operation.LESS_OR_EQUAL;
      case 24 -> Operation.EQUAL;
      case 28 -> Operation.GREATER_OR_EQUAL;
      case 29 -> Operation.GREATER;
      case 30 -> Operation.NOT_EQUAL;
      case 34 -> Operation.NOT;
      case 35, 72 -> Operation.IF;
      case 37 -> Operation.TANH;
      case 38 -> Operation.TAN;
      case 39 -> Operation.SQRT;
      case 40 -> Operation.SINH;
      case 41 -> Operation.SIN;
      case 42 -> Operation.LOG10;
      case 43 -> Operation.LOG;
      case 44 -> Operation.EXP;
      case 45 -> Operation.COSH;
      case 46 -> Operation.COS;
      case 47 -> Operation.ATANH;
      case 48 -> Operation.ATAN2;
      case 49 -> Operation.ATAN;
      case 50 -> Operation.ASINH;
      case 51 -> Operation.ASIN;
      case 52 -> Operation.ACOSH;
      case 53 -> Operation.ACOS;
      case 55 -> Operation.WHOLE_QUOTIENT;
      case 56 -> Operation.PRECISION;
      case 57 -> Operation.ROUND;
      case 58 -> Operation.TRUNCATE;
      case 73 -> Operation.EQUIVALENT;
      case 77 -> Operation.SQUARE;
      case 79 -> Operation.LOGISTIC;
      case 80 -> Operation.SIGNED_POWER;
      case 59 -> throw unsupported("count");
      case 60, 61 -> throw unsupported("numberof");
      case 62, 67 -> throw unsupported("atleast");
      case 63, 68 -> throw unsupported("atmost");
      case 65 -> throw unsupported("if on strings");
      case 66, 69 -> throw unsupported("exactly");
      case 74, 75 -> throw unsupported("alldiff");
      default -> throw in.error("unknown operator o" + code);
    };
  }

  private IOException unsupported(String operator) {
    return in.error("the logical operator '" + operator + "' is not supported");
  }
}

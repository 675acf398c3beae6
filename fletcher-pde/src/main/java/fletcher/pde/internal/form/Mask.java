package fletcher.pde.internal.form;

import java.util.List;

/**
 * Takes an indicator and a value, and gives the value where the indicator is not 0. Unlike a
 * product it is 0 elsewhere even if the value is not a number.
 */
enum Mask implements Function {
  INSTANCE;

  static Node of(Graph graph, Node indicator, Node value) {
    return value.isNumber() && Double.isFinite(value.number())
        ? graph.times(indicator, value)
        : graph.call(INSTANCE, indicator, value);
  }

  @Override
  public void evaluate(double[][] arguments, double[] out, int count) {
    double[] indicator = arguments[0];
    double[] value = arguments[1];
    for (int i = 0; i < count; i++) {
      out[i] = indicator[i] == 0 ? 0 : value[i];
    }
  }

  @Override
  public Node derivative(Graph graph, List<Node> arguments, int index) {
    return index == 0 ? graph.number(0) : arguments.get(0);
  }

  @Override
  public Node chain(Graph graph, List<Node> arguments, int index, Node rate) {
    return index == 0 ? graph.number(0) : of(graph, arguments.get(0), rate);
  }

  @Override
  public boolean isCostly() {
    return false;
  }
}

package fletcher.pde.internal.operator;

import fletcher.pde.internal.element.Quadrature;
import fletcher.pde.internal.form.Calculus;
import fletcher.pde.internal.form.Graph;
import fletcher.pde.internal.form.Input;
import fletcher.pde.internal.form.Node;
import fletcher.pde.internal.form.Quantity;
import fletcher.pde.internal.form.Symbol;
import fletcher.pde.internal.form.Symbol.Sample;
import fletcher.pde.internal.mesh.Box;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * Turns an integrand into the entries of a number, a vector or a matrix on one <em>unit</em> of
 * assembly: a simplex, a facet, or on a box a whole cube.
 *
 * <p>Each entry is Bᵀ D(B u): the basis B takes nodal values to the quadrature points, and D is the
 * integrand's pointwise derivative. All three stages are written into one graph over {@link
 * Local}s, which shares whatever the points, the entries and the simplices have in common.
 */
final class Integrator {
  /** The places of an entry's nodes among the unit's corners, or 0 where it has no such index. */
  record Entry(int row, int column) {}

  /** The integrand's derivative with respect to one sample of each variable. */
  private record Derivative(List<Sample> samples, Node coefficient) {}

  /** A coefficient that meets one {@link Tabulation} direction of the rows, and of the columns. */
  private record Pairing(Node coefficient, int row, int column) {}

  private final Graph graph;
  private final List<CellPoints> cells = new ArrayList<>();

  private Integrator(Graph graph, List<Cell> simplices, Quadrature rule) {
    this.graph = graph;
    for (Cell cell : simplices) {
      cells.add(new CellPoints(graph, cell, cells.size(), rule));
    }
  }

  static Integrator ofCube(Graph graph, Box box, Quadrature rule) {
    List<Cell> cells = new ArrayList<>();
    for (int shape = 0; shape < box.shapeCount(); shape++) {
      cells.add(new BoxCell(graph, box, shape));
    }
    return new Integrator(graph, cells, rule);
  }

  static Integrator ofSimplex(Graph graph, int dimension, boolean isFacet, Quadrature rule) {
    return new Integrator(graph, List.of(new FreeCell(graph, dimension, isFacet)), rule);
  }

  /**
   * Returns whether a node is a cell's size: all the geometry that terms without gradients need.
   */
  boolean isSize(Node node) {
    return cells.get(0).cell instanceof FreeCell free && free.span.equals(node);
  }

  /**
   * Returns the integral's derivatives with respect to the nodal values of up to two variables.
   *
   * @param upper whether to leave out the entries whose row comes after their column
   */
  Map<Entry, Node> entries(Node integrand, List<Quantity> variables, boolean upper) {
    List<Derivative> derivatives = List.of(new Derivative(List.of(), integrand));
    for (Quantity variable : variables) {
      derivatives = differentiate(derivatives, variable);
    }
    Map<Entry, Node> entries = new LinkedHashMap<>();
    for (CellPoints points : cells) {
      Tabulation rows = points.tabulation(variables, 0);
      Tabulation columns = points.tabulation(variables, 1);
      List<Term> terms = new ArrayList<>();
      pairings(points.cell, derivatives)
          .forEach((pairing, factor) -> terms.add(new Term(points, pairing, factor.sum())));
      for (int i = 0; i < rows.size(); i++) {
        for (int j = 0; j < columns.size(); j++) {
          var entry = new Entry(rows.place(i), columns.place(j));
          if (upper && entry.row > entry.column) {
            continue;
          }
          Graph.Terms mean = graph.terms();
          for (Term term : terms) {
            term.addTo(mean, rows.at(term.pairing.row, i), columns.at(term.pairing.column, j));
          }
          entries.merge(entry, graph.times(points.cell.measure(), mean.sum()), graph::plus);
        }
      }
    }
    return entries;
  }

  private List<Derivative> differentiate(List<Derivative> known, Quantity variable) {
    List<Derivative> derivatives = new ArrayList<>();
    for (Derivative before : known) {
      for (Input input : Calculus.inputs(List.of(before.coefficient))) {
        if (input instanceof Symbol.Sample sample && sample.quantity().equals(variable)) {
          List<Sample> samples = new ArrayList<>(before.samples);
          samples.add(sample);
          derivatives.add(
              new Derivative(
                  samples, Calculus.derivative(graph, sample).apply(before.coefficient)));
        }
      }
    }
    return derivatives;
  }

  /**
   * Changes from derivatives along the axes to those along the cell's edges, in which the basis is
   * the same on every cell. Returns the geometric factor of each pairing.
   */
  private Map<Pairing, Graph.Terms> pairings(Cell cell, List<Derivative> derivatives) {
    Map<Pairing, Graph.Terms> factors = new LinkedHashMap<>();
    for (Derivative derivative : derivatives) {
      Node coefficient = derivative.coefficient;
      double scale = 1;
      // Multiples of one coefficient, as in an elasticity tensor, then share their pairings.
      if (coefficient.operation() instanceof Node.Sum sum
          && sum.constant() == 0
          && sum.weights().size() == 1) {
        scale = sum.weights().get(0);
        coefficient = coefficient.operands().get(0);
      }
      for (var row : directions(cell, derivative, 0).entrySet()) {
        for (var column : directions(cell, derivative, 1).entrySet()) {
          factors
              .computeIfAbsent(
                  new Pairing(coefficient, row.getKey(), column.getKey()), key -> graph.terms())
              .add(scale, graph.times(row.getValue(), column.getValue()));
        }
      }
    }
    return factors;
  }

  private Map<Integer, Node> directions(Cell cell, Derivative derivative, int index) {
    return index < derivative.samples.size() && !derivative.samples.get(index).isValue()
        ? cell.edgeFactors(derivative.samples.get(index))
        : Map.of(Sample.VALUE, graph.number(1));
  }

  /** One pairing times its factor, as a mean over the cell or at each point, made on first use. */
  private final class Term {
    private final CellPoints points;
    private final Pairing pairing;
    private final Node factor;
    private final List<Node> atPoints = new ArrayList<>();

    Term(CellPoints points, Pairing pairing, Node factor) {
      this.points = points;
      this.pairing = pairing;
      this.factor = factor;
    }

    /** Adds the mean of this term times two functions that are given at the points. */
    void addTo(Graph.Terms mean, double[] row, double[] column) {
      boolean isFlat = Tabulation.isFlat(row) && Tabulation.isFlat(column);
      if (isFlat || points.isUniform(pairing.coefficient)) {
        double weight = isFlat ? row[0] * column[0] : Tabulation.mean(points.rule, row, column);
        if (weight != 0) {
          mean.add(weight, graph.times(factor, points.mean(pairing.coefficient)));
        }
        return;
      }
      for (int q = 0; q < row.length; q++) {
        if (q == atPoints.size()) {
          atPoints.add(graph.times(factor, points.at(q, pairing.coefficient)));
        }
        mean.add(points.rule.weights()[q] * (row[q] * column[q]), atPoints.get(q));
      }
    }
  }
}

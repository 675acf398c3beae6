package fletcher.pde.internal.operator;

import fletcher.krylov.space.Space;
import fletcher.pde.internal.element.Basis;
import fletcher.pde.internal.element.ConstantBasis;
import fletcher.pde.internal.form.Calculus;
import fletcher.pde.internal.form.Form;
import fletcher.pde.internal.form.Formula;
import fletcher.pde.internal.form.Graph;
import fletcher.pde.internal.form.Input;
import fletcher.pde.internal.form.Machine;
import fletcher.pde.internal.form.Node;
import fletcher.pde.internal.form.Program;
import fletcher.pde.internal.form.Quantity;
import fletcher.pde.internal.form.Scope;
import fletcher.pde.internal.form.Support;
import fletcher.pde.internal.form.Symbol;
import fletcher.pde.internal.mesh.Facets;
import fletcher.pde.internal.mesh.LocalMesh;
import fletcher.pde.internal.space.FunctionSpace;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;

/**
 * What the names in a form stand for on one rank's mesh: spaces, nodal values, cells and facets.
 */
public final class Sampler {
  private final LocalMesh mesh;
  private final Space space;
  private final @Nullable BiFunction<NodalData, FunctionSpace, double[]> transfer;
  private final Map<Basis, FunctionSpace> spaces = new HashMap<>();
  private final Map<Quantity, double[]> values = new HashMap<>();
  private final Map<Support, BitSet> cells = new HashMap<>();
  private final Map<Support, Facets> facets = new HashMap<>();
  private final Map<Occasion, double[]> tables = new HashMap<>();
  private final Set<Signal> prepared = new LinkedHashSet<>();
  private Moment moment = Moment.NONE;

  private record Occasion(Signal signal, double time, int experiment) {}

  /** Makes the sampler of the mesh that a model's nodal data are meant for. */
  public Sampler(LocalMesh mesh, Space space) {
    this(mesh, space, null);
  }

  /** Makes a sampler that gets the values of nodal data from elsewhere, such as a finer mesh. */
  public Sampler(
      LocalMesh mesh,
      Space space,
      @Nullable BiFunction<NodalData, FunctionSpace, double[]> transfer) {
    this.mesh = mesh;
    this.space = space;
    this.transfer = transfer;
  }

  public LocalMesh mesh() {
    return mesh;
  }

  public Space space() {
    return space;
  }

  public FunctionSpace spaceOf(Basis basis) {
    return spaces.computeIfAbsent(basis, key -> FunctionSpace.of(mesh, key));
  }

  public FunctionSpace spaceOf(Quantity quantity) {
    return spaceOf(quantity.basis());
  }

  /**
   * Returns the one array with a quantity's values at the local nodes, or with its single value.
   * That of a varying quantity starts as zeros and is the caller's to fill. Collective.
   */
  public double[] values(Quantity quantity) {
    double[] known = values.get(quantity);
    if (known == null) {
      if (!(quantity instanceof NodalData data)) {
        known = new double[quantity.isScalar() ? 1 : spaceOf(quantity).nodeCount()];
      } else if (transfer != null) {
        known = transfer.apply(data, spaceOf(data));
      } else {
        known = data.valuesOn(this);
        requireFinite(known, data.basis(), data.toString());
      }
      values.put(quantity, known);
    }
    return known;
  }

  public Moment moment() {
    return moment;
  }

  /** Sets the moment of later samples. Assemblies see it only in the signals then loaded. */
  public Sampler moveTo(Moment other) {
    moment = other;
    return this;
  }

  /** Returns a signal's values at this moment, which callers do not change. Collective. */
  public double[] table(Signal signal) {
    if (signal.isScalar()) {
      return signal.valuesOn(this);
    }
    var occasion =
        new Occasion(
            signal,
            signal.followsTime() ? moment.time() : 0,
            signal.followsExperiment() ? moment.experiment() : 0);
    double[] known = tables.get(occasion);
    if (known == null) {
      known = signal.valuesOn(this);
      requireFinite(known, signal.basis(), signal.toString());
      tables.put(occasion, known);
    }
    return known;
  }

  /** Gives assemblies a signal's values at this moment. Collective. */
  public void load(Signal signal) {
    double[] array = values(signal);
    System.arraycopy(table(signal), 0, array, 0, array.length);
  }

  /** Returns the signals in the forms that were prepared. */
  public List<Signal> signals() {
    return List.copyOf(prepared);
  }

  /** Returns a formula's node in a new graph, with this moment's numbers for scalar signals. */
  public Node build(Formula formula) {
    var graph = new Graph();
    Node node = new Scope(graph, mesh.dimension(), Support.DOMAIN).of(formula);
    Calculus.Rule numbers =
        input ->
            input instanceof Symbol.Sample sample
                    && sample.quantity() instanceof Signal signal
                    && signal.isScalar()
                ? graph.number(table(signal)[0])
                : graph.input(input);
    return node.varies() ? Calculus.substitution(graph, numbers).apply(node) : node;
  }

  /** Finds a form's data and parts now, so that errors in them show at once. Collective. */
  public void prepare(Form form) {
    for (Input input : Calculus.inputs(form.integrands().values())) {
      if (input instanceof Symbol.Sample sample && !sample.varies()) {
        values(sample.quantity());
      } else if (input instanceof Symbol.Sample sample
          && sample.quantity() instanceof Signal signal) {
        prepared.add(signal);
        load(signal);
      } else if (input instanceof Symbol.Inside inside) {
        requireAny(!cells(inside.region()).isEmpty(), inside.region(), "cell");
      }
    }
    for (Support support : form.integrands().keySet()) {
      if (support.isBoundary()) {
        requireAny(facets(support).count() > 0, support, "facet");
      }
    }
  }

  private void requireAny(boolean here, Support support, String element) {
    if (!space.any(here)) {
      throw new IllegalArgumentException(support + " has no " + element + " on this mesh");
    }
  }

  /** Returns the cells of one or more regions. Callers do not change the set. */
  public BitSet cells(Support regions) {
    return cells.computeIfAbsent(
        regions,
        key -> {
          key.requireAmong(mesh.geometry().regionNames());
          var union = new BitSet();
          key.names().forEach(name -> union.or(mesh.region(name)));
          return union;
        });
  }

  /** Returns the facets of the whole boundary or of named ones. */
  public Facets facets(Support boundary) {
    return facets.computeIfAbsent(
        boundary,
        key ->
            key.names().stream()
                .map(mesh::boundary)
                .reduce(Facets::union)
                .orElseGet(mesh::boundary));
  }

  /** Returns the local nodes of a support in a new set. Collective. */
  public BitSet nodes(Support support, Basis basis) {
    FunctionSpace functions = spaceOf(basis);
    if (!support.isDomain()) {
      return support.isBoundary()
          ? functions.nodesOf(facets(support))
          : functions.nodesOf(cells(support));
    }
    var all = new BitSet(functions.nodeCount());
    all.set(0, functions.nodeCount());
    return all;
  }

  /** Returns a formula's values at all local nodes; {@code what} names it in an error. */
  public double[] atNodes(Formula formula, String what, Basis basis) {
    var out = new double[spaceOf(basis).nodeCount()];
    atNodes(formula, what, basis, nodes(Support.DOMAIN, basis), out);
    return out;
  }

  /** Writes a formula's values at some local nodes, and leaves the others. Collective. */
  public void atNodes(Formula formula, String what, Basis basis, BitSet nodes, double[] out) {
    Node node = build(formula);
    if (node.isNumber()) {
      for (int from = nodes.nextSetBit(0); from >= 0; ) {
        int to = nodes.nextClearBit(from);
        Arrays.fill(out, from, to, node.number());
        from = nodes.nextSetBit(to);
      }
      return;
    }
    var program = new Program(List.of(node), any -> false);
    List<NodeValue> inputs = new ArrayList<>();
    for (Node input : program.inputs()) {
      inputs.add(nodeValue((Node.Leaf) input.operation(), what, spaceOf(basis)));
    }
    space.forRange(
        out.length,
        program.work(),
        (part, from, to) -> new NodeRun(inputs, out).run(program, nodes, from, to));
  }

  /** Refuses, on all ranks, nodal values of which one is not finite. */
  public void requireFinite(double[] nodal, Basis basis, String what) {
    if (space.maxAbs(nodal) == Double.POSITIVE_INFINITY) {
      int node = 0;
      while (node < nodal.length && Double.isFinite(nodal[node])) {
        node++;
      }
      throw new IllegalArgumentException(
          what + " is not finite " + place(node, basis) + moment.phrase());
    }
  }

  /** Says where a local node is, for an error; one past the last means a node of another rank. */
  public String place(int node, Basis basis) {
    FunctionSpace functions = spaceOf(basis);
    if (node >= functions.nodeCount()) {
      return "at a node of another rank";
    }
    var point = new double[mesh.dimension()];
    Arrays.setAll(point, axis -> functions.coordinate(node, axis));
    return "at the node " + Arrays.toString(point);
  }

  private NodeValue nodeValue(Node.Leaf leaf, String what, FunctionSpace functions) {
    if (leaf.input() instanceof Symbol.Coordinate coordinate) {
      return node -> functions.coordinate(node, coordinate.axis());
    }
    if (leaf.input() instanceof Symbol.Sample sample
        && sample.varies()
        && !(sample.quantity() instanceof Signal)) {
      throw new IllegalArgumentException(what + " must not depend on " + sample.quantity());
    }
    if (leaf.input() instanceof Symbol.Sample sample && sample.isValue()) {
      if (sample.quantity().isScalar()) {
        double[] number = values(sample.quantity());
        return node -> number[0];
      }
      Quantity data = sample.quantity();
      double[] own = data instanceof Signal signal ? table(signal) : values(data);
      double[] nodal = functions.resample(spaceOf(data), own);
      return node -> nodal[node];
    }
    if (leaf.input() instanceof Symbol.Inside inside && functions.basis() == ConstantBasis.P0) {
      BitSet members = cells(inside.region());
      return cell -> members.get(cell) ? 1 : 0;
    }
    throw new IllegalArgumentException(
        what + " must not hold a gradient, a normal or a region, which have no value at a node");
  }

  @FunctionalInterface
  private interface NodeValue {
    double at(int node);
  }

  /** Runs a program with nodes as its points. */
  private static final class NodeRun implements Machine.Port {
    private final List<NodeValue> inputs;
    private final double[] out;
    private final int[] nodes = new int[Program.WIDTH];
    private int count;

    NodeRun(List<NodeValue> inputs, double[] out) {
      this.inputs = inputs;
      this.out = out;
    }

    void run(Program program, BitSet wanted, int from, int to) {
      Machine machine = program.newMachine(nodes.length);
      for (int node = from; node < to; node++) {
        if (wanted.get(node)) {
          nodes[count++] = node;
        }
        if (count == nodes.length || node == to - 1) {
          machine.run(count, this);
          count = 0;
        }
      }
    }

    @Override
    public void load(int input, double[] values) {
      NodeValue source = inputs.get(input);
      for (int i = 0; i < count; i++) {
        values[i] = source.at(nodes[i]);
      }
    }

    @Override
    public void store(int output, double[] values) {
      for (int i = 0; i < count; i++) {
        out[nodes[i]] = values[i];
      }
    }
  }
}

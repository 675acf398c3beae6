package fletcher.pde.internal.problem.discrete;

import fletcher.core.problem.Bounds;
import fletcher.krylov.space.Communicator;
import fletcher.krylov.space.Space;
import fletcher.pde.internal.element.Basis;
import fletcher.pde.internal.element.LinearBasis;
import fletcher.pde.internal.form.Formula;
import fletcher.pde.internal.form.Node;
import fletcher.pde.internal.form.Support;
import fletcher.pde.internal.matrix.Layout;
import fletcher.pde.internal.mesh.LocalMesh;
import fletcher.pde.internal.operator.NodalData;
import fletcher.pde.internal.operator.Sampler;
import fletcher.pde.internal.problem.statement.FieldValues;
import fletcher.pde.internal.problem.statement.Statement;
import fletcher.pde.internal.problem.statement.Unknown;
import fletcher.pde.internal.space.DiscreteField;
import fletcher.pde.internal.space.FunctionSpace;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.IntToDoubleFunction;
import java.util.stream.Stream;

/** The unknowns on one mesh, and the way between their values and x. All of it is collective. */
public final class Fields implements FieldValues {
  private final Sampler sampler;
  private final LocalMesh mesh;
  private final List<Slot> slots = new ArrayList<>();
  private final List<Slot> equations;
  private final List<BitSet> freeNodes = new ArrayList<>();

  /** Lays out the unknowns, and leaves their Dirichlet values in the sampler's arrays for good. */
  Fields(Statement statement, Sampler sampler) {
    this.sampler = sampler;
    mesh = sampler.mesh();
    List<Unknown> statesFirst = new ArrayList<>(statement.unknowns());
    statesFirst.sort(
        Comparator.comparing(unknown -> !unknown.isState() ? 2 : unknown.isScalar() ? 1 : 0));
    for (Unknown unknown : statesFirst) {
      BitSet free = unknown.isScalar() ? new BitSet() : fix(unknown);
      freeNodes.add(free);
      Layout layout = unknown.isScalar() ? null : layoutOf(unknown, free);
      slots.add(new Slot(unknown, slots.size(), end(slots), layout, sampler.space()));
    }
    equations = new ArrayList<>(states());
    for (Statement.Limit limit : statement.integrals()) {
      equations.add(new Slot(limit.row(), equations.size(), end(equations), null, sampler.space()));
    }
  }

  /** The components of a vector share a layout where they can, and with it a matrix pattern. */
  private Layout layoutOf(Unknown unknown, BitSet free) {
    boolean follows = unknown.component().filter(component -> component.axis() > 0).isPresent();
    if (follows && !sampler.space().any(!free.equals(freeNodes.get(slots.size() - 1)))) {
      return slots.get(slots.size() - 1).layout();
    }
    return Layout.of(sampler.spaceOf(unknown).nodeMap(), free);
  }

  /** Returns the slots of the field that a slot belongs to: itself, or a vector's components. */
  public List<Slot> wholeField(Slot slot) {
    return slot.unknown
        .component()
        .map(component -> slot.index - component.axis())
        .map(first -> slots.subList(first, first + mesh.dimension()))
        .orElse(List.of(slot));
  }

  /** Returns the states' slots and then the controls'. */
  public List<Slot> slots() {
    return slots;
  }

  public List<Slot> states() {
    return slots.stream().filter(slot -> slot.unknown.isState()).toList();
  }

  /** Returns whether a state has several components. Such a state is costly to solve for. */
  public boolean hasVectorState() {
    return states().stream().anyMatch(slot -> wholeField(slot).size() > 1);
  }

  /** Returns the ranges of c: the states' slots, and then one for each integral constraint. */
  public List<Slot> equations() {
    return equations;
  }

  /** Returns the slots that add up to an unknown's field: its own, and its liftings'. */
  public List<Slot> summands(Unknown unknown) {
    return Stream.concat(Stream.of(unknown), unknown.liftings().stream()).map(this::slot).toList();
  }

  public List<Slot> controls() {
    return slots.subList(states().size(), slots.size());
  }

  public Slot slot(Unknown unknown) {
    return slots.stream().filter(slot -> slot.unknown.equals(unknown)).findFirst().orElseThrow();
  }

  /** Returns the length of a vector over some leading slots. */
  public static int end(List<Slot> slots) {
    return slots.isEmpty() ? 0 : slots.get(slots.size() - 1).end();
  }

  public double[] start() {
    var x = new double[end(slots)];
    for (Slot slot : slots) {
      Formula start = slot.unknown.start().orElseGet(() -> middleOfFixedValues(slot));
      if (slot.unknown.role() != Unknown.Role.LIFTING) {
        summands(slot.unknown).forEach(part -> set(part, start, "the start of " + slot.unknown, x));
      }
    }
    return x;
  }

  /**
   * A temperature in kelvins is far from 0, where its equation may not even be defined. A velocity
   * or a displacement has no such offset, and starts at rest.
   */
  private Formula middleOfFixedValues(Slot slot) {
    if (slot.unknown.fixed().isEmpty() || slot.unknown.component().isPresent()) {
      return scope -> scope.graph().number(0);
    }
    BitSet fixed = sampler.nodes(slot.unknown.support(), slot.unknown.basis());
    summands(slot.unknown).forEach(part -> fixed.andNot(freeNodes.get(part.index)));
    double[] values = sampler.values(slot.unknown);
    var range = fixed.stream().mapToDouble(node -> values[node]).summaryStatistics();
    Space space = sampler.space();
    double middle = space.max(range.getMax()) / 2 - space.max(-range.getMin()) / 2;
    return scope -> scope.graph().number(Double.isNaN(middle) ? 0 : middle);
  }

  public Optional<Bounds> bounds() {
    if (slots.stream().allMatch(slot -> slot.unknown.range().isEmpty())) {
      return Optional.empty();
    }
    var lower = new double[end(slots)];
    var upper = new double[lower.length];
    Arrays.fill(lower, Double.NEGATIVE_INFINITY);
    Arrays.fill(upper, Double.POSITIVE_INFINITY);
    for (Slot slot : slots) {
      slot.unknown.range().ifPresent(range -> bound(slot, range, lower, upper));
    }
    return Optional.of(Bounds.of(lower, upper));
  }

  /** Returns the places of the variables, then of the constraints, in a run on one rank. */
  public long[] globalIndices() {
    int n = end(slots);
    var indices = new long[n + end(equations)];
    number(slots, indices, 0);
    number(equations, indices, n);
    return indices;
  }

  private void number(List<Slot> ranges, long[] indices, int offset) {
    Communicator ranks = mesh.communicator();
    long first = 0;
    for (Slot slot : ranges) {
      var sizes = new double[ranks.size()];
      sizes[ranks.rank()] = slot.size;
      ranks.sum(sizes, sizes.length);
      long mine = first + (long) Arrays.stream(sizes, 0, ranks.rank()).sum();
      for (int i = 0; i < slot.size; i++) {
        indices[offset + slot.offset + i] = mine + i;
      }
      first += (long) Arrays.stream(sizes).sum();
    }
  }

  /** Returns an unknown's values at the local nodes, Dirichlet values included. */
  public double[] expanded(Unknown unknown, double[] x) {
    requireLength(x);
    double[] expanded = sampler.values(unknown).clone();
    summands(unknown).forEach(part -> part.expand(x, expanded));
    if (!unknown.isScalar()) {
      return expanded;
    }
    var constant = new double[mesh.nodeCount()];
    Arrays.fill(constant, expanded[0]);
    return constant;
  }

  @Override
  public double[] values(Unknown unknown, double[] x) {
    FunctionSpace own = sampler.spaceOf(unknown);
    FunctionSpace shown = unknown.basis().isContinuous() ? sampler.spaceOf(LinearBasis.P1) : own;
    return shown.owned(shown.resample(own, expanded(unknown, x)));
  }

  @Override
  public DiscreteField discrete(List<Unknown> components, double[] x) {
    return discrete(components, unknown -> expanded(unknown, x));
  }

  public DiscreteField discrete(List<Unknown> components, Function<Unknown, double[]> expanded) {
    Unknown first = components.get(0);
    return new DiscreteField(
        first.fieldName(),
        sampler.spaceOf(first),
        first.support(),
        components.stream().map(expanded).toList(),
        first.component().isPresent());
  }

  @Override
  public NodalData freeze(Unknown unknown, double[] x) {
    return NodalData.on(sampler.spaceOf(unknown), expanded(unknown, x));
  }

  @Override
  public double[] replace(Unknown unknown, double[] x, Formula values) {
    requireLength(x);
    double[] copy = x.clone();
    set(slot(unknown), values, "the values of " + unknown, copy);
    return copy;
  }

  @Override
  public double valueAt(Unknown unknown, double[] x, double[] point) {
    requireLength(x);
    double[] fixed = sampler.values(unknown);
    return valueAt(unknown, summands(unknown), node -> fixed[node], x, point);
  }

  /** Reads only the nodes of one cell, so that many calls stay cheap. */
  public double valueAt(
      Unknown unknown, List<Slot> parts, IntToDoubleFunction fixed, double[] x, double[] point) {
    if (unknown.isScalar()) {
      return parts.get(0).scalar(x);
    }
    FunctionSpace functions = sampler.spaceOf(unknown);
    var lambda = new double[mesh.dimension() + 1];
    int cell = functions.locate(point, lambda);
    Support home = unknown.support();
    boolean inside =
        cell >= 0 && (home.isDomain() || home.isBoundary() || sampler.cells(home).get(cell));
    double share = 0;
    for (int k = 0; inside && k < functions.nodesPerCell(); k++) {
      int node = functions.node(cell, k);
      if (functions.owns(node)) {
        int index = Trace.index(parts, node);
        double value = index >= 0 ? x[index] : fixed.applyAsDouble(node);
        share += functions.weight(k, lambda) * value;
      }
    }
    return sampler.space().sum(share);
  }

  void requireLength(double[] x) {
    requireLength(x, end(slots));
  }

  public static void requireLength(double[] x, int variables) {
    if (x.length != variables) {
      throw new IllegalArgumentException(
          "x has length " + x.length + ", but the problem has " + variables + " variables");
    }
  }

  /** Sets the Dirichlet values, and returns the nodes that remain free. */
  public BitSet fix(Unknown unknown) {
    Basis basis = unknown.basis();
    BitSet home = sampler.nodes(unknown.support(), basis);
    var free = (BitSet) home.clone();
    String what = "a Dirichlet value of " + unknown;
    for (Unknown.Fixed condition : unknown.fixed()) {
      BitSet fixed = condition.nodes().find(sampler, basis);
      fixed.and(home);
      if (unknown.role() != Unknown.Role.LIFTING && !sampler.space().any(!fixed.isEmpty())) {
        throw new IllegalArgumentException(
            "%s is fixed on %s, which holds none of its nodes%s"
                .formatted(
                    unknown,
                    condition.nodes(),
                    basis.isContinuous() ? "" : "; those of " + basis + " lie inside the cells"));
      }
      sampler.atNodes(condition.values(), what, basis, fixed, sampler.values(unknown));
      free.andNot(fixed);
    }
    sampler.requireFinite(sampler.values(unknown), basis, what);
    if (!sampler.space().any(!free.isEmpty())) {
      throw new IllegalArgumentException(
          unknown + " has no free node in " + unknown.support() + "; use a finer mesh");
    }
    return free;
  }

  private void set(Slot slot, Formula formula, String what, double[] x) {
    double[] values = sample(slot, formula, what);
    sampler.requireFinite(values, slot.unknown.basis(), what);
    slot.extract(values, x, slot.offset);
  }

  /** Returns a formula's values at a slot's entries. */
  public double[] entriesOf(Slot slot, Formula formula, String what) {
    var entries = new double[slot.size];
    set(slot.at(0), formula, what, entries);
    return entries;
  }

  private void bound(Slot slot, Unknown.Range range, double[] lower, double[] upper) {
    double[] low = sample(slot, range.lower(), "the lower bound of " + slot.unknown);
    double[] high = sample(slot, range.upper(), "the upper bound of " + slot.unknown);
    int node = 0;
    while (node < low.length
        && low[node] <= high[node]
        && low[node] < Double.POSITIVE_INFINITY
        && high[node] > Double.NEGATIVE_INFINITY) {
      node++;
    }
    if (sampler.space().any(node < low.length)) {
      throw new IllegalArgumentException(
          "no value of "
              + slot.unknown
              + " lies between its bounds "
              + sampler.place(node, slot.unknown.basis())
              + sampler.moment().phrase());
    }
    slot.extract(low, lower, slot.offset);
    slot.extract(high, upper, slot.offset);
  }

  /** Returns a formula's values at a slot's nodes, and 0 at the others. */
  private double[] sample(Slot slot, Formula formula, String what) {
    double[] values = slot.newExpanded();
    if (slot.isScalar()) {
      Node number = sampler.build(formula);
      if (!number.isNumber()) {
        throw new IllegalArgumentException(what + " must be a number");
      }
      values[0] = number.number();
    } else {
      sampler.atNodes(formula, what, slot.unknown.basis(), freeNodes.get(slot.index), values);
    }
    return values;
  }
}

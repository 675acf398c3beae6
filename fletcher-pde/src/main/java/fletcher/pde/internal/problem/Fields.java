package fletcher.pde.internal.problem;

import fletcher.core.problem.Bounds;
import fletcher.krylov.space.Communicator;
import fletcher.krylov.space.Space;
import fletcher.pde.internal.form.Formula;
import fletcher.pde.internal.form.Graph;
import fletcher.pde.internal.form.Node;
import fletcher.pde.internal.form.Scope;
import fletcher.pde.internal.form.Support;
import fletcher.pde.internal.matrix.Layout;
import fletcher.pde.internal.mesh.LocalMesh;
import fletcher.pde.internal.operator.NodalData;
import fletcher.pde.internal.operator.Sampler;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;

/** The unknowns on one mesh, and the way between their values and x. All of it is collective. */
public final class Fields {
  private final Sampler sampler;
  private final LocalMesh mesh;
  private final List<Slot> slots = new ArrayList<>();
  private final List<BitSet> freeNodes = new ArrayList<>();

  /** Lays out the unknowns, and leaves their Dirichlet values in the sampler's arrays for good. */
  Fields(List<Unknown> unknowns, Sampler sampler) {
    this.sampler = sampler;
    mesh = sampler.mesh();
    List<Unknown> statesFirst = new ArrayList<>(unknowns);
    statesFirst.sort(Comparator.comparing(unknown -> !unknown.isState()));
    for (Unknown unknown : statesFirst) {
      BitSet free = unknown.isScalar() ? new BitSet() : fix(unknown);
      freeNodes.add(free);
      Layout layout = unknown.isScalar() ? null : Layout.of(mesh, free);
      slots.add(new Slot(unknown, slots.size(), end(slots), layout, sampler.space()));
    }
  }

  /** Returns the states' slots and then the controls'. */
  List<Slot> slots() {
    return slots;
  }

  List<Slot> states() {
    return slots.stream().filter(slot -> slot.unknown.isState()).toList();
  }

  Slot slot(Unknown unknown) {
    return slots.stream().filter(slot -> slot.unknown.equals(unknown)).findFirst().orElseThrow();
  }

  /** Returns the length of a vector over some leading slots. */
  static int end(List<Slot> slots) {
    return slots.isEmpty() ? 0 : slots.get(slots.size() - 1).end();
  }

  double[] start() {
    var x = new double[end(slots)];
    for (Slot slot : slots) {
      Formula start = slot.unknown.start().orElseGet(() -> middleOfFixedValues(slot));
      set(slot, start, "the start of " + slot.unknown, x);
    }
    return x;
  }

  /** A temperature in kelvins is far from 0, where its equation may not even be defined. */
  private Formula middleOfFixedValues(Slot slot) {
    if (slot.unknown.fixed().isEmpty()) {
      return scope -> scope.graph().number(0);
    }
    BitSet fixed = sampler.nodes(slot.unknown.support());
    fixed.andNot(freeNodes.get(slot.index));
    double[] values = sampler.values(slot.unknown);
    var range = fixed.stream().mapToDouble(node -> values[node]).summaryStatistics();
    Space space = sampler.space();
    double middle = space.max(range.getMax()) / 2 - space.max(-range.getMin()) / 2;
    return scope -> scope.graph().number(middle);
  }

  Optional<Bounds> bounds() {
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
  long[] globalIndices() {
    Communicator ranks = mesh.communicator();
    int n = end(slots);
    var indices = new long[n + end(states())];
    long first = 0;
    for (Slot slot : slots) {
      var sizes = new double[ranks.size()];
      sizes[ranks.rank()] = slot.size;
      ranks.sum(sizes, sizes.length);
      long mine = first + (long) Arrays.stream(sizes, 0, ranks.rank()).sum();
      for (int i = 0; i < slot.size; i++) {
        indices[slot.offset + i] = mine + i;
      }
      first += (long) Arrays.stream(sizes).sum();
    }
    System.arraycopy(indices, 0, indices, n, indices.length - n);
    return indices;
  }

  /** Returns an unknown's values at the local nodes, Dirichlet values included. */
  double[] expanded(Unknown unknown, double[] x) {
    requireLength(x);
    double[] expanded = sampler.values(unknown).clone();
    slot(unknown).expand(x, expanded);
    if (!unknown.isScalar()) {
      return expanded;
    }
    var constant = new double[mesh.nodeCount()];
    Arrays.fill(constant, expanded[0]);
    return constant;
  }

  public double[] values(Unknown unknown, double[] x) {
    int first = mesh.firstOwned();
    return Arrays.copyOfRange(expanded(unknown, x), first, first + mesh.ownedCount());
  }

  public NodalData freeze(Unknown unknown, double[] x) {
    return NodalData.on(mesh, expanded(unknown, x));
  }

  public double[] replace(Unknown unknown, double[] x, Formula values) {
    requireLength(x);
    double[] copy = x.clone();
    set(slot(unknown), values, "the values of " + unknown, copy);
    return copy;
  }

  /** Reads only the corners of one cell, so that many calls stay cheap. */
  public double valueAt(Unknown unknown, double[] x, double[] point) {
    requireLength(x);
    Slot slot = slot(unknown);
    if (slot.isScalar()) {
      return slot.scalar(x);
    }
    if (point.length != mesh.dimension()) {
      throw new IllegalArgumentException(
          "point has %s coordinates, but the mesh has dimension %s"
              .formatted(point.length, mesh.dimension()));
    }
    var weights = new double[point.length + 1];
    long globalCell = mesh.geometry().locate(point, weights);
    if (globalCell < 0) {
      throw new IllegalArgumentException(
          "the point " + Arrays.toString(point) + " is outside the mesh");
    }
    int cell = mesh.localCell(globalCell);
    Support home = unknown.support();
    boolean inside =
        cell >= 0 && (home.isDomain() || home.isBoundary() || sampler.cells(home).get(cell));
    double share = 0;
    for (int k = 0; inside && k < weights.length; k++) {
      int node = mesh.corner(cell, k);
      if (node >= mesh.firstOwned() && node < mesh.firstOwned() + mesh.ownedCount()) {
        int entry = slot.layout().entry(node);
        share += weights[k] * (entry >= 0 ? x[slot.offset + entry] : sampler.values(unknown)[node]);
      }
    }
    return sampler.space().sum(share);
  }

  void requireLength(double[] x) {
    if (x.length != end(slots)) {
      throw new IllegalArgumentException(
          "x has length " + x.length + ", but the problem has " + end(slots) + " variables");
    }
  }

  /** Sets the Dirichlet values, and returns the nodes that remain free. */
  private BitSet fix(Unknown unknown) {
    BitSet home = sampler.nodes(unknown.support());
    var free = (BitSet) home.clone();
    String what = "a Dirichlet value of " + unknown;
    for (Unknown.Fixed condition : unknown.fixed()) {
      BitSet fixed = sampler.nodes(condition.support());
      fixed.and(home);
      if (!sampler.space().any(!fixed.isEmpty())) {
        throw new IllegalArgumentException(
            unknown + " is fixed on " + condition.support() + ", which holds none of its nodes");
      }
      sampler.atNodes(condition.values(), what, fixed, sampler.values(unknown));
      free.andNot(fixed);
    }
    sampler.requireFinite(sampler.values(unknown), what);
    if (!sampler.space().any(!free.isEmpty())) {
      throw new IllegalArgumentException(
          unknown + " has no free node in " + unknown.support() + "; use a finer mesh");
    }
    return free;
  }

  private void set(Slot slot, Formula formula, String what, double[] x) {
    double[] values = sample(slot, formula, what);
    sampler.requireFinite(values, what);
    slot.extract(values, x, slot.offset);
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
          "no value of " + slot.unknown + " lies between its bounds " + sampler.place(node));
    }
    slot.extract(low, lower, slot.offset);
    slot.extract(high, upper, slot.offset);
  }

  /** Returns a formula's values at a slot's nodes, and 0 at the others. */
  private double[] sample(Slot slot, Formula formula, String what) {
    double[] values = slot.newExpanded();
    if (slot.isScalar()) {
      Node number = new Scope(new Graph(), mesh.dimension(), Support.DOMAIN).of(formula);
      if (!number.isNumber()) {
        throw new IllegalArgumentException(what + " must be a number");
      }
      values[0] = number.number();
    } else {
      sampler.atNodes(formula, what, freeNodes.get(slot.index), values);
    }
    return values;
  }
}

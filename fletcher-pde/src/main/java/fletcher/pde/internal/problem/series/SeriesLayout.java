package fletcher.pde.internal.problem.series;

import fletcher.krylov.space.Communicator;
import fletcher.pde.internal.operator.Moment;
import fletcher.pde.internal.operator.Sampler;
import fletcher.pde.internal.operator.Signal;
import fletcher.pde.internal.problem.discrete.Discretization;
import fletcher.pde.internal.problem.discrete.Fields;
import fletcher.pde.internal.problem.discrete.Slot;
import fletcher.pde.internal.problem.discrete.Trace;
import fletcher.pde.internal.problem.statement.Schedule;
import fletcher.pde.internal.problem.statement.Unknown;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import java.util.stream.IntStream;

/**
 * The places of a series' unknowns in x, and the way between x and the variables of one step. First
 * come the states of each copy in turn, as do their equations in c. Then comes each control: once,
 * or for each step in turn.
 */
final class SeriesLayout {
  /** One of the traces whose weighted sum is an unknown at some time. */
  record Share(Trace trace, double weight) {}

  /** A step's previous values of one state, and each experiment's at the start. */
  private record Link(Slot state, Slot previous, Trace[] origins) {}

  final Schedule schedule;

  /** A step's slots of the declared unknowns. */
  final List<Slot> slots;

  /** The lengths of a step's states, of all its variables, of all states, and of x. */
  final int stepStates;

  final int stepVariables;
  final int states;
  final int variables;

  private final SeriesForms forms;
  private final Fields fields;
  private final Sampler sampler;
  private final int[] firstOffsets;
  private final Trace[][] traces;

  /** For each slot the nodes of its entries. */
  private final int[][] entryNodes;

  private final List<Link> links = new ArrayList<>();

  /** Samples the Dirichlet values and initial conditions of all copies. Collective. */
  SeriesLayout(SeriesForms forms, Discretization step) {
    this.forms = forms;
    schedule = forms.schedule;
    fields = step.fields;
    sampler = step.sampler;
    slots = fields.slots().subList(0, fields.slots().size() - forms.previous.size());
    stepStates = Fields.end(fields.states());
    stepVariables = Fields.end(fields.slots());
    SeriesMemory.requireRoom(
        slots.stream().mapToLong(slot -> (long) count(slot) * slot.size).sum(),
        schedule,
        step.space);
    states = stepStates * schedule.copies();
    firstOffsets = new int[slots.size()];
    int end = states;
    for (Slot slot : slots) {
      firstOffsets[slot.index] = slot.unknown.isState() ? slot.offset : end;
      end += slot.unknown.isState() ? 0 : count(slot) * slot.size;
    }
    variables = end;
    entryNodes =
        slots.stream()
            .map(s -> s.isScalar() ? new int[0] : s.layout().nodes())
            .toArray(int[][]::new);
    traces = slots.stream().map(this::tracesOf).toArray(Trace[][]::new);
    for (Map.Entry<Unknown, Unknown> pair : forms.previous.entrySet()) {
      links.add(link(fields.slot(pair.getKey()), fields.slot(pair.getValue())));
    }
  }

  /** Returns how many sets of values an unknown has. They belong to the leading copies. */
  int count(Slot slot) {
    return slot.unknown.isState()
        ? schedule.copies()
        : slot.unknown.variesInTime() ? schedule.steps() : 1;
  }

  /** Returns where an unknown's values in a copy start in x. */
  int offset(Slot slot, int copy) {
    return firstOffsets[slot.index]
        + copy % count(slot) * (slot.unknown.isState() ? stepStates : slot.size);
  }

  boolean evolves(Slot slot) {
    return forms.previous.containsKey(slot.unknown);
  }

  /** Returns the moment that an unknown's values in a copy belong to. */
  Moment moment(Slot slot, int copy) {
    return evolves(slot) ? schedule.endOf(copy) : schedule.moment(copy);
  }

  Trace trace(Slot slot, int copy) {
    return traces[slot.index][copy % count(slot)];
  }

  /** Returns an evolving state at the start of an experiment. */
  Trace origin(Slot state, int experiment) {
    return before(linkOf(state), schedule.copy(experiment, 0));
  }

  /** Returns an unknown at a time: linear within a step if it evolves, and else constant. */
  List<Share> at(Slot slot, double time, int experiment) {
    int step = schedule.stepAt(time);
    int copy = schedule.copy(experiment, step);
    double passed = evolves(slot) ? schedule.fraction(step, time) : 1;
    return passed == 1
        ? List.of(new Share(trace(slot, copy), 1))
        : List.of(
            new Share(before(linkOf(slot), copy), 1 - passed),
            new Share(trace(slot, copy), passed));
  }

  /** Gives a sampler the Dirichlet values of a copy. */
  void fix(int copy, Sampler target) {
    for (int k = 0; k < slots.size(); k++) {
      trace(slots.get(k), copy).writeGiven(target.values(slots.get(k).unknown));
    }
  }

  /** Writes a copy's variables. For a direction, what is given does not change, so it is 0. */
  void gather(int copy, double[] x, boolean isDirection, double[] step) {
    for (int k = 0; k < slots.size(); k++) {
      Slot slot = slots.get(k);
      System.arraycopy(x, offset(slot, copy), step, slot.offset, slot.size);
    }
    gatherPrevious(copy, x, isDirection, step);
  }

  /** Writes only the previous values. After the first step it reads only states. */
  void gatherPrevious(int copy, double[] x, boolean isDirection, double[] step) {
    for (int k = 0; k < links.size(); k++) {
      Link link = links.get(k);
      Trace trace = before(link, copy);
      Slot previous = link.previous;
      int shift = shift(link);
      for (int i = 0; i < trace.nodes().length; i++) {
        int place = shift + trace.nodes()[i];
        if (place >= previous.offset && place < previous.end()) {
          step[place] = isDirection ? 0 : trace.given()[i];
        }
      }
      for (int p = 0; p < trace.parts().size(); p++) {
        Slot part = trace.parts().get(p);
        int[] nodes = entryNodes[part.index];
        for (int i = 0; i < part.size; i++) {
          step[shift + nodes[i]] = x[part.offset + i];
        }
      }
    }
  }

  /** Adds a weight times a derivative in a copy's variables to one in x. */
  void scatter(int copy, double weight, double[] step, double[] out) {
    for (int k = 0; k < slots.size(); k++) {
      Slot slot = slots.get(k);
      add(weight, step, slot.offset, out, offset(slot, copy), slot.size);
    }
    scatterPrevious(copy, weight, step, out);
  }

  /** Adds only the part in the previous values. After the first step it changes only states. */
  void scatterPrevious(int copy, double weight, double[] step, double[] out) {
    for (int k = 0; k < links.size(); k++) {
      Link link = links.get(k);
      List<Slot> parts = before(link, copy).parts();
      int shift = shift(link);
      for (int p = 0; p < parts.size(); p++) {
        Slot part = parts.get(p);
        int[] nodes = entryNodes[part.index];
        for (int i = 0; i < part.size; i++) {
          out[part.offset + i] += weight * step[shift + nodes[i]];
        }
      }
    }
  }

  /** Returns the x whose unknowns are those of a step's variables, sampled at each moment. */
  double[] sampled(Supplier<double[]> stepVariables) {
    var x = new double[variables];
    for (int copy = 0; copy < schedule.copies(); copy++) {
      fix(copy, sampler);
      Moment last = null;
      double[] step = {};
      for (Slot slot : slots) {
        if (copy < count(slot)) {
          if (last == null || Double.compare(moment(slot, copy).time(), last.time()) != 0) {
            last = moment(slot, copy);
            sampler.moveTo(last);
            step = stepVariables.get();
          }
          System.arraycopy(step, slot.offset, x, offset(slot, copy), slot.size);
        }
      }
    }
    return x;
  }

  /** Returns the places of the variables in a run on one rank. Collective. */
  long[] globalIndices() {
    Communicator ranks = sampler.space().communicator();
    var sizes = new double[slots.size() * ranks.size()];
    for (Slot slot : slots) {
      sizes[slot.index * ranks.size() + ranks.rank()] = slot.size;
    }
    ranks.sum(sizes, sizes.length);
    var indices = new long[variables];
    long first = 0;
    for (Slot piece : pieces()) {
      int from = piece.index * ranks.size();
      long mine = first + (long) Arrays.stream(sizes, from, from + ranks.rank()).sum();
      for (int i = 0; i < piece.size; i++) {
        indices[piece.offset + i] = mine + i;
      }
      first += (long) Arrays.stream(sizes, from, from + ranks.size()).sum();
    }
    return indices;
  }

  /** Returns the slots of x in their order. */
  private List<Slot> pieces() {
    List<Slot> pieces = new ArrayList<>();
    for (int copy = 0; copy < schedule.copies(); copy++) {
      for (Slot state : fields.states()) {
        pieces.add(state.at(offset(state, copy)));
      }
    }
    for (Slot control : slots.subList(fields.states().size(), slots.size())) {
      IntStream.range(0, count(control)).forEach(k -> pieces.add(control.at(offset(control, k))));
    }
    return pieces;
  }

  private Trace[] tracesOf(Slot slot) {
    double[] values = sampler.values(slot.unknown);
    int[] nodes =
        slot.isScalar()
            ? new int[0]
            : IntStream.range(0, values.length).filter(i -> !slot.layout().contains(i)).toArray();
    int dimension = sampler.mesh().dimension();
    boolean changes =
        slot.unknown.fixed().stream().anyMatch(c -> !Signal.in(c.values(), dimension).isEmpty());
    var all = new Trace[count(slot)];
    double[] given = {};
    for (int copy = 0; copy < all.length; copy++) {
      if (changes) {
        sampler.moveTo(moment(slot, copy));
        fields.fix(slot.unknown);
      }
      if (changes || copy == 0) {
        given = Arrays.stream(nodes).mapToDouble(node -> values[node]).toArray();
      }
      all[copy] = new Trace(partsOf(slot, copy), nodes, given);
    }
    return all;
  }

  private List<Slot> partsOf(Slot slot, int copy) {
    return fields.summands(slot.unknown).stream().map(part -> part.at(offset(part, copy))).toList();
  }

  private Link link(Slot state, Slot previous) {
    var origins = new Trace[schedule.experiments()];
    if (forms.origin(state.unknown) instanceof Unknown control) {
      Arrays.fill(origins, trace(fields.slot(control), 0));
    } else {
      int[] all = IntStream.range(0, sampler.spaceOf(state.unknown).nodeCount()).toArray();
      for (int experiment = 0; experiment < origins.length; experiment++) {
        sampler.moveTo(schedule.startOf(schedule.copy(experiment, 0)));
        double[] values = sampler.table((Signal) forms.origin(state.unknown));
        origins[experiment] = new Trace(List.of(), all, values);
      }
    }
    return new Link(state, previous, origins);
  }

  private Link linkOf(Slot state) {
    return links.stream().filter(link -> link.state.index == state.index).findFirst().orElseThrow();
  }

  private Trace before(Link link, int copy) {
    return schedule.step(copy) > 0
        ? trace(link.state, copy - 1)
        : link.origins[schedule.experiment(copy)];
  }

  /** Previous values have an entry at each owned node: the node's number plus this. */
  private static int shift(Link link) {
    return link.previous.offset - link.previous.layout().nodeMap().firstOwned();
  }

  private static void add(double weight, double[] in, int from, double[] out, int to, int count) {
    for (int i = 0; i < count; i++) {
      out[to + i] += weight * in[from + i];
    }
  }
}

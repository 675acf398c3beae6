package fletcher.pde.internal.operator;

import fletcher.pde.internal.form.Calculus;
import fletcher.pde.internal.form.Graph;
import fletcher.pde.internal.form.Machine;
import fletcher.pde.internal.form.Node;
import fletcher.pde.internal.form.Program;
import fletcher.pde.internal.form.Quantity;
import fletcher.pde.internal.form.Support;
import fletcher.pde.internal.operator.Batch.Site;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Objects;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * One pass over a patch, which computes several requests' entries on each unit and adds them up.
 */
final class PatchKernel {
  /** An entry of a unit's number, vector or matrix, with a site for each of its indices. */
  private record Output(int request, List<Site> sites) {}

  /** Writes one input for each unit of a batch. */
  @FunctionalInterface
  private interface Loader {
    void load(int index, Batch batch, double[] out);
  }

  private final Patch patch;
  private final Sampler sampler;
  private final List<Output> outputs = new ArrayList<>();
  private final List<Node> entries = new ArrayList<>();
  private final Pass pass;

  /**
   * Compiles the requests' integrals over one support.
   *
   * @param repeated whether it will run often enough to store costly coefficients
   */
  PatchKernel(
      Patch patch, Support support, List<Request> requests, Sampler sampler, boolean repeated) {
    this.patch = patch;
    this.sampler = sampler;
    for (int index = 0; index < requests.size(); index++) {
      Node integrand = requests.get(index).form().integrands().get(support);
      if (integrand != null) {
        addEntries(index, requests.get(index), integrand);
      }
    }
    Predicate<Node> isStored =
        node ->
            patch.integrator.isSize(node)
                || (repeated
                    && node.isCostly()
                    && !node.varies()
                    && !(node.operation() instanceof Node.Sum));
    var program = new Program(entries, isStored);
    store(
        program.inputs().stream()
            .filter(node -> isStored.test(node) && !patch.stored.containsKey(node))
            .toList());
    pass = new Pass(program);
  }

  /** Returns whether a request has any term here. */
  boolean contributesTo(int request) {
    return outputs.stream().anyMatch(output -> output.request() == request);
  }

  /** Adds each request's result to its target. */
  void addTo(List<Target> targets) {
    var totals = new double[sampler.space().threads()][targets.size()];
    pass.run(
        (worker, index, values) -> {
          Output output = outputs.get(index);
          Target target = targets.get(output.request());
          Batch batch = patch.batches.get(worker.batch);
          if (target instanceof Target.Nodal nodal) {
            batch.scatter(output.sites().get(0), values, nodal.values());
          } else if (target instanceof Target.Entries matrix) {
            List<Site> sites = output.sites();
            batch.scatter(sites.get(0), sites.get(1), values, matrix.block(), worker.scratch);
          } else if (batch.isOwned()) {
            totals[worker.thread][output.request()] += sum(values, batch.count());
          }
        });
    for (int request = 0; request < targets.size(); request++) {
      if (targets.get(request) instanceof Target.Total total) {
        for (double[] share : totals) {
          total.sum()[0] += share[request];
        }
      }
    }
  }

  private void addEntries(int index, Request request, Node integrand) {
    List<Quantity> variables = request.variables();
    boolean mirrored = request.symmetric() && variables.size() == 2;
    Graph graph = request.form().graph();
    for (var entry : patch.integrator.entries(integrand, variables, mirrored).entrySet()) {
      Node wanted =
          request.terms() == Request.Terms.ALL
              ? entry.getValue()
              : Calculus.terms(graph, entry.getValue(), request.terms() == Request.Terms.VARYING);
      int row = entry.getKey().row();
      int column = entry.getKey().column();
      if (!wanted.isZero()) {
        addEntry(index, variables, wanted, row, column);
        if (mirrored && row != column) {
          addEntry(index, variables, wanted, column, row);
        }
      }
    }
  }

  private void addEntry(int request, List<Quantity> variables, Node entry, int... places) {
    List<Site> sites = new ArrayList<>();
    for (Quantity variable : variables) {
      sites.add(patch.site(sampler.spaceOf(variable), places[sites.size()]));
    }
    outputs.add(new Output(request, sites));
    entries.add(entry);
  }

  private void store(List<Node> nodes) {
    var tables = new double[nodes.size()][patch.batches.size()][];
    new Pass(new Program(nodes, node -> false))
        .run(
            (worker, index, values) ->
                tables[index][worker.batch] =
                    Arrays.copyOf(values, patch.batches.get(worker.batch).count()));
    for (int index = 0; index < tables.length; index++) {
      patch.stored.put(nodes.get(index), tables[index]);
    }
  }

  private Loader loaderOf(Node node) {
    if (!(node.operation() instanceof Node.Leaf leaf)) {
      double[][] table = Objects.requireNonNull(patch.stored.get(node));
      return (index, batch, out) -> System.arraycopy(table[index], 0, out, 0, batch.count());
    }
    if (leaf.input() instanceof Local.Position position) {
      return (index, batch, out) -> batch.position(position.corner(), position.axis(), out);
    }
    if (leaf.input() instanceof Local.Member member) {
      BitSet cells = sampler.cells(member.region());
      return (index, batch, out) -> batch.membership(member.cell(), cells, out);
    }
    var value = (Local.Value) leaf.input();
    double[] values = sampler.values(value.quantity());
    if (value.quantity().isScalar()) {
      return (index, batch, out) -> Arrays.fill(out, 0, batch.count(), values[0]);
    }
    Site site = patch.site(sampler.spaceOf(value.quantity()), value.place());
    return (index, batch, out) -> batch.gather(site, values, out);
  }

  /** Two sums, because the JIT may not reorder one. */
  private static double sum(double[] values, int count) {
    double even = 0;
    double odd = count % 2 == 1 ? values[count - 1] : 0;
    for (int i = 1; i < count; i += 2) {
      even += values[i - 1];
      odd += values[i];
    }
    return even + odd;
  }

  /** Takes one output of a worker's batch. */
  @FunctionalInterface
  private interface Sink {
    void store(Worker worker, int output, double[] values);
  }

  /** A program with its loaders and each thread's registers. */
  private final class Pass {
    private final Program program;
    private final List<Loader> loaders = new ArrayList<>();
    private final @Nullable Worker[] workers = new Worker[sampler.space().threads()];

    Pass(Program program) {
      this.program = program;
      for (Node input : program.inputs()) {
        loaders.add(loaderOf(input));
      }
    }

    void run(Sink sink) {
      if (program.work() == 0) {
        return;
      }
      patch.run(
          program.work(),
          (thread, batch) -> {
            Worker worker = workers[thread];
            if (worker == null) {
              worker = new Worker(thread, program.newMachine(patch.width()), loaders, sink);
              workers[thread] = worker;
            }
            worker.run(batch, sink);
          });
    }
  }

  /** One thread's state. */
  private final class Worker implements Machine.Port {
    private final int thread;
    private final Machine machine;
    private final List<Loader> loaders;
    private final double[] scratch = new double[patch.width()];
    private Sink sink;
    private int batch;

    Worker(int thread, Machine machine, List<Loader> loaders, Sink sink) {
      this.thread = thread;
      this.machine = machine;
      this.loaders = loaders;
      this.sink = sink;
    }

    void run(int index, Sink receiver) {
      batch = index;
      sink = receiver;
      machine.run(patch.batches.get(index).count(), this);
    }

    @Override
    public void load(int input, double[] values) {
      loaders.get(input).load(batch, patch.batches.get(batch), values);
    }

    @Override
    public void store(int output, double[] values) {
      sink.store(this, output, values);
    }
  }
}

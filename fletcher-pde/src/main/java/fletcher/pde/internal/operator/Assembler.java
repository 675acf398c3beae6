package fletcher.pde.internal.operator;

import fletcher.pde.internal.form.Form;
import fletcher.pde.internal.form.Graph;
import fletcher.pde.internal.form.Quantity;
import fletcher.pde.internal.form.Support;
import fletcher.pde.internal.form.Symbol.Sample;
import fletcher.pde.internal.mesh.LocalMesh;
import fletcher.pde.internal.mesh.Slab;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * Compiles forms of one graph for one mesh. An assembly reads each quantity from its array in the
 * {@link Sampler}, so callers set those first. Compiling is collective, and assembling is not.
 */
public final class Assembler {
  /** Requests that are computed together, in one pass over each support. */
  public static final class Assembly {
    private final List<Kernel> kernels;

    private Assembly(List<Kernel> kernels) {
      this.kernels = kernels;
    }

    /** Returns whether a request's result is zero by its form. */
    public boolean isZero(int request) {
      return kernels.stream().noneMatch(kernel -> kernel.contributesTo(request));
    }

    /** Adds each request's result to its target. */
    public void addTo(List<Target> targets) {
      for (Kernel kernel : kernels) {
        kernel.addTo(targets);
      }
    }
  }

  /** A function that is only differentiated by, so that it needs no values. */
  private enum Hat implements Quantity {
    INSTANCE;

    @Override
    public boolean varies() {
      return true;
    }
  }

  private final Graph graph;
  private final Sampler sampler;
  private final Map<Support, Patch> patches = new HashMap<>();
  private final Map<Support, double[]> masses = new HashMap<>();

  public Assembler(Graph graph, Sampler sampler) {
    this.graph = graph;
    this.sampler = sampler;
  }

  public Sampler sampler() {
    return sampler;
  }

  /**
   * Compiles requests.
   *
   * @param repeated whether the assembly will run often enough to store costly coefficients
   */
  public Assembly compile(List<Request> requests, boolean repeated) {
    Set<Support> supports = new LinkedHashSet<>();
    for (Request request : requests) {
      supports.addAll(request.form().integrands().keySet());
    }
    List<Kernel> kernels = new ArrayList<>();
    for (Support support : supports) {
      Patch patch = patches.computeIfAbsent(support, this::newPatch);
      kernels.add(new Kernel(patch, support, requests, sampler, repeated));
    }
    return new Assembly(kernels);
  }

  /** Returns the value of a form that is needed only once. Collective. */
  public double integrate(Form form) {
    var sum = new double[1];
    compile(List.of(Request.of(form)), false).addTo(List.of(new Target.Total(sum)));
    return sampler.space().sum(sum[0]);
  }

  /** Returns the integrals of a form's integrands times each local node's hat function. */
  public double[] moments(Form form) {
    Request request =
        Request.of(form.times(graph.input(Sample.valueOf(Hat.INSTANCE))), Hat.INSTANCE);
    var moments = new double[sampler.mesh().nodeCount()];
    compile(List.of(request), false).addTo(List.of(new Target.Nodal(moments)));
    return moments;
  }

  /** Returns the integrals of the hat functions over a support. Callers do not change them. */
  public double[] lumpedMass(Support support) {
    return masses.computeIfAbsent(support, key -> moments(Form.of(graph, key, graph.number(1))));
  }

  private Patch newPatch(Support support) {
    LocalMesh mesh = sampler.mesh();
    if (support.isBoundary()) {
      return new Patch(
          sampler.space(),
          Element.simplex(graph, mesh.dimension(), true),
          SimplexBatch.ofFacets(mesh, sampler.facets(support)));
    }
    if (mesh instanceof Slab slab) {
      return new Patch(sampler.space(), Element.cube(graph, slab.geometry()), CubeBatch.of(slab));
    }
    return new Patch(
        sampler.space(),
        Element.simplex(graph, mesh.dimension(), false),
        SimplexBatch.ofCells(mesh));
  }
}

package fletcher.pde.internal.operator;

import fletcher.pde.internal.element.Basis;
import fletcher.pde.internal.element.Quadrature;
import fletcher.pde.internal.form.Form;
import fletcher.pde.internal.form.Graph;
import fletcher.pde.internal.form.Support;
import fletcher.pde.internal.form.Symbol.Sample;
import fletcher.pde.internal.mesh.LocalMesh;
import fletcher.pde.internal.mesh.Slab;
import java.lang.ref.WeakReference;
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
    private final List<PatchKernel> kernels;

    private Assembly(List<PatchKernel> kernels) {
      this.kernels = kernels;
    }

    /** Returns whether a request's result is zero by its form. */
    public boolean isZero(int request) {
      return kernels.stream().noneMatch(kernel -> kernel.contributesTo(request));
    }

    /** Adds each request's result to its target. */
    public void addTo(List<Target> targets) {
      for (PatchKernel kernel : kernels) {
        kernel.addTo(targets);
      }
    }
  }

  private record Measure(Support support, Basis basis) {}

  private final Graph graph;
  private final Sampler sampler;
  private final Map<Support, Patch> patches = new HashMap<>();

  /** Held weakly, since most are needed only while a metric is built. */
  private final Map<Measure, WeakReference<double[]>> masses = new HashMap<>();

  private final int degree;

  /** Takes the degree of the polynomials that are to be integrated exactly. */
  public Assembler(Graph graph, Sampler sampler, int degree) {
    this.degree = degree;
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
    List<PatchKernel> kernels = new ArrayList<>();
    for (Support support : supports) {
      Patch patch = patches.computeIfAbsent(support, this::newPatch);
      kernels.add(new PatchKernel(patch, support, requests, sampler, repeated));
    }
    return new Assembly(kernels);
  }

  /** Returns the value of a form that is needed only once. Collective. */
  public double integrate(Form form) {
    var sum = new double[1];
    compile(List.of(Request.of(form)), false).addTo(List.of(new Target.Total(sum)));
    return sampler.space().sum(sum[0]);
  }

  /**
   * Returns the integral of a form, divided among the local nodes of a basis. For P1 each node gets
   * the integral of the integrands times its hat function.
   */
  public double[] moments(Form form, Basis basis) {
    var lump = new Lump(basis);
    Request request = Request.of(form.times(graph.input(Sample.valueOf(lump))), lump);
    var moments = new double[sampler.spaceOf(basis).nodeCount()];
    compile(List.of(request), false).addTo(List.of(new Target.Nodal(moments)));
    return moments;
  }

  /** Returns the {@link #moments} of 1 over a support. Callers do not change them. */
  public double[] lumpedMass(Support support, Basis basis) {
    var measure = new Measure(support, basis);
    WeakReference<double[]> known = masses.get(measure);
    double[] mass = known == null ? null : known.get();
    if (mass == null) {
      mass = moments(Form.of(graph, support, graph.number(1)), basis);
      masses.put(measure, new WeakReference<>(mass));
    }
    return mass;
  }

  private Patch newPatch(Support support) {
    LocalMesh mesh = sampler.mesh();
    int dimension = mesh.dimension() - (support.isBoundary() ? 1 : 0);
    Basis nodes = support.collocation();
    Quadrature rule =
        nodes == null
            ? Quadrature.onSimplex(dimension, degree)
            : Quadrature.atNodes(dimension, nodes);
    if (!support.isBoundary() && mesh instanceof Slab slab) {
      return new Patch(
          sampler.space(), Integrator.ofCube(graph, slab.geometry(), rule), CubeBatch.of(slab));
    }
    return new Patch(
        sampler.space(),
        Integrator.ofSimplex(graph, mesh.dimension(), support.isBoundary(), rule),
        support.isBoundary()
            ? SimplexBatch.ofFacets(mesh, sampler.facets(support))
            : SimplexBatch.ofCells(mesh));
  }
}

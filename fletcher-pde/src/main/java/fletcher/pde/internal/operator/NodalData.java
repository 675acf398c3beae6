package fletcher.pde.internal.operator;

import fletcher.krylov.space.Space;
import fletcher.pde.internal.element.Basis;
import fletcher.pde.internal.form.Formula;
import fletcher.pde.internal.form.Quantity;
import fletcher.pde.internal.halo.Shares;
import fletcher.pde.internal.mesh.LocalMesh;
import fletcher.pde.internal.space.FunctionSpace;
import fletcher.pde.internal.space.Remeshing;
import java.util.function.Function;

/** A given function of some basis, whose nodal values are found when it meets a mesh. */
public final class NodalData implements Quantity {
  private final Basis basis;
  private final Function<Sampler, double[]> source;

  private NodalData(Basis basis, Function<Sampler, double[]> source) {
    this.basis = basis;
    this.source = source;
  }

  /** Returns the function that equals a formula at the nodes. */
  public static NodalData interpolating(Formula formula, Basis basis) {
    return new NodalData(
        basis, sampler -> sampler.atNodes(formula, "an interpolated expression", basis));
  }

  /** Returns the function with these values at all nodes, or at each rank's own. */
  public static NodalData listing(double[] values, Basis basis) {
    return new NodalData(basis, sampler -> spread(values, sampler.spaceOf(basis), sampler.space()));
  }

  /** Returns the function with these values at the local nodes of a space on some mesh. */
  public static NodalData on(FunctionSpace home, double[] values) {
    return new NodalData(
        home.basis(),
        sampler -> {
          LocalMesh mesh = sampler.mesh();
          boolean same =
              home.mesh().geometry().equals(mesh.geometry())
                  && home.mesh().communicator().size() == mesh.communicator().size();
          return same
              ? values
              : Remeshing.between(home, sampler.spaceOf(home.basis())).apply(values);
        });
  }

  @Override
  public Basis basis() {
    return basis;
  }

  /** Returns the values at a sampler's local nodes, which callers do not change. Collective. */
  public double[] valuesOn(Sampler sampler) {
    return source.apply(sampler);
  }

  @Override
  public boolean varies() {
    return false;
  }

  @Override
  public String toString() {
    return "a nodal coefficient";
  }

  private static double[] spread(double[] values, FunctionSpace functions, Space space) {
    Shares shares = functions.shares();
    boolean whole = values.length == shares.total();
    if (space.any(!whole && values.length != shares.owned())) {
      throw new IllegalArgumentException(
          "a nodal coefficient has %s values, but the mesh has %s %s"
              .formatted(
                  values.length,
                  shares.total(),
                  functions.basis().isContinuous() ? "nodes" : "cells"));
    }
    var local = new double[functions.nodeCount()];
    System.arraycopy(
        values, whole ? shares.first() : 0, local, functions.firstOwned(), shares.owned());
    functions.nodeMap().halo().update(local);
    return local;
  }
}

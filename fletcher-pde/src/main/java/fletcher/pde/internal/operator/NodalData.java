package fletcher.pde.internal.operator;

import fletcher.pde.internal.form.Formula;
import fletcher.pde.internal.form.Quantity;
import fletcher.pde.internal.mesh.Interpolation;
import fletcher.pde.internal.mesh.LocalMesh;
import java.util.function.Function;

/** A given piecewise-linear function, whose values are found when it meets a mesh. */
public final class NodalData implements Quantity {
  private final Function<Sampler, double[]> source;

  private NodalData(Function<Sampler, double[]> source) {
    this.source = source;
  }

  /** Returns the function that equals a formula at the nodes. */
  public static NodalData interpolating(Formula formula) {
    return new NodalData(sampler -> sampler.atNodes(formula, "an interpolated expression"));
  }

  /** Returns the function with these values at all nodes, or at each rank's own. */
  public static NodalData listing(double[] values) {
    return new NodalData(sampler -> spread(values, sampler));
  }

  /** Returns the function with these values at the local nodes of some mesh. */
  public static NodalData on(LocalMesh home, double[] values) {
    return new NodalData(
        sampler -> {
          LocalMesh mesh = sampler.mesh();
          boolean same =
              home.geometry().equals(mesh.geometry())
                  && home.communicator().size() == mesh.communicator().size();
          return same ? values : Interpolation.apply(home, values, mesh);
        });
  }

  double[] valuesOn(Sampler sampler) {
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

  private static double[] spread(double[] values, Sampler sampler) {
    LocalMesh mesh = sampler.mesh();
    boolean whole = values.length == mesh.geometry().nodeCount();
    if (sampler.space().any(!whole && values.length != mesh.ownedCount())) {
      throw new IllegalArgumentException(
          "a nodal coefficient has %s values, but the mesh has %s nodes"
              .formatted(values.length, mesh.geometry().nodeCount()));
    }
    var local = new double[mesh.nodeCount()];
    int first = whole ? mesh.globalNode(mesh.firstOwned()) : 0;
    System.arraycopy(values, first, local, mesh.firstOwned(), mesh.ownedCount());
    mesh.halo().update(local);
    return local;
  }
}

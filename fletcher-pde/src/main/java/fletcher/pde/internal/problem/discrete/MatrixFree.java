package fletcher.pde.internal.problem.discrete;

import fletcher.pde.internal.form.Form;
import fletcher.pde.internal.problem.statement.Unknown;
import fletcher.pde.internal.problem.statement.WeakForm;
import fletcher.pde.internal.problem.statement.WeakForm.Weight;

/**
 * Products with J, Jᵀ and H that store no matrix. Each is the vector of a form's directional
 * derivative, integrated at the point that the model holds. All are collective.
 */
public final class MatrixFree {
  private final Discretization model;
  private final Lazy<VectorForm> jacobian;
  private final Lazy<VectorForm> adjoint;
  private final Lazy<VectorForm> hessian;

  MatrixFree(Discretization model) {
    this.model = model;
    WeakForm form = model.form;
    Form residual = form.residual();
    jacobian = new Lazy<>(() -> model.byTests(form.directional(residual)));
    adjoint = new Lazy<>(() -> model.byUnknowns(residual));
    hessian = new Lazy<>(() -> model.byUnknowns(form.directional(form.lagrangian())));
  }

  public void jacobianProduct(double[] v, double[] out) {
    model.load(model.fields.slots(), Unknown::direction, v);
    jacobian.get().assemble(out);
  }

  public void adjointProduct(double[] y, double[] out) {
    model.load(model.fields.equations(), Unknown::test, y);
    adjoint.get().assemble(out);
  }

  public void hessianProduct(double weight, double[] y, double[] v, double[] out) {
    model.sampler.values(Weight.INSTANCE)[0] = weight;
    model.load(model.fields.equations(), Unknown::test, y);
    model.load(model.fields.slots(), Unknown::direction, v);
    hessian.get().assemble(out);
    for (Misfit misfit : model.misfits) {
      misfit.addHessianProduct(weight, out);
    }
  }
}

package fletcher.core.internal.standard;

/** How often one solve has called each of a problem's operators. */
public final class Counts {
  public long evaluations;
  public long hessian;
  public long adjoint;
  public long jacobian;
  public long preconditioner;
  public long stateSolves;
}

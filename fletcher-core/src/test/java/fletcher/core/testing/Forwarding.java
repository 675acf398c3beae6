package fletcher.core.testing;

import fletcher.core.problem.Bounds;
import fletcher.core.problem.Evaluation;
import fletcher.core.problem.Problem;
import fletcher.krylov.space.Space;
import java.util.Optional;

/** The sizes, bounds and functions of another problem. A subclass gives the operators. */
public abstract class Forwarding implements Problem {
  protected final Problem base;

  protected Forwarding(Problem base) {
    this.base = base;
  }

  @Override
  public int variables() {
    return base.variables();
  }

  @Override
  public int constraints() {
    return base.constraints();
  }

  @Override
  public double[] start() {
    return base.start();
  }

  @Override
  public Space space() {
    return base.space();
  }

  @Override
  public Optional<Bounds> variableBounds() {
    return base.variableBounds();
  }

  @Override
  public Optional<Bounds> constraintBounds() {
    return base.constraintBounds();
  }

  @Override
  public boolean maximizes() {
    return base.maximizes();
  }

  /** The f, g and c of another evaluation. */
  protected abstract static class Functions implements Evaluation {
    protected final Evaluation at;

    protected Functions(Evaluation at) {
      this.at = at;
    }

    @Override
    public double objective() {
      return at.objective();
    }

    @Override
    public void gradient(double[] out) {
      at.gradient(out);
    }

    @Override
    public void constraints(double[] out) {
      at.constraints(out);
    }
  }
}

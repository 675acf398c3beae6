package fletcher.pde.internal.inverse.block;

import fletcher.krylov.space.Space;
import fletcher.pde.internal.inverse.Inversion;
import fletcher.pde.internal.inverse.Solver;
import fletcher.pde.internal.matrix.BlockSystem;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** Inverts a system that is known to be diagonal. */
public final class Division implements Inversion, Solver {
  private final Space space;
  private final BlockSystem system;
  private double[] diagonal = {};

  public Division(Space space, BlockSystem system) {
    this.space = space;
    this.system = system;
  }

  @Override
  public @Nullable Solver solverFor(double @Nullable [] shift) {
    diagonal = system.diagonal();
    for (int i = 0; shift != null && i < diagonal.length; i++) {
      diagonal[i] += Math.copySign(shift[i], diagonal[i]);
    }
    return space.any(Arrays.stream(diagonal).anyMatch(d -> !(Math.abs(d) > 0))) ? null : this;
  }

  @Override
  public void solve(boolean transposed, double[] b, int bOffset, double[] x, int xOffset) {
    for (int i = 0; i < diagonal.length; i++) {
      x[xOffset + i] = b[bOffset + i] / diagonal[i];
    }
  }

  @Override
  public boolean isExact() {
    return true;
  }

  @Override
  public String description() {
    return "division";
  }
}

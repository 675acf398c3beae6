package fletcher.pde.internal.inverse.choice;

import fletcher.pde.internal.inverse.Inverse;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** At each update, the first of several methods that accepts the matrix's present values. */
final class FirstThatSuits implements Inverse {
  private final List<Supplier<Optional<Inverse>>> candidates;

  /** The candidates made so far. A later one costs nothing until all before it have refused. */
  private final List<Optional<Inverse>> made = new ArrayList<>();

  private @Nullable Inverse chosen;

  /** Takes the methods in order of preference; each is empty if it does not fit the system. */
  FirstThatSuits(List<Supplier<Optional<Inverse>>> candidates) {
    this.candidates = candidates;
  }

  @Override
  public boolean update(double @Nullable [] shift) {
    chosen = null;
    for (int i = 0; i < candidates.size() && chosen == null; i++) {
      if (i == made.size()) {
        made.add(candidates.get(i).get());
      }
      chosen = made.get(i).filter(inverse -> inverse.update(shift)).orElse(null);
    }
    return chosen != null;
  }

  @Override
  public void solve(double[] b, int bOffset, double[] out, int outOffset) {
    chosen().solve(b, bOffset, out, outOffset);
  }

  @Override
  public void solveTranspose(double[] b, int bOffset, double[] out, int outOffset) {
    chosen().solveTranspose(b, bOffset, out, outOffset);
  }

  @Override
  public boolean isExact() {
    return chosen().isExact();
  }

  @Override
  public String description() {
    return chosen().description();
  }

  private Inverse chosen() {
    if (chosen == null) {
      throw new IllegalStateException("the inverse has had no successful update");
    }
    return chosen;
  }
}

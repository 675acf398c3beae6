package fletcher.core.internal.standard;

import fletcher.krylov.space.Space;
import java.util.SplittableRandom;
import java.util.function.IntToDoubleFunction;

/** Seeded random vectors, so that a solve can be repeated bit for bit. */
public final class Noise {
  private final SplittableRandom random;

  public Noise(Space space) {
    random = new SplittableRandom(space.communicator().rank());
  }

  /** Returns a number of either sign, of size ½ to 1½, so that no entry goes unseen. */
  public double next() {
    double u = random.nextDouble(-1, 1);
    return u + Math.copySign(0.5, u);
  }

  /** Fills {@code out} with random entries of the given sizes, and returns it. */
  public double[] fill(IntToDoubleFunction size, double[] out) {
    for (int i = 0; i < out.length; i++) {
      out[i] = next() * size.applyAsDouble(i);
    }
    return out;
  }
}

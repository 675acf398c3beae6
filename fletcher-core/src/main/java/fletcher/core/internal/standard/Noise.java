package fletcher.core.internal.standard;

import fletcher.krylov.space.Space;
import java.util.SplittableRandom;
import java.util.function.IntToDoubleFunction;

/** Seeded random vectors, so that a solve can be repeated bit for bit. */
public final class Noise {
  /** A SplittableRandom adds this to its seed at each draw, so a thread can start anywhere. */
  private static final long STRIDE = 0x9e3779b97f4a7c15L;

  private final Space space;
  private long seed;

  public Noise(Space space) {
    this.space = space;
    seed = space.communicator().rank();
  }

  /** Fills {@code out} with random entries of the given sizes, on all threads, and returns it. */
  public double[] fill(IntToDoubleFunction size, double[] out) {
    long first = seed;
    space.forRange(
        out.length,
        4,
        (part, from, to) -> {
          var random = new SplittableRandom(first + from * STRIDE);
          for (int i = from; i < to; i++) {
            out[i] = draw(random) * size.applyAsDouble(i);
          }
        });
    seed += out.length * STRIDE;
    return out;
  }

  /** Returns a number of either sign, of size ½ to 1½, so that no entry goes unseen. */
  private static double draw(SplittableRandom random) {
    double u = 2 * random.nextDouble() - 1;
    return u + Math.copySign(0.5, u);
  }
}

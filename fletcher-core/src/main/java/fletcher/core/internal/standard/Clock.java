package fletcher.core.internal.standard;

import fletcher.core.run.Status;
import fletcher.krylov.space.Space;
import java.time.Duration;
import java.util.Optional;

/** Ends a solve whose time is up or whose thread was interrupted. */
public final class Clock implements AutoCloseable {
  /** Ranks must agree on the end, at the price of a reduction, so they ask less often. */
  private static final int TICKS_BETWEEN_REDUCTIONS = 8;

  private final long began = System.nanoTime();
  private final double limit;
  private boolean interrupted;
  private int ticks;
  private double earlier;

  public Clock(Optional<Duration> timeLimit) {
    limit =
        timeLimit.map(t -> t.getSeconds() + 1e-9 * t.getNano()).orElse(Double.POSITIVE_INFINITY);
  }

  /** Returns the wall time, with that of the runs before a checkpoint. */
  public double seconds() {
    return earlier + elapsed();
  }

  /** Takes the seconds of those runs. The time limit still applies to this one alone. */
  public void countOnFrom(double seconds) {
    earlier = seconds;
  }

  private double elapsed() {
    return 1e-9 * (System.nanoTime() - began);
  }

  /** Throws {@link Halt} if any rank must stop. Collective. */
  public void check(Space space) {
    // The flag is held back until the end, since it would close the last checkpoint's channel.
    interrupted |= Thread.interrupted();
    double reason = space.max(interrupted ? 2 : elapsed() >= limit ? 1 : 0);
    if (reason > 0) {
      throw reason > 1
          ? new Halt(Status.STOPPED, "the thread was interrupted")
          : new Halt(Status.TIME_LIMIT, "");
    }
  }

  /** Checks from an inner iteration. Collective. */
  public void tick(Space space) {
    if (space.communicator().size() == 1 || ++ticks % TICKS_BETWEEN_REDUCTIONS == 0) {
      check(space);
    }
  }

  /** Sets the thread's interrupt flag again. */
  @Override
  public void close() {
    if (interrupted) {
      Thread.currentThread().interrupt();
    }
  }
}

package fletcher.core.internal.factor;

/** Runs the caller's check after every millisecond or so of work. */
final class Pacer {
  private static final long OPERATIONS_PER_CHECK = 4_000_000;

  /** What a step costs besides its arithmetic. */
  private static final long STEP_OPERATIONS = 2_000;

  private final Runnable check;
  private long sinceCheck;

  Pacer(Runnable check) {
    this.check = check;
  }

  void did(long operations) {
    sinceCheck += STEP_OPERATIONS + operations;
    if (sinceCheck > OPERATIONS_PER_CHECK) {
      sinceCheck = 0;
      check.run();
    }
  }
}

package fletcher.core.internal.standard;

import fletcher.core.run.Status;

/** Ends a solve from inside an inner iteration. It is thrown on all ranks or on none. */
public final class Halt extends RuntimeException {
  private static final long serialVersionUID = 1;

  private final Status status;
  private final String advice;

  /** Takes the cause as a clause, which may be empty. */
  public Halt(Status status, String cause) {
    this(status, cause, status.advice());
  }

  /** Takes a sentence that replaces the status's own advice. */
  public Halt(Status status, String cause, String advice) {
    super(cause, null, false, false);
    this.status = status;
    this.advice = advice;
  }

  public Status status() {
    return status;
  }

  /** Returns the cause and the advice as sentences. */
  public String explanation() {
    String cause = String.valueOf(getMessage());
    return cause.isEmpty()
        ? advice
        : Character.toUpperCase(cause.charAt(0)) + cause.substring(1) + ". " + advice;
  }

  /** Returns the same ending with another cause. */
  public Halt withCause(String cause) {
    return new Halt(status, cause, advice);
  }
}

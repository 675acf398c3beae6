package fletcher.pde.internal.operator;

/**
 * When, and in which experiment, a form is integrated.
 *
 * @param time NaN in a model without time steps
 * @param before the start of the step that holds the time
 * @param after the end of that step
 * @param experiment −1 in a model without experiments
 */
public record Moment(double time, double before, double after, int experiment) {
  /** The one moment of a steady model. */
  public static final Moment NONE = instant(Double.NaN, -1);

  /** Returns a moment that belongs to no step. */
  public static Moment instant(double time, int experiment) {
    return new Moment(time, time, time, experiment);
  }

  /** Returns the time, or refuses {@code user}, which needs one. */
  public double timeFor(String user) {
    if (Double.isNaN(time)) {
      throw new IllegalArgumentException(
          "the model holds " + user + ", but has no time steps; call timeSteps or times");
    }
    return time;
  }

  /** Returns the experiment, or refuses {@code user}, which needs one. */
  public int experimentFor(String user) {
    if (experiment < 0) {
      throw new IllegalArgumentException(
          "the model holds " + user + ", but has no experiments; call experiments");
    }
    return experiment;
  }

  /** Returns words to append to a message, with a leading space unless there are none. */
  public String phrase() {
    return (Double.isNaN(time) ? "" : " at t = " + time)
        + (experiment < 0 ? "" : " in experiment " + experiment);
  }
}

package fletcher.pde.internal.problem.statement;

import fletcher.pde.internal.operator.Moment;
import java.util.Arrays;

/**
 * How often a model's equations hold: in each of some time steps, in each of some experiments. One
 * step of one experiment is a <em>copy</em>; copies are numbered by experiment, and then by step.
 */
public final class Schedule {
  /** That of a steady model. */
  public static final Schedule ONCE = new Schedule(new double[0], false, 0);

  /** Each copy takes a kilobyte or two beside its vectors. */
  private static final int MOST_COPIES = 1_000_000;

  /** A time this close to the end of a step, as a share of the step, is meant to be that end. */
  private static final double SLACK = 1e-4;

  /** Steps are even if their ends are off by no more than these many roundings. */
  private static final int ROUNDINGS = 8;

  private final double[] times;
  private final boolean midpoint;
  private final int experiments;

  private Schedule(double[] times, boolean midpoint, int experiments) {
    this.times = times;
    this.midpoint = midpoint;
    this.experiments = experiments;
    requireFew((long) steps() * experiments());
  }

  private static void requireFew(long copies) {
    if (copies > MOST_COPIES) {
      throw new IllegalArgumentException(
          "steps times experiments must be at most " + MOST_COPIES + ", but is " + copies);
    }
  }

  public Schedule withEvenSteps(double end, int steps) {
    if (steps < 1) {
      throw new IllegalArgumentException("steps must be at least 1, but is " + steps);
    }
    if (!(end > 0 && end < Double.POSITIVE_INFINITY)) {
      throw new IllegalArgumentException(
          "end must be positive and finite, so that the time step is, but is " + end);
    }
    requireFew(steps);
    var even = new double[steps + 1];
    Arrays.setAll(even, k -> end * ((double) k / steps));
    return withTimes(even);
  }

  public Schedule withTimes(double[] given) {
    if (given.length < 2) {
      throw new IllegalArgumentException("times must hold the start and at least one later time");
    }
    for (int k = 1; k < given.length; k++) {
      double step = given[k] - given[k - 1];
      if (!(step > 0 && Double.isFinite(step + 1 / step))) {
        throw new IllegalArgumentException(
            "time step %s must be positive and finite, but goes from %s to %s"
                .formatted(k, given[k - 1], given[k]));
      }
    }
    return new Schedule(given.clone(), midpoint, experiments);
  }

  public Schedule withMidpointRule() {
    return new Schedule(times, true, experiments);
  }

  public Schedule withExperiments(int count) {
    if (count < 1) {
      throw new IllegalArgumentException("experiments must be at least 1, but is " + count);
    }
    return new Schedule(times, midpoint, count);
  }

  public boolean hasTime() {
    return times.length > 0;
  }

  public boolean hasExperiments() {
    return experiments > 0;
  }

  public boolean repeats() {
    return hasTime() || hasExperiments();
  }

  public boolean isMidpoint() {
    return midpoint;
  }

  /** Returns the number of steps, which is 1 without time. */
  public int steps() {
    return Math.max(1, times.length - 1);
  }

  /** Returns the number of experiments, which is 1 if none were declared. */
  public int experiments() {
    return Math.max(1, experiments);
  }

  public int copies() {
    return steps() * experiments();
  }

  public int copy(int experiment, int step) {
    return experiment * steps() + step;
  }

  public int step(int copy) {
    return copy % steps();
  }

  public int experiment(int copy) {
    return copy / steps();
  }

  /** Returns the time at which a step starts, counted from 0, or NaN without time. */
  public double time(int step) {
    return hasTime() ? times[step] : Double.NaN;
  }

  public double end() {
    return time(steps());
  }

  /** Returns the length of the whole interval, which is 1 without time. */
  public double duration() {
    return hasTime() ? end() - times[0] : 1;
  }

  /** Returns a step's share of the interval. */
  public double share(int step) {
    return hasTime() ? (times[step + 1] - times[step]) / duration() : 1;
  }

  /** Returns a copy's weight in an integral over time and a mean over the experiments. */
  public double weight(int copy) {
    return duration() * share(step(copy)) / experiments();
  }

  public boolean isEven() {
    double rounding = ROUNDINGS * Math.ulp(Math.max(Math.abs(time(0)), Math.abs(end())));
    for (int k = 1; k < steps(); k++) {
      if (Math.abs(times[0] + duration() * k / steps() - times[k]) > rounding) {
        return false;
      }
    }
    return true;
  }

  /** Returns when a copy's equations hold. */
  public Moment moment(int copy) {
    double before = time(step(copy));
    double after = time(step(copy) + 1);
    return new Moment(midpoint ? before / 2 + after / 2 : after, before, after, label(copy));
  }

  public Moment startOf(int copy) {
    return Moment.instant(time(step(copy)), label(copy));
  }

  public Moment endOf(int copy) {
    return Moment.instant(time(step(copy) + 1), label(copy));
  }

  private int label(int copy) {
    return hasExperiments() ? experiment(copy) : -1;
  }

  /** Refuses a time outside the interval; {@code what} starts the message. */
  public void requireTime(double time, String what) {
    if (!hasTime()) {
      throw new IllegalArgumentException(what + " has a time, but the model has no time steps");
    }
    double slack = SLACK * duration();
    if (!(time >= times[0] - slack * share(0) && time <= end() + slack * share(steps() - 1))) {
      throw new IllegalArgumentException(
          "%s is at t = %s, outside the interval from %s to %s"
              .formatted(what, time, times[0], end()));
    }
  }

  /** Returns an experiment's number, or refuses it; {@code what} starts the message. */
  public int requireExperiment(double number, String what) {
    if (!(number >= 0 && number < experiments() && number == Math.rint(number))) {
      throw new IllegalArgumentException(
          "%s is in experiment %s, but the model's are numbered from 0 to %s"
              .formatted(
                  what, String.valueOf(number).replaceFirst("\\.0$", ""), experiments() - 1));
    }
    return (int) number;
  }

  /** Returns the step that holds a time. A step holds its end, and the first its start too. */
  public int stepAt(double time) {
    if (!hasTime()) {
      return 0;
    }
    int found = Arrays.binarySearch(times, time);
    int step = Math.max(0, Math.min(steps() - 1, found >= 0 ? found - 1 : -found - 2));
    double past = time - times[step];
    return step > 0 && past <= SLACK * duration() * Math.min(share(step - 1), share(step))
        ? step - 1
        : step;
  }

  /** Returns how much of a step has passed at a time, which may lie just outside it. */
  public double fraction(int step, double time) {
    return (time - times[step]) / (times[step + 1] - times[step]);
  }

  @Override
  public String toString() {
    return "%s steps %08x by %s in %s experiments"
        .formatted(steps(), Arrays.hashCode(times), midpoint ? "midpoints" : "ends", experiments());
  }
}

package fletcher.pde.internal.problem.statement;

/**
 * The time or the experiment of each reading. A steady model needs none, so a table's column that
 * cannot be read is an error only for a model that does.
 *
 * @param values empty if there are none
 * @param lack why there are none, as a clause
 */
public record Labels(double[] values, String lack) {
  public static final Labels NO_TIMES =
      lacking("its observations have no times; call atTimes, or give their table a column t");

  public static final Labels NO_EXPERIMENTS =
      lacking(
          "its observations name none; call inExperiments, or give their table a column"
              + " experiment");

  public static Labels of(double[] values) {
    return new Labels(values, "");
  }

  public static Labels lacking(String reason) {
    return new Labels(new double[0], reason);
  }

  public boolean isAbsent() {
    return values.length == 0;
  }

  /** Returns the values, or refuses their lack; {@code need} starts the message. */
  public double[] required(String need) {
    if (isAbsent()) {
      throw new IllegalArgumentException(need + ", but " + lack);
    }
    return values;
  }
}

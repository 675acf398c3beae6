package fletcher.examples.problems;

/** A number in a bundled problem that a setup may change. */
public record Parameter(String name, double defaultValue, Range range) {
  /** The values that a parameter may take. */
  public enum Range {
    POSITIVE("a finite number above 0"),
    NONNEGATIVE("a finite number, at least 0"),
    ANY("a finite number"),
    COUNT("a whole number from 1 to " + Integer.MAX_VALUE);

    private final String words;

    Range(String words) {
      this.words = words;
    }

    private boolean holds(double value) {
      return Double.isFinite(value)
          && switch (this) {
            case POSITIVE -> value > 0;
            case NONNEGATIVE -> value >= 0;
            case ANY -> true;
            case COUNT -> value >= 1 && value == (int) value;
          };
    }
  }

  /**
   * Returns the value.
   *
   * @throws IllegalArgumentException if it is out of range
   */
  public double checked(double value) {
    if (!range.holds(value)) {
      throw new IllegalArgumentException(name + " must be " + range.words + ", but is " + value);
    }
    return value;
  }
}

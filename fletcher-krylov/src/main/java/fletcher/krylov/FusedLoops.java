package fletcher.krylov;

import fletcher.krylov.space.Space;

/**
 * Vector operations that share one pass over memory. The JIT does not vectorize a loop with a sum,
 * but these are bound by memory, and beat vectorized loops over blocks. Sums are this rank's share.
 *
 * <p>Operands wait in fields, so that handing a loop to the threads allocates nothing.
 */
final class FusedLoops implements Space.Loop {
  private enum Kind {
    UPDATE_PAIR,
    UPDATE_AND_DIVIDE,
    UPDATE_AND_WEIGH,
    DIVIDE,
    WEIGH,
    DOTS,
    REFLECT
  }

  private static final double[] NONE = {};

  private final Space space;
  private final double[] firstSums;
  private final double[] secondSums;

  private Kind kind = Kind.DOTS;
  private double keep;
  private double take;
  private double cosine;
  private double sine;
  private double scale;
  private double[] source = NONE;
  private double[] step = NONE;
  private double[] x = NONE;
  private double[] y = NONE;
  private double[] z = NONE;

  FusedLoops(Space space) {
    this.space = space;
    firstSums = new double[space.threads()];
    secondSums = new double[space.threads()];
  }

  /** Sets the update x = keep · source + take · step. If keep is 0, source is not read. */
  void prepareUpdate(double keep, double[] source, double take, double[] step) {
    this.keep = keep;
    this.take = take;
    this.source = keep == 0 ? step : source;
    this.step = step;
  }

  /** Updates x, and y likewise from itself and yStep. Returns xᵀy. They may be one array. */
  double updatePair(double[] x, double[] y, double[] yStep) {
    return total(firstSums, launch(Kind.UPDATE_PAIR, x, y, yStep));
  }

  private double updatePairPart(int from, int to) {
    double[] ySource = keep == 0 ? z : y;
    double sum = 0;
    for (int i = from; i < to; i++) {
      double first = keep * source[i] + take * step[i];
      double second = keep * ySource[i] + take * z[i];
      x[i] = first;
      y[i] = second;
      sum += first * second;
    }
    return sum;
  }

  /** Updates x, sets y = x / weights, and returns xᵀy. */
  double updateAndDivide(double[] x, double[] y, double[] weights) {
    return total(firstSums, launch(Kind.UPDATE_AND_DIVIDE, x, y, weights));
  }

  private double updateAndDividePart(int from, int to) {
    double sum = 0;
    for (int i = from; i < to; i++) {
      double value = keep * source[i] + take * step[i];
      double quotient = value / z[i];
      x[i] = value;
      y[i] = quotient;
      sum += value * quotient;
    }
    return sum;
  }

  /** Updates x, and returns Σ xᵢ² / weightsᵢ. */
  double updateAndWeigh(double[] x, double[] weights) {
    return total(firstSums, launch(Kind.UPDATE_AND_WEIGH, x, NONE, weights));
  }

  private double updateAndWeighPart(int from, int to) {
    double sum = 0;
    for (int i = from; i < to; i++) {
      double value = keep * source[i] + take * step[i];
      x[i] = value;
      sum += value * (value / z[i]);
    }
    return sum;
  }

  /** Sets y = x / weights, and returns xᵀy. */
  double divide(double[] x, double[] y, double[] weights) {
    return total(firstSums, launch(Kind.DIVIDE, x, y, weights));
  }

  private double dividePart(int from, int to) {
    double sum = 0;
    for (int i = from; i < to; i++) {
      double quotient = x[i] / z[i];
      sum += x[i] * quotient;
      y[i] = quotient;
    }
    return sum;
  }

  /** Returns Σ xᵢ² / weightsᵢ. */
  double weigh(double[] x, double[] weights) {
    return total(firstSums, launch(Kind.WEIGH, x, NONE, weights));
  }

  private double weighPart(int from, int to) {
    double sum = 0;
    for (int i = from; i < to; i++) {
      sum += x[i] * (x[i] / z[i]);
    }
    return sum;
  }

  /** Writes xᵀy and xᵀz to the first two entries of {@code sums}. */
  void dots(double[] x, double[] y, double[] z, double[] sums) {
    int parts = launch(Kind.DOTS, x, y, z);
    sums[0] = total(firstSums, parts);
    sums[1] = total(secondSums, parts);
  }

  private double dotsPart(int part, int from, int to) {
    double first = 0;
    double second = 0;
    for (int i = from; i < to; i++) {
      first += x[i] * y[i];
      second += x[i] * z[i];
    }
    secondSums[part] = second;
    return first;
  }

  /** With v = scale · step, sets x = keep · source + take · (c w + s v) and w = s w − c v. */
  void reflect(double c, double s, double scale, double[] x, double[] w) {
    cosine = c;
    sine = s;
    this.scale = scale;
    launch(Kind.REFLECT, x, w, NONE);
  }

  private double reflectPart(int from, int to) {
    for (int i = from; i < to; i++) {
      double v = scale * step[i];
      double w = y[i];
      x[i] = keep * source[i] + take * (cosine * w + sine * v);
      y[i] = sine * w - cosine * v;
    }
    return 0;
  }

  @Override
  public void run(int part, int from, int to) {
    firstSums[part] =
        switch (kind) {
          case UPDATE_PAIR -> updatePairPart(from, to);
          case UPDATE_AND_DIVIDE -> updateAndDividePart(from, to);
          case UPDATE_AND_WEIGH -> updateAndWeighPart(from, to);
          case DIVIDE -> dividePart(from, to);
          case WEIGH -> weighPart(from, to);
          case DOTS -> dotsPart(part, from, to);
          case REFLECT -> reflectPart(from, to);
        };
  }

  private int launch(Kind loop, double[] first, double[] second, double[] third) {
    kind = loop;
    x = first;
    y = second;
    z = third;
    int parts = space.forRange(x.length, 2, this);
    x = y = z = source = step = NONE;
    return parts;
  }

  private static double total(double[] sums, int parts) {
    double total = 0;
    for (int part = 0; part < parts; part++) {
      total += sums[part];
    }
    return total;
  }
}

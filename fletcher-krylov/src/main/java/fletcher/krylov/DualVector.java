package fletcher.krylov;

import fletcher.krylov.space.Space;

/**
 * The q of an iterate, in the caller's array. It is a stored part, which is not written while it is
 * zero, plus a lead along one direction: the transfer of LSLQ or LNLQ, which is added only at the
 * end.
 */
final class DualVector {
  private static final double[] NONE = {};

  private final Space space;
  private final FusedLoops loops;
  private final Buffer withLead = new Buffer();

  /** Holds sign · q. */
  private double[] stored = NONE;

  private double sign = 1;
  private boolean zero;
  private double lead;
  private double[] leadDirection = NONE;

  DualVector(Space space, FusedLoops loops) {
    this.space = space;
    this.loops = loops;
  }

  /** Becomes zero, in an array that is to hold sign · q. */
  void bind(double[] array, double sign) {
    stored = array;
    this.sign = sign;
    zero = true;
    lead = 0;
  }

  int size() {
    return stored.length;
  }

  double sign() {
    return sign;
  }

  /** Takes sign · q from the caller's guess, which may be the same array. */
  void set(double[] guess) {
    space.copy(guess, stored);
    zero = false;
  }

  /** Adds step · w. */
  void add(double step, double[] w) {
    if (zero) {
      space.scale(sign * step, w, stored);
    } else {
      space.axpy(sign * step, w, stored);
    }
    zero = false;
  }

  /**
   * With v = scale · vector, adds step · (c w + s v) to the stored part, and sets w = s w − c v.
   */
  void reflect(double c, double s, double step, double[] w, double scale, double[] vector) {
    loops.prepareUpdate(zero ? 0 : 1, stored, sign * step, vector);
    loops.reflect(c, s, scale, stored, w);
    zero = false;
  }

  /** Makes q the stored part plus step · w. */
  void lead(double step, double[] w) {
    lead = step;
    leadDirection = w;
  }

  /** Returns sign · q, or its stored part, in an array that the next call may overwrite. */
  double[] values(boolean whole) {
    if (zero) {
      space.fill(0, stored);
      zero = false;
    }
    if (!whole || lead == 0) {
      return stored;
    }
    double[] sum = withLead.sized(stored.length);
    space.combine(1, stored, sign * lead, leadDirection, sum);
    return sum;
  }

  /** Leaves sign · q, or its stored part, in the caller's array. */
  void finish(boolean whole) {
    if (whole && lead != 0) {
      add(lead, leadDirection);
    }
    lead = 0;
    values(false);
  }
}

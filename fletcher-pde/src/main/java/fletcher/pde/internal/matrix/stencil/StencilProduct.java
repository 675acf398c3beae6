package fletcher.pde.internal.matrix.stencil;

import fletcher.krylov.space.Space;
import java.util.Arrays;

/**
 * The product with a stencil block or its transpose, straight from the caller's arrays.
 *
 * <p>The directions come in pairs that differ by a step along x. The first pair gives a line three
 * terms of its own. Each other pair adds four: two from the line that it reaches ahead, and two
 * from the line behind. The loops are scalar and carry each neighbour over from the last index. The
 * Vector API saved nothing on a whole solve, since it is very slow until it has been compiled.
 */
final class StencilProduct implements Space.Loop {
  private static final double[] NONE = {};

  private final Space space;
  private final StencilBlock block;
  private final boolean transposed;
  private final LineRuns input;
  private final LineRuns output;

  private final double[] zeros;

  /** Each thread's own line, line ahead and line behind. */
  private final Operand[] operands;

  // The product in progress.
  private double scale;
  private double[] x = NONE;
  private int xOffset;
  private double[] y = NONE;
  private int yOffset;
  private boolean add;

  StencilProduct(
      Space space, StencilBlock block, boolean transposed, LineRuns input, LineRuns output) {
    this.space = space;
    this.block = block;
    this.transposed = transposed;
    this.input = input;
    this.output = output;

    zeros = block.zeros();
    operands = new Operand[3 * space.threads()];
    Arrays.setAll(operands, i -> new Operand());
  }

  void apply(double scale, double[] x, int xOffset, double[] y, int yOffset, boolean add) {
    this.scale = scale;
    this.x = x;
    this.xOffset = xOffset;
    this.y = y;
    this.yOffset = yOffset;
    this.add = add;
    input.layout.fetchGhosts(x, xOffset, input.ghosts);
    space.forRange(block.slab().ownedCount(), block.directions(), this);
    this.x = NONE;
    this.y = NONE;
  }

  @Override
  public void run(int part, int fromOwned, int toOwned) {
    int length = zeros.length;
    int fromNode = block.slab().firstOwned() + fromOwned;
    int toNode = block.slab().firstOwned() + toOwned;
    Operand w = operands[3 * part];
    Operand u = operands[3 * part + 1];
    Operand v = operands[3 * part + 2];
    for (int line = fromNode / length; line * length < toNode; line++) {
      int from = Math.max(output.from[line], fromNode - line * length);
      int to = Math.min(output.to[line], toNode - line * length);
      if (from < to) {
        multiplyLine(line, from, to, w, u, v);
      }
    }
    w.release();
    u.release();
    v.release();
  }

  /** One pass takes the first two pairs, which in 2D are all. */
  private void multiplyLine(int line, int from, int to, Operand w, Operand u, Operand v) {
    int start = yOffset + output.origin[line];
    w.show(line);
    w.near = block.entries(!transposed, 0, line);
    w.far = block.entries(!transposed, 1, line);
    double[] west = block.entries(transposed, 1, line);
    for (int direction = 2; direction < Math.max(4, block.directions()); direction += 2) {
      showPair(direction, line, u, v);
      // Between these two indices all neighbours exist.
      int low = Math.min(to, Math.max(Math.max(from, w.from + 1), Math.max(u.from, v.from + 1)));
      int high = Math.max(low, Math.min(Math.min(to, w.to - 1), Math.min(u.to - 1, v.to)));
      boolean first = direction == 2;
      if (first && w.isUniform(west) && u.isUniform(u.far) && v.isUniform(v.far)) {
        low = Math.min(to, Math.max(low, 2));
        high = Math.max(low, Math.min(high, zeros.length - 2));
        setUniformTerms(low, high, start, w, west, u, v);
      } else if (low < high && first) {
        setSevenTerms(low, high, start, w, west, u, v);
      } else if (low < high) {
        addFourTerms(low, high, start, u, v);
      }
      for (int i = from == low ? high : from; i < to; i = i + 1 == low ? high : i + 1) {
        double sum = u.ahead(i) + (v.near[i] * v.at(i) + v.behind(v.far, i));
        sum = first ? (w.ahead(i) + w.behind(west, i)) + sum : sum;
        y[start + i] = (first && !add ? 0 : y[start + i]) + scale * sum;
      }
    }
  }

  /** An interval has no second pair, which is then all zeros. */
  private void showPair(int direction, int line, Operand u, Operand v) {
    if (direction >= block.directions()) {
      u.show(-1);
      v.show(-1);
      u.near = u.far = v.near = v.far = zeros;
      return;
    }
    int behind = line - block.lineOffset(direction);
    u.show(line + block.lineOffset(direction));
    u.near = block.entries(!transposed, direction, line);
    u.far = block.entries(!transposed, direction + 1, line);
    v.show(behind);
    v.near = block.entries(transposed, direction, behind);
    v.far = block.entries(transposed, direction + 1, behind);
  }

  private void setSevenTerms(
      int from, int to, int start, Operand w, double[] west, Operand u, Operand v) {
    double[] out = y;
    double[] centre = w.near;
    double[] east = w.far;
    double[] a = u.near;
    double[] b = u.far;
    double[] c = v.near;
    double[] d = v.far;
    double[] ws = w.values;
    double[] us = u.values;
    double[] vs = v.values;
    int wNext = w.offset + 1;
    int uNext = u.offset + 1;
    int vHere = v.offset;
    double factor = scale;
    boolean adding = add;
    double w0 = ws[wNext + from - 1];
    double u0 = us[uNext + from - 1];
    double fromWest = w.behind(west, from);
    double fromBehind = v.behind(d, from);
    for (int i = from; i < to; i++) {
      double w1 = ws[wNext + i];
      double u1 = us[uNext + i];
      double v0 = vs[vHere + i];
      double own = (centre[i] * w0 + east[i] * w1) + fromWest;
      double sum = factor * (own + ((a[i] * u0 + b[i] * u1) + (c[i] * v0 + fromBehind)));
      out[start + i] = adding ? out[start + i] + sum : sum;
      fromWest = west[i] * w0;
      fromBehind = d[i] * v0;
      w0 = w1;
      u0 = u1;
    }
  }

  /** Entries that are the same along the line stay in registers, which halves the time. */
  private void setUniformTerms(
      int from, int to, int start, Operand w, double[] westward, Operand u, Operand v) {
    if (from == to) {
      return;
    }
    double centre = scale * w.near[1];
    double east = scale * w.far[1];
    double west = scale * westward[1];
    double a = scale * u.near[1];
    double b = scale * u.far[1];
    double c = scale * v.near[1];
    double d = scale * v.far[1];
    int wNext = w.offset + 1;
    int uNext = u.offset + 1;
    int vHere = v.offset;
    double wBack = w.at(from - 1);
    double vBack = v.at(from - 1);
    double w0 = w.at(from);
    double u0 = u.at(from);
    for (int i = from; i < to; i++) {
      double w1 = w.values[wNext + i];
      double u1 = u.values[uNext + i];
      double v0 = v.values[vHere + i];
      double sum =
          ((centre * w0 + east * w1) + west * wBack) + ((a * u0 + b * u1) + (c * v0 + d * vBack));
      y[start + i] = add ? y[start + i] + sum : sum;
      wBack = w0;
      vBack = v0;
      w0 = w1;
      u0 = u1;
    }
  }

  private void addFourTerms(int from, int to, int start, Operand u, Operand v) {
    double[] out = y;
    double[] a = u.near;
    double[] b = u.far;
    double[] c = v.near;
    double[] d = v.far;
    double[] us = u.values;
    double[] vs = v.values;
    int uNext = u.offset + 1;
    int vHere = v.offset;
    double factor = scale;
    double u0 = us[uNext + from - 1];
    double fromBehind = v.behind(d, from);
    for (int i = from; i < to; i++) {
      double u1 = us[uNext + i];
      double v0 = vs[vHere + i];
      out[start + i] += factor * ((a[i] * u0 + b[i] * u1) + (c[i] * v0 + fromBehind));
      fromBehind = d[i] * v0;
      u0 = u1;
    }
  }

  /** One line of the input, which is zero outside its range. */
  private final class Operand {
    double[] values = NONE;
    int offset;
    int from;
    int to;

    /** The entries for the neighbour at the same x, and for the one a step away. */
    double[] near = NONE;

    double[] far = NONE;

    /** The last entries that were found uniform in this product, which later lines often share. */
    private final double[][] uniform = {NONE, NONE, NONE};

    /** Lets go of the caller's array, and of entries that may be assembled again. */
    void release() {
      show(-1);
      Arrays.fill(uniform, NONE);
    }

    /** Returns whether near, far and a third line are each one number, but for their ends. */
    boolean isUniform(double[] third) {
      return isUniform(0, near) && isUniform(1, far) && isUniform(2, third);
    }

    private boolean isUniform(int role, double[] entries) {
      if (entries != uniform[role] && StencilBlock.isUniform(entries)) {
        uniform[role] = entries;
      }
      return entries == uniform[role];
    }

    void show(int line) {
      if (input.has(line)) {
        boolean ghost = input.isGhost(line);
        values = ghost ? input.ghosts : x;
        offset = input.origin[line] + (ghost ? -input.layout.size() : xOffset);
        from = input.from[line];
        to = input.to[line];
      } else {
        values = zeros;
        offset = 0;
        from = 0;
        to = zeros.length;
      }
    }

    double ahead(int i) {
      return near[i] * at(i) + far[i] * at(i + 1);
    }

    double behind(double[] entries, int i) {
      return i == 0 ? 0 : entries[i - 1] * at(i - 1);
    }

    double at(int i) {
      return i >= from && i < to ? values[offset + i] : 0;
    }
  }
}

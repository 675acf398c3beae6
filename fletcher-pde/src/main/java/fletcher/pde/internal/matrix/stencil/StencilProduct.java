package fletcher.pde.internal.matrix.stencil;

import fletcher.krylov.space.Space;
import java.util.Arrays;

/**
 * The product with a stencil block or its transpose, straight from the caller's arrays.
 *
 * <p>The directions come in pairs that differ by a step along x. Each pair adds four terms to a
 * line: two from the line that it reaches ahead, and two from the line behind.
 */
final class StencilProduct implements Space.Loop {
  private static final double[] NONE = {};

  /** Even a short solve takes about this many products, and a long one as many again as so far. */
  private static final int EXPECTED_PRODUCTS = 40;

  private final Space space;
  private final StencilBlock block;
  private final boolean transposed;
  private final LineRuns input;
  private final LineRuns output;

  private final double[] zeros;

  /** Each thread's line ahead and line behind. */
  private final Operand[] operands;

  private long products;

  // The product in progress.
  private StencilKernel kernel = StencilKernel.PLAIN;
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
    operands = new Operand[2 * space.threads()];
    Arrays.setAll(operands, i -> new Operand());
  }

  void apply(double scale, double[] x, int xOffset, double[] y, int yOffset, boolean add) {
    kernel = StencilKernel.forWork((EXPECTED_PRODUCTS + products++) * block.slab().nodeCount());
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
    Operand u = operands[2 * part];
    Operand v = operands[2 * part + 1];
    for (int line = fromNode / length; line * length < toNode; line++) {
      int from = Math.max(output.from[line], fromNode - line * length);
      int to = Math.min(output.to[line], toNode - line * length);
      for (int direction = 0; direction < block.directions() && from < to; direction += 2) {
        u.show(line + block.lineOffset(direction));
        v.show(line - block.lineOffset(direction));
        addPair(direction, line, from, to, u, v);
      }
    }
    // Lets go of the caller's array.
    u.show(-1);
    v.show(-1);
  }

  private void addPair(int direction, int line, int from, int to, Operand u, Operand v) {
    int lineBehind = line - block.lineOffset(direction);
    double[] a = block.entries(!transposed, direction, line);
    double[] b = block.entries(!transposed, direction + 1, line);
    double[] c = direction == 0 ? zeros : block.entries(transposed, direction, lineBehind);
    double[] d = block.entries(transposed, direction + 1, lineBehind);
    int start = yOffset + output.origin[line];
    boolean adding = add || direction > 0;
    double[] base = adding ? y : zeros;
    int baseOffset = adding ? start : 0;
    // Between these two indices all four neighbours exist.
    int low = Math.min(to, Math.max(from, Math.max(u.from, v.from + 1)));
    int high = Math.max(low, Math.min(to, Math.min(u.to - 1, v.to)));
    kernel.addTerms(
        low,
        high,
        y,
        start,
        base,
        baseOffset,
        scale,
        a,
        b,
        u.values,
        u.offset,
        c,
        d,
        v.values,
        v.offset);
    for (int i = from == low ? high : from; i < to; i = i + 1 == low ? high : i + 1) {
      double ahead = a[i] * u.at(i) + b[i] * u.at(i + 1);
      double behind = c[i] * v.at(i) + (i == 0 ? 0 : d[i - 1] * v.at(i - 1));
      y[start + i] = base[baseOffset + i] + scale * (ahead + behind);
    }
  }

  /** One line of the input, which is zero outside its range. */
  private final class Operand {
    double[] values = NONE;
    int offset;
    int from;
    int to;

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

    double at(int i) {
      return i >= from && i < to ? values[offset + i] : 0;
    }
  }
}

package fletcher.pde.internal.matrix.stencil;

import fletcher.pde.internal.matrix.Layout;

/** Where the mesh lines of a layout lie in a vector, if each line's entries are side by side. */
final class LineRuns {
  final Layout layout;

  /** The range of each line's nodes that are in the layout, counted from the line's start. */
  final int[] from;

  final int[] to;

  /** The entry that each line's first node would have. */
  final int[] origin;

  /** The ghost entries of the vector last read. */
  final double[] ghosts;

  LineRuns(Layout layout, int length) {
    this.layout = layout;
    int lines = layout.mesh().nodeCount() / length;
    from = new int[lines];
    to = new int[lines];
    origin = new int[lines];
    ghosts = new double[layout.ghostCount()];
    for (int line = 0; line < lines; line++) {
      int start = line * length;
      int count = layout.count(start, start + length);
      if (count > 0) {
        from[line] = layout.nextNode(start) - start;
        to[line] = from[line] + count;
        origin[line] = layout.entry(start + from[line]) - from[line];
      }
    }
  }

  /** Returns whether no line has a gap. */
  boolean isComplete(int length) {
    for (int line = 0; line < from.length; line++) {
      int start = line * length;
      if (layout.count(start + from[line], start + to[line]) < to[line] - from[line]) {
        return false;
      }
    }
    return true;
  }

  /** Returns whether a line exists and has entries. */
  boolean has(int line) {
    return line >= 0 && line < from.length && from[line] < to[line];
  }

  boolean isGhost(int line) {
    return origin[line] + from[line] >= layout.size();
  }
}

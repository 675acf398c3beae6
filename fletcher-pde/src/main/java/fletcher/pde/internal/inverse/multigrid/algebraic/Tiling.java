package fletcher.pde.internal.inverse.multigrid.algebraic;

import java.util.stream.IntStream;

/**
 * Divides a level's rows among the {@link Piece}s. Each gets the same share of every field, and so
 * all unknowns of one part of the mesh. A sweep that left the fields at one node to different
 * pieces would be Jacobi's between them, and diverge for elasticity.
 */
final class Tiling {
  /** Each row's place when the rows are listed piece after piece. */
  final int[] place;

  /** Where each field's rows start, and last their number. */
  private final int[] fieldStarts;

  private final int pieces;

  Tiling(double[] field, int pieces) {
    this.pieces = pieces;
    int rows = field.length;
    IntStream.Builder starts = IntStream.builder().add(0);
    for (int i = 1; i < rows; i++) {
      if (field[i] != field[i - 1]) {
        starts.add(i);
      }
    }
    fieldStarts = starts.add(rows).build().toArray();
    place = new int[rows];
    for (int piece = 0, next = 0; piece < pieces; piece++) {
      for (Stretch stretch : of(piece)) {
        for (int i = 0; i < stretch.length; i++) {
          place[stretch.first + i] = next++;
        }
      }
    }
  }

  /** Consecutive rows, and the place of the first within its piece. */
  record Stretch(int first, int length, int inPiece) {}

  /** Returns a piece's rows, with one stretch for each field. */
  Stretch[] of(int piece) {
    var stretches = new Stretch[fieldStarts.length - 1];
    for (int f = 0, inPiece = 0; f < stretches.length; inPiece += stretches[f++].length) {
      stretches[f] = new Stretch(cut(f, piece), cut(f, piece + 1) - cut(f, piece), inPiece);
    }
    return stretches;
  }

  /** Returns the number of rows in the pieces before this one. */
  int before(int piece) {
    return IntStream.range(0, fieldStarts.length - 1)
        .map(f -> cut(f, piece) - fieldStarts[f])
        .sum();
  }

  private int cut(int f, int piece) {
    return fieldStarts[f] + (int) ((long) (fieldStarts[f + 1] - fieldStarts[f]) * piece / pieces);
  }
}

package fletcher.pde.internal.io.output;

import fletcher.krylov.space.Communicator;
import fletcher.pde.internal.mesh.LocalMesh;
import java.util.Arrays;
import java.util.List;
import java.util.NoSuchElementException;

/**
 * Passes fields to rank 0 in pieces of bounded size, field after field in the order of the nodes.
 * So one process writes one file, yet none holds a whole field.
 */
public final class Funnel {
  private static final int PIECE = 1 << 16;
  private static final double[] NOTHING = {};

  private final LocalMesh mesh;
  private final List<double[]> fields;
  private int field;
  private int rank;
  private int done;

  /** Takes each field's values at this rank's owned nodes. */
  public Funnel(LocalMesh mesh, List<double[]> fields) {
    this.mesh = mesh;
    this.fields = fields;
  }

  /** Returns the next piece on rank 0. A piece does not span two fields. */
  double[] next() {
    if (field == fields.size()) {
      throw new NoSuchElementException();
    }
    Communicator ranks = mesh.communicator();
    int share = mesh.firstGlobalNode(rank + 1) - mesh.firstGlobalNode(rank);
    int count = Math.min(PIECE, share - done);
    double[] piece = NOTHING;
    if (rank == ranks.rank()) {
      piece = Arrays.copyOfRange(fields.get(field), done, done + count);
      if (rank != 0) {
        // Waiting for a request keeps the pieces from piling up in rank 0's MPI buffers.
        exchange(0, NOTHING, new double[1]);
        exchange(0, piece, NOTHING);
      }
    } else if (ranks.rank() == 0) {
      piece = new double[count];
      exchange(rank, new double[1], NOTHING);
      exchange(rank, NOTHING, piece);
    }
    done += count;
    if (done == share) {
      done = 0;
      rank = (rank + 1) % ranks.size();
      field += rank == 0 ? 1 : 0;
    }
    return piece;
  }

  private void exchange(int other, double[] send, double[] receive) {
    mesh.communicator()
        .exchange(new int[] {other}, new double[][] {send}, new double[][] {receive});
  }

  /** Sends this rank's pieces; on rank 0, discards those that a failed write left. Collective. */
  public void finish() {
    while (field < fields.size()) {
      next();
    }
  }
}

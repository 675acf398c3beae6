package fletcher.pde.internal.inverse.lattice;

import java.util.stream.IntStream;

/** The buffers through which a rank swaps its outermost layers with the ranks below and above. */
final class LayerExchange {
  private final Lattice lattice;
  private final int depth;
  private final int[] neighbours;
  private final double[][] outgoing;
  private final double[][] incoming;

  /** Makes buffers for up to {@code depth} layers of the given number of values each. */
  LayerExchange(Lattice lattice, int depth, int valuesPerLayer) {
    this.lattice = lattice;
    this.depth = Math.min(depth, lattice.ghostLayers());
    neighbours =
        IntStream.of(lattice.rank() - 1, lattice.rank() + 1)
            .filter(rank -> rank >= 0 && rank < lattice.ranks())
            .toArray();
    outgoing = new double[neighbours.length][this.depth * valuesPerLayer];
    incoming = new double[neighbours.length][this.depth * valuesPerLayer];
  }

  int depth() {
    return depth;
  }

  /** Returns the number of neighbours. The lower one comes first. */
  int sides() {
    return neighbours.length;
  }

  int firstSent(int side) {
    return isBelow(side) ? lattice.firstLayer() : lattice.endLayer() - depth;
  }

  int firstReceived(int side) {
    return isBelow(side) ? lattice.firstLayer() - depth : lattice.endLayer();
  }

  double[] outgoing(int side) {
    return outgoing[side];
  }

  double[] incoming(int side) {
    return incoming[side];
  }

  void exchange() {
    if (neighbours.length > 0) {
      lattice.communicator().exchange(neighbours, outgoing, incoming);
    }
  }

  private boolean isBelow(int side) {
    return neighbours[side] < lattice.rank();
  }
}

package fletcher.pde.internal.inverse.lattice;

/** A view of a lattice's owned unknowns in a flat array, with copies of the neighbours' layers. */
public final class GridVector {
  private static final double[] NONE = {};

  private final Lattice lattice;
  private final LayerExchange ghosts;
  private final int firstLayer;
  private final int endLayer;
  private final int layerSize;
  private double[] values = NONE;
  private int offset;

  /** Makes a view that shows nothing until it is bound. */
  public GridVector(Lattice lattice, int ghostLayers) {
    this.lattice = lattice;
    firstLayer = lattice.firstLayer();
    endLayer = lattice.endLayer();
    layerSize = lattice.layerSize();
    ghosts = new LayerExchange(lattice, ghostLayers, layerSize);
  }

  /** Returns a vector with an array of its own. */
  public static GridVector allocate(Lattice lattice, int ghostLayers) {
    var vector = new GridVector(lattice, ghostLayers);
    vector.bind(new double[lattice.size()], 0);
    return vector;
  }

  public void bind(double[] values, int offset) {
    this.values = values;
    this.offset = offset;
  }

  /** Lets go of the caller's array. */
  public void unbind() {
    values = NONE;
  }

  public double[] owned() {
    return values;
  }

  /** Returns the array that holds a layer, which is owned or a ghost. */
  public double[] array(int layer) {
    return layer >= firstLayer && layer < endLayer ? values : ghosts.incoming(side(layer));
  }

  /** Returns where a line starts in its {@link #array}; that is index 1 along x. */
  public int start(int layer, int row) {
    int inLayer = (row - lattice.firstRow()) * lattice.count(0);
    return layer >= firstLayer && layer < endLayer
        ? offset + (layer - firstLayer) * layerSize + inLayer
        : (layer - ghosts.firstReceived(side(layer))) * layerSize + inLayer;
  }

  /** Fetches the ghost layers. Collective. */
  public void updateGhosts() {
    for (int side = 0; side < ghosts.sides(); side++) {
      double[] sent = ghosts.outgoing(side);
      int from = offset + (ghosts.firstSent(side) - firstLayer) * layerSize;
      System.arraycopy(values, from, sent, 0, sent.length);
    }
    ghosts.exchange();
  }

  private int side(int layer) {
    return layer < firstLayer ? 0 : ghosts.sides() - 1;
  }
}

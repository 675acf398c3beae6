package fletcher.pde.internal.inverse.lattice;

import fletcher.pde.internal.halo.Halo;

/** A view of a lattice's owned unknowns in a flat array, with copies of the neighbours' layers. */
public final class GridVector {
  private static final double[] NONE = {};

  private final Lattice lattice;
  private final int depth;
  private final Halo halo;
  private final double[] ghosts;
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
    depth = lattice.ranks() == 1 ? 0 : Math.min(ghostLayers, lattice.ghostLayers());
    halo = lattice.halo(depth, layerSize, lattice.size());
    ghosts = new double[2 * depth * layerSize];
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
    return layer >= firstLayer && layer < endLayer ? values : ghosts;
  }

  /** Returns where a line starts in its {@link #array}; that is index 1 along x. */
  public int start(int layer, int row) {
    int inLayer = (row - lattice.firstRow()) * lattice.count(0);
    return layer >= firstLayer && layer < endLayer
        ? offset + (layer - firstLayer) * layerSize + inLayer
        : (depth + layer - (layer < firstLayer ? firstLayer : endLayer)) * layerSize + inLayer;
  }

  /** Fetches the ghost layers. Collective. */
  public void updateGhosts() {
    halo.fetch(values, offset, ghosts, 0);
  }
}

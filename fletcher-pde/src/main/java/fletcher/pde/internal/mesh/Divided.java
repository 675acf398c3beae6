package fletcher.pde.internal.mesh;

import fletcher.krylov.space.Communicator;
import java.lang.ref.SoftReference;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * An unstructured mesh of which each rank holds only its {@link Share}. Refining it and finding
 * points are collective. A solve asks for nothing else; for another rank's nodes and cells, the
 * whole mesh is made again from its source.
 */
final class Divided implements Geometry {
  /** So many points are located with one reduction. */
  private static final int POINTS_AT_ONCE = 4096;

  private final Communicator ranks;
  private final Summary summary;
  private final Share share;
  private final Supplier<Triangulation> maker;
  private final @Nullable Divided coarser;

  /** Whether this mesh was refined from the coarser one, and not decimated into it. */
  private final boolean refined;

  private @Nullable SoftReference<Triangulation> remade;

  Divided(
      Communicator ranks,
      Summary summary,
      Share share,
      Supplier<Triangulation> maker,
      @Nullable Divided coarser,
      boolean refined) {
    this.ranks = ranks;
    this.summary = summary;
    this.share = share;
    this.maker = maker;
    this.coarser = coarser;
    this.refined = refined;
  }

  private Triangulation remake() {
    Triangulation whole = maker.get();
    if (Summary.checksumOf(whole) != summary.checksum()) {
      throw new IllegalStateException(
          "this rank holds only its share of the mesh, and the file with the rest has changed");
    }
    return whole;
  }

  private synchronized Triangulation whole() {
    Triangulation whole = remade == null ? null : remade.get();
    if (whole == null) {
      whole = remake();
      remade = new SoftReference<>(whole);
    }
    return whole;
  }

  @Override
  public int dimension() {
    return share.piece().dimension();
  }

  @Override
  public int nodeCount() {
    return summary.nodeCount();
  }

  @Override
  public long cellCount() {
    return summary.cellCount();
  }

  @Override
  public double coordinate(int node, int axis) {
    int local = share.localNode(node);
    return local < 0 ? whole().coordinate(node, axis) : share.piece().coordinate(local, axis);
  }

  @Override
  public int corner(long cell, int corner) {
    int local = share.localCell(cell);
    return local < 0
        ? whole().corner(cell, corner)
        : share.globalNode(share.piece().corner(local, corner));
  }

  @Override
  public double lower(int axis) {
    return summary.lower()[axis];
  }

  @Override
  public double upper(int axis) {
    return summary.upper()[axis];
  }

  @Override
  public List<String> regionNames() {
    return share.piece().regionNames();
  }

  @Override
  public List<String> boundaryNames() {
    return share.piece().boundaryNames();
  }

  @Override
  public Divided withRegion(String name, Predicate<double[]> test) {
    return named(mesh -> mesh.withRegion(name, test));
  }

  @Override
  public Divided withBoundary(String name, Predicate<double[]> test) {
    return named(mesh -> mesh.withBoundary(name, test));
  }

  private Divided named(UnaryOperator<Triangulation> naming) {
    Supplier<Triangulation> unnamed = maker;
    return new Divided(
        ranks,
        summary,
        share.withPiece(naming.apply(share.piece())),
        () -> naming.apply(unnamed.get()),
        coarser == null ? null : coarser.named(naming),
        refined);
  }

  @Override
  public Divided refined() {
    return new Distribution(ranks).finer(this, () -> remake().refined());
  }

  @Override
  public Optional<Geometry> coarser() {
    return Optional.ofNullable(coarser);
  }

  @Override
  public long locate(double[] point, double[] weights) {
    var found = new long[1];
    locateAll(
        Arrays.copyOf(point, dimension()),
        (index, cell, lambda) -> {
          found[0] = cell;
          System.arraycopy(lambda, 0, weights, 0, lambda.length);
        });
    return found[0];
  }

  @Override
  public void locateAll(double[] points, Located visitor) {
    CellTree tree = share.piece().tree(slack());
    int count = points.length / dimension();
    var point = new double[dimension()];
    var weights = new double[point.length + 1];
    // Negated, so that the maximum over the ranks is the lowest cell.
    var claims = new double[Math.min(count, POINTS_AT_ONCE)];
    for (int first = 0; first < count; first += claims.length) {
      int length = Math.min(claims.length, count - first);
      for (int i = 0; i < length; i++) {
        System.arraycopy(points, (first + i) * point.length, point, 0, point.length);
        int cell = tree.locate(point, weights);
        claims[i] = cell < 0 ? Double.NEGATIVE_INFINITY : -share.globalCell(cell);
      }
      ranks.max(claims, length);
      for (int i = 0; i < length; i++) {
        long cell = Double.isFinite(claims[i]) ? (long) -claims[i] : -1;
        int local = share.localCell(cell);
        if (local >= 0) {
          System.arraycopy(points, (first + i) * point.length, point, 0, point.length);
          tree.weigh(local, point, weights);
        }
        visitor.accept(first + i, cell, weights);
      }
    }
  }

  @Override
  public Optional<double[]> nearbyBoundaryPoint(double[] outside) {
    if (refined && coarser != null) {
      return coarser.nearbyBoundaryPoint(outside);
    }
    Optional<double[]> mine = share.piece().nearbyBoundaryPoint(outside);
    double nearness = mine.map(p -> -Vectors.distance(p, outside)).orElse(Double.NEGATIVE_INFINITY);
    double nearest = largest(nearness);
    if (nearest == Double.NEGATIVE_INFINITY) {
      return Optional.empty();
    }
    boolean chosen = largest(nearness == nearest ? ranks.rank() : -1) == ranks.rank();
    double[] point = chosen ? mine.orElseThrow() : new double[outside.length];
    ranks.sum(point, point.length);
    return Optional.of(point);
  }

  private double largest(double value) {
    double[] values = {value};
    ranks.max(values, 1);
    return values[0];
  }

  @Override
  public int maxRanks() {
    return nodeCount();
  }

  @Override
  public LocalMesh local(Communicator communicator) {
    return communicator.size() == ranks.size() && communicator.rank() == ranks.rank()
        ? new Subdomain(this, communicator, share)
        : whole().local(communicator);
  }
}

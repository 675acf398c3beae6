package fletcher.pde.internal.mesh;

import fletcher.krylov.space.Communicator;
import fletcher.pde.internal.halo.Courier;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.Objects;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Makes a {@link Divided} mesh: rank 0 makes the whole, sends each rank its share and forgets the
 * rest. No other rank holds more than its share at any time.
 */
public final class Distribution {
  /** Reads a mesh, and gives the same one each time. */
  public interface Source {
    Loaded<Triangulation> read() throws IOException;
  }

  // What rank 0 announces to the others.
  private static final int MESH = 0;
  private static final int NO_MESH = 1;
  private static final int UNREADABLE = 2;
  private static final int REFUSED = 3;

  private final Communicator ranks;

  Distribution(Communicator ranks) {
    this.ranks = ranks;
  }

  /**
   * Returns a mesh with its coarser ones, which are made while the whole is at hand. Collective.
   *
   * @throws IOException on every rank, if rank 0 cannot read the mesh
   * @throws IllegalArgumentException on every rank, if there are more ranks than nodes
   */
  public static Loaded<Geometry> read(Source source, Communicator ranks) throws IOException {
    var distribution = new Distribution(ranks);
    try {
      Loaded<Triangulation> loaded = distribution.make(() -> unchecked(source), Loaded::mesh);
      Provenance provenance = distribution.spread(loaded == null ? null : loaded.provenance());
      Triangulation whole = loaded == null ? null : loaded.mesh();
      return new Loaded<>(distribution.levels(whole, () -> unchecked(source).mesh()), provenance);
    } catch (UncheckedIOException e) {
      throw Objects.requireNonNull(e.getCause());
    }
  }

  private static Loaded<Triangulation> unchecked(Source source) {
    try {
      return source.read();
    } catch (IOException e) {
      throw new UncheckedIOException(e.getMessage(), e);
    }
  }

  /** Returns the mesh that a parent is refined into. Collective. */
  Divided finer(Divided parent, Supplier<Triangulation> maker) {
    return level(make(maker, mesh -> mesh), maker, parent, true);
  }

  /** Returns the product on rank 0 and null on the others, or throws rank 0's failure on all. */
  private <T> @Nullable T make(Supplier<T> maker, Function<T, Triangulation> meshOf) {
    if (ranks.rank() > 0) {
      int news = follow();
      if (news == MESH) {
        return null;
      }
      String cause = new Courier(ranks, 0).receiveText();
      throw news == REFUSED
          ? new IllegalArgumentException(cause)
          : new UncheckedIOException(cause, new IOException(cause));
    }
    T product;
    try {
      product = maker.get();
      Partition.requireNodes(meshOf.apply(product), ranks.size());
    } catch (UncheckedIOException | IllegalArgumentException | IllegalStateException e) {
      announce(e instanceof UncheckedIOException ? UNREADABLE : REFUSED);
      others().forEach(rank -> new Courier(ranks, rank).send(String.valueOf(e.getMessage())));
      throw e;
    }
    announce(MESH);
    return product;
  }

  private Provenance spread(@Nullable Provenance provenance) {
    if (provenance == null) {
      return with(0).receiveProvenance();
    }
    others().forEach(rank -> with(rank).send(provenance));
    return provenance;
  }

  private Divided levels(@Nullable Triangulation whole, Supplier<Triangulation> maker) {
    Triangulation next =
        whole == null
            ? null
            : Decimation.of(whole).filter(mesh -> mesh.maxRanks() >= ranks.size()).orElse(null);
    int news = whole == null ? follow() : announce(next == null ? NO_MESH : MESH);
    Divided coarser =
        news == NO_MESH ? null : levels(next, () -> Decimation.of(maker.get()).orElseThrow());
    return level(whole, maker, coarser, false);
  }

  private Divided level(
      @Nullable Triangulation whole,
      Supplier<Triangulation> maker,
      @Nullable Divided coarser,
      boolean refined) {
    if (whole == null) {
      Shipping first = with(0);
      return new Divided(
          ranks, first.receiveSummary(), first.receiveShare(), maker, coarser, refined);
    }
    var summary = Summary.of(whole);
    var partition = new Partition(whole, ranks.size());
    others()
        .forEach(
            rank -> {
              with(rank).send(summary);
              with(rank).send(partition.share(rank));
            });
    return new Divided(ranks, summary, partition.share(0), maker, coarser, refined);
  }

  private int announce(int news) {
    double[] shared = {news};
    ranks.max(shared, 1);
    return (int) shared[0];
  }

  private int follow() {
    return announce(MESH);
  }

  private IntStream others() {
    return IntStream.range(1, ranks.size());
  }

  private Shipping with(int rank) {
    return new Shipping(new Courier(ranks, rank));
  }
}

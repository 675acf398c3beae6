package fletcher.pde.internal.mesh;

import fletcher.pde.internal.halo.Courier;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.IntStream;

/** The form in which the parts of a mesh pass from one rank to another. */
final class Shipping {
  private final Courier courier;

  Shipping(Courier courier) {
    this.courier = courier;
  }

  void send(Summary summary) {
    courier.send(summary.nodeCount(), summary.cellCount(), summary.checksum());
    courier.send(summary.lower());
    courier.send(summary.upper());
  }

  Summary receiveSummary() {
    int[] numbers = courier.receiveInts();
    return new Summary(
        numbers[0], numbers[1], numbers[2], courier.receiveDoubles(), courier.receiveDoubles());
  }

  void send(Share share) {
    Triangulation piece = share.piece();
    courier.send(
        piece.dimension(), piece.isOrdered() ? 1 : 0, share.ownedFrom(), share.cellsFrom());
    courier.send(piece.coordinates());
    courier.send(piece.corners());
    send(piece.boundary());
    sendNamed(piece.regionNames(), name -> send(piece.region(name)));
    sendNamed(piece.boundaryNames(), name -> send(piece.boundary(name)));
    courier.send(share.ghosts());
    courier.send(share.ghostCells());
  }

  Share receiveShare() {
    int[] numbers = courier.receiveInts();
    var piece =
        new Triangulation(
            numbers[0],
            courier.receiveDoubles(),
            courier.receiveInts(),
            numbers[1] == 1,
            receiveFacets(),
            new Names<>("region", receiveNamed(this::receiveCells)),
            new Names<>("boundary", receiveNamed(this::receiveFacets)),
            null);
    return new Share(piece, courier.receiveInts(), courier.receiveInts(), numbers[2], numbers[3]);
  }

  void send(Provenance provenance) {
    courier.send(provenance.plane().origin());
    courier.send(provenance.plane().first());
    courier.send(provenance.plane().second());
    sendNamed(
        List.copyOf(provenance.regionTags().keySet()),
        name -> courier.send(provenance.regionTags().getOrDefault(name, 0)));
    courier.send(provenance.notices().size());
    provenance.notices().forEach(courier::send);
  }

  Provenance receiveProvenance() {
    var plane =
        new Plane(courier.receiveDoubles(), courier.receiveDoubles(), courier.receiveDoubles());
    var tags = receiveNamed(() -> courier.receiveInts()[0]);
    var notices = new ArrayList<String>();
    for (int left = courier.receiveInts()[0]; left > 0; left--) {
      notices.add(courier.receiveText());
    }
    return new Provenance(plane, tags, notices);
  }

  private void sendNamed(List<String> names, Consumer<String> sender) {
    courier.send(names.size());
    for (String name : names) {
      courier.send(name);
      sender.accept(name);
    }
  }

  private <T> Map<String, T> receiveNamed(Supplier<T> receiver) {
    var parts = new LinkedHashMap<String, T>();
    for (int left = courier.receiveInts()[0]; left > 0; left--) {
      parts.put(courier.receiveText(), receiver.get());
    }
    return parts;
  }

  private void send(Facets facets) {
    courier.send(
        IntStream.range(0, facets.count()).mapToDouble(f -> (double) facets.codeOf(f)).toArray());
  }

  private Facets receiveFacets() {
    return new Facets(Arrays.stream(courier.receiveDoubles()).mapToLong(code -> (long) code));
  }

  /** A set goes as the two ends of each of its ranges. */
  private void send(BitSet cells) {
    IntStream.Builder ends = IntStream.builder();
    for (int from = cells.nextSetBit(0), to; from >= 0; from = cells.nextSetBit(to)) {
      to = cells.nextClearBit(from);
      ends.add(from).add(to);
    }
    courier.send(ends.build().toArray());
  }

  private BitSet receiveCells() {
    int[] ends = courier.receiveInts();
    var cells = new BitSet();
    for (int i = 0; i < ends.length; i += 2) {
      cells.set(ends[i], ends[i + 1]);
    }
    return cells;
  }
}

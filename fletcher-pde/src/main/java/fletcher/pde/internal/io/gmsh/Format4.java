package fletcher.pde.internal.io.gmsh;

import java.io.IOException;
import java.util.HashMap;
import java.util.Map;
import java.util.stream.LongStream;

/** Format 4.1, where elements lie in geometric entities and those have the physical groups. */
final class Format4 implements Format {
  private static final long[] NO_GROUPS = {};

  private record Entity(int dimension, long tag) {
    /** A tag has at most 18 digits. A record's own hash code would take 15 ms to link. */
    long key() {
      return 4 * tag + dimension;
    }
  }

  private final MshInput in;
  private final Contents contents;
  private final Map<Long, long[]> groups = new HashMap<>();

  Format4(MshInput in, Contents contents) {
    this.in = in;
    this.contents = contents;
  }

  @Override
  public boolean read(String section) throws IOException {
    in.startData();
    switch (section) {
      case "$Entities" -> readEntities(false);
      case "$PartitionedEntities" -> readPartitions();
      case "$Nodes" -> readNodes();
      case "$Elements" -> readElements();
      default -> {
        return false;
      }
    }
    return true;
  }

  private int readCount(String items) throws IOException {
    return in.checkCount(in.size("the number of " + items), items);
  }

  private long[] readTags(String items) throws IOException {
    LongStream.Builder tags = LongStream.builder();
    for (int left = readCount(items); left > 0; left--) {
      tags.add(in.integer("a tag"));
    }
    return tags.build().toArray();
  }

  private void readPartitions() throws IOException {
    in.size("the number of partitions");
    for (int left = readCount("ghost entities"); left > 0; left--) {
      in.integer("an entity's number");
      in.integer("a partition's number");
    }
    readEntities(true);
  }

  private void readEntities(boolean partitioned) throws IOException {
    int[] counts = {
      readCount("points"), readCount("curves"), readCount("surfaces"), readCount("volumes")
    };
    for (int dimension = 0; dimension < counts.length; dimension++) {
      for (int i = 0; i < counts[dimension]; i++) {
        var entity = new Entity(dimension, in.integer("an entity's number"));
        Entity parent = entity;
        if (partitioned) {
          parent = readEntity();
          readTags("partitions");
          contents.unmeshed(parent.dimension()).remove(parent.tag());
        } else {
          contents.unmeshed(dimension).add(entity.tag());
        }
        in.skipReals(dimension == 0 ? 3 : 6);
        long[] tags = readTags("physical groups");
        // A cut between partitions carries the groups of the entity of higher dimension it cuts.
        groups.put(entity.key(), parent.dimension() == dimension ? tags : NO_GROUPS);
        if (dimension > 0) {
          readTags("bounding entities");
        }
      }
    }
  }

  private void readNodes() throws IOException {
    int blocks = readCount("blocks");
    long declared = readCount("nodes");
    long header = skipTagRange();
    long found = 0;
    for (int block = 0; block < blocks; block++) {
      int dimension = readEntity().dimension();
      boolean parametric = in.integer("0 or 1") != 0;
      int count = readCount("nodes");
      contents.nodes().expect(count);
      readNodeTags(count);
      readPositions(count, parametric ? dimension : 0);
      found += count;
    }
    requireCount(header, declared, found, "nodes");
  }

  private void readNodeTags(int count) throws IOException {
    for (int i = 0; i < count; i++) {
      contents.nodes().addTag(in.size("a node's number"));
    }
  }

  private void readPositions(int count, int parameters) throws IOException {
    for (int i = 0; i < count; i++) {
      contents.nodes().readPosition();
      in.skipReals(parameters);
      if (!in.atLineEnd()) {
        throw in.error("this line or the one before has the wrong number of coordinates");
      }
    }
  }

  private void readElements() throws IOException {
    int blocks = readCount("blocks");
    long declared = readCount("elements");
    long header = skipTagRange();
    long found = 0;
    for (int block = 0; block < blocks; block++) {
      Entity entity = readEntity();
      long[] physical = groups.getOrDefault(entity.key(), NO_GROUPS);
      ElementType type = ElementType.of(in.integer("an element type"), in);
      int count = readCount("elements");
      readBlock(count, type, physical);
      if (count > 0) {
        contents.unmeshed(entity.dimension()).remove(entity.tag());
      }
      found += count;
    }
    requireCount(header, declared, found, "elements");
  }

  private void readBlock(int count, ElementType type, long[] physical) throws IOException {
    contents.expect(type, count);
    Contents.TagReader tags = in::size;
    for (int i = 0; i < count; i++) {
      in.size("an element's number");
      contents.readElement(type, in.place(), physical, tags);
    }
  }

  private Entity readEntity() throws IOException {
    return new Entity(
        contents.checkDimension(in.integer("a dimension")), in.integer("an entity's number"));
  }

  /** Passes the end of a section's header, and returns its place. */
  private long skipTagRange() throws IOException {
    long place = in.place();
    in.size("the lowest tag");
    in.size("the highest tag");
    return place;
  }

  private void requireCount(long header, long declared, long found, String items)
      throws IOException {
    if (found != declared) {
      throw in.error(header, declared + " " + items + " are declared, but " + found + " follow");
    }
  }
}

package fletcher.pde.internal.io.gmsh;

import java.io.IOException;

/** Format 2.2, which lists an element once for each of its physical groups. */
final class Format2 implements Format {
  private final MshInput in;
  private final Contents contents;

  Format2(MshInput in, Contents contents) {
    this.in = in;
    this.contents = contents;
  }

  @Override
  public boolean read(String section) throws IOException {
    switch (section) {
      case "$Nodes" -> readNodes(false);
      case "$ParametricNodes" -> readNodes(true);
      case "$Elements" -> readElements();
      default -> {
        return false;
      }
    }
    return true;
  }

  private int readCount(String items) throws IOException {
    int count = in.checkCount(in.textInteger("the number of " + items), items);
    in.startData();
    return count;
  }

  private void readNodes(boolean parametric) throws IOException {
    int count = readCount("nodes");
    contents.nodes().expect(count);
    for (int i = 0; i < count; i++) {
      contents.nodes().addTag(in.integer("a node's number"));
      long place = in.place();
      contents.nodes().readPosition();
      if (parametric) {
        int dimension = contents.checkDimension(in.integer("a dimension"));
        in.integer("an entity's number");
        in.skipReals(dimension == 3 ? 0 : dimension);
      }
      if (!in.isBinary() && (in.place() != place || !in.atLineEnd())) {
        throw in.error(place, "a node needs its number and three coordinates on one line");
      }
    }
  }

  private void readElements() throws IOException {
    int left = readCount("elements");
    while (left > 0) {
      left -= in.isBinary() ? readBlock(left) : readLine();
    }
  }

  private int readLine() throws IOException {
    in.integer("an element's number");
    long place = in.place();
    ElementType type = ElementType.of(in.integer("an element type"), in);
    readRest(type, place, in.checkCount(in.integer("the number of tags"), "tags"));
    return 1;
  }

  private int readBlock(int left) throws IOException {
    ElementType type = ElementType.of(in.integer("an element type"), in);
    long count = in.integer("the number of elements");
    if (count < 1 || count > left) {
      throw in.error("a block has " + count + " elements, but " + left + " are left to read");
    }
    int tagCount = in.checkCount(in.integer("the number of tags"), "tags");
    for (int i = 0; i < count; i++) {
      in.integer("an element's number");
      readRest(type, in.place(), tagCount);
    }
    return (int) count;
  }

  private void readRest(ElementType type, long place, int tagCount) throws IOException {
    long[] group = {tagCount > 0 ? in.integer("a group's number") : 0};
    for (int i = 1; i < tagCount; i++) {
      in.integer("a tag");
    }
    contents.readElement(type, place, group, in::integer);
  }
}

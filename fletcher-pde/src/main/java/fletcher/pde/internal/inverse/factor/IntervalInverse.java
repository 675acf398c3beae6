package fletcher.pde.internal.inverse.factor;

import fletcher.core.internal.factor.BandLu;
import fletcher.krylov.space.Communicator;
import fletcher.pde.internal.inverse.Inversion;
import fletcher.pde.internal.inverse.Solver;
import fletcher.pde.internal.inverse.lattice.Lumping;
import fletcher.pde.internal.matrix.BlockSystem;
import fletcher.pde.internal.matrix.Layout;
import fletcher.pde.internal.mesh.LocalMesh;
import fletcher.pde.internal.mesh.Slab;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * The exact inverse of any system on an interval. Ordered by nodes, its matrix is a band.
 *
 * <p>Across ranks, the unknowns at each rank's first and last node are <em>joints</em>. A rank
 * eliminates its other unknowns alone, and all ranks solve the small system left on the joints.
 */
public final class IntervalInverse implements Inversion, Solver {

  /** An entry between an inner unknown and one of this rank's joints. */
  private record Link(int inner, int joint, double value) {}

  private final BlockSystem system;
  private final LocalMesh mesh;
  private final Communicator ranks;

  /** For each field and entry, ghosts included: its place in the band, or ~joint. */
  private final int[][] places;

  private final BandLu inner;
  private final double[] work;

  /** Every rank has a joint for each field at each end; those without an unknown stay idle. */
  private final int jointsPerRank;

  private final int firstJoint;
  private final int jointBand;
  private final BandLu joints;
  private final int[] jointCounts;
  private final double[] myJoints;
  private final double[] allJoints;
  private final List<Link> jointRows = new ArrayList<>();
  private final List<Link> jointColumns = new ArrayList<>();

  private IntervalInverse(BlockSystem system, LocalMesh mesh) {
    this.system = system;
    this.mesh = mesh;
    ranks = mesh.communicator();
    int fields = system.fields().size();
    jointsPerRank = ranks.size() > 1 ? 2 * fields : 0;
    firstJoint = ranks.rank() * jointsPerRank;
    places = system.fields().stream().map(Layout::nodes).toArray(int[][]::new);
    work = new double[placeByNodes()];
    inner = new BandLu(work.length, 2 * fields - 1);
    jointBand = 3 * fields - 1;
    joints = new BandLu(jointsPerRank * ranks.size(), jointBand);
    jointCounts = new int[ranks.size()];
    Arrays.fill(jointCounts, jointsPerRank);
    myJoints = new double[jointsPerRank];
    allJoints = new double[jointsPerRank * ranks.size()];
  }

  /** Returns the inverse if the system lives on a uniform interval. */
  public static Optional<Inversion> of(BlockSystem system) {
    return system.fields().get(0).mesh() instanceof Slab slab
            && slab.dimension() == 1
            && system.fields().stream().allMatch(field -> field.nodeMap().degree() == 1)
        ? Optional.of(new IntervalInverse(system, slab))
        : Optional.empty();
  }

  /** Fills {@link #places} and returns the number of inner unknowns. */
  private int placeByNodes() {
    int[][] entries = system.fields().stream().map(Layout::entries).toArray(int[][]::new);
    int count = 0;
    for (int node = 0; node < mesh.nodeCount(); node++) {
      int owned = node - mesh.firstOwned();
      boolean isJoint = jointsPerRank > 0 && (owned <= 0 || owned >= mesh.ownedCount() - 1);
      int rank = ranks.rank() + (owned < 0 ? -1 : owned < mesh.ownedCount() ? 0 : 1);
      for (int field = 0; field < places.length; field++) {
        int entry = entries[field][node];
        if (entry >= 0) {
          places[field][entry] = isJoint ? ~(firstJointAt(node, rank) + field) : count++;
        }
      }
    }
    return count;
  }

  private int firstJointAt(int node, int rank) {
    boolean isFirst = mesh.globalNode(node) == mesh.firstGlobalNode(rank);
    return rank * jointsPerRank + (isFirst ? 0 : places.length);
  }

  @Override
  public @Nullable Solver solverFor(double @Nullable [] shift) {
    return factorize(shift) ? this : null;
  }

  private boolean factorize(double @Nullable [] shift) {
    inner.clear();
    joints.clear();
    jointRows.clear();
    jointColumns.clear();
    for (BlockSystem.Coupling coupling : system.couplings()) {
      int[] rows = places[coupling.rowField()];
      int[] columns = places[coupling.columnField()];
      coupling.block().forEachEntry((row, column, value) -> add(rows[row], columns[column], value));
    }
    if (shift != null) {
      addShift(shift);
    }
    boolean regular = inner.factorize();
    if (jointsPerRank == 0) {
      return regular;
    }
    double[] failures = {regular ? 0 : 1};
    ranks.max(failures, 1);
    if (failures[0] > 0) {
      return false;
    }
    eliminateInner();
    gatherJointRows();
    return joints.factorize();
  }

  private void add(int row, int column, double value) {
    if (row >= 0 && column >= 0) {
      inner.add(row, column, value);
    } else if (row >= 0) {
      jointColumns.add(new Link(row, ~column, value));
    } else if (column >= 0) {
      jointRows.add(new Link(column, ~row, value));
    } else {
      joints.add(~row, ~column, value);
    }
  }

  private void addShift(double[] shift) {
    int unknown = 0;
    for (int field = 0; field < places.length; field++) {
      int size = system.fields().get(field).size();
      for (int entry = 0; entry < size; entry++) {
        int place = places[field][entry];
        double diagonal = place >= 0 ? inner.get(place, place) : joints.get(~place, ~place);
        double value = Math.min(shift[unknown++], Lumping.HUGE);
        add(place, place, diagonal < 0 ? -value : value);
      }
    }
  }

  /** Turns this rank's rows of the joint matrix into those of the Schur complement. */
  private void eliminateInner() {
    for (int joint = firstJoint; joint < firstJoint + jointsPerRank; joint++) {
      Arrays.fill(work, 0);
      for (Link link : jointColumns) {
        work[link.inner] += link.joint == joint ? link.value : 0;
      }
      inner.solve(work, false);
      for (Link link : jointRows) {
        joints.add(link.joint, joint, -link.value * work[link.inner]);
      }
      if (isIdle(joint)) {
        joints.add(joint, joint, 1);
      }
    }
  }

  private boolean isIdle(int joint) {
    return Arrays.stream(places[joint % places.length]).noneMatch(place -> place == ~joint);
  }

  private void gatherJointRows() {
    int width = 2 * jointBand + 1;
    var mine = new double[jointsPerRank * width];
    for (int k = 0; k < mine.length; k++) {
      int row = firstJoint + k / width;
      mine[k] = joints.get(row, row - jointBand + k % width);
    }
    var all = new double[mine.length * ranks.size()];
    ranks.gatherAll(mine, Arrays.stream(jointCounts).map(count -> count * width).toArray(), all);
    joints.clear();
    for (int k = 0; k < all.length; k++) {
      joints.add(k / width, k / width - jointBand + k % width, all[k]);
    }
  }

  @Override
  public void solve(boolean transposed, double[] b, int bOffset, double[] out, int outOffset) {
    load(b, bOffset);
    if (jointsPerRank > 0) {
      inner.solve(work, transposed);
      List<Link> towardsJoints = transposed ? jointColumns : jointRows;
      for (int k = 0; k < towardsJoints.size(); k++) {
        Link link = towardsJoints.get(k);
        myJoints[link.joint - firstJoint] -= link.value * work[link.inner];
      }
      ranks.gatherAll(myJoints, jointCounts, allJoints);
      joints.solve(allJoints, transposed);
      load(b, bOffset);
      List<Link> fromJoints = transposed ? jointRows : jointColumns;
      for (int k = 0; k < fromJoints.size(); k++) {
        Link link = fromJoints.get(k);
        work[link.inner] -= link.value * allJoints[link.joint];
      }
    }
    inner.solve(work, transposed);
    store(out, outOffset);
  }

  private void load(double[] b, int offset) {
    Arrays.fill(myJoints, 0);
    for (int field = 0; field < places.length; field++) {
      int[] place = places[field];
      int start = offset + system.offset(field);
      int size = system.fields().get(field).size();
      for (int entry = 0; entry < size; entry++) {
        if (place[entry] >= 0) {
          work[place[entry]] = b[start + entry];
        } else {
          myJoints[~place[entry] - firstJoint] = b[start + entry];
        }
      }
    }
  }

  private void store(double[] out, int offset) {
    for (int field = 0; field < places.length; field++) {
      int[] place = places[field];
      int start = offset + system.offset(field);
      int size = system.fields().get(field).size();
      for (int entry = 0; entry < size; entry++) {
        out[start + entry] = place[entry] >= 0 ? work[place[entry]] : allJoints[~place[entry]];
      }
    }
  }

  @Override
  public boolean isExact() {
    return true;
  }

  @Override
  public String description() {
    return "banded factorization";
  }
}

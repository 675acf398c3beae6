package fletcher.pde.internal.inverse.block;

import fletcher.pde.internal.inverse.Inverse;
import fletcher.pde.internal.inverse.Inversion;
import fletcher.pde.internal.inverse.Solver;
import fletcher.pde.internal.matrix.BlockSystem;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Inverts a system whose fields depend on each other one way, such as a filtered density and a
 * displacement, one <em>stage</em> after another. Each stage gets the inverse that suits it alone.
 */
public final class Substitution implements Inversion, Solver {
  /**
   * Fields that must be solved together.
   *
   * @param needs the blocks by which their equations depend on earlier stages
   */
  private record Stage(
      int[] fields, Inverse inverse, List<BlockSystem.Coupling> needs, double[] in, double[] out) {}

  private final List<Stage> stages = new ArrayList<>();
  private final int[] offsets;
  private final double[] rest;
  private @Nullable String failure;

  private Substitution(
      BlockSystem system,
      List<List<Integer>> groups,
      BiFunction<List<Integer>, BlockSystem, Inverse> inverses) {
    offsets = new int[system.fields().size() + 1];
    Arrays.setAll(offsets, system::offset);
    rest = new double[system.size()];
    for (List<Integer> group : groups) {
      BlockSystem part = restricted(system, group);
      stages.add(
          new Stage(
              group.stream().mapToInt(field -> field).toArray(),
              inverses.apply(group, part),
              system.couplings().stream()
                  .filter(c -> group.contains(c.rowField()) && !group.contains(c.columnField()))
                  .toList(),
              new double[part.size()],
              new double[part.size()]));
    }
  }

  /** Returns the inverse of a system, given that of any group of its fields. Collective. */
  public static Inverse of(
      BlockSystem system, BiFunction<List<Integer>, BlockSystem, Inverse> inverses) {
    List<List<Integer>> groups = groups(system);
    return groups.size() == 1
        ? inverses.apply(groups.get(0), system)
        : new Inverse(new Substitution(system, groups, inverses));
  }

  /** Returns the sets of fields that need each other, each after all those that it needs. */
  private static List<List<Integer>> groups(BlockSystem system) {
    var needs = new BitSet[system.fields().size()];
    for (int field = 0; field < needs.length; field++) {
      needs[field] = new BitSet();
      needs[field].set(field);
    }
    system.couplings().forEach(c -> needs[c.rowField()].set(c.columnField()));
    for (int first : system.vectors()) {
      for (int axis = 0; axis < system.dimension(); axis++) {
        needs[first + axis].set(first, first + system.dimension());
      }
    }
    for (int via = 0; via < needs.length; via++) {
      for (BitSet set : needs) {
        if (set.get(via)) {
          set.or(needs[via]);
        }
      }
    }
    return Arrays.stream(needs)
        .distinct()
        .sorted(Comparator.comparingInt(BitSet::cardinality))
        .map(set -> set.stream().filter(field -> needs[field].equals(set)).boxed().toList())
        .toList();
  }

  private static BlockSystem restricted(BlockSystem system, List<Integer> group) {
    List<BlockSystem.Coupling> couplings = new ArrayList<>();
    for (BlockSystem.Coupling c : system.couplings()) {
      int row = group.indexOf(c.rowField());
      int column = group.indexOf(c.columnField());
      if (row >= 0 && column >= 0) {
        couplings.add(new BlockSystem.Coupling(row, column, c.block()));
      }
    }
    return new BlockSystem(
        group.stream().map(system.fields()::get).toList(),
        couplings,
        system.vectors().stream().filter(group::contains).map(group::indexOf).toList());
  }

  @Override
  public @Nullable Solver solverFor(double @Nullable [] shift) {
    failure = null;
    for (Stage stage : stages) {
      if (!stage.inverse.update(shift == null ? null : gather(stage, shift))) {
        failure = stage.inverse.failure();
        return null;
      }
    }
    return this;
  }

  @Override
  public Optional<String> failure() {
    return Optional.ofNullable(failure);
  }

  @Override
  public void solve(boolean transposed, double[] b, int bOffset, double[] x, int xOffset) {
    System.arraycopy(b, bOffset, rest, 0, rest.length);
    for (int k = 0; k < stages.size(); k++) {
      if (transposed) {
        backward(stages.get(stages.size() - 1 - k), x, xOffset);
      } else {
        forward(stages.get(k), x, xOffset);
      }
    }
  }

  private void forward(Stage stage, double[] x, int offset) {
    for (int k = 0; k < stage.needs.size(); k++) {
      BlockSystem.Coupling c = stage.needs.get(k);
      c.block()
          .multiply(-1, x, offset + offsets[c.columnField()], rest, offsets[c.rowField()], true);
    }
    stage.inverse.solve(gather(stage, rest), 0, stage.out, 0);
    scatter(stage, x, offset);
  }

  private void backward(Stage stage, double[] x, int offset) {
    stage.inverse.solveTranspose(gather(stage, rest), 0, stage.out, 0);
    scatter(stage, x, offset);
    for (int k = 0; k < stage.needs.size(); k++) {
      BlockSystem.Coupling c = stage.needs.get(k);
      c.block()
          .multiplyTranspose(
              -1, x, offset + offsets[c.rowField()], rest, offsets[c.columnField()], true);
    }
  }

  private double[] gather(Stage stage, double[] whole) {
    int next = 0;
    for (int field : stage.fields) {
      int size = offsets[field + 1] - offsets[field];
      System.arraycopy(whole, offsets[field], stage.in, next, size);
      next += size;
    }
    return stage.in;
  }

  private void scatter(Stage stage, double[] whole, int offset) {
    int next = 0;
    for (int field : stage.fields) {
      int size = offsets[field + 1] - offsets[field];
      System.arraycopy(stage.out, next, whole, offset + offsets[field], size);
      next += size;
    }
  }

  @Override
  public boolean isExact() {
    return stages.stream().allMatch(stage -> stage.inverse.isExact());
  }

  @Override
  public String description() {
    return stages.stream()
        .map(stage -> stage.inverse.description())
        .distinct()
        .collect(Collectors.joining(", then "));
  }
}

package fletcher.pde.internal.problem.discrete;

import static org.assertj.core.api.Assertions.assertThat;

import fletcher.krylov.space.Space;
import fletcher.pde.internal.inverse.Inverse;
import fletcher.pde.internal.inverse.Solver;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ShiftShareTest {
  private static final int WAVES = 200;
  private static final double D = 3e-7;

  private final Space space = Space.ofThreads(1);
  private int setUps;

  private record Diagonal(double[] entries) implements Solver {
    @Override
    public void solve(boolean transposed, double[] b, int bOffset, double[] x, int xOffset) {
      Arrays.setAll(x, i -> b[i] / entries[i]);
    }

    @Override
    public boolean isExact() {
      return false;
    }

    @Override
    public String description() {
      return "diagonal";
    }
  }

  /** Returns the condition number of B²(A² + D²), for a diagonal A from least · D upwards. */
  private double condition(ShiftShare share, double least, boolean adapts) {
    double[] a = IntStream.range(0, WAVES).mapToDouble(i -> D * least * Math.pow(1.1, i)).toArray();
    var inverse =
        new Inverse(
            shift -> {
              setUps++;
              return new Diagonal(
                  IntStream.range(0, WAVES).mapToDouble(i -> a[i] + shift[i]).toArray());
            });
    var b = new double[WAVES];
    Arrays.fill(b, D);
    assertThat(share.invert(inverse, b, adapts, new double[WAVES])).isTrue();
    inverse.solve(Arrays.stream(a).map(entry -> Math.hypot(entry, D)).toArray(), 0, b, 0);
    var range = Arrays.stream(b).summaryStatistics();
    return Math.pow(range.getMax() / range.getMin(), 2);
  }

  @ParameterizedTest
  @CsvSource({"0.001, 2.001", "0.2, 1.68", "0.75, 1.26", "3, 1.03"})
  void theConditionNumberFallsAsTheOperatorOutweighsTheShift(double least, double most) {
    assertThat(condition(new ShiftShare(space), least, true)).isLessThan(most);
    assertThat(condition(new ShiftShare(space), least, false)).isGreaterThan(1.5);
  }

  @Test
  void anInheritedShareSavesOneSolveASetUp() {
    var coarse = new ShiftShare(space);
    var fine = new ShiftShare(space);
    condition(coarse, 0.75, true);
    coarse.forget();
    assertThat(setUps).isEqualTo(2);

    fine.inherit(coarse);
    condition(fine, 0.75, true);
    assertThat(setUps).isEqualTo(3);

    fine.forget();
    condition(fine, 0.75, true);
    assertThat(setUps).isEqualTo(5);
  }
}

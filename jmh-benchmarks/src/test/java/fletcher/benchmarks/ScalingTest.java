package fletcher.benchmarks;

import static org.assertj.core.api.Assertions.assertThat;

import fletcher.benchmarks.CountedRanks.Traffic;
import fletcher.benchmarks.ScalingModel.Machine;
import fletcher.benchmarks.ScalingModel.Products;
import fletcher.benchmarks.ScalingModel.Rates;
import fletcher.benchmarks.ScalingModel.Time;
import java.io.PrintWriter;
import java.io.StringWriter;
import org.junit.jupiter.api.Test;

class ScalingTest {
  @Test
  void countsWhatTheBusiestRankSends() {
    Traffic traffic =
        CountedRanks.run(
            3,
            space -> {
              int rank = space.communicator().rank();
              assertThat(space.sum(rank)).isEqualTo(3);
              int[] others = rank == 1 ? new int[] {0, 2} : new int[] {1};
              space
                  .communicator()
                  .exchange(others, new double[others.length][5], new double[others.length][5]);
              space.communicator().gatherAll(new double[3], new int[] {1, 2, 3}, new double[6]);
            });
    assertThat(traffic).isEqualTo(new Traffic(1, 2, 80, 1, 6));
  }

  @Test
  void theModelAgreesWithASumByHand() {
    var model =
        new ScalingModel(
            Cut.SLABS,
            new Products(3, 0, 10),
            new Rates(1, 1, 1, 1, 1),
            new Machine(1, 1, 0, 1, 1));
    // On 4 ranks 80² nodes have 3 divided levels, and 40² have 2. Both gather 10² nodes.
    assertThat(model.time(6400, 4))
        .isEqualTo(
            new Time(
                (3 * 6400 + 10 * 1600) / 4.0,
                2 * (3 * 4 + 10 * 3) + 2 * (3 * 80 + 10 * 40),
                13 * 4,
                13 * 4 + 13 * 100 * (8 + 1),
                0));
  }

  @Test
  void printsTheCountsAndLabelsTheModel() {
    var out = new StringWriter();
    var line = Scaling.commandLine().setOut(new PrintWriter(out));
    assertThat(line.execute("--cells", "24", "--ranks", "2")).isZero();
    assertThat(out.toString())
        .contains("Reductions", "A model, not a measurement", " 1000 |")
        .doesNotContain("NaN");
  }
}

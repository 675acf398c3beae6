package fletcher.pde.internal.problem.series;

import static fletcher.pde.testing.Measures.whole;
import static org.assertj.core.api.Assertions.assertThat;

import fletcher.core.DerivativeCheck;
import fletcher.krylov.space.Space;
import fletcher.pde.Mesh;
import fletcher.pde.internal.element.LinearBasis;
import fletcher.pde.internal.form.Formula;
import fletcher.pde.internal.form.Graph;
import fletcher.pde.internal.form.Node;
import fletcher.pde.internal.form.Quantity;
import fletcher.pde.internal.form.Support;
import fletcher.pde.internal.inverse.choice.Preference;
import fletcher.pde.internal.operator.Sampler;
import fletcher.pde.internal.operator.Signal;
import fletcher.pde.internal.problem.statement.Schedule;
import fletcher.pde.internal.problem.statement.Statement;
import fletcher.pde.internal.problem.statement.Statement.Term;
import fletcher.pde.internal.problem.statement.TimeDerivative;
import fletcher.pde.internal.problem.statement.Unknown;
import java.util.List;
import java.util.Map;
import java.util.OptionalInt;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SharingTest {
  /** The equation is u' + factor·u = m, in 2 steps of 2 experiments, of which one copy is kept. */
  @ParameterizedTest
  @CsvSource({"m, 0 0 0 0", "t, 0 1 0 1", "experiment, 0 0 2 2", "u, 0 1 2 3"})
  void copiesShareEqualBlocksAndRebuildThoseThatAreNotKept(String name, String owners) {
    var u = new Unknown("u", Unknown.Role.STATE, Support.DOMAIN, LinearBasis.P1, null);
    var m = new Unknown("m", Unknown.Role.CONTROL, Support.DOMAIN, LinearBasis.P1, null);
    u.initially(scope -> scope.coordinate(0));
    Quantity factor =
        Map.of("m", m, "t", Signal.TIME, "experiment", Signal.EXPERIMENT, "u", u).get(name);
    Formula equation =
        scope -> {
          Graph graph = scope.graph();
          Node rate = scope.of(new TimeDerivative(u::valueIn));
          Node decay = graph.times(scope.value(factor), scope.value(u));
          return graph.times(
              graph.minus(graph.plus(rate, decay), scope.value(m)), scope.value(u.test()));
        };
    var statement =
        new Statement(
            List.of(u, m),
            List.of(new Term(equation, Support.DOMAIN)),
            List.of(new Term(scope -> scope.graph().square(scope.value(u)), Support.DOMAIN)),
            List.of(),
            List.of(),
            Preference.AUTOMATIC,
            OptionalInt.empty());
    Schedule schedule = Schedule.ONCE.withEvenSteps(1, 2).withExperiments(2);
    var mesh = whole(Mesh.interval(0, 1, 4));
    var problem =
        new SeriesProblem(
            new SeriesForms(statement, schedule, List.of(), 1),
            () -> new Sampler(mesh, Space.ofThreads(1)),
            step -> 1);

    assertThat(IntStream.range(0, 4).mapToObj(k -> "" + problem.sharing.get().owner(k)))
        .containsExactly(owners.split(" "));
    var check = DerivativeCheck.run(problem);
    assertThat(check.failures()).as(check.toString()).isEmpty();
    assertThat(check.checked()).contains("hessian", "stateSolver");
  }
}

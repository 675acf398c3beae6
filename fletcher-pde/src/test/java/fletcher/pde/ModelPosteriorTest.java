package fletcher.pde;

import static fletcher.pde.Forms.exp;
import static fletcher.pde.Forms.grad;
import static fletcher.pde.Forms.square;
import static fletcher.pde.Forms.x;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import fletcher.core.DerivativeCheck;
import fletcher.core.Fletcher;
import fletcher.core.Result;
import fletcher.core.posterior.Posterior;
import fletcher.core.problem.Evaluation;
import fletcher.core.problem.Problem;
import fletcher.core.run.Status;
import fletcher.krylov.space.Operator;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Random;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.RealMatrix;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ModelPosteriorTest {
  @TempDir Path folder;

  /** Finds a log-conductivity m, a source and an offset from a few noisy readings. */
  private static Field conductivity(Model model, Element element) {
    Field offset = model.parameter("offset");
    Field u = model.state("u").fixedOnBoundary(0);
    Field m = model.control("m", element);
    Field source = model.parameter("source").prior(10, 2);
    Expr load = source.plus(offset.times(x()));
    model.equation(exp(m).times(grad(u).dot(grad(u.test()))).minus(load.times(u.test())));
    var random = new Random(1);
    double[][] points = new double[7][];
    double[] values = new double[points.length];
    for (int i = 0; i < points.length; i++) {
      points[i] = random.doubles(2, 0.2, 0.8).toArray();
      values[i] = 0.5 + 0.2 * points[i][1];
    }
    model.fit(
        u, Observations.of(points, values).withNoise(random.doubles(7, 0.02, 0.05).toArray()));
    return m;
  }

  @ParameterizedTest
  @CsvSource({
    "P1, 2, GAUSS_NEWTON, 9",
    "P1, 1, FULL, 99",
    "P2, 0, GAUSS_NEWTON, 9",
    "P0, 0, GAUSS_NEWTON, 9"
  })
  void variancesAreThoseOfTheDenseReducedHessian(
      Element element, int order, Posterior.Curvature curvature, int rank) {
    Model model = Model.on(Mesh.rectangle(0, 1, 0, 1, 4, 4));
    Field m = conductivity(model, element);
    if (order > 0) {
      m.prior(FieldPrior.ofCoefficients(0.5, 4).withOrder(order).withMean(x().times(0.1)));
    } else {
      model.minimize(element == Element.P0 ? square(m).times(9) : square(m).plus(square(grad(m))));
    }
    Problem problem = model.problem();
    assertThat(DerivativeCheck.run(problem).failures()).isEmpty();
    Result result = Fletcher.solve(problem);
    Posterior posterior = model.posterior(result, rank, curvature);

    int states = problem.constraints();
    double[] y = curvature == Posterior.Curvature.FULL ? result.multipliers() : new double[states];
    RealMatrix covariance = MatrixUtils.inverse(reducedHessian(problem, result.x(), y));
    int last = covariance.getRowDimension() - 1;
    for (int i = 0; i <= last; i++) {
      assertThat(posterior.variance()[states + i])
          .isCloseTo(covariance.getEntry(i, i), withinPercentage(1e-3));
    }
    Field offset = model.fields().get(0);
    Field source = model.fields().get(3);
    double product = offset.standardError(posterior) * source.standardError(posterior);
    assertThat(offset.correlation(posterior, source) * product)
        .isCloseTo(covariance.getEntry(0, last), withinPercentage(1e-3));
    assertThat(source.priorVariance(posterior)[0]).isCloseTo(4, within(1e-9));
    assertThat(m.variance(posterior)[0]).isEqualTo(posterior.variance()[states + 1]);
  }

  private static RealMatrix reducedHessian(Problem problem, double[] x, double[] y) {
    int m = y.length;
    int n = x.length;
    try (Evaluation at = problem.evaluate(x)) {
      RealMatrix jacobian = dense(at::jacobianProduct, m, n);
      RealMatrix response =
          MatrixUtils.inverse(jacobian.getSubMatrix(0, m - 1, 0, m - 1))
              .multiply(jacobian.getSubMatrix(0, m - 1, m, n - 1));
      RealMatrix basis = MatrixUtils.createRealIdentityMatrix(n).getSubMatrix(0, n - 1, m, n - 1);
      basis.setSubMatrix(response.scalarMultiply(-1).getData(), 0, 0);
      return basis
          .transpose()
          .multiply(dense(at.hessian(1, y).orElseThrow(), n, n))
          .multiply(basis);
    }
  }

  private static RealMatrix dense(Operator operator, int rows, int columns) {
    RealMatrix identity = MatrixUtils.createRealIdentityMatrix(columns);
    RealMatrix matrix = MatrixUtils.createRealMatrix(rows, columns);
    double[] column = new double[rows];
    for (int j = 0; j < columns; j++) {
      operator.apply(identity.getColumn(j), column);
      matrix.setColumn(j, column);
    }
    return matrix;
  }

  @ParameterizedTest
  @CsvSource({"1, 1, 200, 0.3", "1, 2, 200, 0.3", "2, 2, 40, 0.7", "3, 2, 12, 1"})
  void aMaternPriorHasItsVarianceAndLength(int dimension, int order, int cells, double length) {
    Mesh mesh =
        switch (dimension) {
          case 1 -> Mesh.interval(-1, 1, cells);
          case 2 -> Mesh.rectangle(-1, 1, -1, 1, cells, cells);
          default -> Mesh.box(-1, 1, -1, 1, -1, 1, cells, cells, cells);
        };
    Model model = Model.on(mesh);
    Field m =
        model.control("m").prior(FieldPrior.ofVariance(9e6, length).withOrder(order).withMean(5));
    Posterior posterior = model.posterior(Fletcher.solve(model.problem()), 1);
    int middle = mesh.nodeCount() / 2;
    assertThat(m.priorVariance(posterior)[middle])
        .isCloseTo(9e6, withinPercentage(dimension < 3 ? 3 : 10));
    int away = middle + (int) Math.round(length * cells / 2);
    assertThat(posterior.correlation(middle, away)).isBetween(0.11, dimension < 3 ? 0.17 : 0.3);
  }

  @ParameterizedTest
  @CsvSource({"1", "2"})
  void aPriorPreconditionsEvenBetweenTightAndEqualBounds(int order) {
    Model model = Model.on(Mesh.rectangle(0, 1, 0, 1, 12, 12));
    Expr limit = Forms.function((x, y, z) -> x < 0.2 ? 0 : 0.05);
    Field m = conductivity(model, Element.P1).boundedBy(limit.negated(), limit);
    m.prior(FieldPrior.ofCoefficients(0.3, 3).withOrder(order));
    Result result = Fletcher.solve(model.problem());
    assertThat(result.status()).isEqualTo(Status.CONVERGED);
    assertThat(result.adjointProducts()).isLessThan(400);
    assertThat(m.valueAt(result.x(), 0.1, 0.5)).isZero();
  }

  @Test
  void noiseLevelsWeighAMean() throws IOException {
    Path file = Files.writeString(folder.resolve("a.csv"), "x,Noise,value\n0.2,0.1,1\n0.7,0.2,6\n");
    Model model = Model.on(Mesh.interval(0, 1, 4));
    Field u = model.state("u");
    Field level = model.parameter("level");
    model.equation(u.minus(level).times(u.test())).fit(u, Observations.read(file, 1));
    Result result = Fletcher.solve(model.problem());
    assertThat(level.valueAt(result.x())).isCloseTo(2, within(1e-6));
    assertThat(result.objective()).isCloseTo(250, within(1e-4));
    Posterior posterior = model.posterior(result, 5);
    assertThat(level.standardError(posterior)).isCloseTo(Math.sqrt(1 / 125.0), within(1e-9));
    model.write(posterior, ResultFolder.create(folder, model.space()));

    Files.writeString(file, "x,noise,value\n0.2,0.1,1\n0.7,0,6\n");
    assertThatIOException()
        .isThrownBy(() -> Observations.read(file, 1))
        .withMessageContaining("line 3: the noise");
  }

  @Test
  void aFixedNodeHasNoVarianceInTheFile() throws IOException {
    Model model = Model.on(Mesh.rectangle(0, 1, 0, 1, 4, 4));
    Field m = conductivity(model, Element.P1).fixedOnBoundary(0.2);
    m.prior(FieldPrior.ofVariance(1, 0.5).withMean(0.2));
    Posterior posterior = model.posterior(Fletcher.solve(model.problem()), 8);
    assertThat(m.variance(posterior)[0]).isZero();
    assertThat(m.variance(posterior)[12]).isPositive().isLessThan(m.priorVariance(posterior)[12]);
    model.write(posterior, ResultFolder.create(folder, model.space()));
    assertThat(Files.readString(folder.resolve("posterior.vtu"), StandardCharsets.ISO_8859_1))
        .contains("Name=\"variance\"", "Name=\"sample_3\"");
  }

  @Test
  void aPosteriorOrAParameterOfAnotherModelIsRefused() {
    Model model = Model.on(Mesh.interval(0, 1, 2));
    Field k = model.parameter("k").prior(0, 1);
    Model larger = Model.on(Mesh.interval(0, 1, 2));
    Field first = larger.parameter("first").prior(0, 2);
    larger.parameter("second").prior(0, 3);
    Posterior posterior = larger.posterior(Fletcher.solve(larger.problem()), 1);
    assertThatIllegalArgumentException()
        .isThrownBy(() -> k.standardError(posterior))
        .withMessageContaining("posterior is not one of this model");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> first.correlation(posterior, k))
        .withMessageContaining("of another model");
  }

  @Test
  void anAbsoluteValueHasNoGaussian() {
    Model model = Model.on(Mesh.interval(0, 1, 4));
    Field z = model.control("z");
    Result result =
        Fletcher.solve(model.minimize(square(z.minus(x())).plus(Forms.abs(z))).problem());
    assertThatIllegalArgumentException()
        .isThrownBy(() -> model.posterior(result, 2))
        .withMessageContaining("smooth objective");
  }

  @Test
  void aPriorThatIsNotDefiniteIsNamed() {
    Model model = Model.on(Mesh.rectangle(0, 1, 0, 1, 4, 4));
    Field m = conductivity(model, Element.P1);
    assertThatIllegalArgumentException()
        .isThrownBy(() -> m.prior(FieldPrior.ofVariance(1, 1).withOrder(1)))
        .withMessageContaining("no finite variance");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> FieldPrior.ofCoefficients(1, 0))
        .withMessageContaining("positive definite");
    Result result = Fletcher.solve(model.minimize(square(grad(m))).problem());
    assertThatIllegalArgumentException()
        .isThrownBy(() -> model.posterior(result, 5))
        .withMessageContainingAll("control \"m\"", "not positive definite");
  }
}

package fletcher.pde;

import static fletcher.pde.Forms.*;
import static org.assertj.core.api.Assertions.assertThat;

import fletcher.core.Fletcher;
import fletcher.core.problem.Evaluation;
import fletcher.core.problem.Metric;
import fletcher.core.problem.Preconditioner;
import fletcher.core.problem.Problem;
import fletcher.krylov.space.Space;
import java.util.Arrays;
import java.util.SplittableRandom;
import org.apache.commons.math3.linear.CholeskyDecomposition;
import org.apache.commons.math3.linear.EigenDecomposition;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.RealMatrix;
import org.junit.jupiter.api.Test;

/** The matched preconditioner's proven singular value, against dense eigenvalues. */
class MatchingProofTest {
  /** Convection, a reaction of either sign, and a source whose coefficient and place vary. */
  private static Model random(SplittableRandom random, int kind) {
    Mesh mesh = kind == 3 ? Mesh.rectangle(0, 1, 0, 1, 4, 4) : Mesh.interval(0, 1, 14);
    Model model = Model.on(mesh.withRegion("part", p -> p[0] > 0.4), Space.ofThreads(1));
    Field u = model.state("u").fixedOn(boundary("left"), 1).startAt(cos(x().times(3)));
    Part home = kind == 3 ? boundary("top") : region("part");
    Field z = kind % 2 == 0 ? model.control("z") : model.control("z", home);
    Expr v = u.test();
    model.equation(grad(u).dot(grad(v)).times(Math.pow(10, random.nextDouble(-2, 0))));
    model.equation(u.times(dx(u).plus(random.nextDouble(-30, 5))).times(v));
    Expr source = z.times(kind == 2 ? sin(x().times(random.nextDouble(1, 5))).plus(0.5) : exp(x()));
    Expr cost = square(z).times(Math.pow(10, random.nextDouble(-8, 0)));
    model.minimize(square(u));
    return kind == 3
        ? model.equation(source.times(v), home).minimize(cost, home)
        : model.equation(source.times(v)).minimize(cost);
  }

  /** Returns the root of the least eigenvalue of P⁻¹J W⁻¹Jᵀ. */
  private static double singularValue(Evaluation point, Metric metric, Preconditioner p, int m) {
    int n = metric.diagonal().length;
    var schur = new double[m][m];
    var inverse = new double[m][m];
    for (int i = 0; i < m; i++) {
      var unit = new double[m];
      var row = new double[n];
      var step = new double[n];
      unit[i] = 1;
      point.adjointProduct(unit, row);
      metric.applyInverse(row, step);
      point.jacobianProduct(step, schur[i]);
      p.apply(unit, inverse[i]);
    }
    RealMatrix factor = new CholeskyDecomposition(symmetric(inverse), 1, 0).getL();
    RealMatrix product = factor.transpose().multiply(symmetric(schur)).multiply(factor);
    double[] values = new EigenDecomposition(symmetric(product.getData())).getRealEigenvalues();
    return Math.sqrt(Arrays.stream(values).min().orElseThrow());
  }

  private static RealMatrix symmetric(double[][] entries) {
    RealMatrix matrix = MatrixUtils.createRealMatrix(entries);
    return matrix.add(matrix.transpose()).scalarMultiply(0.5);
  }

  @Test
  void aProofNeverExceedsTheTruthAndCanBeWithinAFactorOfTwo() {
    var random = new SplittableRandom(7);
    int proofs = 0;
    double closest = 0;
    for (int trial = 0; trial < 32; trial++) {
      Problem problem = random(random, trial % 4).problem();
      Metric metric = problem.metric().orElseThrow();
      double[] weights = metric.diagonal();
      if (trial >= 16) {
        double spread = trial < 24 ? 1 : 1e3;
        var shift = new double[weights.length];
        Arrays.setAll(shift, i -> weights[i] * spread * Math.pow(random.nextDouble(), 4));
        metric = metric.plusDiagonal(shift);
      }
      try (Evaluation point = problem.evaluate(problem.start())) {
        Preconditioner matched = point.preconditioner(metric).orElseThrow();
        double proven = matched.provenSingularValue().orElse(0);
        double share = proven / singularValue(point, metric, matched, problem.constraints());
        assertThat(share).as("trial " + trial).isLessThanOrEqualTo(1 + 1e-9);
        proofs += proven > 0 ? 1 : 0;
        closest = Math.max(closest, share);
      }
    }
    assertThat(proofs).isGreaterThan(10);
    assertThat(closest).isGreaterThan(0.5);
  }

  @Test
  void aSolveIsCertifiedOnlyWithAProof() {
    for (int dimension = 1; dimension <= 2; dimension++) {
      Model model = Model.on(Models.box(dimension, 10), Space.ofThreads(1));
      Field u = model.state("u").fixedOnBoundary(0);
      Field z = model.control("z");
      model.equation(grad(u).dot(grad(u.test())).plus(u.pow(3).minus(z).times(u.test())));
      model.minimize(square(u.minus(1)).plus(square(z).times(1e-4)));
      assertThat(Fletcher.solve(model.problem()).certified()).isEqualTo(dimension == 1);
    }
  }
}

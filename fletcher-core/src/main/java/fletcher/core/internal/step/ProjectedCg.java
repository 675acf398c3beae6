package fletcher.core.internal.step;

import fletcher.core.internal.augmented.Solution;
import fletcher.core.internal.penalty.PenaltyPoint;
import fletcher.core.internal.policy.InnerAccuracy;
import fletcher.krylov.KrylovOptions;
import fletcher.krylov.SteihaugCg;
import fletcher.krylov.space.Operator;
import fletcher.krylov.space.Space;

/** Steihaug's method on the null-space block of B₂, at one least-squares solve per product. */
public final class ProjectedCg implements TangentSolver {
  private final Space space;
  private final InnerAccuracy accuracy;
  private final SteihaugCg steihaug;
  private double remaining;
  private double target;

  public ProjectedCg(Space space, InnerAccuracy accuracy) {
    this.space = space;
    this.accuracy = accuracy;
    this.steihaug = new SteihaugCg(space);
  }

  @Override
  public double solve(
      PenaltyPoint point, Operator hessian, double[] g, double radius, double forcing, Step step) {
    int limit = Subproblems.productLimit(space, g.length - point.y.length);
    return Subproblems.describe(
        iterate(point, hessian, g, radius, forcing, limit, false, step), step);
  }

  @Override
  public boolean probe(
      PenaltyPoint point, Operator hessian, double[] g, double radius, int products, Step step) {
    SteihaugCg.Step found =
        iterate(point, hessian, g, radius, Subproblems.PROBE_FORCING, products, true, step);
    step.length = found.norm();
    return found.onBoundary();
  }

  private SteihaugCg.Step iterate(
      PenaltyPoint point,
      Operator hessian,
      double[] g,
      double radius,
      double forcing,
      int limit,
      boolean rough,
      Step step) {
    remaining = forcing;
    target = Double.NaN;
    double[] q = new double[point.y.length];
    // The residual is replaced by its projection, so each solve's error is relative to what is
    // left.
    Operator projection =
        new Operator() {
          private Solution projected = point.tangent;
          private int projections;

          @Override
          public void apply(double[] r, double[] out) {
            if (projected.wp != r || projected.p != out) {
              projected = new Solution(out, r, q);
            }
            if (projections++ == limit) {
              // No product follows, so nothing would read this projection.
              space.fill(0, out);
              return;
            }
            point.solve(
                r, null, rough ? accuracy.ofScreening() : accuracy.ofProduct(remaining), projected);
            space.axpy(1, q, step.multipliers);
            double norm = point.norm(projected);
            target = Double.isNaN(target) ? forcing * norm : target;
            remaining = norm > 0 ? target / norm : 1;
          }
        };
    KrylovOptions options =
        KrylovOptions.defaults().withTolerance(forcing).withIterationLimit(limit);
    return steihaug.solve(hessian, projection, g, radius, options, step.vector);
  }
}

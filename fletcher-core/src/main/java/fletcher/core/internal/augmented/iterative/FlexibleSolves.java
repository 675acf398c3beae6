package fletcher.core.internal.augmented.iterative;

import fletcher.core.internal.augmented.Accuracy;
import fletcher.core.internal.augmented.AugmentedSolver.Inverse;
import fletcher.core.internal.augmented.AugmentedSolver.Outcome;
import fletcher.core.internal.augmented.AugmentedSystem;
import fletcher.core.internal.augmented.Solution;
import fletcher.core.problem.Preconditioner;
import fletcher.krylov.Fgmres;
import fletcher.krylov.KrylovOptions;
import fletcher.krylov.KrylovResult;
import fletcher.krylov.KrylovStatus;
import fletcher.krylov.space.Operator;
import fletcher.krylov.space.Space;
import org.jspecify.annotations.Nullable;

/**
 * Solves by FGMRES, for preconditioners that vary.
 *
 * <p>K is preconditioned by its block LU factors with P in place of S = AᵀW⁻¹A + δ²I. The first
 * block of every residual is then zero, so the basis holds only the m entries of the second, and
 * FGMRES on K is FGMRES on S. Errors are judged between runs, from the true residual r: that of (p,
 * δq) is at most ‖r‖/σ_min, and that of q at most ‖r‖/σ_min².
 */
final class FlexibleSolves {
  private static final int RESTART = 100;

  /** The most that one run is asked to reduce the residual; the next starts from the true one. */
  private static final double DEEPEST_RUN = 1e-12;

  /** With nothing to go on, σ_min may be this far below the first estimate. */
  private static final double DISTRUST = 1e-3;

  /** A p this far below W⁻¹a, where it started, is all rounding error. */
  private static final double ROUNDING = 8 * Math.ulp(1.0);

  private final Space space;
  private final int iterationLimit;
  private final Fgmres fgmres;
  private final double[] product;
  private final double[] rieszProduct;
  private final double[] residual;
  private final double[] correction;

  FlexibleSolves(Space space, KrylovSolver.Sizes sizes) {
    this.space = space;
    iterationLimit = sizes.iterationLimit();
    fgmres = Fgmres.inPreconditionerNorm(space, RESTART);
    product = new double[sizes.variables()];
    rieszProduct = new double[sizes.variables()];
    residual = new double[sizes.constraints()];
    correction = new double[sizes.constraints()];
  }

  Inverse at(AugmentedSystem system, SingularValues.AtPoint sigma) {
    return new AtPoint(system, sigma);
  }

  private final class AtPoint implements Inverse {
    private final AugmentedSystem system;
    private final SingularValues.AtPoint sigma;
    private final Operator inverse;
    private final double deltaSquared;

    AtPoint(AugmentedSystem system, SingularValues.AtPoint sigma) {
      this.system = system;
      this.sigma = sigma;
      Preconditioner preconditioner = system.preconditioner();
      inverse = preconditioner != null ? preconditioner : space::copy;
      deltaSquared = system.delta() * system.delta();
    }

    @Override
    public Outcome solve(
        double @Nullable [] a, double @Nullable [] b, Accuracy accuracy, Solution out) {
      if (accuracy.rule() == Accuracy.Rule.ERROR && sigma.proven() == 0) {
        throw new IllegalArgumentException(
            "accuracy asks for an error bound, but σ_min is unproven");
      }
      space.fill(0, out.q);
      if (a == null) {
        space.fill(0, out.wp);
      } else {
        space.copy(a, out.wp);
      }
      system.metric().applyInverse(out.wp, out.p);
      double floor = ROUNDING * ROUNDING * space.dot(out.p, out.wp);
      double trust = Double.isFinite(sigma.observed()) ? 1 : DISTRUST;
      double scale = Double.NaN;
      double previous = Double.POSITIVE_INFINITY;
      int left = iterationLimit;
      KrylovStatus status = KrylovStatus.RUNNING;
      while (true) {
        double norm = residualNorm(b, out);
        double primal = space.dot(out.p, out.wp);
        if (!(norm >= 0 && primal >= 0) || Double.isInfinite(norm + primal)) {
          return Double.isFinite(norm + primal) ? Outcome.INDEFINITE : Outcome.BROKEN;
        }
        if (Double.isNaN(scale)) {
          scale = rightHandSideNorm(primal, b, norm, accuracy);
        }
        double target = residualTarget(accuracy, scale, primal, trust, out);
        // Before the first run nothing shows whether a remembered σ_min still has the right scale.
        boolean unchecked = status == KrylovStatus.RUNNING && isEstimated(accuracy) && norm > 0;
        if (norm <= target && !unchecked) {
          boolean certified = sigma.proven() > 0 && accuracy.rule() != Accuracy.Rule.RESIDUAL;
          return certified ? Outcome.CERTIFIED : Outcome.ESTIMATED;
        }
        if (left == 0 || norm > 0.8 * previous || primal < floor) {
          boolean singular = status == KrylovStatus.BREAKDOWN && b != null && norm > 1e-3 * scale;
          return singular ? Outcome.SINGULAR : Outcome.INACCURATE;
        }
        // Until p has a size the target is unknown, and the relative accuracy is a fair guess.
        double reduction = 0.4 * Math.min(1, target > 0 ? target / norm : accuracy.relative());
        KrylovResult run = correct(Math.max(DEEPEST_RUN, reduction), left, out);
        status = run.status();
        if (status == KrylovStatus.NOT_FINITE || status == KrylovStatus.INDEFINITE_PRECONDITIONER) {
          return LanczosSolves.failure(status);
        }
        left -= run.iterations();
        previous = norm;
      }
    }

    private boolean isEstimated(Accuracy accuracy) {
      return accuracy.rule() == Accuracy.Rule.PRIMAL_ERROR && sigma.proven() == 0;
    }

    /** Runs FGMRES on the residual, and adds its solution to q. */
    private KrylovResult correct(double reduction, int limit, Solution out) {
      KrylovOptions options =
          KrylovOptions.defaults().withTolerance(reduction).withIterationLimit(limit);
      KrylovResult run = fgmres.solve(this::schur, inverse, residual, null, options, correction);
      if (run.converged()) {
        sigma.observe(Math.sqrt(run.observedSingularValue()));
      }
      system.evaluation().adjointProduct(correction, product);
      space.axpy(1, correction, out.q);
      space.axpy(-1, product, out.wp);
      system.metric().applyInverse(out.wp, out.p);
      return run;
    }

    private void schur(double[] in, double[] out) {
      system.evaluation().adjointProduct(in, product);
      system.metric().applyInverse(product, rieszProduct);
      system.evaluation().jacobianProduct(rieszProduct, out);
      space.axpy(deltaSquared, in, out);
    }

    /** Computes Aᵀp − δ²q − b, and returns its norm. */
    private double residualNorm(double @Nullable [] b, Solution out) {
      system.evaluation().jacobianProduct(out.p, residual);
      space.axpy(-deltaSquared, out.q, residual);
      if (b != null) {
        space.axpy(-1, b, residual);
      }
      return inverseNorm(residual);
    }

    /** The scale of the residual rule, as in the other methods. */
    private double rightHandSideNorm(
        double primal, double @Nullable [] b, double residualNorm, Accuracy accuracy) {
      if (accuracy.rule() != Accuracy.Rule.RESIDUAL || primal == 0) {
        return residualNorm;
      }
      return Math.min(residualNorm, Math.hypot(Math.sqrt(primal), b == null ? 0 : inverseNorm(b)));
    }

    /** Returns the largest residual that would meet the accuracy at this point. */
    private double residualTarget(
        Accuracy accuracy, double scale, double primal, double trust, Solution out) {
      double proven = sigma.proven();
      double qq = space.dot(out.q, out.q);
      return switch (accuracy.rule()) {
        case RESIDUAL -> allowed(accuracy, scale);
        case PRIMAL_ERROR -> {
          double likely = Double.isFinite(sigma.observed()) ? trust * sigma.observed() : 0;
          double size = Math.sqrt(primal + deltaSquared * qq);
          yield allowed(accuracy, size) * (proven > 0 ? proven : likely);
        }
        case ERROR -> {
          // By Cauchy–Schwarz this is at most the norm of q in P, which is never applied.
          double dual = qq == 0 ? 0 : qq / inverseNorm(out.q);
          double size = Math.hypot(Math.sqrt(primal), dual);
          yield allowed(accuracy, size) * proven / Math.hypot(1, 1 / proven);
        }
      };
    }

    private double allowed(Accuracy accuracy, double scale) {
      return accuracy.relative() * scale;
    }

    /** Returns √(vᵀP⁻¹v), or a negative number where the square is negative. */
    private double inverseNorm(double[] v) {
      inverse.apply(v, correction);
      double square = space.dot(v, correction);
      return square < 0 ? square : Math.sqrt(square);
    }
  }
}

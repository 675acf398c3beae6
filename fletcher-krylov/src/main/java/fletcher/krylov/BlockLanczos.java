package fletcher.krylov;

import static fletcher.krylov.KrylovStatus.CONVERGED;
import static fletcher.krylov.KrylovStatus.ITERATION_LIMIT;
import static fletcher.krylov.KrylovStatus.RUNNING;

import fletcher.krylov.space.Operator;
import fletcher.krylov.space.Space;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;

/**
 * Ruhe's block Lanczos process for R⁻¹H, one product at a time. The basis V is orthonormal in R and
 * stays a few vectors ahead of the products: H Vₖ = R V T, where T has that many more rows than
 * columns. R V is kept too, so that R is never applied.
 */
final class BlockLanczos {
  /** The symmetries of a square or a cube repeat an eigenvalue up to three times. */
  private static final int BLOCK = 4;

  /** A vector that keeps less than this share of its length lies in the basis, up to rounding. */
  private static final double DEPENDENT = 1e-13;

  /** The small eigenproblem is solved again after the products have grown by this factor. */
  private static final double GROWTH = 1.08;

  private final Space space;
  private final Operator h;
  private final Operator rInverse;
  private final IntFunction<double[]> starts;
  private final List<double[]> basis = new ArrayList<>();
  private final List<double[]> weightedBasis = new ArrayList<>();

  /** The columns of T, each as long as the basis was after it. */
  private final List<double[]> columns = new ArrayList<>();

  private KrylovStatus status = RUNNING;
  private long unknowns;
  private int drawn;

  BlockLanczos(Space space, Operator h, Operator rInverse, IntFunction<double[]> starts) {
    this.space = space;
    this.h = h;
    this.rInverse = rInverse;
    this.starts = starts;
  }

  Eigenpairs run(int wanted, KrylovOptions options) {
    double[] first = starts.apply(drawn++);
    unknowns = (long) space.sum(first.length);
    int count = (int) Math.min(wanted, unknowns);
    long limit = Math.min(mostProducts(first.length, count), options.limitOr(40 + 4L * count));
    limit = Math.max(count, limit);
    append(first);
    for (int test = count; status == RUNNING; test = (int) (GROWTH * test) + 1) {
      while (status == RUNNING && columns.size() < Math.min(Math.min(test, limit), unknowns)) {
        extend();
      }
      if (status == RUNNING) {
        var ritz = new DenseEigenvalues(projection());
        int[] chosen = largest(ritz.values, count);
        boolean converged = IntStream.of(chosen).allMatch(k -> hasConverged(ritz, k, options));
        if (converged || columns.size() >= limit) {
          return pairs(converged ? CONVERGED : ITERATION_LIMIT, ritz, chosen);
        }
      }
    }
    return new Eigenpairs(status, columns.size(), new double[0], new double[0][]);
  }

  /** Returns how many products the heap has room for, beside the result. */
  private long mostProducts(int size, int count) {
    double heap = 0.8 * (double) Runtime.getRuntime().maxMemory() / Double.BYTES;
    double vectors = heap / Math.max(1, size);
    long most = (long) -space.max(-Math.min(vectors / 2 - BLOCK, Math.sqrt(heap / 3)));
    if (most < count) {
      throw new IllegalArgumentException(
          "%d eigenvectors of length %d do not fit the heap, which has room for %d"
              .formatted(count, size, Math.max(0, most)));
    }
    return most;
  }

  private void extend() {
    while (status == RUNNING && basis.size() < Math.min(unknowns, columns.size() + BLOCK)) {
      int before = basis.size();
      append(starts.apply(drawn++));
      if (status == RUNNING && basis.size() == before) {
        // R⁻¹ has no further direction in its range, to working precision.
        unknowns = before;
      }
    }
    if (status == RUNNING && columns.size() < basis.size()) {
      double[] v = basis.get(columns.size());
      double[] product = new double[v.length];
      h.apply(v, product);
      columns.add(append(product));
    }
  }

  /** Adds what is new in R⁻¹r to the basis, and returns the coefficients of R⁻¹r in it. */
  private double[] append(double[] r) {
    int size = basis.size();
    double[] coefficients = new double[size + 1];
    double[] overlaps = new double[size];
    double removed = 0;
    // Gram–Schmidt leaves rounding errors of the size of what it removes, and a second pass none.
    for (int pass = 0; pass < 2 && size > 0; pass++) {
      for (int j = 0; j < size; j++) {
        overlaps[j] = space.localDot(basis.get(j), r);
      }
      space.communicator().sum(overlaps, size);
      for (int j = 0; j < size; j++) {
        space.axpy(-overlaps[j], weightedBasis.get(j), r);
        coefficients[j] += overlaps[j];
        removed += overlaps[j] * overlaps[j];
      }
    }
    double[] v = new double[r.length];
    rInverse.apply(r, v);
    double square = space.dot(r, v);
    double noise = DEPENDENT * DEPENDENT * removed;
    if (!Double.isFinite(square + removed)) {
      status = KrylovStatus.NOT_FINITE;
    } else if (square < -noise) {
      status = KrylovStatus.INDEFINITE_METRIC;
    } else if (square > noise && size < unknowns) {
      coefficients[size] = Math.sqrt(square);
      space.scale(1 / coefficients[size], r, r);
      space.scale(1 / coefficients[size], v, v);
      weightedBasis.add(r);
      basis.add(v);
    }
    return coefficients;
  }

  /** Returns the square part of T, which is VₖᵀH Vₖ. */
  private double[][] projection() {
    int k = columns.size();
    double[][] t = new double[k][k];
    for (int j = 0; j < k; j++) {
      for (int i = 0; i <= j; i++) {
        t[i][j] = columns.get(j)[i];
        t[j][i] = t[i][j];
      }
    }
    return t;
  }

  /** Returns the places of the values of largest size, in the falling order of the values. */
  private static int[] largest(double[] values, int count) {
    return IntStream.range(0, values.length)
        .boxed()
        .sorted(Comparator.comparingDouble(k -> -Math.abs(values[k])))
        .limit(count)
        .sorted(Comparator.comparingDouble(k -> -values[k]))
        .mapToInt(Integer::intValue)
        .toArray();
  }

  /** The rows of T below its square part give a Ritz pair's residual. */
  private boolean hasConverged(DenseEigenvalues ritz, int pair, KrylovOptions options) {
    int k = columns.size();
    double residual = 0;
    for (int i = k; i < basis.size(); i++) {
      double entry = 0;
      for (int j = 0; j < k; j++) {
        entry += i < columns.get(j).length ? columns.get(j)[i] * ritz.vectors[pair][j] : 0;
      }
      residual = Math.hypot(residual, entry);
    }
    return residual <= options.target(Math.abs(ritz.values[pair]));
  }

  private Eigenpairs pairs(KrylovStatus ending, DenseEigenvalues ritz, int[] chosen) {
    weightedBasis.clear();
    double[] values = new double[chosen.length];
    double[][] vectors = new double[chosen.length][];
    for (int k = 0; k < chosen.length; k++) {
      values[k] = ritz.values[chosen[k]];
      vectors[k] = new double[basis.get(0).length];
      for (int j = 0; j < columns.size(); j++) {
        space.axpy(ritz.vectors[chosen[k]][j], basis.get(j), vectors[k]);
      }
    }
    return new Eigenpairs(ending, columns.size(), values, vectors);
  }
}

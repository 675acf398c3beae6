package fletcher.pde.internal.inverse.factor;

import fletcher.core.internal.factor.SparseFactors;
import fletcher.core.internal.interrupt.Interruption;
import fletcher.core.problem.SparseMatrix;
import fletcher.krylov.space.Communicator;
import fletcher.krylov.space.Space;
import fletcher.pde.internal.halo.Shares;
import fletcher.pde.internal.inverse.GatheredSolver;
import fletcher.pde.internal.inverse.RowMethod;
import fletcher.pde.internal.inverse.Solver;
import fletcher.pde.internal.matrix.csr.Csr;
import fletcher.pde.internal.matrix.csr.Probes;
import fletcher.pde.internal.matrix.csr.RowMatrix;
import java.util.Arrays;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Exact solvers for matrices of one pattern, which share its ordering. Under MPI each rank
 * factorizes the whole matrix.
 *
 * <p>Solvers get factors of their own while those fit a share of the heap. All others take turns
 * with one set, and factorize again when they find that another has used it.
 */
public final class Factorization {
  /** The rest of the heap is for matrices, vectors and the collector. */
  private static final double HEAP_SHARE = 0.45;

  /** How many solvers that may be dropped at any time are taken to be alive at once. */
  private static final int PASSING_SOLVERS = 3;

  private final double budget;
  private int[] pattern = {};
  private @Nullable Storage common;
  private int granted;
  private boolean isCrowded;
  private @Nullable String failure;

  public Factorization() {
    this(HEAP_SHARE * (double) Runtime.getRuntime().maxMemory());
  }

  /** Takes the bytes that all factors together may use; one set is made in any case. */
  Factorization(double budget) {
    this.budget = budget;
  }

  /** Returns a method whose solvers use the same storage, so each ends the one before it. */
  public RowMethod inPlace() {
    return new RowMethod() {
      private @Nullable Storage own;

      @Override
      public @Nullable Solver solverFor(RowMatrix a) {
        Storage shared = analysed(a);
        if (own == null || own.analysis != shared.analysis) {
          own = fits(granted + 1, a, shared) ? shared.copy() : shared;
          isCrowded |= own == shared && granted >= PASSING_SOLVERS;
          granted += own == shared ? 0 : 1;
        }
        return factor(a, own);
      }

      @Override
      public Optional<String> failure() {
        return Factorization.this.failure();
      }
    };
  }

  /** Returns a solver that stays valid, or null on all ranks if there is none. Collective. */
  public @Nullable Solver solverFor(RowMatrix a) {
    Storage shared = analysed(a);
    return factor(a, fits(granted + PASSING_SOLVERS, a, shared) ? shared.copy() : shared);
  }

  /** Returns why the last matrix was refused, if it was. */
  public Optional<String> failure() {
    return Optional.ofNullable(failure);
  }

  /** Returns whether one set of factors leaves the rest of a solve enough heap. Collective. */
  public boolean hasRoom(RowMatrix a) {
    return fits(0, a, analysed(a));
  }

  /** Returns whether many solvers have factors of their own, and there is room for no more. */
  public boolean isCrowded() {
    return isCrowded;
  }

  /** Returns whether the common factors and so many copies fit on all ranks. LDLᵀ takes half. */
  private boolean fits(int copies, RowMatrix a, Storage shared) {
    // Many copies mean many time steps, whose vectors need most of the heap.
    double room = copies > PASSING_SOLVERS ? budget / 2 : budget;
    double share = a.space().max((copies + 1.0) * (double) shared.factors.bytes() / room);
    return share <= 1 || (share <= 2 && Probes.isSymmetric(a));
  }

  private Storage analysed(RowMatrix a) {
    if (common == null || a.space().any(!Arrays.equals(pattern, a.local().column))) {
      common = null;
      pattern = a.local().column;
      Csr whole = a.gathered().local();
      var matrix = SparseMatrix.ofRows(whole.size(), whole.start, whole.column, whole.value);
      var factors =
          new SparseFactors(matrix, Space.ofThreads(a.space().threads()), Interruption::check);
      common = new Storage(factors, factors);
      granted = 0;
      isCrowded = false;
    }
    return common;
  }

  private @Nullable Solver factor(RowMatrix a, Storage storage) {
    Communicator ranks = a.space().communicator();
    double[] values = a.local().value;
    boolean alone = ranks.size() == 1;
    var solver =
        new Factored(
            alone ? values : Shares.of(ranks, a.local().entries()).gather(values),
            storage,
            a.rows().total());
    String noRoom = null;
    boolean regular = false;
    try {
      regular = solver.load();
    } catch (IllegalArgumentException refusal) {
      noRoom = refusal.getMessage();
    }
    if (!a.space().any(!regular)) {
      failure = null;
      return alone ? solver : new GatheredSolver(a.rows(), solver);
    }
    if (a.space().any(noRoom != null)) {
      failure = noRoom != null ? noRoom : "the factors do not fit the heap of another rank";
    } else {
      boolean finite = Double.isFinite(a.space().maxAbs(values));
      failure = finite ? "the matrix is singular" : "the matrix has an entry that is not finite";
    }
    return null;
  }

  /** Room for one set of factors. */
  private static final class Storage {
    private final SparseFactors analysis;
    private final SparseFactors factors;
    private @Nullable Factored holder;
    private double[] work = {};

    Storage(SparseFactors analysis, SparseFactors factors) {
      this.analysis = analysis;
      this.factors = factors;
    }

    Storage copy() {
      return new Storage(analysis, analysis.copy());
    }
  }

  private static final class Factored implements Solver {
    private final double[] values;
    private final Storage storage;
    private String description = "";

    Factored(double[] values, Storage storage, int size) {
      this.values = values;
      this.storage = storage;
      storage.work = storage.work.length == size ? storage.work : new double[size];
    }

    boolean load() {
      storage.holder = null;
      if (!storage.factors.factor(values)) {
        return false;
      }
      storage.holder = this;
      description = storage.factors.description();
      return true;
    }

    @Override
    public void solve(boolean transposed, double[] b, int bOffset, double[] x, int xOffset) {
      if (storage.holder != this && !load()) {
        throw new IllegalStateException("the same values could not be factorized again");
      }
      double[] work = storage.work;
      System.arraycopy(b, bOffset, work, 0, work.length);
      storage.factors.solve(transposed, work, work);
      System.arraycopy(work, 0, x, xOffset, work.length);
    }

    @Override
    public boolean isExact() {
      return true;
    }

    @Override
    public String description() {
      return description;
    }
  }
}

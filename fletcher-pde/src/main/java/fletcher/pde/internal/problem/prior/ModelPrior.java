package fletcher.pde.internal.problem.prior;

import fletcher.core.posterior.Prior;
import fletcher.core.problem.Evaluation;
import fletcher.core.problem.SparseMatrix;
import fletcher.krylov.space.Operator;
import fletcher.krylov.space.Space;
import fletcher.pde.internal.halo.Shares;
import fletcher.pde.internal.matrix.Block;
import fletcher.pde.internal.matrix.BlockSystem;
import fletcher.pde.internal.matrix.csr.Csr;
import fletcher.pde.internal.matrix.csr.SystemMatrix;
import fletcher.pde.internal.problem.discrete.Discretization;
import fletcher.pde.internal.problem.discrete.LaidOut;
import fletcher.pde.internal.problem.discrete.Lazy;
import fletcher.pde.internal.problem.discrete.Slot;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.function.Supplier;
import java.util.stream.IntStream;

/**
 * The prior of all of a model's controls, which are independent. A field without a declared prior
 * has its regularization as one; of a parameter without one, nothing is believed. Under MPI every
 * rank factors each field's whole matrix.
 */
public final class ModelPrior implements Prior {
  /** One control's prior, over all ranks, and this rank's entries of x. */
  private record Part(Prior whole, Shares shares, int offset) {}

  private interface Action {
    void apply(Prior whole, double[] in, double[] out);
  }

  private final LaidOut problem;
  private final Space space;

  /** Made on first use, so that a posterior that is refused costs no factorization. */
  private final Lazy<List<Part>> parts;

  /** Takes the problem without its declared priors, and its minimum. */
  public ModelPrior(LaidOut problem, double[] x) {
    this.problem = problem;
    space = problem.space();
    parts = new Lazy<>(() -> partsAt(x));
  }

  private List<Part> partsAt(double[] x) {
    Discretization model = problem.discretization();
    List<Part> found = new ArrayList<>();
    for (PriorTerm term : PriorProblem.termsOf(problem)) {
      Shares shares = Shares.of(space.communicator(), term.slot.size);
      found.add(new Part(named(term.slot, () -> declared(term)), shares, term.offset));
    }
    for (Slot slot : model.fields.controls()) {
      if (slot.unknown.belief().isEmpty() && !slot.isScalar()) {
        Shares shares = Shares.of(space.communicator(), slot.size);
        int[] offsets = problem.offsetsOf(slot);
        var probing = new Probing(gathered(PriorTerm.assemble(model, slot, 0, 1)), shares);
        try (Evaluation at = problem.evaluate(x)) {
          Operator curvature = at.hessian(1, new double[problem.constraints()]).orElseThrow();
          for (int offset : offsets) {
            SparseMatrix block = probing.blockOf(curvature, x.length, offset);
            found.add(new Part(named(slot, () -> Prior.ofPrecision(block)), shares, offset));
          }
        }
      }
    }
    return found;
  }

  private Prior declared(PriorTerm term) {
    if (term.slot.isScalar()) {
      return Prior.ofDeviations(1 / Math.sqrt(term.belief.delta()));
    }
    SparseMatrix root = gathered(term.root.get());
    return term.belief.order() == 1
        ? Prior.ofPrecision(root)
        : Prior.ofSquared(root, gathered(term.mass.get()));
  }

  private static Prior named(Slot slot, Supplier<Prior> maker) {
    try {
      return maker.get();
    } catch (IllegalArgumentException refusal) {
      String advice =
          slot.unknown.belief().isPresent()
                  || !String.valueOf(refusal.getMessage()).contains("definite")
              ? ""
              : ". Without a declared prior, that is the objective's Hessian in this control"
                  + " alone; declare one, or add a term in the control's square";
      throw new IllegalArgumentException(
          slot.unknown + ": " + refusal.getMessage() + advice, refusal);
    }
  }

  private SparseMatrix gathered(Block block) {
    BlockSystem system = BlockSystem.of(block);
    Csr rows = new SystemMatrix(space, system).read(system, null).gathered().local();
    return SparseMatrix.ofRows(
        rows.size(),
        Arrays.copyOf(rows.start, rows.size() + 1),
        Arrays.copyOf(rows.column, rows.entries()),
        Arrays.copyOf(rows.value, rows.entries()));
  }

  @Override
  public int size() {
    return parts.get().stream().mapToInt(part -> part.shares.owned()).sum();
  }

  @Override
  public Optional<int[]> covered() {
    int states = problem.constraints();
    return Optional.of(
        parts.get().stream()
            .flatMapToInt(
                part -> IntStream.range(0, part.shares.owned()).map(i -> part.offset + i - states))
            .toArray());
  }

  @Override
  public void applyPrecision(double[] v, double[] out) {
    forEachPart(Prior::applyPrecision, v, out);
  }

  @Override
  public void applyCovariance(double[] g, double[] out) {
    forEachPart(Prior::applyCovariance, g, out);
  }

  @Override
  public void sample(long seed, double[] out) {
    var seeds = new SplittableRandom(seed);
    forEachPart((whole, in, sample) -> whole.sample(seeds.nextLong(), sample), out, out);
  }

  @Override
  public Optional<double[]> variance() {
    double[] variance = new double[size()];
    forEachPart(
        (whole, in, out) -> System.arraycopy(whole.variance().orElseThrow(), 0, out, 0, out.length),
        variance,
        variance);
    return Optional.of(variance);
  }

  private void forEachPart(Action action, double[] in, double[] out) {
    int first = 0;
    for (Part part : parts.get()) {
      int count = part.shares.owned();
      double[] result = new double[part.shares.total()];
      action.apply(
          part.whole, part.shares.gather(Arrays.copyOfRange(in, first, first + count)), result);
      System.arraycopy(result, part.shares.first(), out, first, count);
      first += count;
    }
  }
}

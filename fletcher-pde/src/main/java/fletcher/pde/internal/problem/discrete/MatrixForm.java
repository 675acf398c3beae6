package fletcher.pde.internal.problem.discrete;

import fletcher.pde.internal.form.Bilinear;
import fletcher.pde.internal.form.Form;
import fletcher.pde.internal.form.Quantity;
import fletcher.pde.internal.form.Symbol.Sample;
import fletcher.pde.internal.inverse.choice.Algebra;
import fletcher.pde.internal.operator.Assembler;
import fletcher.pde.internal.operator.Assembler.Assembly;
import fletcher.pde.internal.operator.Request;
import fletcher.pde.internal.operator.Sampler;
import fletcher.pde.internal.operator.Target;
import fletcher.pde.internal.problem.statement.Unknown;
import fletcher.pde.internal.problem.statement.WeakForm.Weight;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * A form's second derivative, from which {@link Matrix} instances are made. A coupling that is zero
 * by the form does not exist. One that does not depend on the point is assembled once, and all
 * instances share it.
 */
public final class MatrixForm {
  /** A matrix that would take more of the heap than this is stored only for an inverse. */
  private static final double HEAP_SHARE = 0.1;

  /** What a cell's entry takes in compressed rows, with its index and the transpose. */
  private static final int ENTRY_BYTES = 16;

  /** One pair of slots that the form couples. */
  public record Pair(Slot row, Slot column, Bilinear shape, Request request) {

    public boolean isConstant() {
      return Set.of(Weight.INSTANCE).containsAll(shape.variables());
    }
  }

  private final Assembler assembler;
  private final Algebra algebra;
  private final List<Slot> rows;
  private final List<Slot> columns;
  private final boolean isHessian;
  private final List<Pair> pairs = new ArrayList<>();
  private final List<Pair> varying = new ArrayList<>();
  private final Lazy<List<Coupling>> shared;
  private final Lazy<Assembly> assembly;
  private final int productsWithoutMatrix;

  private MatrixForm(Discretization model, Form form, boolean isHessian) {
    this.assembler = model.assembler;
    this.algebra = model.algebra;
    this.columns = model.fields.slots();
    this.rows = isHessian ? columns : model.fields.equations();
    this.isHessian = isHessian;
    List<Pair> constant = new ArrayList<>();
    for (Slot row : rows) {
      for (Slot column : columns) {
        Quantity rowVariable = isHessian ? row.unknown : row.unknown.test();
        if (isHessian && !comesFirst(row, column)) {
          continue;
        }
        var shape = new Bilinear(form, rowVariable, column.unknown);
        if (!shape.isZero()) {
          boolean symmetric =
              rowVariable.equals(column.unknown)
                  || (shape.isSymmetric() && row.unknown.basis().equals(column.unknown.basis()));
          Request request = Request.of(form, rowVariable, column.unknown).withSymmetry(symmetric);
          var pair = new Pair(row, column, shape, request);
          pairs.add(pair);
          (pair.isConstant() ? constant : varying).add(pair);
        }
      }
    }
    shared = new Lazy<>(() -> assembleShared(constant, isHessian ? model.misfits : List.of()));
    assembly = new Lazy<>(() -> compile(varying, true));
    productsWithoutMatrix = breakEven();
  }

  private List<Coupling> assembleShared(List<Pair> constant, List<Misfit> misfits) {
    List<Coupling> couplings = newCouplings(constant);
    assemble(compile(constant, false), couplings, 1);
    for (Misfit misfit : misfits) {
      couplings.addAll(misfit.hessian(algebra));
    }
    return couplings;
  }

  /**
   * Assembly takes time for each entry of a cell's matrix, and a product without a matrix for each
   * of its nodes. Their ratio is within a factor of 3 of the measured point of equal cost.
   */
  private int breakEven() {
    Sampler sampler = assembler.sampler();
    Map<Slot, Integer> nodes = new HashMap<>();
    int entries = 0;
    for (Pair pair : varying) {
      if (!pair.row().isScalar() && !pair.column().isScalar()) {
        int height = sampler.spaceOf(pair.row().unknown).nodesPerCell();
        int width = sampler.spaceOf(pair.column().unknown).nodesPerCell();
        nodes.put(pair.row(), height);
        nodes.put(pair.column(), width);
        entries += height * width;
      }
    }

    // Up to P1 a matrix is small, or a stencil, and repays its assembly within two or three
    // products.
    if (nodes.keySet().stream().allMatch(slot -> slot.unknown.basis().degree() <= 1)) {
      return 0;
    }
    double bytes = (double) ENTRY_BYTES * entries * sampler.mesh().cellCount();
    boolean isLarge = sampler.space().any(bytes > HEAP_SHARE * Runtime.getRuntime().maxMemory());
    return isLarge ? Integer.MAX_VALUE : entries / nodes.values().stream().mapToInt(n -> n).sum();
  }

  /**
   * Returns how many products at one point are to be {@linkplain MatrixFree taken without a
   * matrix}. Assembling only after they have cost as much never costs more than twice the better
   * choice.
   */
  public int productsWithoutMatrix() {
    return productsWithoutMatrix;
  }

  /** Returns the derivative with respect to the equations' test functions and to all unknowns. */
  static MatrixForm jacobian(Discretization model, Form residual) {
    return new MatrixForm(model, residual, false);
  }

  /**
   * Returns the Hessian of the Lagrangian. Only the objective can give a constant coupling, since
   * the residual's terms hold the multipliers, so the shared couplings are scaled by its weight.
   */
  static MatrixForm hessian(Discretization model) {
    return new MatrixForm(model, model.form.lagrangian(), true);
  }

  /** Returns the pairs of slots whose coupling is not zero. */
  public List<Pair> pairs() {
    return pairs;
  }

  /**
   * Returns a Jacobian's pairs in which a control field is a source: it enters by a mass matrix, in
   * an equation that holds its own state, so that a diagonal shift can stand for it. What only
   * passes through a filter is a coefficient, and no source.
   */
  public List<Pair> sources() {
    return pairs.stream()
        .filter(p -> !p.column().unknown.isState() && !p.column().isScalar() && p.shape().isMass())
        .filter(
            p ->
                pairs.stream().anyMatch(q -> q.row().equals(p.row()) && q.column().equals(p.row())))
        .filter(p -> !isFilter(p.row()))
        .toList();
  }

  /** A filter's linear equation holds no other state, and its result is another's diffusivity. */
  private boolean isFilter(Slot state) {
    List<Pair> blocks = pairs.stream().filter(p -> p.column().unknown.isState()).toList();
    return !state.unknown.isAuxiliary()
        && blocks.stream()
            .filter(p -> p.row().equals(state))
            .allMatch(p -> p.column().equals(state) && p.isConstant())
        && blocks.stream()
            .filter(p -> p.row().equals(p.column()))
            .anyMatch(p -> diffusivity(p).variables().contains(state.unknown));
  }

  private static Form diffusivity(Pair own) {
    Unknown state = own.row().unknown;
    return own.request()
        .form()
        .derivative(new Sample(state.test(), 0))
        .derivative(new Sample(state, 0));
  }

  /** Returns storage for the matrix at one point. Collective. */
  public Matrix newMatrix() {
    return new Matrix(rows, columns, isHessian, shared.get(), newCouplings(varying));
  }

  /** Fills a matrix at the values that the sampler holds, for a weight of the objective. */
  public void assemble(Matrix matrix, double weight) {
    matrix.scaleShared(weight);
    assemble(assembly.get(), matrix.own(), weight);
  }

  private void assemble(Assembly compiled, List<Coupling> couplings, double weight) {
    assembler.sampler().values(Weight.INSTANCE)[0] = weight;
    List<Target> targets = new ArrayList<>();
    for (Coupling coupling : couplings) {
      targets.add(coupling.begin());
    }
    compiled.addTo(targets);
    for (Coupling coupling : couplings) {
      coupling.finish();
    }
  }

  private Assembly compile(List<Pair> some, boolean repeated) {
    return assembler.compile(some.stream().map(Pair::request).toList(), repeated);
  }

  private List<Coupling> newCouplings(List<Pair> some) {
    List<Coupling> couplings = new ArrayList<>();
    for (Pair pair : some) {
      couplings.add(
          Coupling.between(pair.row(), pair.column(), pair.request().symmetric(), algebra));
    }
    return couplings;
  }

  /** Of two mirrored couplings, the one that is stored has any parameter as its column. */
  private static boolean comesFirst(Slot row, Slot column) {
    return row.isScalar() == column.isScalar() ? row.index <= column.index : column.isScalar();
  }
}

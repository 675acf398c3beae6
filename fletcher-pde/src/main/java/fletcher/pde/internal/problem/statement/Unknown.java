package fletcher.pde.internal.problem.statement;

import fletcher.pde.internal.element.Basis;
import fletcher.pde.internal.form.Formula;
import fletcher.pde.internal.form.Node;
import fletcher.pde.internal.form.Quantity;
import fletcher.pde.internal.form.Scope;
import fletcher.pde.internal.form.Support;
import fletcher.pde.internal.form.Symbol.Sample;
import fletcher.pde.internal.operator.NodeSet;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The declaration of a scalar state, control or parameter, which does not depend on a mesh. A
 * vector field is one of these for each axis, declared in a row.
 */
public final class Unknown implements Quantity {
  /** What an unknown is to the problem. */
  public enum Role {
    STATE,
    CONTROL,
    PARAMETER,
    /** A state that equals an expression at each of its nodes. */
    POINTWISE,
    /** A pointwise state that holds another state's Dirichlet values, where they are unknown. */
    LIFTING,
    /** A state that is one number: the uniform source that keeps another state's mean at zero. */
    BALANCE,
    /** No variable, but the owner of an integral constraint's row. */
    INTEGRAL
  }

  /** The vector field that an unknown belongs to, and its axis there. */
  public record Component(String vector, int axis) {}

  /** A Dirichlet condition. */
  public record Fixed(NodeSet nodes, Formula values) {}

  /** A lower and an upper bound. */
  public record Range(Formula lower, Formula upper) {}

  /** A second function in an unknown's space. */
  record Companion(Unknown unknown, String purpose) implements Quantity {
    @Override
    public boolean varies() {
      return true;
    }

    @Override
    public boolean isScalar() {
      return unknown.isScalar();
    }

    @Override
    public Support support() {
      return unknown.support();
    }

    @Override
    public boolean isTangential() {
      return unknown.isTangential();
    }

    @Override
    public Basis basis() {
      return unknown.basis();
    }

    @Override
    public String toString() {
      return "the " + purpose + " of " + unknown;
    }
  }

  private static final Formula ZERO = scope -> scope.graph().number(0);

  private final String name;
  private final Role role;
  private final Support support;
  private final Basis basis;
  private final @Nullable Component component;
  private final List<Fixed> fixed = new ArrayList<>();
  private final List<Unknown> liftings = new ArrayList<>();
  private @Nullable Formula start;
  private @Nullable Range range;
  private boolean isBoundedTwice;
  private @Nullable Belief belief;
  private @Nullable Formula initial;
  private boolean variesInTime;

  public Unknown(
      String name, Role role, Support support, Basis basis, @Nullable Component component) {
    if (support.isBoundary() && !basis.isContinuous()) {
      throw new IllegalArgumentException(
          "%s has its nodes inside the cells, so \"%s\" cannot live on %s; use P1 or P2"
              .formatted(basis, name, support));
    }
    this.basis = basis;
    this.component = component;
    this.name = name;
    this.role = role;
    this.support = support;
  }

  public String name() {
    return name;
  }

  public Optional<Component> component() {
    return Optional.ofNullable(component);
  }

  /** Returns the name of the whole field, scalar or vector. */
  public String fieldName() {
    return component == null ? name : component.vector();
  }

  @Override
  public Basis basis() {
    return basis;
  }

  public boolean isState() {
    return role == Role.STATE || isAuxiliary();
  }

  /** Returns whether this is a state whose equation the model writes, and not its user. */
  public boolean isAuxiliary() {
    return isCollocated() || role == Role.BALANCE;
  }

  /** Returns whether this is a state whose own block of the Jacobian is diagonal. */
  public boolean isCollocated() {
    return role == Role.POINTWISE || role == Role.LIFTING;
  }

  public Role role() {
    return role;
  }

  /** Returns the states that hold this one's values at nodes where it is itself fixed to 0. */
  public List<Unknown> liftings() {
    return liftings;
  }

  /** Returns the whole field's value. A lifting reaches into the cells next to its nodes. */
  public Node valueIn(Scope scope) {
    Node value = scope.value(this);
    for (Unknown lifting : liftings) {
      value = scope.graph().plus(value, scope.graph().input(Sample.valueOf(lifting)));
    }
    return value;
  }

  /** Returns the test function, which holds the multipliers in the Lagrangian. */
  public Quantity test() {
    return new Companion(this, "test function");
  }

  /** Returns the function that holds this unknown's part of a direction. */
  public Quantity direction() {
    return new Companion(this, "direction");
  }

  public void fix(NodeSet where, Formula values) {
    if (isScalar()) {
      throw new IllegalArgumentException(this + " is one number, so it has no Dirichlet values");
    }
    fixed.add(new Fixed(where, values));
    liftings.forEach(earlier -> earlier.fix(where, ZERO));
  }

  /** Hands the nodes of a part to a new lifting, and returns that. */
  public Unknown lift(Support part) {
    var lifting = new Unknown(name + " on " + part, Role.LIFTING, part, basis, null);
    fix(new NodeSet.Within(part), ZERO);
    liftings.add(lifting);
    return lifting;
  }

  public boolean isFixedAnywhere() {
    return !fixed.isEmpty();
  }

  public void startAt(Formula values) {
    start = values;
  }

  public void bound(Formula lower, Formula upper) {
    isBoundedTwice = range != null;
    range = new Range(lower, upper);
  }

  public boolean isBoundedTwice() {
    return isBoundedTwice;
  }

  public void believe(Belief prior) {
    if (isState()) {
      throw new IllegalArgumentException(this + " takes no prior; only controls and parameters do");
    }
    if (prior.gamma() > 0 && (support.isBoundary() || !basis.isContinuous())) {
      throw new IllegalArgumentException(
          this + " has no gradient, being P0 or on a boundary, so its prior must have gamma = 0");
    }
    belief = prior;
  }

  public void initially(Formula values) {
    if (!isState()) {
      throw new IllegalArgumentException(this + " takes no initial condition; only states do");
    }
    initial = values;
  }

  public void varyInTime() {
    if (isState()) {
      throw new IllegalArgumentException(this + " always varies in time; call this on a control");
    }
    variesInTime = true;
  }

  /** Returns whether it is a control with values of its own in each time step. */
  public boolean variesInTime() {
    return variesInTime;
  }

  public Optional<Formula> initial() {
    return Optional.ofNullable(initial);
  }

  /** Returns its start, bounds and Dirichlet values. */
  public Stream<Formula> formulas() {
    Stream<Formula> bounds = range().stream().flatMap(r -> Stream.of(r.lower(), r.upper()));
    return Stream.concat(
        Stream.concat(start().stream(), bounds), fixed.stream().map(Fixed::values));
  }

  public Optional<Belief> belief() {
    return Optional.ofNullable(belief);
  }

  public List<Fixed> fixed() {
    return fixed;
  }

  public Optional<Formula> start() {
    return Optional.ofNullable(start).or(() -> belief().map(Belief::mean));
  }

  public Optional<Range> range() {
    return Optional.ofNullable(range);
  }

  @Override
  public boolean varies() {
    return true;
  }

  @Override
  public boolean isScalar() {
    return role == Role.PARAMETER || role == Role.BALANCE || role == Role.INTEGRAL;
  }

  @Override
  public Support support() {
    return support;
  }

  @Override
  public boolean isTangential() {
    return support.isBoundary() && role != Role.LIFTING;
  }

  @Override
  public String toString() {
    return (isState() ? Role.STATE : role).name().toLowerCase(Locale.ROOT) + " \"" + name + "\"";
  }
}

package fletcher.pde.internal.problem;

import fletcher.pde.internal.form.Formula;
import fletcher.pde.internal.form.Quantity;
import fletcher.pde.internal.form.Support;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The declaration of a state, a control or a parameter, which does not depend on a mesh. */
public final class Unknown implements Quantity {
  /** What an unknown is to the problem. */
  public enum Role {
    STATE,
    CONTROL,
    PARAMETER
  }

  /** A Dirichlet condition. */
  record Fixed(Support support, Formula values) {}

  /** A lower and an upper bound. */
  record Range(Formula lower, Formula upper) {}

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
    public String toString() {
      return "the " + purpose + " of " + unknown;
    }
  }

  private final String name;
  private final Role role;
  private final Support support;
  private final List<Fixed> fixed = new ArrayList<>();
  private @Nullable Formula start;
  private @Nullable Range range;

  public Unknown(String name, Role role, Support support) {
    this.name = name;
    this.role = role;
    this.support = support;
  }

  public String name() {
    return name;
  }

  public boolean isState() {
    return role == Role.STATE;
  }

  /** Returns the test function, which holds the multipliers in the Lagrangian. */
  public Quantity test() {
    return new Companion(this, "test function");
  }

  /** Returns the function that holds this unknown's part of a direction. */
  Quantity direction() {
    return new Companion(this, "direction");
  }

  public void fix(Support where, Formula values) {
    if (isScalar()) {
      throw new IllegalArgumentException(this + " is one number, so it has no Dirichlet values");
    }
    fixed.add(new Fixed(where, values));
  }

  public void startAt(Formula values) {
    start = values;
  }

  public void bound(Formula lower, Formula upper) {
    range = new Range(lower, upper);
  }

  List<Fixed> fixed() {
    return fixed;
  }

  Optional<Formula> start() {
    return Optional.ofNullable(start);
  }

  Optional<Range> range() {
    return Optional.ofNullable(range);
  }

  @Override
  public boolean varies() {
    return true;
  }

  @Override
  public boolean isScalar() {
    return role == Role.PARAMETER;
  }

  @Override
  public Support support() {
    return support;
  }

  @Override
  public String toString() {
    return role.name().toLowerCase(Locale.ROOT) + " \"" + name + "\"";
  }
}

package fletcher.pde.internal.form;

import java.util.List;

/**
 * A scalar expression. A {@link Graph} keeps one node for each distinct expression, so nodes of one
 * graph are compared by identity.
 */
public final class Node {
  /** What a node does with its operands. */
  public sealed interface Operation {}

  /** A value from outside. */
  public record Leaf(Input input) implements Operation {}

  /** The constant plus each operand times its weight. Without operands it is a number. */
  public record Sum(double constant, List<Double> weights) implements Operation {}

  /** An operation on two operands. */
  public enum Binary implements Operation {
    PRODUCT,
    /** A subtraction that is never merged into a sum, because it must cancel exactly. */
    DIFFERENCE
  }

  /** A function of the operands. */
  public record Call(Function function) implements Operation {}

  private final int id;
  private final Operation operation;
  private final List<Node> operands;
  private final boolean varies;
  private final boolean costly;

  /** One bit for each leaf below, by its number modulo 64. */
  private final long leaves;

  Node(int id, int leafNumber, Operation operation, List<Node> operands) {
    this.id = id;
    this.operation = operation;
    this.operands = operands;
    boolean anyVaries = operation instanceof Leaf leaf && leaf.input().varies();
    boolean anyCostly = operation instanceof Call call && call.function().isCostly();
    long below = operation instanceof Leaf ? 1L << leafNumber : 0;
    for (Node operand : operands) {
      below |= operand.leaves;
      anyVaries |= operand.varies;
      anyCostly |= operand.costly;
    }
    varies = anyVaries;
    costly = anyCostly;
    leaves = below;
  }

  /** Returns the node's number, which is above those of its operands. */
  int id() {
    return id;
  }

  /** Returns false only if the leaf is nowhere below this node. */
  boolean mayHold(Node leaf) {
    return (leaves & leaf.leaves) != 0;
  }

  public Operation operation() {
    return operation;
  }

  public List<Node> operands() {
    return operands;
  }

  /** Returns whether an input below this node {@linkplain Input#varies varies}. */
  public boolean varies() {
    return varies;
  }

  /** Returns whether a {@linkplain Function#isCostly costly} function is called at or below it. */
  public boolean isCostly() {
    return costly;
  }

  public boolean isNumber() {
    return operation instanceof Sum && operands.isEmpty();
  }

  /** Returns whether the numbers of this node's own operation are finite. */
  public boolean hasFiniteNumbers() {
    return !(operation instanceof Sum sum)
        || (Double.isFinite(sum.constant()) && sum.weights().stream().allMatch(Double::isFinite));
  }

  public boolean isZero() {
    return isNumber() && number() == 0;
  }

  /** Returns the value of a node that {@link #isNumber}. */
  public double number() {
    return ((Sum) operation).constant();
  }
}

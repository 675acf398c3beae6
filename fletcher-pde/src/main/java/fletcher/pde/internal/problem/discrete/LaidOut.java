package fletcher.pde.internal.problem.discrete;

import fletcher.core.internal.kink.Kinked;
import fletcher.pde.internal.problem.statement.FieldValues;
import java.util.List;

/** A problem from a weak form, with the places of its controls in x. They follow all states. */
public interface LaidOut extends Kinked {
  Discretization discretization();

  /** Returns the {@link Doubts} about its statement. */
  List<String> doubts();

  FieldValues values();

  /** Returns where an unknown's entries start: once, or for each copy in which it has values. */
  int[] offsetsOf(Slot slot);
}

package fletcher.core.internal.standard;

import fletcher.core.problem.Problem;
import fletcher.krylov.space.Space;
import java.util.BitSet;
import org.jspecify.annotations.Nullable;

/** Where the state lies among the variables. Its equations are the leading constraints. */
public final class StatePlaces {
  private final int size;

  /** Null if the state is the leading variables, in their order. */
  private final int @Nullable [] places;

  private final BitSet members = new BitSet();

  private final int borderRows;
  private final int firstBorderRow;

  /** Collective. */
  StatePlaces(Problem problem, Space space) {
    places = problem.stateVariables().orElse(null);
    size = places == null ? problem.constraints() : places.length;
    if (size > problem.constraints()) {
      throw new IllegalArgumentException(
          "stateVariables() lists "
              + size
              + " variables, which is more than there are constraints");
    }
    int rank = space.communicator().rank();
    int held = problem.constraints() - size;
    borderRows = (int) space.sum(held);
    int before = 0;
    for (int other = 0; borderRows > 0 && other < space.communicator().size(); other++) {
      int count = (int) space.sum(other == rank ? held : 0);
      before += other < rank ? count : 0;
    }
    firstBorderRow = before;
    if (places == null) {
      members.set(0, size);
      return;
    }
    for (int place : places) {
      if (place < 0 || place >= problem.variables() || members.get(place)) {
        throw new IllegalArgumentException(
            "stateVariables() must list different variables, but holds " + place);
      }
      members.set(place);
    }
  }

  public int size() {
    return size;
  }

  /** Returns how many constraints follow the state equations, on all ranks. */
  public int borderRows() {
    return borderRows;
  }

  /** Returns the place of this rank's first such row among them. */
  public int firstBorderRow() {
    return firstBorderRow;
  }

  /** Returns the place in x of the state's k-th entry. */
  public int place(int k) {
    return places == null ? k : places[k];
  }

  public boolean contains(int variable) {
    return members.get(variable);
  }

  /** Returns how many leading variables it takes to hold the whole state. */
  public int extent() {
    return members.length();
  }

  /** Copies the state's entries out of a vector of variables. */
  public void gather(double[] whole, double[] state) {
    for (int k = 0; k < size; k++) {
      state[k] = whole[place(k)];
    }
  }

  /** Sets the state's entries in a vector of variables to a multiple of {@code state}. */
  public void scatter(double factor, double[] state, double[] whole) {
    for (int k = 0; k < size; k++) {
      whole[place(k)] = factor * state[k];
    }
  }
}

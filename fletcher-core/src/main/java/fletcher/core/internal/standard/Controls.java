package fletcher.core.internal.standard;

import java.util.Arrays;
import java.util.stream.IntStream;

/** Where the variables lie that are not the state. Slacks are among them. */
public final class Controls {
  private final int[] places;
  private final boolean trailing;

  public Controls(StandardForm form) {
    StatePlaces state = form.state();
    places = IntStream.range(0, form.variables()).filter(i -> !state.contains(i)).toArray();
    trailing = state.extent() == state.size();
  }

  public int size() {
    return places.length;
  }

  /** Returns the place in x of the k-th control. */
  public int place(int k) {
    return places[k];
  }

  /** Copies the controls out of a vector of variables. */
  public void gather(double[] whole, double[] control) {
    if (trailing) {
      System.arraycopy(whole, whole.length - places.length, control, 0, places.length);
    } else {
      Arrays.setAll(control, k -> whole[places[k]]);
    }
  }

  /** Writes the vector of variables that has these controls, and a state of zero. */
  public void expand(double[] control, double[] whole) {
    int first = whole.length - places.length;
    Arrays.fill(whole, 0, trailing ? first : whole.length, 0);
    if (trailing) {
      System.arraycopy(control, 0, whole, first, places.length);
    } else {
      for (int k = 0; k < places.length; k++) {
        whole[places[k]] = control[k];
      }
    }
  }
}

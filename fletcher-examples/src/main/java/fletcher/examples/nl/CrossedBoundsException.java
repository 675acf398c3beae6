package fletcher.examples.nl;

import java.io.IOException;

/** A sound file whose bounds allow no point, to which a modelling system expects an answer. */
final class CrossedBoundsException extends IOException {
  private static final long serialVersionUID = 1;

  private final transient SolutionFile answer;

  CrossedBoundsException(String message, SolutionFile answer) {
    super(message);
    this.answer = answer;
  }

  SolutionFile answer() {
    return answer;
  }
}

package fletcher.core.internal.checkpoint;

import fletcher.core.run.Iteration;

/** One line of a solve's history, as the solver makes it and a checkpoint keeps it. */
public record HistoryLine(
    Iteration.Kind kind,
    int level,
    int number,
    double objective,
    double primal,
    double dual,
    double penalty,
    double regularization,
    double radius,
    long adjointProducts,
    double seconds)
    implements Iteration {}

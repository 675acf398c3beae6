package fletcher.pde.internal.problem.series;

import fletcher.core.problem.Problem;
import fletcher.pde.internal.problem.discrete.Slot;
import fletcher.pde.internal.problem.steady.CoarseModel;
import java.util.Optional;

/** A series with the same steps and experiments on a coarser mesh. */
final class CoarseSeries implements Problem.Coarse {
  private final SeriesLayout fine;
  private final SeriesProblem coarse;
  private final CoarseModel step;

  private CoarseSeries(SeriesProblem fine, SeriesProblem coarse) {
    this.fine = fine.layout;
    this.coarse = coarse;
    step = new CoarseModel(fine.discretization(), coarse.discretization());
  }

  /** Returns the coarser series if there is one and it pays. Collective. */
  static Optional<Problem.Coarse> of(SeriesProblem fine) {
    return CoarseModel.onCoarserMesh(
        fine.discretization(),
        fine.layout.schedule.copies(),
        samplers -> new CoarseSeries(fine, new SeriesProblem(fine.forms, samplers)));
  }

  @Override
  public Problem problem() {
    return coarse;
  }

  @Override
  public double[] refineVariables(double[] x) {
    var refined = new double[fine.variables];
    var variables = new double[coarse.layout.stepVariables];
    coarse.step.unload();
    for (int copy = 0; copy < fine.schedule.copies(); copy++) {
      coarse.layout.fix(copy, coarse.discretization().sampler);
      coarse.layout.gather(copy, x, false, variables);
      double[] finer = step.refineVariables(variables);
      for (Slot slot : fine.slots) {
        System.arraycopy(finer, slot.offset, refined, fine.offset(slot, copy), slot.size);
      }
    }
    return refined;
  }

  @Override
  public double[] refineMultipliers(double[] y) {
    int integrals = y.length - coarse.layout.states;
    int size = coarse.layout.stepStates;
    var refined = new double[fine.states + integrals];
    var rows = new double[size + integrals];
    System.arraycopy(y, coarse.layout.states, refined, fine.states, integrals);
    for (int copy = 0; copy < fine.schedule.copies(); copy++) {
      System.arraycopy(y, copy * size, rows, 0, size);
      System.arraycopy(
          step.refineMultipliers(rows), 0, refined, copy * fine.stepStates, fine.stepStates);
    }
    return refined;
  }
}

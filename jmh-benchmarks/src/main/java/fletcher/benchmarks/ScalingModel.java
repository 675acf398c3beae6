package fletcher.benchmarks;

import fletcher.benchmarks.CountedRanks.Traffic;
import java.util.ArrayList;
import java.util.List;
import java.util.function.DoubleUnaryOperator;

/**
 * The time of a solve on many ranks, from the traffic of solves on a few. A solve passes through
 * several meshes, and on each its work and traffic are taken as proportional to the products Av.
 */
record ScalingModel(Cut cut, Products products, Rates rates, Machine machine) {
  /** The solver starts on a coarser mesh as long as it has at least this many nodes. */
  private static final int FEWEST_NODES = 2000;

  /** The solve on one mesh. */
  record Stage(double nodes, double products) {}

  /** The products on the finest mesh, on each of those between, and on the coarsest. */
  record Products(double finest, double between, double coarsest) {
    /** Takes the stages of a solve, finest first. */
    static Products of(List<Stage> stages) {
      int last = stages.size() - 1;
      double finest = stages.get(0).products();
      return new Products(
          finest,
          stages.stream().limit(last).skip(1).mapToDouble(Stage::products).average().orElse(finest),
          stages.get(last).products());
    }
  }

  /**
   * The traffic of one Av.
   *
   * @param messages to each neighbour, for the product and for each divided level
   * @param bytes for each node at the edge of a rank's share
   * @param gathered values, for each node of the gathered level
   */
  record Rates(double reductions, double messages, double bytes, double gathers, double gathered) {
    static Rates of(Traffic counted, Cut cut, List<Stage> stages, int ranks) {
      Rates units = units(cut, stages, ranks);
      return new Rates(
          (double) counted.reductions() / units.reductions,
          (double) counted.messages() / units.messages,
          (double) counted.bytes() / units.bytes,
          (double) counted.gathers() / units.gathers,
          (double) counted.gathered() / units.gathered);
    }

    /** Returns the traffic of a solve in which every rate is 1. */
    private static Rates units(Cut cut, List<Stage> stages, int ranks) {
      return new Rates(
          sum(stages, nodes -> 1),
          sum(stages, nodes -> cut.neighbours(ranks) * (1 + cut.dividedLevels(nodes, ranks))),
          sum(stages, nodes -> cut.edge(nodes, ranks)),
          sum(stages, nodes -> 1),
          sum(stages, nodes -> cut.gatheredNodes(nodes, ranks)));
    }

    Rates max(Rates other) {
      return new Rates(
          Math.max(reductions, other.reductions),
          Math.max(messages, other.messages),
          Math.max(bytes, other.bytes),
          Math.max(gathers, other.gathers),
          Math.max(gathered, other.gathered));
    }
  }

  /**
   * Times in seconds.
   *
   * @param perProduct of the whole solve, for one node and one Av
   * @param perCycle of a multigrid cycle, for one node
   * @param perRead of reading, checking, coarsening and cutting the mesh, for one node
   * @param latency of a message; a collective takes one in each of 2 log₂ P rounds
   * @param perByte on the network
   */
  record Machine(
      double perProduct, double perCycle, double perRead, double latency, double perByte) {}

  /**
   * The parts of a solve's time, in seconds.
   *
   * @param gathered sending the gathered levels, and cycling on them on every rank
   * @param reading which rank 0 does alone
   */
  record Time(double own, double messages, double reductions, double gathered, double reading) {
    double total() {
      return own + messages + reductions + gathered + reading;
    }
  }

  /** Returns the sum over all products of a function of their mesh's nodes. */
  static double sum(List<Stage> stages, DoubleUnaryOperator ofNodes) {
    return stages.stream().mapToDouble(s -> s.products() * ofNodes.applyAsDouble(s.nodes())).sum();
  }

  private List<Stage> stages(double finest, int ranks) {
    var stages = new ArrayList<Stage>();
    double nodes = finest;
    for (;
        nodes >= FEWEST_NODES && cut.allows(nodes / Cut.COARSENING, ranks);
        nodes /= Cut.COARSENING) {
      stages.add(new Stage(nodes, stages.isEmpty() ? products.finest() : products.between()));
    }
    stages.add(new Stage(nodes, products.coarsest()));
    return stages;
  }

  Time time(double nodes, int ranks) {
    List<Stage> stages = stages(nodes, ranks);
    double own = machine.perProduct() * sum(stages, size -> size) / ranks;
    double reading = machine.perRead() * nodes;
    if (ranks == 1) {
      return new Time(own, 0, 0, 0, reading);
    }
    Rates units = Rates.units(cut, stages, ranks);
    double collective = 2 * Math.ceil(Math.log(ranks) / Math.log(2)) * machine.latency();
    return new Time(
        own,
        rates.messages() * units.messages() * machine.latency()
            + rates.bytes() * units.bytes() * machine.perByte(),
        rates.reductions() * units.reductions() * collective,
        rates.gathers() * units.gathers() * collective
            + rates.gathered()
                * units.gathered()
                * (Double.BYTES * machine.perByte() + machine.perCycle()),
        reading);
  }
}

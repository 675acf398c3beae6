package fletcher.benchmarks;

/** How a 2D mesh of some nodes is divided among ranks, and where multigrid stops dividing it. */
enum Cut {
  /** A built-in square, with geometric multigrid. */
  SLABS {
    @Override
    double neighbours(int ranks) {
      return Math.min(2, ranks - 1);
    }

    @Override
    double edge(double nodes, int ranks) {
      return neighbours(ranks) * Math.sqrt(nodes);
    }

    @Override
    boolean allows(double nodes, int ranks) {
      return Math.sqrt(nodes) >= ranks;
    }

    @Override
    boolean isGathered(double nodes, int ranks) {
      return Math.sqrt(nodes) / ranks < LEAST_LAYERS;
    }
  },

  /** A file's mesh in compact pieces, with algebraic multigrid. */
  PIECES {
    /** A piece of a plane has six neighbours on average, and the busiest has more. */
    @Override
    double neighbours(int ranks) {
      return Math.min(8, ranks - 1);
    }

    @Override
    double edge(double nodes, int ranks) {
      return Math.min(4, Math.log(ranks) / Math.log(2)) * Math.sqrt(nodes / ranks);
    }

    @Override
    boolean allows(double nodes, int ranks) {
      return nodes >= ranks;
    }

    @Override
    boolean isGathered(double nodes, int ranks) {
      return nodes / ranks < LEAST_PER_RANK;
    }
  };

  /** A coarser mesh, and a coarser level of multigrid, have this many times fewer nodes. */
  static final int COARSENING = 4;

  /** Geometric multigrid gathers a level with fewer layers for each rank. */
  private static final int LEAST_LAYERS = 5;

  /** Algebraic multigrid gathers a level with fewer unknowns for each rank. */
  private static final int LEAST_PER_RANK = 200;

  /** Returns how many ranks the busiest one sends to. */
  abstract double neighbours(int ranks);

  /** Returns how many of its nodes lie next to theirs. */
  abstract double edge(double nodes, int ranks);

  /** Says whether so many ranks can share the mesh. */
  abstract boolean allows(double nodes, int ranks);

  abstract boolean isGathered(double nodes, int ranks);

  /** Returns the number of multigrid's levels that stay divided. */
  int dividedLevels(double nodes, int ranks) {
    return isGathered(nodes, ranks) ? 0 : 1 + dividedLevels(nodes / COARSENING, ranks);
  }

  /** Returns the nodes of the level that every rank holds and cycles on whole. */
  double gatheredNodes(double nodes, int ranks) {
    return nodes / Math.pow(COARSENING, dividedLevels(nodes, ranks));
  }
}

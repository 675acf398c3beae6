/** From a mesh and a weak form to an optimization problem, and from its solution to files. */
module fletcher.pde {
  requires transitive fletcher.core;
  requires JTransforms;
  requires java.desktop;
  requires org.apache.commons.csv;
  requires org.knowm.xchart;
  requires static org.jspecify;

  exports fletcher.pde;
  exports fletcher.pde.internal.matrix to
      fletcher.benchmarks;
  exports fletcher.pde.internal.inverse.choice to
      fletcher.benchmarks;
  exports fletcher.pde.internal.inverse to
      fletcher.benchmarks;
  exports fletcher.pde.internal.mesh to
      fletcher.benchmarks;
  exports fletcher.pde.internal.inverse.multigrid.geometric to
      fletcher.benchmarks;
}

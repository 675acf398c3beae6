/** Constrained minimization from operator products, with Fletcher's smooth exact penalty. */
module fletcher.core {
  requires transitive fletcher.krylov;
  requires transitive commons.math3;
  requires ejml.core;
  requires ejml.ddense;
  requires ejml.dsparse;
  requires static org.jspecify;

  exports fletcher.core;
  exports fletcher.core.posterior;
  exports fletcher.core.problem;
  exports fletcher.core.run;
  exports fletcher.core.internal.kink to
      fletcher.pde;
  exports fletcher.core.internal.interrupt to
      fletcher.pde;
  exports fletcher.core.internal.factor to
      fletcher.pde;
}

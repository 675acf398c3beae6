/** Measurement: JMH kernels, whole solves and the comparison with other solvers. */
module fletcher.benchmarks {
  requires com.fasterxml.jackson.core;
  requires fletcher.examples;
  requires fletcher.pde;
  requires info.picocli;
  requires java.desktop;
  requires jmh.core;
  requires org.apache.commons.csv;
  requires org.knowm.xchart;
  requires static org.jspecify;

  opens fletcher.benchmarks to
      info.picocli;
  opens fletcher.benchmarks.peers to
      info.picocli;
}

package fletcher.benchmarks;

import org.openjdk.jmh.annotations.AuxCounters;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.State;

/** What one solve took. JMH's own summary adds these up over its measured iterations. */
@State(Scope.Thread)
@AuxCounters(AuxCounters.Type.EVENTS)
public class Calls {
  public long steps;
  public long adjointProducts;
  public long hessianProducts;
  public long stateSolves;
}

package fletcher.examples.mpi;

import com.sun.jna.NativeLibrary;
import com.sun.jna.Pointer;
import fletcher.core.Result;
import fletcher.krylov.space.Mpi;
import fletcher.krylov.space.Space;
import java.util.concurrent.CompletableFuture;

/** A program that starts and ends MPI itself, and has a message under way during a solve. */
public final class Host {
  private static final NativeLibrary LIBRARY = NativeLibrary.getInstance("libmpi.so.40");

  private Host() {}

  private static void call(String name, Object... arguments) {
    LIBRARY.getFunction(name).invokeInt(arguments);
  }

  public static void main(String[] args) {
    // Like the JVM's own handler of SIGSEGV, this is the host's business.
    NativeLibrary.getInstance("c")
        .getFunction("setenv")
        .invokeInt(new Object[] {"OMPI_MCA_opal_signal", "", 1});
    call("MPI_Init", Pointer.NULL, Pointer.NULL);
    Pointer world = LIBRARY.getGlobalVariableAddress("ompi_mpi_comm_world");
    Pointer real = LIBRARY.getGlobalVariableAddress("ompi_mpi_double");
    Mpi ranks = Mpi.world();
    double[] message = {42};
    call("MPI_Send", message, 1, real, 1 - ranks.rank(), 0, world);
    Result result = Scenario.PLAIN.solve(Space.ofThreads(1).across(ranks));
    message[0] = 0;
    call("MPI_Recv", message, 1, real, 1 - ranks.rank(), 0, world, Pointer.NULL);
    String otherThread = CompletableFuture.supplyAsync(() -> refusal(ranks)).join();
    call("MPI_Finalize");
    System.out.println(
        "%s, own message %s, own handler %s; %s; %s"
            .formatted(
                result.status(),
                message[0],
                Thread.getDefaultUncaughtExceptionHandler() == null,
                otherThread,
                refusal(ranks)));
  }

  private static String refusal(Mpi ranks) {
    try {
      ranks.sum(new double[1], 1);
      return "no refusal";
    } catch (IllegalStateException e) {
      return e.getMessage();
    }
  }
}

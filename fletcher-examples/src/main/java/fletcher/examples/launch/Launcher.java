package fletcher.examples.launch;

import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;

/**
 * What the start scripts have in common. A JVM cannot change its own flags, so a second one runs
 * the command.
 *
 * <ul>
 *   <li>{@code run LIB ARGUMENTS} starts that JVM and waits for it.
 *   <li>{@code plan LIB KEY ARGUMENTS} prints the key and that JVM's flags, one on each line, for a
 *       shell that can replace itself by it. A copy in {@code LIB/launch-plan} saves this step for
 *       as long as the shell computes the same key.
 * </ul>
 */
public final class Launcher {
  static final String MAIN = "fletcher.examples.cli.Main";

  /** Pyomo waits only 5 seconds for the version, so no archive is made for these. */
  private static final Set<List<String>> QUESTIONS = Set.of(List.of("-v"), List.of("--version"));

  private Launcher() {}

  /** Runs or plans a command. */
  public static void main(String[] args) throws IOException, InterruptedException {
    boolean plans = args[0].equals("plan");
    Path lib = Path.of(args[1]).toAbsolutePath().normalize();
    List<String> arguments = List.of(args).subList(plans ? 3 : 2, args.length);
    boolean prepares = Files.isWritable(lib) && !QUESTIONS.contains(arguments);

    var flags = new ArrayList<>(JvmFlags.own(lib, System.getenv()));
    var archive = new ClassArchive(lib);
    if (prepares) {
      optionally(() -> archive.make(flags));
    }
    flags.addAll(archive.flags());
    flags.addAll(JvmFlags.users(System.getenv()));
    flags.add(MAIN);
    if (!plans) {
      run(flags, arguments);
      return;
    }
    byte[] plan =
        (args[2] + "\n" + String.join("\n", flags) + "\n")
            .getBytes(Charset.forName(System.getProperty("native.encoding")));
    if (prepares) {
      optionally(() -> store(plan, lib.resolve("launch-plan")));
    }
    System.out.writeBytes(plan);
    System.out.flush();
  }

  static String java() {
    return Path.of(System.getProperty("java.home"), "bin", "java").toString();
  }

  private interface Saving {
    void run() throws IOException, InterruptedException;
  }

  private static void optionally(Saving saving) throws InterruptedException {
    try {
      saving.run();
    } catch (IOException ignored) {
      // On a full disk the command still runs, and only starts more slowly.
    }
  }

  private static void store(byte[] bytes, Path file) throws IOException {
    Path draft = Path.of(file + "." + UUID.randomUUID());
    try {
      Files.move(Files.write(draft, bytes), file, StandardCopyOption.ATOMIC_MOVE);
    } finally {
      Files.deleteIfExists(draft);
    }
  }

  private static void run(List<String> flags, List<String> arguments) throws IOException {
    var command = new ArrayList<>(List.of(java()));
    command.addAll(flags);
    command.addAll(arguments);
    CompletableFuture<Integer> code =
        new ProcessBuilder(command).inheritIO().start().onExit().thenApply(Process::exitValue);
    // The hook runs on return, and on Ctrl-C, after which the solver still writes its result.
    Runtime.getRuntime().addShutdownHook(new Thread(() -> Runtime.getRuntime().halt(code.join())));
    code.join();
  }
}

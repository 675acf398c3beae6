package fletcher.examples.launch;

import java.io.IOException;
import java.lang.ProcessBuilder.Redirect;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.ArrayList;
import java.util.List;
import java.util.UUID;

/**
 * An archive of the classes that a small solve loads, which shortens start-up. It suits one runtime
 * and one location only, and stays empty if the runtime cannot make one.
 */
final class ClassArchive {
  private static final List<String> SMALL_SOLVE =
      List.of(Launcher.MAIN, "solve", "poisson-boltzmann", "--cells", "96", "--json");

  private final Path file;

  ClassArchive(Path lib) {
    String key = System.getProperty("java.home") + " " + Runtime.version() + " " + lib;
    file = lib.resolve("classes-" + Integer.toHexString(key.hashCode()) + ".jsa");
  }

  /** Returns the flag that uses the archive, or none. */
  List<String> flags() throws IOException {
    boolean usable = Files.exists(file) && Files.size(file) > 0;
    return usable ? List.of("-XX:SharedArchiveFile=" + file) : List.of();
  }

  /** Makes the archive unless that was tried before. Several ranks may do so at once. */
  void make(List<String> flags) throws IOException, InterruptedException {
    if (Files.exists(file)) {
      return;
    }
    Path draft = Path.of(file + "." + UUID.randomUUID());
    Path list = Path.of(draft + ".list");
    try {
      boolean made =
          succeeds(flags, List.of("-XX:DumpLoadedClassList=" + list), SMALL_SOLVE)
              && succeeds(
                  flags,
                  List.of("-XX:SharedClassListFile=" + list, "-XX:SharedArchiveFile=" + draft),
                  List.of("-Xshare:dump"));
      if (!made) {
        Files.deleteIfExists(draft);
        Files.createFile(draft);
      }
      Files.move(draft, file, StandardCopyOption.ATOMIC_MOVE);
    } finally {
      Files.deleteIfExists(list);
      Files.deleteIfExists(draft);
    }
  }

  private static boolean succeeds(List<String> flags, List<String> more, List<String> task)
      throws IOException, InterruptedException {
    var command = new ArrayList<>(List.of(Launcher.java()));
    List.of(flags, more, task).forEach(command::addAll);
    return new ProcessBuilder(command)
            .redirectErrorStream(true)
            .redirectOutput(Redirect.DISCARD)
            .start()
            .waitFor()
        == 0;
  }
}

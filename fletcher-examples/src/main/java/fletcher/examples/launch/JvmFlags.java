package fletcher.examples.launch;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The JVM's flags for a solve. */
final class JvmFlags {
  private static final List<String> ALWAYS =
      List.of(
          "--enable-native-access=ALL-UNNAMED",
          // For JTransforms.
          "-Dsun.misc.unsafe.memory.access=allow",
          "-Djava.awt.headless=true",
          "-XX:MaxRAMPercentage=70",
          "-XX:-UsePerfData",
          // The JVM logs to standard output by default, which is kept for results.
          "-Xlog:disable",
          "-Xlog:all=warning,cds*=off:stderr");

  /**
   * A solve holds large arrays for a long time and makes little garbage. That suits the simplest
   * collector, with a small young generation that the arrays bypass.
   */
  private static final List<String> COLLECTOR =
      List.of("-XX:+UseSerialGC", "-XX:NewRatio=15", "-XX:PretenureSizeThreshold=1m");

  /**
   * The time goes into small loops that gain nothing from being inlined. By default the optimizing
   * compiler builds each again inside its callers, on a core that the solve could use. Loops that
   * run once for each mesh are long, and should leave the interpreter early.
   */
  private static final List<String> COMPILER =
      List.of(
          "-XX:FreqInlineSize=70", "-XX:InlineSmallCode=500", "-XX:Tier3BackEdgeThreshold=4000");

  private static final String HUGE_PAGES = "/sys/kernel/mm/transparent_hugepage/enabled";

  private JvmFlags() {}

  /** Returns the flags that we choose, with the jars of a folder as the class path. */
  static List<String> own(Path lib, Map<String, String> environment) throws IOException {
    var flags = new ArrayList<>(List.of("-cp", classPath(lib)));
    flags.addAll(ALWAYS);
    flags.addAll(COMPILER);
    boolean hasCollector =
        Stream.of("JAVA_OPTS", "JDK_JAVA_OPTIONS", "JAVA_TOOL_OPTIONS")
            .flatMap(name -> words(environment, name).stream())
            .anyMatch(flag -> flag.matches("-XX:[+-]Use\\w+GC"));
    if (!hasCollector) {
      flags.addAll(COLLECTOR);
      Path pages = Path.of(HUGE_PAGES);
      if (Files.isReadable(pages) && Files.readAllLines(pages).toString().contains("[madvise]")) {
        flags.add("-XX:+UseTransparentHugePages");
      }
    }
    return flags;
  }

  /** Returns the user's flags, which come last and so win. */
  static List<String> users(Map<String, String> environment) {
    return words(environment, "JAVA_OPTS");
  }

  private static List<String> words(Map<String, String> environment, String name) {
    return Arrays.stream(environment.getOrDefault(name, "").split("\\s+", -1))
        .filter(word -> !word.isEmpty())
        .toList();
  }

  /** An archive of classes is valid for one order of the jars only. */
  private static String classPath(Path lib) throws IOException {
    try (Stream<Path> files = Files.list(lib)) {
      return files
          .map(Path::toString)
          .filter(name -> name.endsWith(".jar"))
          .sorted()
          .collect(Collectors.joining(File.pathSeparator));
    }
  }
}

package fletcher.pde;

import static java.nio.charset.StandardCharsets.US_ASCII;

import fletcher.pde.internal.io.file.FileErrors;
import fletcher.pde.internal.io.file.Replacement;
import fletcher.pde.internal.io.output.VtuWriter;
import fletcher.pde.internal.mesh.Provenance;
import fletcher.pde.internal.problem.statement.Schedule;
import fletcher.pde.internal.space.DiscreteField;
import java.io.IOException;
import java.math.BigDecimal;
import java.math.MathContext;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * A solution's fields at each time or in each experiment, as files that ParaView plays. A
 * <em>reel</em> is one {@code .pvd} file: an experiment's times, or without time the experiments.
 *
 * <p>Rank 0 calls {@link #stage}, and then all call {@link #finish}. Only one frame is held at
 * once.
 */
final class Film {
  /** A picture shows each field at up to this many times or experiments, side by side. */
  private static final int STILLS = 4;

  private static final String FRAMES = "solution";

  /** Gives the whole fields at a time of an experiment. Collective. */
  interface Source {
    List<DiscreteField> at(double time, int experiment);
  }

  private final Schedule schedule;
  private final Source source;
  private final Provenance provenance;
  private final int reels;
  private final int length;
  private int next;
  private @Nullable VtuWriter open;

  Film(Schedule schedule, Source source, Provenance provenance) {
    this.schedule = schedule;
    this.source = source;
    this.provenance = provenance;
    reels = schedule.hasTime() ? schedule.experiments() : 1;
    length = schedule.hasTime() ? schedule.steps() + 1 : schedule.experiments();
  }

  /** Returns how many frames of a field the picture shows. */
  int stills() {
    return Math.min(STILLS, length);
  }

  /** Returns a few frames of each field that changes, and then the other fields. Collective. */
  List<DiscreteField> pictured(Predicate<String> changes) {
    int[] shown =
        IntStream.range(0, stills())
            .map(k -> (length - 1) * k / Math.max(1, stills() - 1))
            .toArray();
    List<List<DiscreteField>> frames = IntStream.of(shown).mapToObj(k -> frame(0, k)).toList();
    List<DiscreteField> changing = new ArrayList<>();
    List<DiscreteField> constant = new ArrayList<>();
    for (int i = 0; i < frames.get(0).size(); i++) {
      if (!changes.test(frames.get(0).get(i).name())) {
        constant.add(frames.get(0).get(i));
        continue;
      }
      for (int k = 0; k < shown.length; k++) {
        DiscreteField field = frames.get(k).get(i);
        changing.add(
            new DiscreteField(
                field.name() + ", " + caption(shown[k]),
                field.space(),
                field.support(),
                field.components(),
                field.isVector()));
      }
    }
    changing.addAll(constant);
    return changing;
  }

  private String caption(int frame) {
    if (!schedule.hasTime()) {
      return "experiment " + frame;
    }
    return "t = " + new BigDecimal(schedule.time(frame), new MathContext(6)).doubleValue();
  }

  /** Writes the reels, and their frames in a folder beside them. */
  void stage(Path folder, Replacement files) throws IOException {
    Path frames = folder.resolve(FRAMES);
    try {
      if (!Files.isDirectory(frames)) {
        Files.createDirectory(frames);
      }
    } catch (IOException e) {
      throw new IOException(frames + ": the folder cannot be created: " + FileErrors.reason(e), e);
    }
    for (int reel = 0; reel < reels; reel++) {
      var text = new StringBuilder("<?xml version=\"1.0\"?>\n");
      text.append("<VTKFile type=\"Collection\" version=\"1.0\">\n<Collection>\n");
      String suffix = reel == 0 ? "" : "-experiment-" + reel;
      for (int frame = 0; frame < length; frame++) {
        String name = String.format(Locale.ROOT, "%s/frame%s-%04d.vtu", FRAMES, suffix, frame);
        files.stage(folder.resolve(name), advance()::writeTo);
        double when = schedule.hasTime() ? schedule.time(frame) : frame;
        text.append("<DataSet timestep=\"%s\" file=\"%s\"/>\n".formatted(when, name));
      }
      text.append("</Collection>\n</VTKFile>\n");
      files.stage(folder.resolve(FRAMES + suffix + ".pvd"), text.toString().getBytes(US_ASCII));
    }
  }

  /** Sends this rank's values; on rank 0, discards those that a failed write left. Collective. */
  void finish() {
    while (next < reels * length) {
      advance();
    }
    if (open != null) {
      open.finish();
    }
  }

  private VtuWriter advance() {
    if (open != null) {
      open.finish();
    }
    open = new VtuWriter(frame(next / length, next % length), provenance);
    next++;
    return open;
  }

  private List<DiscreteField> frame(int reel, int frame) {
    return schedule.hasTime()
        ? source.at(schedule.time(frame), reel)
        : source.at(Double.NaN, frame);
  }
}

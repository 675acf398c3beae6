package fletcher.benchmarks;

import java.util.concurrent.TimeUnit;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Warmup;

/** The defaults of every benchmark, with the launcher's collector. JMH's flags override them. */
@BenchmarkMode(Mode.AverageTime)
@OutputTimeUnit(TimeUnit.MILLISECONDS)
@Warmup(iterations = 2, time = 1)
@Measurement(iterations = 3, time = 1)
@Fork(
    value = 1,
    jvmArgsPrepend = {
      "-XX:FreqInlineSize=70",
      "-XX:InlineSmallCode=500",
      "-XX:+UseSerialGC",
      "-XX:NewRatio=15",
      "-XX:MaxRAMPercentage=70"
    })
public abstract class Measured {}

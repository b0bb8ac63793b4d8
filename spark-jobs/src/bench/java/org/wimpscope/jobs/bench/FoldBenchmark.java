package org.wimpscope.jobs.bench;

import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.concurrent.TimeUnit;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.OperationsPerInvocation;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.Warmup;
import org.wimpscope.engine.detector.Detector;
import org.wimpscope.engine.detector.Exposure;
import org.wimpscope.engine.detector.LiveTime;
import org.wimpscope.engine.physics.Times;
import org.wimpscope.engine.summary.Fold;
import org.wimpscope.engine.summary.FoldPlan;
import org.wimpscope.engine.summary.Setup;
import org.wimpscope.engine.summary.Summary;
import org.wimpscope.jobs.Cli;
import org.wimpscope.jobs.Shell;
import org.wimpscope.jobs.results.Json;

/** The fold alone, in ns an event on one core. */
@State(Scope.Thread)
@Fork(2)
@Warmup(iterations = 3, time = 1)
@org.openjdk.jmh.annotations.Measurement(iterations = 5, time = 1)
@BenchmarkMode(Mode.AverageTime)
@OutputTimeUnit(TimeUnit.NANOSECONDS)
public class FoldBenchmark {
  private static final int EVENTS = 1 << 20;

  @Param({"true", "false"})
  public boolean sorted;

  private FoldPlan plan;
  private double[] energies;
  private long[] times;

  @org.openjdk.jmh.annotations.Setup
  public void draw() {
    Random random = new Random(1);
    LiveTime live = LiveTime.continuous(Times.startOfYear(2020), Times.startOfYear(2026));
    plan =
        new FoldPlan(
            Setup.standard(
                Detector.ideal("ge", "Ge-76", 5, 100)
                    .withExposure(new Exposure(live, null, null))));
    energies = random.doubles(EVENTS).map(uniform -> 4.9 - 17 * Math.log(1 - uniform)).toArray();
    // Sorted, they are as dense as in an archive of 10⁸ events.
    long span = (sorted ? 90 : 2192) * Times.DAY;
    times = random.longs(EVENTS, Times.startOfYear(2020), Times.startOfYear(2020) + span).toArray();
    if (sorted) {
      Arrays.sort(times);
    }
  }

  @org.openjdk.jmh.annotations.Benchmark
  @OperationsPerInvocation(EVENTS)
  public Summary fold() {
    return new Fold(plan).accept(energies, times).finish();
  }

  /** Races this build's fold against its scalar path, and against the classes of another jar. */
  static void run(Path folder, Path releaseJar) throws Exception {
    String own =
        System.getProperty("java.class.path").replaceAll("(^|:)target/", "$1" + Shell.BUILT + "/");
    for (boolean sorted : List.of(true, false)) {
      String work = "the fold alone, times " + (sorted ? "sorted" : "in no order");
      double ours = nanos(folder, sorted, own, true);
      Race.printRow(work, "its scalar path", ours, nanos(folder, sorted, own, false), "%.1f ns");
      if (Files.exists(releaseJar)) {
        double release = nanos(folder, sorted, releaseJar + File.pathSeparator + own, false);
        Race.printRow(work, "the release", ours, release, "%.1f ns");
      }
    }
  }

  private static double nanos(Path folder, boolean sorted, String classPath, boolean isVector)
      throws Exception {
    Path scores = folder.resolve("fold.json");
    Shell.run(
        folder,
        "java",
        "@" + Cli.ROOT.resolve("conf/java-options.txt"),
        "-XX:+UseParallelGC",
        "-Dwimpscope.vector=" + isVector,
        "-cp",
        classPath,
        "org.openjdk.jmh.Main",
        "FoldBenchmark",
        "-p=sorted=" + sorted,
        "-rf=json",
        "-rff=" + scores);
    return Json.parse(Cli.read(scores)).at("/0/primaryMetric/score").asDouble();
  }
}

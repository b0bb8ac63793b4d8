package org.wimpscope.jobs.bench;

import java.util.Arrays;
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

/** The fold alone, in ns an event on one core. */
@State(Scope.Thread)
@Fork(1)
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
}

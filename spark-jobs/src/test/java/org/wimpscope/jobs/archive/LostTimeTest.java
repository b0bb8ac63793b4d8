package org.wimpscope.jobs.archive;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.Random;
import java.util.function.IntToDoubleFunction;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.wimpscope.engine.analysis.Instrument;
import org.wimpscope.engine.analysis.Observation;
import org.wimpscope.engine.analysis.Warnings;
import org.wimpscope.engine.physics.Times;
import org.wimpscope.jobs.Cli;
import org.wimpscope.jobs.spark.LocalFold;
import org.wimpscope.jobs.study.Study;
import org.wimpscope.jobs.study.data.DetectorSpec;

/** Cuts that remove live time. Expected: the hours that were flagged when the rows were drawn. */
class LostTimeTest {
  private static final long START = Times.startOfYear(2022);
  private static final long HOUR = Times.DAY / 24;

  @TempDir Path folder;

  /** Rows over 100 days, each with a value that follows from its hour. */
  private String warnings(
      long seed,
      int rows,
      double halfLifeDays,
      String column,
      IntToDoubleFunction passing,
      String keys) {
    Random random = new Random(seed);
    StringBuilder text = new StringBuilder("time,energy," + column + "\n");
    for (int i = 0; i < rows; i++) {
      long after = (long) (random.nextDouble() * 2400 * HOUR);
      boolean passes =
          random.nextDouble()
              < passing.applyAsDouble((int) (after / HOUR))
                  * Math.pow(2, -Times.days(after) / halfLifeDays);
      text.append(Times.instant(START + after))
          .append(',')
          .append(3 + 10 * random.nextDouble())
          .append(passes ? ",1\n" : ",0\n");
    }
    Cli.write(folder.resolve("e.csv"), text.toString());
    Cli.write(folder.resolve("all.csv"), "start,end\n2022-01-01,2022-04-11\n");
    Cli.write(
        folder.resolve("gap.csv"), "start,end\n2022-01-01,2022-01-21\n2022-01-31,2022-04-11\n");
    Path file =
        Cli.write(
            folder.resolve("s.yaml"),
            "detectors: [{name: d, target: Ge, energy_range: [2, 20], events: e.csv, cuts: {"
                + column
                + ": 1}, "
                + keys
                + "}]\n");
    ArchiveTally tally = LocalFold.of(file, null, 20_000);
    Study study = Cli.study(file);
    DetectorSpec detector = study.detectors().get(0);
    Warnings warnings = new Warnings();
    new LostTime(
            detector, Observation.of(new Instrument(detector.setup()), tally.summaries().get("d")))
        .warn(tally, study, warnings);
    return String.join("\n", warnings.list());
  }

  private String tenDaysLost(int rows, String column, String keys) {
    return warnings(1, rows, 1e9, column, hour -> hour >= 480 && hour < 720 ? 0 : 1, keys);
  }

  @Test
  void aLostStretchIsNamedUnlessItIsDeadTime() {
    assertThat(tenDaysLost(20_000, "good", "live_time: all.csv"))
        .contains("'good'", "2022-01-21T00:00:00Z to 2022-01-31T00:00:00Z", "At least 10% ");
    assertThat(tenDaysLost(400, "good", "mass_kg: 1")).contains("'good'", "2022-01-2");
    assertThat(tenDaysLost(20_000, "good", "live_time: gap.csv")).isEmpty();
    assertThat(tenDaysLost(400, "good", "mass_kg: 1, ignore: good")).isEmpty();
  }

  @Test
  void aColumnOfRunsNeedsNoStatistics() {
    assertThat(tenDaysLost(40, "good", "live_time: all.csv")).isEmpty();
    assertThat(tenDaysLost(40, "run", "live_time: all.csv")).contains("'run'");
    assertThat(tenDaysLost(40, "run", "live_time: gap.csv")).isEmpty();
  }

  @Test
  void singleHoursAreSeenAtAHighRate() {
    assertThat(
            warnings(2, 100_000, 1e9, "good", hour -> hour % 50 == 7 ? 0 : 1, "live_time: all.csv"))
        .contains("At least 2% ");
  }

  /** Without a live time it runs from the first event to the last, unless an exposure is given. */
  @Test
  void aLostEndMattersOnlyToAStatedExposure() {
    IntToDoubleFunction firstHalf = hour -> hour < 1200 ? 1 : 0;
    assertThat(warnings(3, 2000, 1e9, "good", firstHalf, "mass_kg: 1")).isEmpty();
    assertThat(warnings(3, 2000, 1e9, "good", firstHalf, "exposure_kg_days: 100"))
        .contains("At least 50% ");
  }

  /** Each of these has a chance below 0.001 of a warning. */
  @Test
  void aCutThatRemovesEventsAtRandomIsNoAlarm() {
    for (int seed = 0; seed < 60; seed++) {
      double kept = new double[] {0.9, 0.3, 0.02}[seed % 3];
      assertThat(
              warnings(
                  seed, 3000, seed % 2 == 0 ? 1e9 : 25, "good", hour -> kept, "live_time: all.csv"))
          .as("seed %d", seed)
          .isEmpty();
    }
  }
}

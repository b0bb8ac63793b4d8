package org.wimpscope.jobs.format;

import java.nio.file.Path;
import java.util.Random;
import java.util.function.BiFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.wimpscope.engine.detector.Detector;
import org.wimpscope.engine.math.Vectors;
import org.wimpscope.engine.physics.Times;
import org.wimpscope.engine.summary.Fold;
import org.wimpscope.engine.summary.FoldPlan;
import org.wimpscope.engine.summary.Setup;
import org.wimpscope.engine.summary.Summary;
import org.wimpscope.jobs.Cli;

/** Events whose energies and times every format can hold exactly. */
record Sample(double[] energies, long[] times) {
  static Sample of(int count) {
    Random random = new Random(11);
    return new Sample(
        Vectors.tabulate(count, i -> i == 0 ? 5.125 : (8 + random.nextInt(900)) / 8.0),
        LongStream.range(0, count)
            .map(
                i ->
                    Times.startOfYear(2020)
                        + 14 * Times.DAY
                        + (i * 800 * 1440 / count + 7) * 60 * Times.SECOND)
            .toArray());
  }

  static Path study(Path folder, String file, String keys) {
    return Cli.write(
        folder.resolve("study.yaml"),
        "detectors:\n  - {name: ge, target: Ge-76, energy_range: [5, 100], events: ['"
            + file
            + "']"
            + (keys.isEmpty() ? "" : ", " + keys)
            + "}\n");
  }

  /** Folded straight from the arrays, past every reader. */
  Summary expected(boolean withTimes) {
    return new Fold(new FoldPlan(Setup.standard(Detector.ideal("ge", "Ge-76", 5, 100))))
        .accept(energies, withTimes ? times : null)
        .finish();
  }

  String text(String head, BiFunction<Long, Double, String> row) {
    return IntStream.range(0, energies.length)
        .mapToObj(i -> row.apply(times[i], energies[i]) + "\n")
        .collect(Collectors.joining("", head, ""));
  }

  String clean() {
    return text("time,energy\n", (time, energy) -> Times.instant(time) + "," + energy);
  }
}

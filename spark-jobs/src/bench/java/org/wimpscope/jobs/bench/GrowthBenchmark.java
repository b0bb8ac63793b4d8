package org.wimpscope.jobs.bench;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.nio.file.Path;
import java.util.Random;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.wimpscope.jobs.Cli;
import org.wimpscope.jobs.ManyDetectors;

/** What ten times as much of something costs all of `analyze`, in a warm JVM. */
record GrowthBenchmark(Path folder) {
  void run() throws Exception {
    race("100 detectors", count -> ManyDetectors.write(folder, 10 * count, 1));
    race(
        "20 nuisance parameters in each of 10 detectors",
        count -> ManyDetectors.write(folder, 10, 2 * count));
    race("10⁵ bins of two observables", this::withBins);
    race("100 windows", this::withWindows);
  }

  private void race(String work, IntFunction<Path> study) throws Exception {
    Path few = study.apply(1);
    Path many = study.apply(10);
    new Race()
        .add("a tenth of them", () -> analyze(few))
        .run(2, 0)
        .add("many", () -> analyze(many))
        .run(0, 1)
        .report(work, "many", "a tenth of them");
  }

  private Cli analyze(Path study) {
    Cli run = Cli.run("analyze", study, "--out", folder.resolve("out-growth"));
    assertEquals(0, run.status(), run.err());
    return run;
  }

  private Path withWindows(int tens) {
    String ranges =
        IntStream.range(0, 10 * tens)
            .mapToObj(i -> "[" + (5 + 4.0 * i / tens) + ", 100]")
            .collect(Collectors.joining(", "));
    return Cli.write(
        folder.resolve("windows-" + tens + ".yaml"),
        Cli.read(ManyDetectors.write(folder, 2, 1)) + "windows: {energy: [" + ranges + "]}\n");
  }

  /** A flat background, and a response that takes each energy to a band of S1. */
  private Path withBins(int size) {
    int rows = 100 * size;
    Random random = new Random(1);
    StringBuilder events = new StringBuilder("s1,s2\n");
    for (int i = 0; i < 10_000; i++) {
      events.append(100 * random.nextDouble() + "," + rows * random.nextDouble() + "\n");
    }
    StringBuilder flat = new StringBuilder("s1_low,s1_high,s2_low,s2_high,events\n");
    for (int band = 0; band < 20; band++) {
      StringBuilder response = new StringBuilder("s1_low,s1_high,s2_low,s2_high,value\n");
      for (int s1 = 5 * band; s1 < 5 * band + 5; s1++) {
        for (int s2 = 0; s2 < rows; s2++) {
          String cell = s1 + "," + (s1 + 1) + "," + s2 + "," + (s2 + 1) + ",";
          flat.append(cell + 100.0 / rows + "\n");
          response.append(cell + (2 * s2 + 1) * 0.18 / rows / rows + "\n");
        }
      }
      Cli.write(
          folder.resolve("grid-response-" + size + "-" + (5 * band + 2) + ".csv"),
          response.toString());
    }
    Cli.write(folder.resolve("grid-events-" + size + ".csv"), events.toString());
    Cli.write(folder.resolve("grid-flat-" + size + ".csv"), flat.toString());
    return Cli.write(
        folder.resolve("grid-" + size + ".yaml"),
        """
        detectors:
          - name: xe
            target: Xe
            exposure: 1 tonne year
            observables: {s1: {from: 0, to: 100, bins: 100}, s2: {from: 0, to: %1$d, bins: %1$d}}
            events: grid-events-%2$d.csv
            response: "grid-response-%2$d-{energy}.csv"
            background: [{template: grid-flat-%2$d.csv, uncertainty: 0.1}]
        """
            .formatted(rows, size));
  }
}

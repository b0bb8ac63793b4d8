package org.wimpscope.jobs.bench;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.nio.file.Path;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.commons.rng.UniformRandomProvider;
import org.wimpscope.engine.fit.Toys;
import org.wimpscope.engine.math.Poisson;
import org.wimpscope.engine.math.Vectors;
import org.wimpscope.jobs.Cli;
import org.wimpscope.jobs.Templates;

/**
 * All of `analyze` for a background of 1,000 bins with statistical errors, against the same
 * without.
 */
record ErrorsBenchmark(Path folder) {
  private static final int BINS = 1000;

  /** Of the data in each bin, and of the sample. */
  private static final double EVENTS = 100;

  void run(int rounds) throws Exception {
    UniformRandomProvider random = Toys.stream(1);
    double[] counts = Vectors.tabulate(BINS, bin -> (double) Poisson.draw(EVENTS, random));
    Templates.column(folder.resolve("errors-counts.csv"), counts);
    Templates.column(folder.resolve("errors-template.csv"), Vectors.tabulate(BINS, bin -> EVENTS));
    Templates.response(
        folder.resolve("errors-response.csv"),
        Vectors.tabulate(40, row -> 2 + row),
        energy ->
            Vectors.tabulate(BINS, bin -> bin / 25 == energy - 2 ? (bin % 25 + 1) / 400.0 : 0));
    Cli.write(folder.resolve("errors-histogram.csv"), bins("count", counts));
    Cli.write(
        folder.resolve("errors-table.csv"), bins("events", Vectors.tabulate(BINS, bin -> EVENTS)));
    race(
        "two observables",
        "observables: {s1: {from: 0, to: 40, bins: 40}, s2: {from: 0, to: 25, bins: 25}},"
            + " histogram: errors-counts.csv, response: errors-response.csv, background:"
            + " [{template: errors-template.csv",
        rounds);
    race(
        "energy",
        "energy_range: [2, 52], resolution: 0.1, histogram: errors-histogram.csv, background:"
            + " [{table: errors-table.csv",
        rounds);
  }

  private static String bins(String title, double[] values) {
    return IntStream.range(0, BINS)
        .mapToObj(i -> (2 + i / 20.0) + "," + (2 + (i + 1) / 20.0) + "," + values[i] + "\n")
        .collect(Collectors.joining("", "low,high," + title + "\n", ""));
  }

  private void race(String kind, String keys, int rounds) throws Exception {
    new Race()
        .add("errors", () -> analyze(keys + ", simulated_events: " + BINS * EVENTS))
        .add("exact bins", () -> analyze(keys))
        .run(3, 2 * rounds + 1)
        .report("1,000 bins of " + kind + " with errors", "errors", "exact bins");
  }

  private Cli analyze(String keys) {
    Path study =
        Cli.write(
            folder.resolve("errors.yaml"),
            "figures: false\ndetectors: [{name: xe, target: Xe, exposure: 1 tonne year, "
                + keys
                + ", uncertainty: 0.1}]}]\n");
    Cli run = Cli.run("analyze", study, "--out", folder.resolve("out-errors"));
    assertEquals(0, run.status(), run.err());
    return run;
  }
}

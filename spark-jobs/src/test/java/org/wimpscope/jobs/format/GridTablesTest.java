package org.wimpscope.jobs.format;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.assertEquals;

import java.nio.file.Path;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.wimpscope.jobs.Cli;

/** Tables with a row or a column for each bin of some observables. */
class GridTablesTest {
  private static final String ONE_AXIS = "{s1: {from: 0, to: 12, bins: 12}}";

  @TempDir Path folder;

  private Path study(String observables, String keys) {
    return Cli.write(
        folder.resolve("study.yaml"),
        "figures: false\ndetail: brief\nlimits: {masses: [20], eta_masses: [20]}\n"
            + "detectors: [{name: d, target: Ge, exposure_kg_days: 100, observables: "
            + observables
            + ", "
            + keys
            + "}]");
  }

  /** Bin k has the chance (k + 1) / 1000 and 50 + 30 k events. */
  private Path study(String observables, IntFunction<String> name, List<Integer> order) {
    String chances =
        order.stream().map(k -> "," + (k + 1) / 1000.0).collect(Collectors.joining("", "", "\n"));
    Cli.write(
        folder.resolve("r.csv"),
        order.stream().map(name::apply).collect(Collectors.joining(",", "energy,", "\n"))
            + ("1" + chances + "50" + chances));
    Cli.write(
        folder.resolve("n.csv"),
        order.stream()
            .map(k -> name.apply(k) + "," + (50 + 30 * k) + "\n")
            .collect(Collectors.joining("", "bin,count\n", "")));
    Cli.write(
        folder.resolve("b.csv"),
        IntStream.range(0, order.size())
            .mapToObj(k -> 50 + 30 * k + "\n")
            .collect(Collectors.joining("", "events\n", "")));
    return study(observables, "response: r.csv, histogram: n.csv, background: [{template: b.csv}]");
  }

  private double limit(Path study) {
    return Cli.results("analyze", study, folder.resolve("out"))
        .at("/limits/cross_section/0/value")
        .asDouble();
  }

  /** Expected: the limit from the same tables in the order of the bins. */
  @ParameterizedTest
  @CsvSource({"bin_A,1", "s1_A_to_B,1", "b_I_J,2"})
  void binsThatWereSortedByNameAreTakenByNumber(String pattern, int rows) {
    String grid = rows == 1 ? ONE_AXIS : ONE_AXIS.replace("{s1", "{r: [0, 1, 2], s1");
    IntFunction<String> name =
        k ->
            pattern
                .replace("A", "" + k)
                .replace("B", "" + (k + 1))
                .replace("I", "" + k / 12)
                .replace("J", "" + k % 12);
    List<Integer> bins = IntStream.range(0, 12 * rows).boxed().toList();
    double expected = limit(study(grid, name, bins));
    Path sorted =
        study(
            grid,
            name,
            bins.stream().sorted((a, b) -> name.apply(a).compareTo(name.apply(b))).toList());
    assertThat(expected).isPositive();
    assertEquals(expected, limit(sorted));
    assertThat(Cli.run("check", sorted).out()).contains("in the order of their numbers");
    Path response = folder.resolve("r.csv");
    Cli.write(response, Cli.read(response).replaceFirst("\n", "\nkeV,-,-\n"));
    assertEquals(expected, limit(sorted), "with a row of units");
  }

  /** Expected: the edges around the centres that were written, and the sum of the counts. */
  @ParameterizedTest
  @CsvSource({"'',true", "'',false", "s1 s2 count,true"})
  void initDraftsAGridOfCountsAsAHistogram(String header, boolean isLastFastest) {
    Path grid =
        Cli.write(
            folder.resolve("grid.txt"),
            IntStream.range(0, 12)
                .mapToObj(
                    k ->
                        (isLastFastest
                                ? 5 + 10 * (k / 4) + " " + (k % 4 + 0.5)
                                : k % 4 + 0.5 + " " + (5 + 10 * (k / 4)))
                            + (" " + (20 + k) + "\n"))
                .collect(Collectors.joining("", header + "\n", "")));
    Path draft = folder.resolve("draft.yaml");
    assertEquals(0, Cli.run("init", grid, "--target", "Ge", "--out", draft).status());
    assertThat(Cli.read(draft))
        .containsSubsequence("{from: 0, to: 30, bins: 3}", "{from: 0, to: 4, bins: 4}")
        .doesNotContain("events: [");
    study(ONE_AXIS, k -> "bin_" + k, IntStream.range(0, 12).boxed().toList());
    Cli.write(draft, Cli.read(draft).replace("response: fill-in", "response: r.csv"));
    assertThat(Cli.run("check", draft).out()).contains("306 events");

    Path events = folder.resolve("events.yaml");
    assertEquals(0, Cli.run("init", grid, "--kind", "events", "--out", events).status());
    assertThat(Cli.read(events)).contains("events: [");
  }

  /** The templates are empty files, so any attempt to read one would give another error. */
  @Test
  void tooManyTemplatesAreRefusedBeforeAnyIsRead() {
    IntStream.rangeClosed(1, 191).forEach(kev -> Cli.write(folder.resolve(kev + ".csv"), ""));
    String axis = "{from: 0, to: 1, bins: 512}";
    Cli.run("check", study("{a: " + axis + ", b: " + axis + "}", "response: '{energy}.csv'"))
        .assertRefused("limit of 50000000 numbers");
  }

  @Test
  void anyOtherDisorderIsRefused() {
    List<Integer> falling = IntStream.range(0, 12).mapToObj(k -> 11 - k).toList();
    Cli.run("check", study(ONE_AXIS, k -> "bin_" + k, falling))
        .assertRefused("'bin_11' stands before 'bin_0'");
  }
}

package org.wimpscope.jobs.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.fasterxml.jackson.databind.JsonNode;
import io.jhdf.HdfFile;
import io.jhdf.WritableHdfFile;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.wimpscope.engine.math.Vectors;
import org.wimpscope.jobs.Cli;
import org.wimpscope.jobs.Templates;

/** Detectors that record observables, from their files to their results. */
class ObservablesTest {
  private static final double[] X = {-1, 0, 0.7, 2};
  private static final double[] Y = {10, 20, 40};
  private static final List<Map.Entry<String, double[]>> AXES =
      List.of(Map.entry("x", X), Map.entry("y", Y));
  private static final String EDGES = "observables: {x: [-1, 0, 0.7, 2], y: [10, 20, 40]}";
  private static final String TABLES =
      "response: r.csv, background: [{name: b, template: b.h5, uncertainty: 0.2}]";

  @TempDir Path folder;

  private final double[][] counts = new double[3][2];
  private final float[][] columns = new float[3][400];

  /**
   * Some events lie outside the grid, some fail the cut, and some lie on an edge in single
   * precision.
   */
  @BeforeEach
  void writeTheFiles() {
    Random random = new Random(5);
    StringBuilder csv = new StringBuilder("time,y,x,good\n");
    StringBuilder json = new StringBuilder();
    for (int i = 0; i < columns[0].length; i++) {
      double x = i % 50 == 0 ? 0.7 : (random.nextInt(340) - 120) / 100.0;
      double y = 8 + random.nextInt(350) / 10.0;
      int good = i % 7 == 3 ? 0 : 1;
      Instant time = Instant.parse("2020-01-01T00:00:00Z").plusSeconds(150_000L * i);
      csv.append(time + "," + y + "," + x + "," + good + "\n");
      json.append(
          "{\"time\": \""
              + time
              + "\", \"x\": "
              + x
              + ", \"y\": "
              + y
              + ", \"good\": "
              + good
              + "}\n");
      columns[0][i] = (float) x;
      columns[1][i] = (float) y;
      columns[2][i] = good;
      for (int a = 0; a < 3; a++) {
        for (int b = 0; b < 2; b++) {
          counts[a][b] +=
              good == 1 && x >= X[a] && x < X[a + 1] && y >= Y[b] && y < Y[b + 1] ? 1 : 0;
        }
      }
    }
    Cli.write(folder.resolve("e.csv"), csv.toString());
    Cli.write(folder.resolve("e.jsonl"), json.toString());
    try (WritableHdfFile out = HdfFile.write(folder.resolve("e.h5"))) {
      IntStream.range(0, 3)
          .forEach(c -> out.putDataset(List.of("x", "y", "good").get(c), columns[c]));
    }
    Templates.response(
        folder.resolve("r.csv"), new double[] {2, 10, 300}, ObservablesTest::chances);
    Templates.hdf5(folder.resolve("b.h5"), AXES, new double[][] {{29, 58}, {20, 40}, {37, 75}});
  }

  private static double[] chances(double energy) {
    return energy < 5
        ? new double[] {0.3, 0.1, 0.1, 0, 0, 0}
        : energy < 50 ? new double[] {0.1, 0.1, 0.3, 0.1, 0.1, 0.1} : new double[6];
  }

  private Path study(String keys, String more) {
    return Cli.write(
        folder.resolve("study.yaml"),
        "detectors: [{name: d, target: Ge, exposure: 2 tonne years, "
            + keys
            + "}]\nlimits: {masses: [20], eta_masses: [20]}\n"
            + more);
  }

  private JsonNode analyze(String keys, Object... more) {
    return Cli.results("analyze", study(keys, ""), folder.resolve("out"), more);
  }

  private static double[] projection(JsonNode results, String name, String key) {
    JsonNode bins = results.at("/detectors/d/observables/" + name);
    return Vectors.tabulate(bins.size(), i -> bins.get(i).path(key).asDouble());
  }

  private static double limit(JsonNode results) {
    return results.at("/limits/cross_section/0/value").asDouble();
  }

  /** Expected: the loop that wrote the files. */
  @ParameterizedTest
  @ValueSource(strings = {"e.csv", "e.jsonl", "e.h5"})
  void eventsAreCountedInTheirBins(String file) {
    JsonNode results = analyze(EDGES + ", cuts: {good: 1}, events: " + file + ", " + TABLES);
    assertArrayEquals(
        Vectors.tabulate(3, a -> counts[a][0] + counts[a][1]), projection(results, "x", "events"));
    assertArrayEquals(
        Vectors.tabulate(2, b -> counts[0][b] + counts[1][b] + counts[2][b]),
        projection(results, "y", "events"));
    assertEquals(400, results.at("/detectors/d/rows_read").asInt());
    assertThat(results.at("/limits/eta/0/points").size()).isPositive();
    assertEquals(!file.endsWith("h5"), results.at("/modulation/p_value").isNumber());
  }

  @Test
  void aHistogramInAnyFormStandsForTheEvents() {
    double ofEvents = limit(analyze(EDGES + ", cuts: {good: 1}, events: e.h5, " + TABLES));
    Templates.hdf5(folder.resolve("n.h5"), AXES, counts);
    StringBuilder placed = new StringBuilder("y,x,count\n");
    IntStream.range(0, 6)
        .forEach(
            i ->
                placed.append(
                    (Y[i / 3] + 1) + "," + (X[i % 3] + 0.1) + "," + counts[i % 3][i / 3] + "\n"));
    Cli.write(folder.resolve("n.csv"), placed.toString());
    Cli.write(
        folder.resolve("n.txt"),
        Arrays.stream(counts)
            .map(row -> row[0] + " " + row[1] + "\n")
            .collect(Collectors.joining()));
    for (String file : List.of("n.h5", "n.csv", "n.txt")) {
      assertEquals(
          ofEvents,
          limit(analyze("observables: [x, y], histogram: " + file + ", " + TABLES)),
          1e-6 * ofEvents,
          file);
    }
  }

  @Test
  void aCutOnAnObservableChoosesBinsOfTheEventsAndTheModel() {
    JsonNode results =
        analyze(EDGES + ", cuts: {good: 1, x: [-0.1, null], y: [0, 22]}, events: e.csv, " + TABLES);
    assertArrayEquals(
        new double[] {counts[1][0], counts[2][0]}, projection(results, "x", "events"));
    assertEquals(20 + 37, results.at("/detectors/d/backgrounds/b/stated").asDouble(), 1e-9);
  }

  @Test
  void theStoreKeepsTheCountsUntilTheEdgesChange() {
    String keys = ", events: e.csv, response: r.csv";
    Object[] store = {"--store", folder.resolve("store")};
    JsonNode first = analyze(EDGES + keys, store);
    JsonNode again = analyze(EDGES + keys, store);
    assertEquals(0, again.at("/run/files_read").asInt(-1));
    assertEquals(Cli.withoutRun(first), Cli.withoutRun(again));
    assertEquals(1, analyze(EDGES.replace("0.7", "1") + keys, store).at("/run/files_read").asInt());
  }

  @Test
  void aCopyInAnotherFormatIsFound() {
    Cli.run(
            "analyze",
            study(EDGES + ", events: [e.csv, e.jsonl], " + TABLES, ""),
            "--out",
            folder.resolve("out"))
        .assertRefused("e.csv", "e.jsonl");
  }

  /** The template holds 6 events for each tonne-year at 1e-45 cm², and the detector has two. */
  @Test
  void aReadySignalGivesLimitsAtItsMassesAlone() {
    Templates.hdf5(folder.resolve("w20.h5"), AXES, new double[][] {{4, 1}, {1, 0}, {0, 0}});
    JsonNode results =
        analyze(
            "observables: [x, y], cuts: {good: 1}, events: e.csv, background: [{template: b.h5}],"
                + " signal: {template: {file: 'w{mass}.h5', unit: events/(tonne year)}, masses:"
                + " [20], cross_section: 1e-45}");
    assertEquals(
        12, results.at("/limits/cross_section/0/events").asDouble() / limit(results) * 1e-45, 1e-9);
    assertThat(results.at("/limits/eta").toString()).contains("holds its own halo");
  }

  @Test
  void aResponseMayBeTemplatesByEnergy() {
    for (double energy : new double[] {2, 10, 300}) {
      double[] row = chances(energy);
      Templates.hdf5(
          folder.resolve("mono_" + energy + ".h5"),
          AXES,
          new double[][] {{row[0], row[1]}, {row[2], row[3]}, {row[4], row[5]}});
    }
    double ofText = limit(analyze(EDGES + ", events: e.h5, response: r.csv"));
    assertEquals(
        ofText,
        limit(analyze("observables: [x, y], events: e.h5, response: 'mono_{energy}.h5'")),
        1e-6 * ofText);
  }

  /** Three times the stated background is no excess, if that is only its least. */
  @Test
  void aLowerBoundOfTheBackgroundAllowsNoClaim() {
    Templates.column(folder.resolve("least.csv"), 5, 20, 7, 13, 12, 25);
    String keys = EDGES + ", events: e.h5, response: r.csv";
    JsonNode results =
        analyze(keys + ", background: [{template: least.csv, uncertainty: at-least}]");
    assertThat(results.at("/verdict/state").asText()).isIn("assumed", "inconsistent");
    assertFalse(results.at("/verdict/p_value").isNumber());
    assertThat(limit(results)).isLessThan(limit(analyze(keys)));
  }

  @Test
  void aResponseThatEndsTooSoonEarnsAWarning() {
    assertThat(analyze(EDGES + ", events: e.h5, response: r.csv").path("warnings").toString())
        .doesNotContain("response ends");
    Templates.response(folder.resolve("r.csv"), new double[] {2, 10}, ObservablesTest::chances);
    assertThat(analyze(EDGES + ", events: e.h5, response: r.csv").path("warnings").toString())
        .contains("the response ends at 10 keV", "20 GeV");
  }

  @Test
  void aSimulationBringsItsTablesAlong() {
    Templates.column(folder.resolve("b_-1.csv"), 2000, 4000, 4000, 4000, 4000, 6000);
    Templates.column(folder.resolve("b_0.csv"), 4000, 4000, 4000, 4000, 4000, 4000);
    Path truth =
        study(
            EDGES
                + ", cuts: {x: [null, 0.7]}, response: r.csv, background: [{template: {file:"
                + " 'b_{t}.csv', anchors: {t: [-1, 0]}}}]",
            "truth: {wimp_mass: 20}\nexpected_events: 0\n");
    Path simulated = folder.resolve("simulated");
    Cli.results("simulate", truth, simulated);
    JsonNode results =
        Cli.results("analyze", simulated.resolve("study.yaml"), folder.resolve("out"));
    assertArrayEquals(
        new double[] {8000, 8000}, projection(results, "x", "events"), 4 * Math.sqrt(8000));
    assertEquals("no-excess", results.at("/verdict/state").asText());
    assertTrue(results.at("/nuisances/t/value").isNumber());
  }

  @Test
  void anEnsembleLeavesOutTheEstimatorsThatNeedEnergies() {
    Path study =
        study(
            EDGES + ", " + TABLES,
            "truth: {wimp_mass: 20}\n"
                + "expected_events: 500\n"
                + "experiments: 3\n"
                + "estimators: [verdict, speeds, modulation, published, earlier]\n");
    JsonNode results = Cli.results("ensemble", study, folder.resolve("out"));
    assertEquals(1, results.at("/verdicts/excess/value").asDouble());
    assertThat(results.path("estimators").toString())
        .contains("d.modulation.fraction")
        .doesNotContain("earlier");
    Cli.run("invert", study, "--out", folder.resolve("out"))
        .assertRefused("a spectrum of energies");
  }

  @Test
  void initDraftsFromTemplatesAndFromColumns() {
    Path draft = folder.resolve("draft.yaml");
    assertEquals(
        0,
        Cli.run(
                "init",
                folder.resolve("e.csv"),
                folder.resolve("b.h5"),
                "--target",
                "Ge",
                "--out",
                draft)
            .status());
    Cli.write(
        draft,
        Cli.read(draft).replace("response: fill-in", "response: r.csv").replace("fill-in", "0.1"));
    assertThat(Cli.run("check", draft).out()).contains("3 × 2 bins of x, y", "No fault found");
    Cli.run(
        "init",
        Cli.write(folder.resolve("s.csv"), "cs1,cs2,r\n3,400,1\n"),
        "--out",
        folder.resolve("s.yaml"));
    assertThat(Cli.read(folder.resolve("s.yaml"))).contains("observables:", "\"cs1\"", "\"cs2\"");
  }
}

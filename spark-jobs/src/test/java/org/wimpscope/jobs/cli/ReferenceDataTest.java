package org.wimpscope.jobs.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.fasterxml.jackson.databind.JsonNode;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.ToDoubleFunction;
import java.util.function.UnaryOperator;
import java.util.regex.Matcher;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.wimpscope.engine.math.Vectors;
import org.wimpscope.jobs.Cli;
import org.wimpscope.jobs.format.WholeTable;
import org.wimpscope.jobs.study.Overlay;
import org.wimpscope.jobs.table.Column;
import org.wimpscope.jobs.table.Conventions;

/**
 * Published files, unedited. Expected: figures worked out from them independently
 * (docs/reference-data.md).
 */
class ReferenceDataTest {
  private static final String DATA = System.getProperty("wimpscope.referenceData", "");

  @TempDir Path folder;

  @BeforeAll
  static void needsTheData() {
    if (DATA.isBlank()) {
      System.out.println(
          "Skipping the tests on published data: -Dwimpscope.referenceData=DIR is not set.");
    }
    assumeTrue(!DATA.isBlank(), "-Dwimpscope.referenceData=DIR is not set");
  }

  private static Path data() {
    return Cli.ROOT.resolve(DATA).normalize();
  }

  private Path study(String name, UnaryOperator<String> change) {
    String text = Cli.read(Cli.ROOT.resolve("conf/reference/" + name + ".yaml"));
    for (String table : List.of("no-events.csv", "nai-resolution.csv")) {
      Cli.write(folder.resolve(table), Cli.read(Cli.ROOT.resolve("conf/reference/" + table)));
    }
    return Cli.write(
        folder.resolve("study.yaml"),
        change.apply(
            text.replaceAll(
                    "\"\\.\\./\\.\\./reference-data", Matcher.quoteReplacement("\"" + data()))
                .replaceAll(
                    "\\.\\./\\.\\./reference-data([\\w/.-]+)",
                    "'" + Matcher.quoteReplacement(data().toString()) + "$1'")));
  }

  private JsonNode analyze(String name, UnaryOperator<String> change) {
    return Cli.results("analyze", study(name, change), folder.resolve("out"));
  }

  private static void assertMeasured(JsonNode node, double value, double error, double digit) {
    assertEquals(value, node.path("value").asDouble(), digit);
    assertEquals(error, node.path("error").asDouble(), digit);
  }

  private static double[] atMasses(JsonNode results, ToDoubleFunction<JsonNode> value) {
    JsonNode curve = results.at("/limits/cross_section");
    return Vectors.tabulate(curve.size(), i -> value.applyAsDouble(curve.get(i)));
  }

  private static double eventsPerCm2(JsonNode limit) {
    return limit.path("events").asDouble() / limit.path("value").asDouble();
  }

  private static void assertRatios(double[] expected, double[] found, double tolerance) {
    assertArrayEquals(
        Vectors.tabulate(expected.length, i -> 1),
        Vectors.tabulate(found.length, i -> found[i] / expected[i]),
        tolerance);
  }

  @Test
  void damaHasTwoPoorSolutionsAboveTheLimitOfCosine() {
    JsonNode each =
        analyze("dama-cosine100", text -> text + "limits: {masses: [10, 20, 50, 100]}\n")
            .at("/modulation/each_detector");
    JsonNode solutions = each.at("/dama/solutions");
    assertEquals(326.1, each.at("/dama/without_wimp/chi2").asDouble(), 0.1);
    assertEquals(2, solutions.size());
    assertRatios(
        new double[] {65.7, 1.32e-41, 72.3, 10.3, 1.83e-40, 73.6},
        Vectors.tabulate(
            6,
            i ->
                solutions
                    .get(i / 3)
                    .path(List.of("mass", "cross_section", "chi2").get(i % 3))
                    .asDouble()),
        0.02);
    assertRatios(
        new double[] {1.88e-41, 1.2e-42, 3.96e-42, 1.32e-41},
        atMasses(each.path("cosine100"), limit -> limit.path("value").asDouble()),
        0.02);
    assertThat(Cli.read(folder.resolve("out/report.html")))
        .contains("the best fit is poor", "modulation, dama, 95%", "modulation, cosine100");
  }

  /**
   * The published region ends at the centres of two bins, so it is the mean of two that hold whole
   * bins.
   */
  @Test
  void xenon1tHasThePublishedSignal() {
    double[] lower =
        atMasses(analyze("xenon1t-s2only", text -> text), ReferenceDataTest::eventsPerCm2);
    double[] upper =
        atMasses(
            analyze("xenon1t-s2only", text -> text.replace("165.301, 270.739", "166.758, 273.124")),
            ReferenceDataTest::eventsPerCm2);
    assertRatios(
        new double[] {
          25.323 / 9.2884e-40,
          25.161 / 3.6223e-41,
          24.600 / 6.4367e-43,
          24.083 / 1.2450e-43,
          23.849 / 7.4264e-44
        },
        Vectors.tabulate(lower.length, i -> (lower[i] + upper[i]) / 2),
        0.01);
  }

  @Test
  void xenonntHasTheAsymptoticLimits() {
    JsonNode results =
        analyze(
            "xenonnt-s2only",
            text ->
                text.replace("toys: 2000", "toys: 0").replace("5, 6, 7, 8, 9, 10, 11", "6, 8, 10"));
    assertRatios(
        new double[] {377, 17.1, 2.93, 4.05, 3.63, 2.86},
        atMasses(results, limit -> 1e45 * limit.path("unconstrained").asDouble()),
        0.01);
    assertEquals(16, results.path("nuisances").size());
  }

  @Test
  void xenonntInFourObservables() {
    JsonNode results = analyze("xenonnt-cevns", text -> text);
    assertEquals(9, results.at("/detectors/sr0/events").asInt());
    assertEquals(7.482, results.at("/detectors/sr0/backgrounds/ac/stated").asDouble(), 1e-3);
    assertRatios(
        new double[] {0.0598, 1.313, 11.52},
        atMasses(results, limit -> 1e-45 * eventsPerCm2(limit)),
        0.005);
  }

  @Test
  void cogent() {
    JsonNode detector = analyze("cogent", text -> text).at("/detectors/cogent");
    assertEquals(
        List.of(9318, 2250, 1129),
        Stream.of("rows_read", "events", "live_days")
            .map(key -> detector.path(key).asInt())
            .toList());
    assertEquals(1.248627, detector.path("mean_energy").asDouble(), 5e-7);
    assertMeasured(detector.at("/published/modulation/delta_t_sum"), -135.66, 33.33, 0.005);
    assertEquals(5.21, detector.at("/modulation/likelihood_ratio").asDouble(), 0.005);
    assertEquals(0.074, detector.at("/modulation/p_value").asDouble(), 5e-4);
    assertMeasured(detector.at("/modulation/fraction"), 0.0277, 0.0293, 1e-4);
    JsonNode flat = analyze("cogent", text -> text.replace("trend: auto", "trend: 0"));
    assertEquals(0.0008, flat.at("/modulation/p_value").asDouble(), 5e-5);
    assertThat(flat.path("warnings").toString()).contains("do not fit the rate");
    assertEquals(
        27_510,
        analyze("cogent", text -> text.replace("LE.txt", "HE.txt"))
            .at("/detectors/cogent/rows_read")
            .asInt());
  }

  @Test
  void cosine100() {
    assertMeasured(
        analyze("cosine100", text -> text).at("/modulation/amplitude"), 0.0005, 0.0051, 5e-5);
    assertMeasured(
        analyze("cosine100", text -> text.replace("trend: auto", "trend: 0"))
            .at("/modulation/amplitude"),
        0.0111,
        0.0050,
        1e-4);
  }

  @ParameterizedTest
  @CsvSource({
    "cresst,lise,1949,5.443231",
    "cresst,surface,511,0.106697",
    "damic,damic,724,2.551213"
  })
  void energiesWithoutTimes(String name, String detector, int events, double mean) {
    JsonNode results = analyze(name, text -> text).path("detectors").path(detector);
    assertEquals(events, results.path("events").asInt());
    assertEquals(mean, results.path("mean_energy").asDouble(), 5e-7);
  }

  /** Expected: the collaborations' own curves, which the study files overlay. */
  @ParameterizedTest
  @CsvSource({"cresst-lise,0.66,30", "cresst-surface,0.22,10", "cdms-si,7,95", "pico60,10,200"})
  void limitsAreThePublishedOnes(String name, double lightest, double heaviest) {
    Overlay published = Cli.study(study(name, text -> text)).overlays().get("published");
    Map<Double, Double> wanted = new TreeMap<>();
    IntStream.range(0, published.masses().length)
        .filter(i -> published.masses()[i] >= lightest && published.masses()[i] <= heaviest)
        .forEach(i -> wanted.put(published.masses()[i], published.crossSections()[i]));
    JsonNode found =
        analyze(name, text -> text + "  masses: " + wanted.keySet() + "\n")
            .at("/limits/cross_section");
    assertThat(found).hasSameSizeAs(wanted.keySet()).hasSizeGreaterThan(15);
    found.forEach(
        point ->
            assertEquals(
                1,
                point.path("value").asDouble() / wanted.get(point.path("mass").asDouble()),
                0.12,
                point.toString()));
  }

  @Test
  void damasResiduals() {
    JsonNode modulation = analyze("dama", text -> text).path("modulation");
    assertMeasured(modulation.path("amplitude"), 0.00945, 0.00085, 5e-6);
    assertEquals(140.5, modulation.at("/peak_day/value").asDouble(), 0.05);
  }

  @ParameterizedTest
  @ValueSource(strings = {"histogram:$1", "events: $2data_unbinned_1to30kev.txt'"})
  void xenonsEventsAsAHistogramAndAsAList(String source) {
    Path study =
        study(
            "xenonnt",
            text -> text.replaceFirst("histogram:( \\{file: (.*/)data_bin30.*)", source));
    JsonNode results = Cli.results("analyze", study, folder.resolve("out"));
    assertEquals(433, results.at("/detectors/xenonnt/events").asInt());
    assertEquals(
        427,
        results.at("/detectors/xenonnt/spectrum").findValues("background").stream()
            .mapToDouble(JsonNode::asDouble)
            .sum(),
        1);
    assertEquals("no-excess", results.at("/verdict/state").asText());
  }

  /** Expected: what other programs read from these files. */
  @ParameterizedTest
  @CsvSource({
    "root/uproot-Zmumu-uncompressed.root,,M,2304,184794.471228",
    "root/uproot-Zmumu-zlib.root,,M,2304,184794.471228",
    "root/uproot-Zmumu-lz4.root,,M,2304,184794.471228",
    "root/uproot-Zmumu-lzma.root,,M,2304,184794.471228",
    "root/uproot-Zmumu-zstd.root,events,M,2304,184794.471228",
    "legend/l200-p03-r001-cal-20230318T012144Z-tier_hit.lh5,ch1084803/hit,cuspEmax_ctc_cal,10,2373.589659",
    "damic/excess-workshop-data.xlsx,Data,Energy,724,1847.078147"
  })
  void aColumnOfABinaryFile(String file, String dataset, String column, int rows, double sum) {
    WholeTable table = read(file, dataset, column);
    assertThat(table.goodRows()).hasSize(rows);
    assertEquals(sum, table.rows().stream().mapToDouble(row -> row.numbers()[0]).sum(), 1e-6);
  }

  @Test
  void legendsTimesAndAnRnTuple() {
    List<WholeTable.Row> times =
        read("legend/l200-p16-r008-ssc-20251006T205904Z-tier_evt.lh5", "evt/trigger", "timestamp")
            .goodRows();
    assertThat(times).hasSize(1000);
    assertEquals(1759784345.9532623, times.get(0).numbers()[0]);
    // As uproot reads it.
    assertThat(read("root/test_int_float_rntuple_v1-0-0-0.root", null, "one_integers").goodRows())
        .extracting(row -> row.numbers()[0])
        .containsExactly(9.0, 8.0, 7.0, 6.0, 5.0, 4.0, 3.0, 2.0, 1.0, 0.0);
  }

  private static WholeTable read(String file, String dataset, String column) {
    return WholeTable.read(
        Cli.STORAGE,
        Cli.STORAGE.file(Cli.STORAGE.qualify(data().resolve(file).toString())),
        List.of(
            Column.of("value", Column.Kind.NUMBER, Column.Need.REQUIRED)
                .choose(new Column.Choice(column, 0))),
        Conventions.NONE.with(null, dataset));
  }

  @Test
  void theTabulatedHalo() {
    JsonNode moments =
        Cli.results("predict", study("mass-ge-si-table", text -> text), folder.resolve("out"))
            .at("/halo/moments");
    assertEquals(307.3, moments.path("1").asDouble(), 0.1);
    assertEquals(325.6, Math.sqrt(moments.path("2").asDouble()), 0.15);
    for (Path file : Cli.files(Cli.ROOT.resolve("conf/reference"), ".yaml")) {
      assertEquals(
          0,
          Cli.run("check", study(file.getFileName().toString().replace(".yaml", ""), text -> text))
              .status(),
          file.toString());
    }
  }

  /** Each row of wimprates.csv through `predict`, under that file's conventions. */
  @Test
  void formFactorsEarthSpeedsAndRates() {
    List<String[]> rows =
        Cli.read(data().resolve("rates/wimprates.csv"))
            .lines()
            .filter(line -> !line.startsWith("#"))
            .skip(1)
            .map(line -> line.split(",", -1))
            .toList();
    assertThat(rows).hasSizeGreaterThan(140);
    for (String[] row : rows) {
      UnaryOperator<String> orOne = cell -> cell.isEmpty() ? "1" : cell;
      Instant date =
          Instant.parse("2000-01-01T12:00:00Z")
              .plusMillis(Math.round(Double.parseDouble(orOne.apply(row[6])) * 86_400e3));
      Path study =
          Cli.write(
              folder.resolve("study.yaml"),
              "detectors: [{name: d, energy_range: [1, 2], target: {element: "
                  + (row[1].isEmpty() ? "H" : row[1])
                  + ", mass_number: "
                  + orOne.apply(row[2])
                  + "}}]\n"
                  + "truth: {wimp_mass: "
                  + orOne.apply(row[4])
                  + ", cross_section: 1e-45, nucleon_mass: 0.9314941037, date: '"
                  + date
                  + "'}\nenergies: "
                  + orOne.apply(row[3]));
      JsonNode results = Cli.results("predict", study, folder.resolve("out"));
      double found =
          switch (row[0]) {
            case "helm_f2" -> results.at("/detectors/d/spectrum/0/form_factor_squared").asDouble();
            case "si_rate" ->
                results.at("/detectors/d/spectrum/0/rate").asDouble() * 1000 * 365.256363004;
            default -> results.at("/halo/earth_speed").asDouble();
          };
      double expected = Double.parseDouble(row[row[0].equals("si_rate") ? 9 : 8]);
      assertEquals(expected, found, 1e-6 * expected, String.join(",", row));
    }
  }
}

package org.wimpscope.jobs.report;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import javax.xml.parsers.DocumentBuilderFactory;
import org.apache.pdfbox.Loader;
import org.apache.pdfbox.pdmodel.PDDocument;
import org.apache.pdfbox.text.PDFTextStripper;
import org.apache.pdfbox.text.TextPosition;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.w3c.dom.Element;
import org.wimpscope.jobs.Cli;
import org.wimpscope.jobs.results.Json;

/** What an output folder gives a paper. Expected: the study's own values, and sums made here. */
class PaperTest {
  /** 200 events evenly from 5 to 55 keV, which is the stated background. */
  private static final String STUDY =
      """
      detectors:
        - name: "NAME"
          target: Ge
          energy_range: [5, 55]
          exposure_kg_days: 400
          events: events.csv
          background: [{name: flat, rate: 0.0075, uncertainty: 0.2}, {name: other, rate: 0.0025}]
      limits:
        masses: [10, 30, 100]
        confidence: 0.95
        halo: {model: standard, v0: 220}
        overlay: {rival: rival.csv}
      """;

  @TempDir Path folder;

  private JsonNode analyze(String detector, Object... more) {
    Cli.write(
        folder.resolve("events.csv"),
        new Random(3)
            .doubles(200, 5, 55)
            .mapToObj(energy -> energy + "\n")
            .collect(Collectors.joining("", "energy\n", "")));
    return Cli.results("analyze", study(detector), folder.resolve("out"), more);
  }

  private Path study(String detector) {
    Cli.write(folder.resolve("rival.csv"), "mass,cross_section\n20,1e-40\n200,1e-42\n");
    return Cli.write(folder.resolve("s.yaml"), STUDY.replace("NAME", detector));
  }

  /** The text of a PDF, all of which must be large enough and lie on a page one column wide. */
  private String textOf(String figure) throws IOException {
    try (PDDocument pdf =
        Loader.loadPDF(folder.resolve("out/figures/" + figure + ".pdf").toFile())) {
      assertEquals(8.6, pdf.getPage(0).getMediaBox().getWidth() / 72 * 2.54, 0.02);
      return new PDFTextStripper() {
        @Override
        protected void processTextPosition(TextPosition letter) {
          assertThat(letter.getFontSize()).isBetween(8f, 10f);
          assertThat(
                  Math.hypot(
                      letter.getTextMatrix().getScaleX(), letter.getTextMatrix().getShearY()))
              .isBetween(7.99, 10.0);
          assertThat(letter.getTextMatrix().getTranslateX()).isBetween(0f, 243f);
          assertThat(letter.getFont().isEmbedded()).isTrue();
          super.processTextPosition(letter);
        }
      }.getText(pdf);
    }
  }

  @Test
  void theLimitIsPrintedWithWhatItAssumes() throws Exception {
    JsonNode assumed = analyze("ge").get("assumptions");
    assertThat(textOf("limit"))
        .contains(
            "95% confidence", "spin-independent", "standard halo", "WIMP mass (GeV)", "rival");
    assertThat(textOf("spectrum-ge")).contains("flat", "other", "excluded WIMP");
    assertThat(Cli.read(folder.resolve("out/figures/limit.svg"))).doesNotContain("DOCTYPE");
    Element svg =
        DocumentBuilderFactory.newDefaultInstance()
            .newDocumentBuilder()
            .parse(folder.resolve("out/figures/limit.svg").toFile())
            .getDocumentElement();
    assertEquals("244pt", svg.getAttribute("width"));
    assertThat(svg.getTextContent()).contains("95% confidence", "spin-independent");

    assertEquals(220, assumed.at("/halo/v0").asDouble());
    assertEquals(544, assumed.at("/halo/escape_speed").asDouble());
    assertEquals(0.3, assumed.get("density").asDouble());
    assertEquals("helm", assumed.get("form_factor").asText());
    assertEquals(1, assumed.at("/detectors/ge/quenching").asDouble());
    assertEquals(0.2, assumed.at("/detectors/ge/background/flat/uncertainty/0/size").asDouble());
    assertEquals(0.0025, assumed.at("/detectors/ge/background/other/rate").asDouble());
    String page = Cli.read(folder.resolve("out/report.html"));
    assertThat(page).contains("from 400 kg days of Ge", "v₀ = 220 km/s", "544 km/s", "0.3 GeV/cm³");
    assertThat(page)
        .containsSubsequence(
            "\"title\":\"Limit\"", "\"title\":\"Spectrum\"", "The halo in absolute units");
  }

  @Test
  void theSpectrumsPartsAddUpAndTheOverlayIsDividedOut() {
    JsonNode results = analyze("ge");
    JsonNode ge = results.at("/detectors/ge");
    for (int i = 0; i < ge.at("/fit/bins").size(); i++) {
      JsonNode bin = ge.at("/fit/bins/" + i);
      double other = ge.at("/components/other/" + i + "/events").asDouble();
      assertThat(other)
          .isCloseTo(
              0.0025 * 400 * (bin.get("high").asDouble() - bin.get("low").asDouble()),
              withinPercentage(1e-3));
      assertThat(other + ge.at("/components/flat/" + i + "/events").asDouble())
          .isCloseTo(bin.get("background").asDouble(), withinPercentage(0.1));
    }
    List<JsonNode> curve = new ArrayList<>();
    results.at("/limits/cross_section").forEach(curve::add);
    JsonNode lowest =
        Collections.min(curve, Comparator.comparingDouble(each -> each.get("value").asDouble()));
    assertEquals(lowest.get("mass"), ge.at("/excluded_signal/mass"));
    assertThat(
            ge.at("/excluded_signal/bins").findValues("events").stream()
                .mapToDouble(JsonNode::asDouble)
                .sum())
        .isCloseTo(lowest.get("events").asDouble(), withinPercentage(1));

    // The rival falls as 1/m², and starts above the first mass.
    JsonNode ratios = results.at("/overlay_ratios/rival");
    assertEquals(2, ratios.size());
    assertThat(ratios.at("/1/ratio").asDouble())
        .isCloseTo(curve.get(2).get("value").asDouble() / (1e-40 / 25), withinPercentage(1e-6));
  }

  @Test
  void rangesCanBeSetAndNoFigureOutlastsItsResult() throws Exception {
    analyze("../Ge <1>/検出器", "--set", "figures={limit: {x: [0.1, 1e4], y: [1e-50, null]}}");
    assertThat(textOf("limit")).contains("0.1", "10000", "10⁻⁵⁰");
    assertThat(textOf("spectrum-Ge-1")).contains("../Ge <1>/");
    Path own = Cli.write(folder.resolve("out/figures/limit-final.pdf"), "the user's");
    analyze("ge");
    assertFalse(Files.exists(folder.resolve("out/figures/spectrum-Ge-1.pdf")));
    assertThat(textOf("limit")).doesNotContain("10000", "10⁻⁵⁰");
    analyze("ge", "--set", "figures=false");
    assertThat(Cli.files(folder.resolve("out/figures"), "")).containsExactly(own);
    for (String wrong : List.of("{limit: {x: [100, 1]}}", "{limit: {y: [0, 1]}}", "{limits: {}}")) {
      Cli.run(
              "analyze",
              folder.resolve("s.yaml"),
              "--out",
              folder.resolve("out"),
              "--set",
              "figures=" + wrong)
          .assertRefused("figures");
    }
  }

  @Test
  void aSteadyRateIsPrintedOnlyOnRequest() throws Exception {
    Path study = study("ge");
    // One event every four days, for three years.
    Cli.write(
        folder.resolve("events.csv"),
        IntStream.range(0, 274)
            .mapToObj(
                i ->
                    (5.1 + i * 37 % 50)
                        + ","
                        + LocalDate.of(2020, 1, 1).plusDays(4L * i)
                        + "T12:00:00Z\n")
            .collect(Collectors.joining("", "energy,time\n", "")));
    Path out = folder.resolve("out");

    Cli.results("analyze", study, out);
    assertFalse(Files.exists(out.resolve("figures/rate-ge.pdf")));

    Cli.results("analyze", study, out, "--set", "figures={rate: {}}");
    assertThat(textOf("rate-ge")).contains("2021");

    Cli.results("analyze", study, out, "--set", "figures={rate: {y: [0, 700]}}");
    assertThat(textOf("rate-ge")).contains("600");
  }

  @Test
  void theDataPackageListsEveryTableWithItsHeader() {
    analyze("ge");
    Map<String, List<String>> listed = new HashMap<>();
    JsonNode resources =
        Json.parse(Cli.read(folder.resolve("out/datapackage.json"))).get("resources");
    resources.forEach(
        each ->
            listed.put(
                each.get("path").asText(), each.at("/schema/fields").findValuesAsText("name")));
    assertThat(listed)
        .isEqualTo(
            Cli.files(folder.resolve("out"), ".csv").stream()
                .collect(
                    Collectors.toMap(
                        file -> file.getFileName().toString(),
                        file ->
                            List.of(Cli.read(file).lines().findFirst().orElseThrow().split(",")))));
    JsonNode limits =
        resources.findParents("path").stream()
            .filter(each -> each.get("name").asText().equals("limits"))
            .findAny()
            .orElseThrow();
    assertThat(limits.findValuesAsText("unit")).startsWith("GeV", "cm²");
  }

  @Test
  void anEnsembleLeadsWithItsOwnEstimatorAndDrawsNoSingleDot() {
    Path study =
        Cli.write(
            folder.resolve("s.yaml"),
            """
            detectors: [{name: ge, target: Ge-76, energy_range: [0.01, 300]}]
            wimp_mass: 50
            truth: {wimp_mass: 50, modulation: {fraction: 0.1}}
            expected_events: 20000
            estimators: [published, modulation]
            experiments: 20
            """);
    Cli.results("ensemble", study, folder.resolve("out"));

    String page = Cli.read(folder.resolve("out/report.html"));
    assertThat(page.indexOf("\"choice\":\"ge.modulation.fraction\""))
        .isBetween(1, page.indexOf("\"choice\":\"ge.published"));
    assertThat(page).contains("20,000 events").doesNotContain("Width of the pulls");
  }

  @Test
  void aPredictionSetsItsSignalAgainstItsBackground() {
    analyze("ge");
    Cli run =
        Cli.run(
            "predict",
            folder.resolve("s.yaml"),
            "--out",
            folder.resolve("p"),
            "--set",
            "truth={wimp_mass: 30, cross_section: 1e-43}");
    assertThat(run.out()).contains("on a background of 200.");
    double[] sums = new double[2];
    Cli.read(folder.resolve("p/recorded-spectrum.csv"))
        .lines()
        .skip(1)
        .map(line -> line.split(","))
        .forEach(cells -> Arrays.setAll(sums, i -> sums[i] + Double.parseDouble(cells[3 + i])));
    assertThat(sums[0])
        .isCloseTo(
            Json.parse(Cli.read(folder.resolve("p/results.json")))
                .at("/detectors/ge/expected_events")
                .asDouble(),
            withinPercentage(1e-6));
    assertThat(sums[1]).isCloseTo(200, within(1e-6));
  }
}

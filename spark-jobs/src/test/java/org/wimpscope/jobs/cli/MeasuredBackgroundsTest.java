package org.wimpscope.jobs.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.File;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.wimpscope.jobs.Cli;
import org.wimpscope.jobs.Templates;
import org.wimpscope.jobs.study.data.DetectorSpec;

/**
 * Backgrounds and efficiencies with statistical errors. Expected: closed forms, or another way to
 * state the same.
 */
class MeasuredBackgroundsTest extends BackgroundStudies {
  @Test
  void anErrorColumnIsTheSizeOfItsSample() {
    IntUnaryOperator drawn = i -> 250 + (i * i * 7 % 11 - 5) * 6 - (i < 3 ? 14 : 0);
    bins("n.csv", "count", i -> 1000);
    bins(
        "b.csv",
        "events,error",
        i -> 4 * drawn.applyAsInt(i) + "," + 4 * Math.sqrt(drawn.applyAsInt(i)));
    bins("bare.csv", "events", i -> 4 * drawn.applyAsInt(i));
    String detector = "name: d, " + GE + ", histogram: n.csv, background: ";
    JsonNode stated = analyze(detector + "b.csv");
    assertEquals("no-excess", state(stated));
    assertThat(stated.path("warnings")).isEmpty();
    assertEquals(
        limit(stated),
        limit(
            analyze(
                detector
                    + "[{table: bare.csv, simulated_events: "
                    + IntStream.range(0, 24).map(drawn).sum()
                    + "}]")),
        1e-6 * limit(stated));
    bins(
        "turned.csv",
        "error,events",
        i -> 4 * Math.sqrt(drawn.applyAsInt(i)) + "," + 4 * drawn.applyAsInt(i));
    assertEquals(limit(stated), limit(analyze(detector + "turned.csv")));
    JsonNode unstated = analyze(detector + "bare.csv");
    assertEquals("no-excess", state(unstated));
    assertThat(unstated.path("warnings").toString())
        .contains("is visibly noisy", "`simulated_events`");
    assertThat(refusal(detector + "[{table: b.csv, simulated_events: 10}]"))
        .contains("errors of its own");
  }

  @Test
  void anEmptyBinIsNoDiscoveryButASignalStillIs() {
    bins("b.csv", "events", i -> i == 0 ? 0 : 10);
    bins("n.csv", "count", i -> 10);
    String detector = "name: d, " + GE + ", histogram: n.csv, background: b.csv";
    JsonNode empty = analyze(detector);
    assertEquals("no-excess", state(empty));
    assertThat(empty.at("/verdict/reason").asText()).contains("As stated there would be");
    bins("n.csv", "count", i -> 10 + Math.round(200 * Math.exp(-i / 5.0)));
    assertEquals("excess", state(analyze(detector)));
  }

  /** The spectrum falls within the first bin, and only its upper half is in the range. */
  @Test
  void aBinThatTheRangeCutsThroughIsLeftOut() {
    Cli.write(folder.resolve("b.csv"), "low,high,events,error\n0,4,1000,10\n4,50,23000,50\n");
    bins("n.csv", "count", i -> i == 0 ? 900 : 1000);
    JsonNode results = analyze("name: d, " + GE + ", histogram: n.csv, background: b.csv");
    assertEquals(0, sigmas(results));
    assertThat(results.path("warnings").toString()).contains("cuts through a bin");
  }

  @Test
  void aSampleThatStartsLateOrUnderstatesItsErrorsIsNoDiscovery() {
    bins("n.csv", "count", i -> 100 + (i < 2 ? 20 : 0));
    bins("late.csv", "events,error", i -> i < 2 ? "0,0" : "100,10");
    String detector = "name: d, " + GE + ", histogram: n.csv, background: ";
    assertThat(analyze(detector + "late.csv").at("/verdict/reason").asText())
        .startsWith("no WIMP")
        .contains("starts abruptly at 6 keV");
    bins(
        "relative.csv",
        "events,error",
        i -> 100 + (i * i * 7 % 11 - 5) * 6 - (i < 2 ? 20 : 0) + ",0.2");
    assertThat(analyze(detector + "relative.csv").at("/verdict/reason").asText())
        .startsWith("no WIMP")
        .contains("scatters far more");
  }

  /** A level spectrum says nothing of the scale if its size is free. */
  @Test
  void aSamplesNoiseDoesNotMeasureTheEnergyScale() {
    Random random = new Random(3);
    rows("mc.csv", "energy", 20_000, i -> 60 * random.nextDouble());
    rows("events.csv", "energy", 20_000, i -> 60 * random.nextDouble());
    JsonNode results =
        analyze(
            "name: d, "
                + GE
                + ", events: events.csv, uncertainty: {energy_scale: 0.05}, background: [{sample:"
                + " mc.csv, uncertainty: free}]");
    assertEquals(1, results.at("/nuisances/d.energy_scale/error").asDouble(), 0.02);
  }

  /**
   * Two detectors with one sample are one detector of twice the size, whose background is no better
   * known.
   */
  @Test
  void theNoiseOfOneSampleDoesNotAverageOut() {
    bins("b.csv", "rate", i -> 5);
    bins("n.csv", "count", i -> 1000);
    bins("twice.csv", "count", i -> 2000);
    String background = ", background: [{table: b.csv, simulated_events: 5000}]";
    double whole =
        limit(
            analyze(
                "name: d, " + GE.replace("100", "200") + ", histogram: twice.csv" + background));
    assertEquals(
        whole,
        limit(
            analyze(
                "name: a, " + GE + ", histogram: n.csv" + background,
                "name: b, " + GE + ", histogram: n.csv" + background)),
        0.002 * whole);
  }

  @Test
  void aListOfEventsIsItsOwnHistogramAndAStoreKeepsIt() {
    Random random = new Random(5);
    double[] sums = new double[24];
    double[] squares = new double[24];
    rows(
        "mc.csv",
        "energy,w,hits",
        6000,
        i -> {
          int bin = random.nextInt(24);
          double weight = 1 + 4 * random.nextDouble();
          sums[bin] += i % 3 > 0 ? 2 * weight : 0;
          squares[bin] += i % 3 > 0 ? 4 * weight * weight : 0;
          return (2.1 + 2 * bin + 1.8 * random.nextDouble()) + "," + weight + "," + i % 3;
        });
    bins("b.csv", "events,error", i -> sums[i] + "," + Math.sqrt(squares[i]));
    bins("n.csv", "count", i -> 1000);
    String detector = "name: d, " + GE + ", histogram: n.csv, background: ";
    double expected = limit(analyze(detector + "b.csv"));
    Path study =
        study(detector + "[{sample: {file: mc.csv, weight: w, scale: 2, cuts: {hits: [1, 9]}}}]");
    Path store = folder.resolve("store");
    assertEquals(
        expected,
        limit(Cli.results("analyze", study, folder.resolve("out"), "--store", store, "--prune")),
        1e-4 * expected);
    // The same length and time, so only a reading would notice.
    File file = folder.resolve("mc.csv").toFile();
    long time = file.lastModified();
    Cli.write(file.toPath(), Cli.read(file.toPath()).replace('1', 'x'));
    assertTrue(file.setLastModified(time));
    assertEquals(
        expected,
        limit(Cli.results("analyze", study, folder.resolve("out"), "--store", store)),
        1e-4 * expected);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "{sample: mc.csv, events: 5} | its column 'weight' is not used",
        "{sample: {file: mc.csv, weight: signed}} | line 3: a weight must be a number from 0 up",
        "{sample: {file: mc.csv, ignore: [weight]}} | needs a size",
        "{sample: {file: mc.csv, weight: weight, energy_unit: eV}} | none of its events",
        "{sample: {file: events.csv, scale: 1}} | hold the detector's own events too",
        "{table: {file: mc.csv, ignore: [signed]}} | say which it is",
        "{table: weights.csv} | seems to list events with their weights",
        "{table: negative.csv} | line 2: an error cannot be negative",
        "{rate: 1, simulated_events: 5} | goes with a table or a template",
        "{rate: 1, uncertainty: {a: free}}, {rate: 1, uncertainty: {a: 0.1}} | one or the other"
      })
  void mistakesAreRefused(String background, String cause) {
    rows("events.csv", "energy", 5, i -> 3.3 + 1.7 * i);
    rows("mc.csv", "energy,weight,signed", 3, i -> (4.1 + i) + ",2," + (1 - 2 * i));
    rows("weights.csv", "energy,weight", 3, i -> (4.1 + i) + ",2");
    bins("negative.csv", "events,error", i -> "5,-1");
    assertThat(refusal("name: d, " + GE + ", events: events.csv, background: [" + background + "]"))
        .contains(cause);
  }

  /** One bin of the efficiency with an error of 10% is an uncertainty of the signal. */
  @Test
  void theErrorOfAnEfficiencyIsANuisanceParameter() {
    Cli.write(folder.resolve("eff.csv"), "low,high,efficiency,error\n0,60,0.5,0.1\n");
    String detector =
        "name: d, " + GE + ", counted: 10300, background: [{events: 10000}], efficiency: ";
    JsonNode measured = analyze(detector + "eff.csv");
    assertEquals(
        limit(analyze(detector + "0.5, uncertainty: {signal: 0.2}")),
        limit(measured),
        0.002 * limit(measured));
    assertThat(limit(measured) / limit(analyze(detector + "{file: eff.csv, ignore: [error]}")))
        .isBetween(1.08, 1.25);
  }

  /** A template of one observable is the same table of bins. */
  @Test
  void templatesHaveErrorsToo() {
    Templates.response(
        folder.resolve("r.csv"), new double[] {5, 50}, energy -> new double[] {0.5, 0});
    Templates.column(folder.resolve("n.csv"), 1250, 70);
    Cli.write(
        folder.resolve("b.csv"),
        "value,error\n1000," + 2 * Math.sqrt(500) + "\n60," + 2 * Math.sqrt(30) + "\n");
    Templates.column(folder.resolve("bare.csv"), 1000, 60);
    for (String background :
        List.of("template: b.csv", "template: bare.csv, simulated_events: 530")) {
      assertEquals(
          liMa(1250, 500, 2),
          sigmas(
              analyze(
                  "name: d, target: Ge, exposure_kg_days: 1, observables: {s: [0, 1, 2]},"
                      + " histogram: n.csv, response: r.csv, background: [{"
                      + background
                      + "}]")),
          0.005);
    }
  }

  @Test
  void aSimulationMeasuresEverythingAnew() {
    bins("b.csv", "events,error", i -> "400,40");
    bins("net.csv", "rate,error", i -> "0,0.1");
    Cli.write(folder.resolve("eff.csv"), "energy,efficiency,error\n0,0.5,0.01\n60,0.5,0.01\n");
    Path study =
        study(
            "name: d, "
                + GE
                + ", efficiency: eff.csv, background: [{name: b, table: b.csv}, {name: s,"
                + " exponential: 9, events: 50, uncertainty: {s: free}}]",
            "name: c, "
                + GE
                + ", signal: none, counted: 0, background: [{events: 900, uncertainty: {s: free}}]",
            "name: n, " + GE + ", net_rates: net.csv");
    Path out = folder.resolve("simulated");
    Cli.results(
        "simulate", study, out, "--set", "truth={wimp_mass: 30}", "--set", "expected_events=0");
    List<DetectorSpec> drawn = Cli.study(out.resolve("study.yaml")).detectors();
    double[] events = drawn.get(0).stated().response().backgrounds().get(0).errors().events();
    // Poisson counts of mean 100: the mean square is 100 ± 29.
    assertThat(Arrays.stream(events).map(each -> Math.pow(each - 100, 2)).average().orElseThrow())
        .isBetween(35.0, 190.0);
    assertThat(drawn.get(0).stated().response().efficiencyAt(0))
        .isNotEqualTo(0.5)
        .isBetween(0.46, 0.54);
    JsonNode results = Cli.results("analyze", out.resolve("study.yaml"), folder.resolve("out"));
    assertEquals("no-excess", state(results));
    assertThat(results.at("/detectors/c/events").asInt()).isBetween(800, 1000);
    assertThat(results.path("warnings")).isEmpty();
  }

  /**
   * 5% ± 1.1% in 400 experiments. A sample that was not drawn anew would give next to none, and
   * errors left out a quarter.
   */
  @Test
  void anEnsembleDrawsTheSampleAnew() {
    bins("b.csv", "events,error", i -> "400,40");
    JsonNode results =
        Cli.results(
            "ensemble",
            study("name: d, " + GE + ", background: b.csv"),
            folder.resolve("out"),
            "--set",
            "truth={wimp_mass: 30}",
            "--set",
            "expected_events=0",
            "--set",
            "estimators=[verdict]",
            "--set",
            "experiments=400");
    assertThat(results.at("/tests/excess/five_percent/value").asDouble()).isBetween(0.02, 0.085);
  }
}

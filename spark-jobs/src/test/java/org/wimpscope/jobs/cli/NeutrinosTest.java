package org.wimpscope.jobs.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.assertEquals;

import com.fasterxml.jackson.databind.JsonNode;
import java.nio.file.Path;
import java.util.function.ToDoubleFunction;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.wimpscope.engine.math.Roots;
import org.wimpscope.jobs.Cli;

/** Neutrinos of 12 MeV as a background, where there is no WIMP. */
class NeutrinosTest {
  /** About a million events, whose yearly change stands out by 23 σ. */
  private static final String STUDY =
      """
      truth: {wimp_mass: 6, period: [2020-01-01, 2023-01-01]}
      expected_events: 0
      limits: {masses: [6]}
      detectors:
        - name: xe
          target: Xe
          energy_range: [0.5, 3]
          mass_kg: 200000
          background: [{name: sun, neutrinos: {line: 12, flux: 5e6, solar: true}, uncertainty: 0.2}]
      """;

  @TempDir Path folder;

  private JsonNode run(String command, String text) {
    return Cli.results(command, Cli.write(folder.resolve("s.yaml"), text), folder.resolve(command));
  }

  /** Expected: nothing; and where the study hides their origin, 3.3% with a peak near 4 January. */
  @Test
  void theirJanuaryPeakIsSimulatedAndIsNoModulation() {
    run("simulate", STUDY);
    Path study = folder.resolve("simulate/study.yaml");
    JsonNode stated = Cli.results("analyze", study, folder.resolve("out"));
    JsonNode hidden =
        Cli.results(
            "analyze",
            Cli.write(study, Cli.read(study).replaceAll("solar: '?true'?", "solar: false")),
            folder.resolve("out"));

    assertEquals("no-excess", stated.at("/verdict/state").asText());
    assertEquals("not-seen", stated.at("/modulation/state").asText());
    assertEquals(0.0334, hidden.at("/modulation/free_fraction/value").asDouble(), 0.004);
    assertEquals(
        3, Math.IEEEremainder(hidden.at("/modulation/peak_day/value").asDouble(), 365.25), 8);
    assertThat(hidden.path("warnings").toString()).contains("set solar: true");
  }

  /**
   * Expected: pulls of unit width. The flux's error is four times the statistical one, so they
   * would be that much wider if the fit took the neutrinos' change as exact.
   */
  @Test
  void theErrorOfTheirFluxWidensThatOfTheAmplitude() {
    JsonNode results =
        run("ensemble", STUDY + "estimators: [verdict, modulation]\nexperiments: 200\n");
    JsonNode amplitude = results.path("estimators").path("modulation.amplitude");

    assertThat(amplitude.path("pull_width").asDouble()).isBetween(0.85, 1.15);
    assertThat(amplitude.path("pull_mean").asDouble()).isBetween(-0.25, 0.25);
    assertThat(results.at("/verdicts/excess/value").asDouble()).isLessThan(0.011);
  }

  /** Expected: 1/r² is 1.033 in January and 0.968 in July. */
  @Test
  void aRunInWinterExpectsMoreOfThem() {
    String narrow = STUDY.replace("200000", "10") + "forecast: {exposures: [1]}\n";
    ToDoubleFunction<String> events =
        month ->
            run(
                    "predict",
                    narrow.replace(
                        "2020-01-01, 2023-01-01", "2020-%1$s-01, 2020-%1$s-09".formatted(month)))
                .at("/detectors/xe/expected_background")
                .asDouble();
    assertEquals(
        Math.pow(1.0167 / 0.9833, 2),
        events.applyAsDouble("01") / events.applyAsDouble("07"),
        5e-4);
  }

  /**
   * Expected: in so narrow a range the experiment only counts, and a plain loop over the closed
   * form of its Asimov significance finds where the signal starts to grow faster than √b.
   */
  @Test
  void theFloorOfACountingExperiment() {
    JsonNode results =
        run(
            "predict",
            STUDY
                .replace("[0.5, 3]", "[1, 1.001]")
                .replace("200000", "1e6")
                .replace("expected_events: 0", "forecast: {exposures: [1]}"));
    double background = 0.5;
    while (signalForThreeSigma(1.01 * background) / signalForThreeSigma(background)
        < Math.sqrt(1.01)) {
      background *= 1.01;
    }
    JsonNode detector = results.at("/detectors/xe");
    double perNeutrino =
        detector.path("expected_events").asDouble()
            / detector.path("expected_background").asDouble();

    assertEquals(1, results.at("/neutrino_floor/0/neutrino_events").asDouble() / background, 0.05);
    assertEquals(
        1,
        results.at("/neutrino_floor/0/cross_section").asDouble()
            / (1e-45 * signalForThreeSigma(background) / background / perNeutrino),
        0.03);
  }

  /** Over a background that is known to 20%. */
  private static double signalForThreeSigma(double background) {
    double variance = Math.pow(0.2 * background, 2);
    return Roots.between(
        signal -> {
          double count = signal + background;
          double fitted =
              (background
                      - variance
                      + Math.sqrt(Math.pow(background - variance, 2) + 4 * count * variance))
                  / 2;
          return 2 * (count * Math.log(count / fitted) + fitted - count)
              + Math.pow(fitted - background, 2) / variance
              - 9;
        },
        0,
        1000 + background,
        1e-10);
  }
}

package org.wimpscope.jobs.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.assertEquals;

import com.fasterxml.jackson.databind.JsonNode;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.Random;
import java.util.function.IntFunction;
import java.util.function.ToLongFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.wimpscope.engine.detector.Detector;
import org.wimpscope.jobs.Cli;

/**
 * Detectors with runs, on an archive from {@link NaiveRuns}, whose values are the expected ones.
 */
class RunsTest {
  private static final double CROSS_SECTION = 1e-42;
  private static final NaiveRuns SIGNAL = new NaiveRuns(1, 76, CROSS_SECTION);
  private static final NaiveRuns BACKGROUND = new NaiveRuns(2, 76, 0);
  private static final String STUDY =
      "figures: false\n"
          + NaiveRuns.LIMITS
          + "detectors:\n  - name: ge\n    target: Ge-76\n    events: events\n"
          + NaiveRuns.RESPONSE;

  @TempDir Path folder;

  @BeforeEach
  void writeRuns() {
    Cli.write(folder.resolve("runs.csv"), NaiveRuns.runsCsv(same -> same));
  }

  /** In four files of a year each. */
  private void write(NaiveRuns archive) {
    IntStream.range(0, 4)
        .forEach(
            year ->
                Cli.write(
                    folder.resolve("events/" + year + ".csv"),
                    archive.csv(each -> each.run().index() / 13 == year)));
  }

  private JsonNode run(String command, String study, Object... more) {
    return Cli.results(
        command, Cli.write(folder.resolve("study.yaml"), study), folder.resolve("out"), more);
  }

  private static double expectedLimit(JsonNode results) {
    return results.at("/limits/cross_section/0/expected/median").asDouble();
  }

  @Test
  void aWimpIsFoundThroughAnUpgrade() {
    write(SIGNAL);
    JsonNode results = run("analyze", STUDY);
    assertThat(results.path("warnings")).isEmpty();
    assertEquals("time-and-energy", results.path("likelihood").asText());
    assertEquals("excess", results.at("/verdict/state").asText());
    assertEquals(NaiveRuns.WIMP_GEV, results.at("/regions/mass").asDouble(), 1);
    assertEquals(1, results.at("/regions/cross_section").asDouble() / CROSS_SECTION, 0.02);
    assertEquals("seen", results.at("/modulation/wimp_state").asText());
    assertThat(results.at("/stability/outliers")).isEmpty();
    double chi2 = 0;
    for (NaiveRuns.Run run : NaiveRuns.TABLE) {
      JsonNode row = results.at("/detectors/ge/runs/each/" + run.index());
      long events =
          SIGNAL.events.stream()
              .filter(each -> each.run().equals(run) && NaiveRuns.counts(run, each.energy()))
              .count();
      assertEquals(events, row.path("events").asLong());
      assertEquals(
          run.kg() * run.live() * NaiveRuns.DAYS_A_RUN,
          row.path("exposure_kg_days").asDouble(),
          1e-6);
      chi2 += Math.pow(events - row.path("expected_events").asDouble(), 2) / events;
    }
    assertThat(chi2).isBetween(22.0, 85.0);
  }

  @Test
  void theTimesFindAHalfLifeAndLowerTheLimit() {
    write(BACKGROUND);
    String light = STUDY.replace("[30]", "[10]");
    JsonNode free = run("analyze", light.replace("half_life_days: 200", "half_life_days: free"));
    JsonNode days = free.at("/detectors/ge/time_fit/half_lives/excess");
    assertEquals(
        200,
        days.path("value").asDouble(),
        1.5 * (days.at("/interval_68/1").asDouble() - days.at("/interval_68/0").asDouble()));
    assertEquals("no-excess", free.at("/verdict/state").asText());
    assertThat(free.path("warnings")).isEmpty();

    JsonNode inEnergy = run("analyze", light + "likelihood: energy\n");
    double gain = expectedLimit(inEnergy) / expectedLimit(run("analyze", light));
    assertThat(gain).isGreaterThan(1.2);
    assertEquals(gain, inEnergy.at("/detectors/ge/time_gain/factor").asDouble(), 0.02 * gain);
  }

  @Test
  void aNoisyRunIsNamedAndClaimsNothing() {
    write(BACKGROUND);
    // Its events are those of a WIMP, so the energies alone would show an excess.
    NaiveRuns noisy = new NaiveRuns(5, 76, CROSS_SECTION);
    Cli.write(folder.resolve("events/noise.csv"), noisy.csv(each -> each.run().index() == 40));
    assertEquals(
        "excess", run("analyze", STUDY + "likelihood: energy\n").at("/verdict/state").asText());
    JsonNode results = run("analyze", STUDY);
    assertEquals("inconsistent", results.at("/verdict/state").asText());
    assertEquals("energy", results.path("likelihood").asText());
    JsonNode misfit = results.at("/detectors/ge/time_fit/misfit");
    assertThat("2023-02")
        .isBetween(misfit.path("first_month").asText(), misfit.path("last_month").asText());
  }

  /** The same exponential again, with a half-life of 1,120 days beside that of 200. */
  @Tag("slow")
  @Test
  void aSecondSlowerDecayIsNoExcess() {
    write(BACKGROUND);
    Random random = new Random(8);
    Cli.write(
        folder.resolve("events/slow.csv"),
        NaiveRuns.TABLE.stream()
            .flatMap(
                run ->
                    random
                        .doubles(
                            (long) (3 * run.kg() * run.live() * Math.pow(0.5, run.index() / 40.0)))
                        .map(uniform -> -2 * Math.log(uniform))
                        .filter(kev -> kev > run.turnOn() + 0.5 * random.nextGaussian())
                        .mapToObj(
                            kev ->
                                (run.start() + random.nextInt(2_400_000))
                                    + ","
                                    + (kev - run.offset()) / run.gain()
                                    + "\n"))
            .collect(Collectors.joining("", "time,energy\n", "")));
    JsonNode verdict =
        run("analyze", STUDY.replace("half_life_days: 200", "half_life_days: free"))
            .path("verdict");
    assertEquals("no-excess", verdict.path("state").asText());
    assertThat(verdict.path("reason").asText()).contains("lasts longer");
  }

  @Tag("slow")
  @Test
  void withFewEventsALimitDoesNotDependOnHowAFreeBackgroundIsStated() {
    Random random = new Random(4);
    Cli.write(
        folder.resolve("events/few.csv"), BACKGROUND.csv(each -> random.nextDouble() < 0.002));
    String study = STUDY.replace("[30]", "[15]") + "detail: brief\n";
    JsonNode limit = run("analyze", study).at("/limits/cross_section/0");
    assertEquals(
        1,
        run("analyze", study.replace("rate: 0.001", "rate: 1e-6"))
                .at("/limits/cross_section/0/value")
                .asDouble()
            / limit.path("value").asDouble(),
        0.001);
    assertEquals(
        1,
        expectedLimit(run("analyze", study.replace("half_life_days: 200", "half_life_days: free")))
            / limit.at("/expected/median").asDouble(),
        0.5);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "gain: 100 | | per cent",
        "offset: 30 | | offset [eV]",
        "gain: 1 | , efficiency: {turn_on: 3, width: 1}, background: 0.1 | follows_efficiency"
      })
  void aLikelySlipEarnsAWarning(String ofRun, String keys, String words) {
    Path study =
        Cli.write(
            folder.resolve("study.yaml"),
            "detectors: [{name: ge, target: Ge, energy_range: [2, 50], runs: [{start: 2020-01-01,"
                + " end: 2021-01-01, "
                + ofRun
                + "}]"
                + Objects.toString(keys, "")
                + "}]");
    assertThat(Cli.study(study).unused().warnings()).singleElement().asString().contains(words);
  }

  @Test
  void oneRunAndTwoHundredGiveTheNumbersWithoutRuns() {
    // Thinned to the same exposure in every run.
    Random random = new Random(1);
    Cli.write(
        folder.resolve("events/all.csv"),
        SIGNAL.csv(each -> random.nextDouble() < 80 / (each.run().kg() * each.run().live())));
    String plain =
        "figures: false\n"
            + "likelihood: energy\n"
            + "limits: {masses: [30]}\n"
            + "detectors:\n"
            + "  - {name: ge, target: Ge-76, events: events, energy_range: [12, 50], time_unit: s,"
            + " background: {rate: 0.001, uncertainty: 0.2}, KEYS}\n";
    IntFunction<String> table =
        runs ->
            IntStream.range(0, runs)
                .mapToObj(
                    i ->
                        (NaiveRuns.START + 125_798_400L * i / runs)
                            + ","
                            + (NaiveRuns.START + 125_798_400L * (i + 1) / runs)
                            + ",80,0.4,11\n")
                .collect(Collectors.joining("", "start,end,mass_kg,sigma,turn_on\n", ""));
    Cli.write(folder.resolve("one.csv"), table.apply(1));
    Cli.write(folder.resolve("many.csv"), table.apply(200));
    JsonNode without =
        run(
            "analyze",
            plain.replace(
                "KEYS",
                "live_time: one.csv, mass_kg: 80, resolution: 0.4, efficiency: {turn_on: 11, width:"
                    + " 2}"));
    for (String file : List.of("one.csv", "many.csv")) {
      JsonNode with =
          run(
              "analyze",
              plain.replace(
                  "KEYS",
                  "runs: "
                      + file
                      + ", resolution: '{sigma}', efficiency: {turn_on: '{turn_on}', width: 2}"));
      for (String key :
          List.of(
              "/verdict/significance",
              "/limits/cross_section/0/value",
              "/regions/mass",
              "/modulation/amplitude/value",
              "/modulation/amplitude/error",
              "/modulation/wimp_p_value",
              "/stability/p_value",
              "/detectors/ge/exposure_kg_days")) {
        assertEquals(1, with.at(key).asDouble() / without.at(key).asDouble(), 1e-4, key);
      }
    }
  }

  @Test
  void aStoreRereadsOnlyTheFilesOfARecalibratedRun() {
    write(BACKGROUND);
    String study = STUDY + "likelihood: energy\ndetail: brief\n";
    Object[] store = {"--store", folder.resolve("store")};
    assertEquals(4, run("analyze", study, store).at("/run/files_read").asInt());
    assertEquals(
        0,
        run("analyze", study.replace("\"{sigma}\"", "0.4"), store).at("/run/files_read").asInt());
    run("analyze", study, store);

    Cli.write(
        folder.resolve("runs.csv"),
        NaiveRuns.runsCsv(
            run ->
                run.index() != 20
                    ? run
                    : new NaiveRuns.Run(
                        20,
                        run.live(),
                        run.kg(),
                        2,
                        run.offset(),
                        run.threshold(),
                        run.turnOn(),
                        run.sigma())));
    JsonNode stored = run("analyze", study, store);
    assertEquals(1, stored.at("/run/files_read").asInt());
    assertEquals("[\"ge: 20\"]", stored.at("/run/changes/runs/changed").toString());
    assertEquals(Cli.withoutRun(run("analyze", study)), Cli.withoutRun(stored));
  }

  @Test
  void aGainCanBringAStoredFileIntoTheRange() {
    Cli.write(folder.resolve("events/high.csv"), "time,energy\n2020-03-01,70\n");
    Cli.write(folder.resolve("events/other.csv"), "time,energy\n2021-03-01,7\n2022-03-01,7\n");
    String study =
        "figures: false\n"
            + "detectors: [{name: ge, target: Ge, events: events, energy_range: [2, 50], runs:"
            + " [{start: 2020-01-01, end: 2021-01-01, gain: GAIN}, {start: 2021-01-01, end:"
            + " 2022-01-01}]}]";
    Object[] store = {"--store", folder.resolve("store")};
    JsonNode first = run("analyze", study.replace("GAIN", "1"), store).at("/detectors/ge");
    assertEquals(1, first.path("events").asInt());
    assertEquals(1, first.at("/excluded/dead_time").asInt());
    assertEquals(
        2, run("analyze", study.replace("GAIN", "0.5"), store).at("/detectors/ge/events").asInt());
  }

  /** Expected: the events of the naive archive, whose sizes these are. */
  @Tag("slow")
  @Test
  void predictAndSimulateFollowTheRuns() {
    IntStream.range(0, 2)
        .forEach(
            i ->
                Cli.write(
                    folder.resolve("cut-0." + (3 + 3 * i) + ".csv"),
                    "energy,efficiency\n0,1\n60,1\n"));
    String truth =
        STUDY
                .substring(0, STUDY.indexOf("    background"))
                .replace("efficiency: {", "efficiency: ['cut-{sigma}.csv', {")
                .replace("0.9}", "0.9}]")
            + "    background: {rate: 0.001, follows_efficiency: true}\n"
            + "truth: {wimp_mass: 30, cross_section: 1e-42, halo: {model: shifted-maxwellian, v0:"
            + " 220, earth_speed: 231, orbit_speed: 15.4}}\n";
    ToLongFunction<NaiveRuns> events =
        archive ->
            archive.events.stream()
                .filter(each -> NaiveRuns.counts(each.run(), each.energy()))
                .count();
    double signal = events.applyAsLong(SIGNAL) - events.applyAsLong(BACKGROUND);
    assertEquals(
        signal,
        run("predict", truth, "--set", "forecast.exposures=[1]")
            .at("/detectors/ge/expected_events")
            .asDouble(),
        4 * Math.sqrt(events.applyAsLong(SIGNAL)));
    JsonNode drawn = run("simulate", truth).at("/detectors/ge");
    assertEquals(
        signal,
        drawn.path("expected_events").asDouble() - drawn.path("expected_background").asDouble(),
        4 * Math.sqrt(events.applyAsLong(SIGNAL)));
    JsonNode again =
        Cli.results("analyze", folder.resolve("out/study.yaml"), folder.resolve("again"));
    assertThat(again.path("warnings")).isEmpty();
    assertEquals(1, again.at("/regions/cross_section").asDouble() / CROSS_SECTION, 0.02);
  }

  /** Expected: the events of each run, which its column states. */
  @Test
  void aBackgroundMayHaveItsOwnSizeInEachRun() {
    String study =
        "figures: false\n"
            + "limits: {masses: [30]}\n"
            + "truth: {wimp_mass: 30}\n"
            + "expected_events: 0\n"
            + "detectors: [{name: ge, target: Ge, energy_range: [2, 50], background: [{exponential:"
            + " 5, events: '{n}'}], runs: [{start: 2020-01-01, end: 2020-07-01, mass_kg: 1, n:"
            + " 9000}, {start: 2020-07-01, end: 2022-01-01, mass_kg: 5, n: 1000}]}]";
    run("simulate", study);
    JsonNode runs =
        Cli.results("analyze", folder.resolve("out/study.yaml"), folder.resolve("again"))
            .at("/detectors/ge/runs/each");
    for (int i = 0; i < 2; i++) {
      double stated = 9000 - 8000 * i;
      assertEquals(stated, runs.path(i).path("events").asDouble(), 4 * Math.sqrt(stated));
      assertEquals(stated, runs.path(i).path("expected_events").asDouble(), 0.001 * stated);
    }
  }

  @Test
  void unitsInTheTitlesAreConverted() {
    Cli.write(
        folder.resolve("runs.csv"),
        "start,end,mass [g],threshold [eV],sigma (eV)\n2020-01-01,2020-01-11,500,2500,300\n");
    Detector detector =
        Cli.study(
                Cli.write(
                    folder.resolve("study.yaml"),
                    "detectors: [{name: ge, target: Ge, energy_range: [2, 50], runs: runs.csv,"
                        + " resolution: '{sigma}'}]"))
            .detectors()
            .get(0)
            .setup()
            .detector();
    assertEquals(5, detector.exposure().total(), 1e-12);
    assertEquals(0.3, detector.response().resolution(), 1e-12);
    assertEquals(2.5, detector.response().runs().all().get(0).trigger().threshold(), 1e-12);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "2020-01-20,2020-03-01,1,1,3,0.3 | overlaps",
        "2020-02-01,2020-03-01,-1,1,3,0.3 | mass_kg must be",
        "2020-02-01,2020-03-01,1,0,3,0.3 | gain must be",
        "2020-02-01,2020-03-01,1,,3,0.3 | gain is empty",
        "2020-02-01,2020-03-01,1,1,3000,0.3 | threshold must be",
        "2020-02-01,2020-03-01,1,1,3,-0.3 | resolution",
        "2020-03-01,2020-02-01,1,1,3,0.3 | must end after"
      })
  void anImpossibleRunIsRefusedWithItsLine(String row, String cause) {
    Cli.write(
        folder.resolve("runs.csv"),
        "start,end,mass_kg,gain,threshold,sigma\n2020-01-01,2020-02-01,1,1,3,0.3\n" + row + "\n");
    Cli.run(
            "check",
            Cli.write(
                folder.resolve("study.yaml"),
                "detectors: [{name: ge, target: Ge, energy_range: [2, 50], runs: runs.csv,"
                    + " resolution: '{sigma}'}]"))
        .assertRefused("runs.csv, line 3", cause);
  }
}

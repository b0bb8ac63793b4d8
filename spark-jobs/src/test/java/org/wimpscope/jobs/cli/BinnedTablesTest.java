package org.wimpscope.jobs.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.fasterxml.jackson.databind.JsonNode;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.wimpscope.engine.analysis.Observation;
import org.wimpscope.jobs.Cli;
import org.wimpscope.jobs.study.data.DetectorSpec;

/** Histograms, rates and counts through `init`, `check` and `analyze`. */
class BinnedTablesTest {
  /** 40 events in the first of three bins of 2 keV, 20 in the second and 10 in the third. */
  private static final double[] COUNTS = {40, 20, 10};

  @TempDir Path folder;

  private Path study(String table, String keys) {
    Cli.write(folder.resolve("t.csv"), table.replace('~', '\n') + "\n");
    return Cli.write(
        folder.resolve("study.yaml"),
        "detectors: [{name: a, target: Ge-76, energy_range: [2, 8], " + keys + "}]\n");
  }

  private static Observation read(Path study) {
    DetectorSpec detector = Cli.study(study).detectors().get(0);
    return detector.binned().read(Cli.STORAGE, detector, false).observation();
  }

  /** Expected: the same counts, worked out by hand. */
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "3 40~5 20~7 10~9 5|",
        "2 4 40~4 6 20~6 8 10|",
        "7 10 3.162~5 20 4.472~3 40 6.325|, exposure_kg_days: 7",
        "3 2 0.31623~5 1 0.22361~7 0.5 0.158114|, exposure_kg_days: 10",
        "E_low [eV];E_high [eV];counts~2000;4000;40~4000;6000;20~6000;8000;10|",
        "#: name: T~E [keV],E [keV] LOW,E [keV] HIGH,rate [events/keV],stat +,stat"
            + " -~3,2,4,20,3.2,-3.2~5,4,6,10,2.2,-2.2~7,6,8,5,1.6,-1.6|",
        "energy,rate [events/(t y keV)]~3,20~5,10~7,5|, exposure_kg_days: 365250",
        "detector,run,energy,count~a,1,3,40~b,1,3,1~a,2,3,7~a,1,5,20~a,1,7,10|, cuts: {run: 1}"
      })
  void aHistogramGivesItsCounts(String table, String keys) {
    List<Observation.EnergyBin> bins =
        read(study(table, "histogram: t.csv" + Objects.toString(keys, ""))).histogram();
    assertArrayEquals(
        COUNTS, bins.stream().mapToDouble(Observation.EnergyBin::count).toArray(), 1e-9);
    assertArrayEquals(
        new double[] {2, 4, 6},
        bins.stream().mapToDouble(Observation.EnergyBin::low).toArray(),
        1e-9);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "3 40~5 -2~7 10|histogram: t.csv|line 2: a histogram holds the events as recorded",
        "3 40~5 20~8 10|histogram: t.csv|not evenly spaced",
        "low,high,count~2,4,40~5,8,20|histogram: t.csv|line 3: each bin must have a width",
        "3 2.5~5 1~7 0.5|histogram: t.csv|not a whole number",
        "3 2 0.3~5 1 0.2~7 0.5 0.1|histogram: t.csv, exposure_kg_days: 1000|the error is not the"
            + " root",
        "time,rate,error~2020-01-01,1,0.1|rates: t.csv|each bin needs a start and an end",
        "time,rate [Hz],error~2020-01-01,1,0.1|rates: t.csv, bin_days: 1|the unit 'Hz' is not",
        "time,rate,error~2020-01-01,1,0|rates: t.csv, bin_days: 1|line 2: its error must be above"
            + " 0",
        "time,rate,error [%]~2020-01-01,1,5|rates: t.csv, bin_days: 1|its errors are in '%'",
        "time,count [1/day]~2020-01-01,1|counts: t.csv, bin_days: 1|rates go under `rates`",
        "time,count,detector~2020-01-01,1,b~2020-01-01,1,c|counts: t.csv, bin_days: 1|no row names"
            + " the detector 'a'"
      })
  void aDoubtfulTableIsRefused(String table, String keys, String words) {
    Cli.run("check", study(table, keys)).assertRefused("t.csv", words);
  }

  /**
   * Expected: the amplitude that the residuals were made with, less the cosine's mean over a bin.
   */
  @Test
  void residualsAreDraftedAsRatesAndRefusedAsEvents() {
    String table =
        IntStream.range(0, 73)
            .mapToObj(
                i ->
                    (10 + 20 * i)
                        + " "
                        + 0.01 * Math.cos(2 * Math.PI * (10 + 20 * i - 153.5) / 365.25)
                        + " 0.004\n")
            .collect(Collectors.joining());
    Cli.run(
            "analyze",
            study(
                table,
                "events: t.csv, columns: {time: 1, energy: 2}, time_unit: d, time_origin:"
                    + " 2000-01-01"),
            "--out",
            folder.resolve("out"))
        .assertRefused("is a table of bins", "`rates`");
    Path draft = folder.resolve("draft.yaml");
    assertEquals(
        0, Cli.run("init", folder.resolve("t.csv"), "--out", draft, "--target", "NaI").status());
    assertThat(Cli.run("check", draft).out())
        .contains(
            "73 time bins", "starts: 2000-01-01T00:00:00Z to 2000-01-21T00:00:00Z, -0.007819");
    JsonNode modulation = Cli.results("analyze", draft, folder.resolve("out")).path("modulation");
    double half = Math.PI * 20 / 365.25;
    assertEquals(0.01 * half / Math.sin(half), modulation.at("/amplitude/value").asDouble(), 1e-8);
    assertEquals(0.004 * Math.sqrt(2.0 / 73), modulation.at("/amplitude/error").asDouble(), 3e-5);
    assertTrue(modulation.path("fraction").has("unavailable"));
  }

  @Test
  void oneColumnShowsTheOrderOfAllDates() {
    assertEquals(
        24,
        read(study("start,end,count~03/02/2020,27/02/2020,5", "counts: t.csv"))
            .timedLiveTime()
            .get()
            .liveDays());
  }

  @Test
  void aSpectrumIsDraftedAsAHistogram() {
    study("Energy bin center (keV),counts~3,40~5,20~7,10", "");
    Path draft = folder.resolve("draft.yaml");
    assertEquals(
        0, Cli.run("init", folder.resolve("t.csv"), "--out", draft, "--target", "Ge").status());
    JsonNode detector =
        Cli.results("analyze", draft, folder.resolve("out")).at("/detectors/detector");
    assertEquals(
        List.of(70, 3, 3),
        Stream.of("events", "energy_bins", "rows_read")
            .map(key -> detector.path(key).asInt())
            .toList());
  }

  @Test
  void checkShowsFirstValuesAndHintsAtSlips() {
    Cli.write(folder.resolve("e.csv"), "detector,energy [eV]\nA,3000\n");
    assertThat(
            Cli.run(
                    "check",
                    study(
                        "E [eV],bkg [1/(g day keV)]~0,2~9000,2",
                        "events: e.csv, background: t.csv"))
                .out())
        .contains(
            "starts: 0 keV, 2000 counts/day/kg/keV | 9 keV,",
            "starts: 3 keV, 'A'",
            "none of the first rows is of 'a'; they are of 'A'");
    Cli.run("check", study("", "quenching: linhard")).assertRefused("did you mean lindhard?");
    Cli.run("check", Cli.write(folder.resolve("study.yaml"), "mass_kg: 1\n"))
        .assertRefused("belongs to a detector");
    Path wrong =
        study("low,high,count~2,8,40", "histogram: t.csv, background: 1, exposure_kg_days: 1000");
    Cli.write(wrong, Cli.read(wrong) + "limits: {masses: 50}\n");
    assertThat(Cli.results("analyze", wrong, folder.resolve("out")).path("warnings").toString())
        .contains("the stated background is 6000 events, but only 40");
  }
}

package org.wimpscope.jobs.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.wimpscope.jobs.Cli;
import org.wimpscope.jobs.spark.LocalFold;
import org.wimpscope.jobs.study.Overlay;

/**
 * What a table's titles and numbers say of it. Expected: the numbers that each test writes,
 * converted by hand.
 */
class TableSignsTest {
  private static final String HEPDATA =
      "#: name: Table 1\nE [keV],E [keV] LOW,E [keV] HIGH,Data\n1.5,1,2,9\n3,2,4,4\n";
  private static final String TWO_BLOCKS =
      HEPDATA
          + "\n"
          + "#: RE,,,side\n"
          + "E [keV],E [keV] LOW,E [keV] HIGH,Expected events,error +\n"
          + "1.5,1,2,8,1\n"
          + "3,2,4,6,1\n";

  @TempDir Path folder;

  /** A slash ends a line of the table, which is t.csv. */
  private Path study(String table, String keys, String more) {
    Cli.write(folder.resolve("t.csv"), table.replace(" / ", "\n") + "\n");
    return Cli.write(
        folder.resolve("study.yaml"),
        "detectors: [{name: d, target: Ge, energy_range: [1, 4], " + keys + "}]\n" + more);
  }

  private String check(String table, String keys) {
    Cli run = Cli.run("check", study(table, keys, ""));
    return run.out() + run.err();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "energy,expected events / 2,20 / 4,10 | background: t.csv, exposure: 5 kg-days | 1 keV, 2"
            + " counts/day/kg/keV",
        "low,high,background [events/bin] / 1,2,20 / 2,4,10 | background: t.csv, exposure: 500 g d"
            + " | 2 keV, 40 counts",
        "energy,b [events/keV] / 1,20 / 4,10 | background: t.csv, exposure: 10 kgd | 4 keV, 1"
            + " counts",
        "energy,counts / 2,20 / 4,10 | background: {file: t.csv, unit: dru} | 2 keV, 20 counts",
        "energy,events / 2,20 / 4,10 | background: t.csv | needs the `exposure`",
        "energy,expected / 2,20 / 4,10 | background: t.csv | may be events in each bin, or a rate",
        "energy,log_rate / 2,20 / 4,10 | background: t.csv | is a logarithm",
        "S1 [PE],rate / 2,20 / 40,10 | background: t.csv, calibration: 0.2 | give its `unit`",
        "S1 [PE],efficiency / 5,20% / 20,0.9 | efficiency: t.csv, calibration: 0.2 | '1 keV, 0.2 |"
            + " 4 keV, 0.9'",
        "efficiency,S1 [PE],note / 0.2,5,a / 0.9,20,b | efficiency: t.csv, calibration: 0.2 | '1"
            + " keV, 0.2 | 4 keV, 0.9'",
        "S1 [PE],x,efficiency / 5,2,0.2 / 20,3,0.9 | efficiency: {file: t.csv, columns: {energy:"
            + " x}}, calibration: 0.2 | '2 keV, 0.2 | 3 keV, 0.9'",
        "energy;rate / 2,5;1.5e-4 / 1.500;2.5e-4 | background: t.csv | may be a decimal one or"
            + " group",
        "energy,eff / 1,20% / 4,90% | efficiency: {file: t.csv, unit: pct} | says 'fraction'",
        "data / 1.5 / 2.5 | events: t.csv | 'starts: 1.5 keV | 2.5 keV'",
        "5 0.2 / 20 0.9 | efficiency: {file: t.csv, calibration: 0.2} | '1 keV, 0.2 | 4 keV, 0.9'",
        "S1 [PE],efficiency / 5,0.2 / 20,0.9 | recoil_efficiency: t.csv, calibration: 0.2 | not in"
            + " a unit of energy",
        "energy,eff [%] / 1,20% / 4,90 | efficiency: t.csv | '1 keV, 0.2 | 4 keV, 0.9'",
        "channel,count / 3,9 / 5,4 | histogram: t.csv, calibration: 0.5 | '1 to 2 keV, 9 events | 2"
            + " to 3 keV, 4 events'",
        "energy,width,count / 1.5,1,9 / 3,2,4 | histogram: t.csv | '1 to 2 keV, 9 events | 2 to 4"
            + " keV, 4 events'",
        "energy [eV],dE,count / 1500,500,9 / 3000,1000,4 | histogram: t.csv | '1 to 2 keV, 9 events"
            + " | 2 to 4 keV, 4 events'",
        "energy,width,count / 1.5,1,9 / 3,1,4 | histogram: t.csv | start where the one below ends",
        "Counts in bins of one keV each / 1.5 9 / 2.5 4 / 3.5 1 | histogram: t.csv | 1 to 2 keV, 9"
            + " events",
        "energy,rate / 1.25,4.615 / 1.75,3.077 / 2.25,6.154 / 2.75,3.077 | histogram: t.csv,"
            + " exposure_kg_days: 10 | in steps of 7.69",
        "# energies in eV / 1500 / 2500 | events: t.csv | speaks of eV; set energy_unit",
        "# cut at 60 eV / 1.5 / 2.5 | events: t.csv | 'starts: 1.5 keV | 2.5 keV'",
        "',energy / 2021-03-04 05:06:07,1.5' | events: t.csv | 1.5 keV, 2021-03-04T05:06:07Z",
        "energy,time / 1.5,1 days 06:00:00 | events: t.csv, time_origin: 2021-03-04 | 1.5 keV,"
            + " 2021-03-05T06:00:00Z",
        "energy,time / 1.5,1 days 06:00:00 | events: t.csv | set time_origin",
        "50 0.8 / 60 0.8 | efficiency: t.csv, events: t.csv | t.csv runs from 50 to 60 keV, which"
            + " misses energy_range"
      })
  void aTableIsReadAsItsTitlesSay(String table, String keys, String words) {
    assertThat(check(table, keys)).contains(words);
  }

  @Test
  void aBlockOfHepDataIsChosenByItsTitleQualifierOrNumber() {
    assertThat(check(TWO_BLOCKS, "histogram: t.csv"))
        .contains("set `dataset` to one of 'Data', 'Expected events'");
    for (String choice : List.of("dataset: Data", "dataset: 1", "columns: {count: Data}")) {
      assertThat(check(TWO_BLOCKS, "histogram: {file: t.csv, " + choice + "}"))
          .contains("2 to 4 keV, 4 events");
    }
    assertThat(check(TWO_BLOCKS, "background: {file: t.csv, dataset: side}, exposure_kg_days: 2"))
        .contains("2 keV, 4 counts");
  }

  @Test
  void binsAreToldFromEventsUnlessTheStudyOverrules() {
    String even =
        IntStream.range(0, 9)
            .mapToObj(i -> i + "," + i % 4)
            .collect(Collectors.joining(" / ", "energy,N / ", ""));
    String sideways = "2.5 ".repeat(30) + "\n" + "3.5 ".repeat(30);
    assertThat(check(HEPDATA, "events: t.csv")).contains("is a table of bins", "rows: events");
    assertThat(check(even, "events: t.csv")).contains("even steps");
    assertThat(check(sideways, "events: t.csv, columns: {energy: 1}")).contains("transposed");
    assertThat(
            List.of(
                check(HEPDATA, "events: t.csv, rows: events"),
                check(even, "events: t.csv, columns: {energy: energy}")))
        .allMatch(text -> text.contains("No fault"));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {"< 5|1", "<= 5|2", "r > 5|3", "≥5|4", "== 5|1", "4 < r <= 6|2", "4 <= r < 8|4"})
  void aCutMayBeAComparison(String cut, int events) {
    Path study =
        study(
            "energy,r / 2,4 / 2,5 / 2,6 / 2,7 / 2,8",
            "events: t.csv, cuts: {r: '" + cut + "'}",
            "");
    assertEquals(events, LocalFold.of(study).summaries().get("d").events());
  }

  @Test
  void aSimulationCarriesABackgroundOfEventsAlong() {
    Path study =
        study(
            "low [PE],high [PE],events / 2,4,3000 / 4,8,1000",
            "background: t.csv, calibration: 0.5, exposure_kg_days: 7",
            "truth: {wimp_mass: 9}\nexpected_events: 0");
    assertEquals(
        4000,
        Cli.results("simulate", study, folder.resolve("out")).at("/detectors/d/events").asDouble(),
        250);
    assertThat(Cli.run("check", folder.resolve("out/study.yaml")).out()).contains("1 keV, 428.571");
  }

  @Test
  void aResolutionMayBeAShareAndAPathMayStartAtHome() {
    assertEquals(
        0.15,
        Cli.study(study("", "resolution: 5%", ""))
            .detectors()
            .get(0)
            .setup()
            .detector()
            .response()
            .blur()
            .sigma(3),
        1e-12);
    assertThat(check("", "efficiency: ~/no such table"))
        .contains("no such file: /")
        .doesNotContain("~", folder + "/no");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "# wimp_mass,upper_limit / 10,1e-44 / 50,1e-45",
        ",mass_mev,limit_pb / 0,1e4,1e-8 / 1,5e4,1e-9",
        "10\t, 1e-44 / 50\t, 1e-45",
        "# Mass (GeV) / # cross section in pb / 10,1e-8 / 50,1e-9",
        "#mass pc_limit -1sigma / 10 1e-44 1e-46 / 50 1e-45 1e-47"
      })
  void curvesOfLimitsHaveManyHeaders(String table) {
    Overlay curve =
        Cli.study(study(table, "mass_kg: 1", "limits: {overlay: {other: t.csv}}"))
            .overlays()
            .get("other");
    assertArrayEquals(new double[] {10, 50}, curve.masses(), 1e-12);
    assertArrayEquals(new double[] {1e-44, 1e-45}, curve.crossSections(), 1e-57);
  }

  @Test
  void whatHidesASignalOrLosesAllEventsIsSaid() {
    Cli.write(folder.resolve("e.csv"), "energy,kind\n1.5,0\n2.5,1\n");
    Function<Path, Cli> analyze =
        study -> Cli.run("analyze", study, "--out", folder.resolve("out"));
    assertThat(analyze.apply(study("0 0 / 1000 0.9", "events: e.csv, efficiency: t.csv", "")).err())
        .contains("2 of 2 events lie where the efficiency is nil");
    assertThat(analyze.apply(study("0 0 / 4 0.9", "events: e.csv, efficiency: t.csv", "")).err())
        .doesNotContain("efficiency");
    analyze
        .apply(study("", "events: e.csv, cuts: {kind: NR}", ""))
        .assertRefused("no events were selected");
    Cli.run(
            "check",
            study("", "events: e.csv", "interaction: spin-dependent"),
            "--set",
            "detectors.d.target=CaWO4")
        .assertRefused("no isotope", "W-183");
    analyze.apply(folder.resolve("e.csv")).assertRefused("wimpscope init");
  }

  private String draft(String header, IntFunction<String> row, Object... options)
      throws IOException {
    Path study =
        study(
            IntStream.range(0, 30).mapToObj(row).collect(Collectors.joining(" / ", header, "")),
            "",
            "");
    Files.delete(study);
    Cli run =
        Cli.run(
            Stream.concat(
                    Stream.of("init", folder.resolve("t.csv"), "--out", study),
                    Arrays.stream(options))
                .toArray());
    return run.status() == 0 ? Cli.read(study) : run.err();
  }

  @Test
  void initTakesNoCounterForTheTimeAndAsksWhereItCannotTell() throws IOException {
    IntFunction<Double> energy = i -> 1 + i * 7 % 11 / 4.0;
    assertThat(draft("", i -> i + " " + i / 10 + " " + energy.apply(i)))
        .contains("columns: {energy: 3}")
        .doesNotContain("the time, or");
    assertThat(draft("", i -> i + " " + energy.apply(i) + " " + (1_600_000_000 + i)))
        .contains("columns: {time: 3, energy: 2}");
    assertThat(draft("", i -> 17 * i * i + " " + energy.apply(i)))
        .contains("columns: {energy: 2}", "is column 1 the time");
    assertThat(draft("", i -> (i + 0.5) + " " + 1000 * Math.exp(-i / 5.0)))
        .contains("histogram: ", "rate: 2");
    assertThat(draft("E,E LOW,E HIGH,Seen / ", i -> (i + 0.5) + "," + i + "," + (i + 1) + ",7"))
        .contains("histogram: ", "count: 4");
    IntFunction<String> level = i -> 10 * i + " " + (3.5 + i % 3 / 100.0) + " 0.03";
    assertThat(draft("", level)).contains("--kind histogram, or with --kind rates");
    assertThat(draft("", level, "--kind", "rates")).contains("rates: ", "bin_days: 10");
  }
}

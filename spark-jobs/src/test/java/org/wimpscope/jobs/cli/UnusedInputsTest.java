package org.wimpscope.jobs.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.assertEquals;

import com.fasterxml.jackson.databind.JsonNode;
import io.jhdf.HdfFile;
import io.jhdf.WritableHdfFile;
import io.jhdf.api.WritableGroup;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.wimpscope.jobs.Cli;

/** What a study says and nothing uses. Expected: days and rows, counted by hand. */
class UnusedInputsTest {
  @TempDir Path folder;

  private Path study(String keys, String more) {
    Cli.write(folder.resolve("e.csv"), "time,energy\n2022-01-02,3.1\n2022-01-12,7.7\n");
    return Cli.write(
        folder.resolve("s.yaml"),
        "detectors: [{name: d, target: Ge, energy_range: [2, 20], mass_kg: 1, "
            + keys
            + "}]\nfigures: false\nlimits: {masses: [20]}\n"
            + more);
  }

  private void table(String name, String lines) {
    Cli.write(folder.resolve(name), lines.replace(';', '\n') + "\n");
  }

  private void runs(String title, String first, String second) {
    table(
        "runs.csv",
        "start,end,"
            + title
            + ";2022-01-01,2022-01-11,"
            + first
            + ";2022-01-11,2022-01-21,"
            + second);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          livetime_s | 432000 | 864000 | '' | 15
          Live time [h] | 24 | 48 | '' | 3
          live_days | 2.5 | 10 | '' | 12.5
          dead_fraction | 0.1 | 0.4 | '' | 15
          dead time fraction [%] | 10 | 40 | '' | 15
          lt | 1 | 2 | , columns: {live_time: lt}, unit: d | 3
          deadtime_s | 86400 | 0 | '' | 19
          dead time [%] | 10 | 40 | '' | 15
          detector | d | other | '' | 10
          detector | '' | d | '' | 20
          comment | '' | trip | , cuts: {comment: != trip} | 10
          comment | '' | fine | , cuts: {comment: fine} | 10
          busy | 0.5 | 0 | , columns: {dead_fraction: busy} | 15
          livetime_s | 1 | 1e9 | , ignore: livetime_s | 20
          good | false | true | , cuts: {good: true} | 10
          run | 17 | 18 | , cuts: {run: != 17} | 10
          run | 17 | 18 | , cuts: {run: {in: [17, 18, 19]}} | 20
          type | physics | source | , cuts: {type: {not_in: [source]}} | 10
          """)
  void aRunTableGivesItsLiveDays(
      String title, String first, String second, String keys, double days) {
    runs(title, first, second);
    Path study = study("events: e.csv, live_time: {file: runs.csv" + keys + "}", "");
    assertEquals(
        days, Cli.study(study).detectors().get(0).setup().detector().exposure().total(), 1e-9);
    assertEquals(0, Cli.run("check", study, "--strict").status());
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          livetime_s | 432000 | 2000000 | '' | line 3: the time in 'livetime_s' is 2.31 times
          dead_fraction | 0.1 | 40 | '' | line 3
          lt | 1 | 2 | , columns: {live_time: lt} | unit
          lt | 1 | 1 | , columns: {live_time: lt, live_fraction: lt} | takes one of
          good | 1 | '' | , cuts: {good: true} | line 3
          good | 0 | 0 | , cuts: {good: true} | that passes its cuts
          run | 1 | 2 | , cuts: {run: [1, 2, 3]} | {in: [...]}
          run | 1 | 2 | , cuts: {start: '> 2022-01-05'} | time_range
          run | 1 | 2 | , ignore: start | which is read
          """)
  void anImpossibleRunTableIsRefused(
      String title, String first, String second, String keys, String words) {
    runs(title, first, second);
    Cli.run("check", study("events: e.csv, live_time: {file: runs.csv" + keys + "}", ""))
        .assertRefused(words);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          events: e.csv, live_time: t.csv | start,end,isGood;2022-01-01,2022-01-11,0;2022-01-11,2022-01-21,1 | isGood | every period counts as live
          events: e.csv, live_time: t.csv | start,end,livetime;2022-01-01,2022-01-21,5 | livetime | as live_time, dead_time
          events: e.csv, live_time: t.csv | start,end,deadtime;2022-01-01,2022-01-21,0.5 | deadtime | exposure may be too large
          events: e.csv, live_time: t.csv | start,end,fiducial_mass_kg;2022-01-01,2022-01-11,1;2022-01-11,2022-01-21,2 | fiducial_mass_kg | from run to run
          events: t.csv | energy,evt_weight;3,1;4,10 | evt_weight | state a prescale
          events: t.csv | energy,veto_flag;3,0;4,1 | veto_flag | cuts: {veto_flag: ...}
          events: t.csv, columns: {prescale: p} | energy,p;3,1;4,1 | prescale | state a prescale
          events: e.csv, efficiency: t.csv | energy,efficiency,sys_err;1,0.5,0.1;30,0.6,0.1 | sys_err | taken as exact
          events: e.csv, background: t.csv | low,high,rate,syst;1,9,0.5,0.1;9,30,0.6,0.1 | syst | taken as exact
          events: e.csv, efficiency: t.csv | 1,0.2,0.5;30,0.3,0.6 | 3 | efficiency from column 2
          histogram: t.csv | low,high,count,good;2,9,5,1;9,20,6,0 | good | every row counts
          """)
  void aColumnThatMattersIsWarnedOfUnlessItIsIgnored(
      String keys, String lines, String column, String words) {
    table("t.csv", lines);
    Cli check = Cli.run("check", study(keys, ""), "--strict");
    assertEquals(3, check.status(), check.err());
    assertThat(check.out()).contains("not used: ", words);
    assertThat(
            Cli.results("analyze", study(keys, ""), folder.resolve("out"))
                .path("warnings")
                .toString())
        .contains(words);
    assertEquals(
        0, Cli.run("check", study(keys + ", ignore: [" + column + "]", ""), "--strict").status());
    assertEquals(0, Cli.run("check", study(keys, "ignore: " + column + "\n"), "--strict").status());
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          events: t.csv, cuts: {kind: {not_in: [mutli]}} | energy,kind;3,single;4,multi | lists 'mutli', which no row has
          events: t.csv, cuts: {kind: {in: [single, mutli]}} | energy,kind;3,single;4,multi | lists 'mutli', which no row has
          histogram: t.csv, cuts: {kind: != mutli} | low,high,count,kind;2,9,5,single;9,20,6,multi | lists 'mutli', which no row has
          events: e.csv, live_time: {file: t.csv, cuts: {kind: != tset}} | start,end,kind;2022-01-01,2022-01-21,test | lists 'tset', which no row has
          events: e.csv, live_time: t.csv | start,end,detector;2022-01-01,2022-01-21,D | name other detectors
          events: e.csv, exposure_kg_days: 10, live_time: {file: t.csv, cuts: {run: 1}} | start,end,run;2022-01-01,2022-01-11,1;2022-01-11,2022-01-21,2 | so that it follows the cuts
          events: t.csv, exposure_kg_days: 10, cuts: {run: '< 2'} | energy,run;3,1;4,2 | its events have no times
          """)
  void aCutThatMayNotDoWhatIsMeantIsWarnedOf(String keys, String lines, String words) {
    table("t.csv", lines);
    assertThat(
            Cli.results("analyze", study(keys, ""), folder.resolve("out"))
                .path("warnings")
                .toString())
        .contains(words);
  }

  @Test
  void aUnitMayStandInTheTitleAndBelowIt() {
    table(
        "t.csv",
        "start,end,livetime_s;,,s;2022-01-01,2022-01-11,86400;2022-01-11,2022-01-21,86400");
    assertThat(Cli.run("check", study("events: e.csv, live_time: t.csv", "")).out())
        .contains(", 2 live days");
  }

  @Test
  void aRunTableIsFoundAmongTheGroupsOfAFile() {
    try (WritableHdfFile file = HdfFile.write(folder.resolve("all.h5"))) {
      file.putGroup("events").putDataset("energy", new double[] {3, 4});
      WritableGroup runs = file.putGroup("runs");
      runs.putDataset("start", new double[] {1.6e9});
      runs.putDataset("end", new double[] {1.6e9 + 864_000});
      runs.putDataset("dead_fraction", new double[] {0.1});
    }
    assertThat(Cli.run("check", study("events: e.csv, live_time: all.h5", "")).out())
        .contains(", 9 live days");
  }

  @Test
  void aCutOnTheEnergyNarrowsAHistogram() {
    table("t.csv", "low,high,count;2,9,5;9,20,6");
    JsonNode results =
        Cli.results(
            "analyze",
            study("histogram: t.csv, cuts: {energy: '>= 9'}", ""),
            folder.resolve("out"));
    assertEquals(6, results.at("/detectors/d/events").asInt());
    assertEquals(9, results.at("/assumptions/detectors/d/energy_range/0").asDouble());
  }

  @Test
  void aSimulationInventsNoWholeForABackground() {
    Path study =
        study(
            "exposure_kg_days: 6, time_range: [2021-01-01, 2022-01-01], background: [{exponential:"
                + " 4, events: 60}]",
            "truth: {wimp_mass: 20}\nexpected_events: 0\n");
    JsonNode results = Cli.results("simulate", study, folder.resolve("out"));
    assertEquals(60, results.at("/detectors/d/expected_background").asDouble(), 1e-6);
    assertThat(results.path("warnings").toString()).contains("six years from 2020");
  }

  @Test
  void whatChangesNothingIsOnlyListed() {
    table(
        "t.csv",
        "date,time,energy,weight,good,energy_error,x;2022-01-02,10:00,3,1,true,0.1,4;2022-01-03,11:00,4,1,true,0.2,5");
    Cli check =
        Cli.run(
            "check",
            study(
                "events: t.csv, columns: {radius: x}, bins: {count: 3}",
                "bins: {count: 4}\nseed: 2\n"),
            "--strict");
    assertEquals(0, check.status(), check.out());
    assertThat(check.out().lines().filter(line -> line.startsWith("not used: ")))
        .containsExactly(
            "not used: seed: it is for simulations, and the study has no `truth`",
            "not used: detectors[1].columns.radius: no cut or role takes that column",
            "not used: bins.count: nothing in this study asks for it",
            "not used: 'weight', 'good', 'energy_error', 'x' of the event files");
  }

  @Test
  void choosingAmongUntitledColumnsEndsTheWarning() {
    table("t.csv", "1,0.2,0.5;30,0.3,0.6");
    assertEquals(
        0,
        Cli.run(
                "check",
                study("events: e.csv, efficiency: {file: t.csv, columns: {value: 3}}", ""),
                "--strict")
            .status());
  }

  @Test
  void theErrorsOfAnUnusedColumnDoNotMatter() {
    table(
        "t.csv", "energy,eff_a,eff_error_a,eff_b,eff_error_b;1,0.5,0.1,0.4,0.1;30,0.6,0.1,0.4,0.2");
    assertThat(
            Cli.run(
                    "check",
                    study("events: e.csv, efficiency: {file: t.csv, columns: {value: eff_a}}", ""))
                .out())
        .contains("'eff_error_a' is not used")
        .doesNotContain("'eff_error_b' is not used");
  }

  @Test
  void theStudiesOfTheProjectUseAllThatTheySay() {
    for (String name :
        List.of("demo", "demo-limit", "demo-s1-s2", "ensemble", "predict", "invert")) {
      Cli check = Cli.run("check", Cli.ROOT.resolve("conf/" + name + ".yaml"), "--strict");
      assertEquals(0, check.status(), check.out());
      assertThat(check.out()).doesNotContain("not used");
    }
  }

  @Test
  void aTableThatMayBeCutOffIsWarnedOf() {
    Cli.write(folder.resolve("t.csv"), "low,high,count\n2,9,50\n9,20,6");
    assertThat(Cli.run("check", study("histogram: t.csv", "")).out())
        .contains("t.csv: its last line has no line end");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          cuts: {E: '> 5000'} | 2
          cuts: {E: '> 1500'} | 0
          cuts: {size: [null, 9000]}, columns: {size: 1} | 2
          cuts: {E: '> 5000'}, efficiency: 0.5 | 3
          """)
  void aCutOnTheEnergyUnderAnotherNameDoesNotPass(String keys, int status) {
    table("t.csv", "E [eV],time;3000,2022-01-02;7000,2022-01-09;8000,2022-01-12");
    Cli run =
        Cli.run("analyze", study("events: t.csv, " + keys, ""), "--out", folder.resolve("out"));
    assertEquals(status == 2 ? 2 : 0, run.status(), run.err());
    assertEquals(status != 0, run.err().contains("removes events and no signal"), run.err());
  }
}

package org.wimpscope.jobs.study;

import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assertions.assertEquals;

import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.wimpscope.engine.physics.SpeedDistribution;
import org.wimpscope.jobs.Cli;
import org.wimpscope.jobs.io.InputException;

/** Units and columns of the tables that a study names. Expected: conversions by hand. */
class TableUnitsTest {
  @TempDir Path folder;

  private Study study(String key, String entry, String table) {
    Cli.write(folder.resolve("t.csv"), table.replace('~', '\n') + "\n");
    String file = entry == null ? "t.csv" : "{file: t.csv, " + entry + "}";
    return Cli.study(
        Cli.write(
            folder.resolve("study.yaml"),
            "detectors: [{name: a, target: Ge, energy_range: [1, 9]"
                + (key.equals("halo")
                    ? "}]\ntruth: {wimp_mass: 9, halo: {table: " + file + "}}"
                    : ", " + key + ": " + file + "}]")));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "E,background [events/(tonne year keV)]||2.7378508e-6",
        "E,bkg (events/(t·y·keV))||2.7378508e-6",
        "E,rate [keV^-1 kg^-1 day^-1]||1",
        "E,rate (kg⁻¹ d⁻¹ eV⁻¹)||1000",
        "E,Background Rate (d.r.u)||1",
        "E,rate [cpd/kg/MeV]||0.001",
        "E,model [counts/g/s/keV]||8.64e7",
        "E,background per tonne per year per keV||2.7378508e-6",
        "E,rate_events/kg/yr/keV||2.7378508e-3",
        "E,rate|unit: events/(tonne year keV)|2.7378508e-6"
      })
  void aBackgroundsUnitIsConverted(String header, String entry, double expected) {
    assertEquals(
        1,
        study("background", entry, header + "~0,1~10,1")
                .detectors()
                .get(0)
                .setup()
                .detector()
                .response()
                .backgroundAt(5)
            / expected,
        1e-7);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        ",energy,bkg~0,0,0.5~1,10,0.5|",
        ",E,mine~0,0,0.5~1,10,0.5|",
        "energy,lower,median,upper~0,0.1,0.5,0.9~10,0.1,0.5,0.9|columns: {value: median}",
        "0.5 1 0~0.5 1 10000|columns: {energy: 3, value: 1}, energy_unit: eV"
      })
  void theRightColumnIsRead(String table, String entry) {
    assertEquals(
        0.5,
        study("background", entry, table)
            .detectors()
            .get(0)
            .setup()
            .detector()
            .response()
            .backgroundAt(5),
        1e-12);
  }

  @Test
  void speedsAreConvertedAndASmoothedHaloStartsAtZero() {
    SpeedDistribution speeds =
        study("halo", null, "v [m/s],f~0,0.01~200000,1~400000,0")
            .truth()
            .truths()
            .get(0)
            .halo()
            .average();
    assertEquals(200, speeds.moment(1, 0, 400), 0.01);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "background||E,bkg [cpd/kg]~0,1~9,1|the unit 'cpd/kg' is not",
        "background||E,bkg [10^-3 dru]~0,1~9,1|the unit '10^-3 dru' is not",
        "background|unit: dru|E,bkg [1/(t y keV)]~0,1~9,1|the table's header says",
        "background||E_low,E_high,value~0,5,1~6,9,1|start where the one below ends",
        "background||0 3 1~3 6 1~6 9 1|holds the upper ends of bins",
        "efficiency||energy,lower,median,upper~0,0.1,0.5,0.9~9,0.1,0.5,0.9|has no column"
            + " 'efficiency'",
        "efficiency||area [PE],efficiency~0,1~9,1|not in a unit of energy",
        "quenching||E,signal [keVee]~1,0.2~9,2|the unit 'keVee' is not",
        "halo||v [mph],f~0,0~9,1|the unit 'mph' is not",
        "halo||0 1~100 0.5~200 0|the density must be 0 at speed 0",
        "halo||1 2 3 4 5 6 7~2 2 3 4 5 6 7|has 7 columns and no header",
        "calibration||0 0~100 2|does not cover energy_range"
      })
  void aDoubtfulTableIsRefused(String key, String entry, String table, String words) {
    assertThatThrownBy(() -> study(key, entry, table))
        .isInstanceOf(InputException.class)
        .hasMessageContaining(words);
  }
}

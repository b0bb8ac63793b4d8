package org.wimpscope.jobs.format;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assertions.assertEquals;

import io.jhdf.HdfFile;
import io.jhdf.WritableHdfFile;
import java.nio.file.Path;
import java.time.Instant;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.wimpscope.engine.physics.Times;
import org.wimpscope.jobs.Cli;
import org.wimpscope.jobs.io.InputException;
import org.wimpscope.jobs.table.Column;
import org.wimpscope.jobs.table.Conventions;
import org.wimpscope.jobs.table.Heading;
import org.wimpscope.jobs.table.RateUnit;

/** Factors, powers and logarithms in titles. Expected: conversions by hand. */
class WholeUnitsTest {
  private static final Conventions IN_KEV = Conventions.NONE.with(Conventions.EnergyUnit.KEV, null);

  @TempDir Path folder;

  private WholeTable read(String title, String cell, Column column, Conventions conventions) {
    return ReadTable.of(
        Cli.write(folder.resolve("t.csv"), "\"" + title + "\",n\n" + cell + ",1\n"),
        conventions,
        column.choose(new Column.Choice("", 1)));
  }

  private double kev(String title, Conventions conventions) {
    return ReadTable.numbers(read(title, "300", ReadTable.ENERGY, conventions))[0];
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "energy [10 eV]|3",
        "energy (0.1 keV)|30",
        "E [10^{2} eV]|30",
        "E [10⁻³ MeV]|300",
        "E [1e-2 keVee]|3",
        "E / (100 eV)|30",
        "E (in 10eV)|3",
        "eV|0.3",
        "Energy [eV] corrected|0.3"
      })
  void aPowerOfTenInAUnitOfEnergyIsConverted(String title, double expected) {
    assertEquals(expected, kev(title, Conventions.NONE));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "E [1 keV]",
        "E [1000 eV]",
        "E [$keV_{ee}$]",
        "E (keV n.r.)",
        "E [keV-ee]",
        "E / keV",
        "E (2-6 keV)",
        "E (> 10 keV)",
        "energy_2_keV",
        "energy_10_keV",
        "energy_lg",
        "energy_long",
        "energy_x1",
        "E^{rec} [keV]",
        "Energy ⁷⁶Ge [keV]",
        "analog energy",
        "det/10/energy",
        "Energy 1 / keV",
        "Energy* (keV)",
        "energy_above_10keV",
        "E 2-10 keV"
      })
  void whatOnlyLooksLikeArithmeticIsInKev(String title) {
    assertEquals(300, kev(title, Conventions.NONE));
    assertEquals(300, kev(title, IN_KEV));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "E [×10³ keV]",
        "E [x10 keV]",
        "E (eV) × 10^3",
        "E*1000 [keV]",
        "E / 10 keV",
        "E [keV/10]",
        "energy_10eV",
        "energy in 0.1 keV",
        "E [0.5 keV]",
        "E [1/keV]",
        "E [keV^-1]",
        "E [keV-1]",
        "E [/keV]",
        "E [keV²]",
        "E^2 [keV]",
        "1/E",
        "log10(E [keV])",
        "log10 Energy [keV]",
        "logE",
        "log_energy",
        "E [log10 keV]",
        "ln E",
        "lnE",
        "lg(E/keV)",
        "sqrt(E)",
        "√E [keV]",
        "E [GeV]"
      })
  void otherArithmeticOnAnEnergyIsRefusedWhateverTheStudySays(String title) {
    for (Conventions conventions : new Conventions[] {Conventions.NONE, IN_KEV}) {
      assertThatThrownBy(() -> kev(title, conventions))
          .isInstanceOf(InputException.class)
          .hasMessageContainingAll("t.csv", "column 1", "calibration");
    }
    assertEquals(300, kev(title, Conventions.NONE.calibrated()));
  }

  @Test
  void theStudySettlesABareFactorButCannotDropOne() {
    Conventions inEv = Conventions.NONE.with(Conventions.EnergyUnit.EV, null);
    assertEquals(0.3, kev("E x1000", inEv));
    assertThatThrownBy(() -> kev("E x1000", Conventions.NONE)).hasMessageContaining("factor");
    assertThatThrownBy(() -> kev("E [10 eV]", inEv)).hasMessageContaining("units of 10 eV");
    check("energy_range: [1, 9], events: t.csv, energy_unit: 10 eV", "E~3")
        .assertRefused("not '10 eV'", "calibration");
  }

  @Test
  void aRowOfUnitsKeepsItsSigns() {
    Path file = Cli.write(folder.resolve("t.csv"), "energy,n\n[10^-2 keV],-\n300,1\n");
    assertThat(ReadTable.numbers(ReadTable.of(file, ReadTable.ENERGY))).containsExactly(3);
    String keys = "energy_range: [1, 9], events: t.csv";
    check(keys, "energy,time~10 eV,s~300,1600000000").assertRefused("'10 eV'", "brackets");
    check(keys, "# Energies in units of 0.1 keV~energy~30").assertRefused("0.1 keV", "calibration");
  }

  @Test
  void anAttributeKeepsItsFactor() {
    for (boolean isOfGroup : new boolean[] {true, false}) {
      Path file = folder.resolve(isOfGroup + ".h5");
      try (WritableHdfFile out = HdfFile.write(file)) {
        var energy = out.putDataset("energy", new int[] {200, 225});
        (isOfGroup ? out : energy).putAttribute("units", "10 eV");
      }
      assertThat(ReadTable.numbers(ReadTable.of(file, ReadTable.ENERGY))).containsExactly(2, 2.25);
    }
  }

  @ParameterizedTest
  @CsvSource({
    "time [10 ns],160000000000000000",
    "t (16 ns),100000000000000000",
    "time [0.1 s],16000000000",
    "time [10^3 s],1600000",
    "time [ms] since 1970,1600000000000",
    "log_time,1600000000"
  })
  void aTickIsConverted(String title, String cell) {
    assertEquals(
        Instant.ofEpochSecond(1_600_000_000),
        Times.instant(
            read(title, cell, ReadTable.TIME, Conventions.NONE).goodRows().get(0).times()[0]));
  }

  @ParameterizedTest
  @ValueSource(strings = {"t [10 s]", "t [1/s]", "t [s^-1]", "log10(t [s])", "t (s) x10", "t_4ns"})
  void aTimeUnitDoesNotHideATitlesArithmetic(String title) {
    Conventions inSeconds =
        new Conventions(null, Conventions.TimeScale.S, null, null, null, false, false, null);
    assertThat(read(title, "1600000000", ReadTable.TIME, inSeconds).rows().get(0).problem())
        .matches(problem -> problem != null && problem.isFatal());
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "kg day/keV",
        "keV/kg/day",
        "keV^-1 kg day",
        "1/dru",
        "dru^-1",
        "10^-3 dru",
        "10⁻⁴ dru",
        "events/kg/day/keV^-2",
        "events kg^-1 d^-1 keV^-1/2",
        "%/kg/day/keV",
        "1/kg/day/√keV",
        "events/(100 kg day keV)",
        "log(dru)",
        "events/kg/day/keV⁴"
      })
  void aRateWithAFactorOrAPartThatMultipliesIsNone(String unit) {
    assertThat(RateUnit.parse(unit)).isNull();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "r [(t d keV)^-1]", "r [keV-1 t-1 d-1]", "r [t^-1/keV/day]", "r [cpd/t/keV_{ee}]",
        "r [events/(Mg × day × keV)]", "r [1/(t-day keV)]", "Events/(t day keV)", "r [#/t/d/keV]",
        "Events/keV/(t day)", "counts/t/day/keV", "r t^-1 d^-1 keV^-1", "r [cpd/t/keV] upper",
        "r [$\\mathrm{t}^{-1}\\,\\mathrm{d}^{-1}\\,\\mathrm{keV}^{-1}$]", "r [counts per t-d-keV]"
      })
  void theSpellingsOfOneRateAgree(String title) {
    assertEquals(new RateUnit(1000.0, 1.0, 1.0), RateUnit.parse(Heading.of(title).unit()));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "F^2",
        "|F(q)|²",
        "sqrt_n",
        "eff χ² cut",
        "rate r^2 < 600 [dru]",
        "rate ⁸B [dru]",
        "rate for 1e-45 cm2 [dru]",
        "rate σ=2×10^-45 [dru]",
        "signal/100GeV",
        "limit_10GeV",
        "eff_0.5keV",
        "rate 2020/21",
        "sigma cm^2",
        "rate 1/(kg day keV)"
      })
  void aNumberThatDescribesACurveIsNoArithmetic(String title) {
    assertEquals(Heading.of(title).unit(), Heading.of(title).wholeUnit());
  }

  private Cli check(String keys, String table) {
    Cli.write(folder.resolve("t.csv"), table.replace('~', '\n') + "\n");
    String[] parts = (keys + "~").split("~", -1);
    return Cli.run(
        "check",
        Cli.write(
            folder.resolve("study.yaml"),
            "detectors: [{name: d, target: Ge, " + parts[0] + "}]\n" + parts[1]));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        ", background: t.csv|E,rate × 1000 [dru]~0,1~10,1|1000",
        ", background: t.csv|E,rate (dru) x10^3~0,1~10,1|10^3",
        ", background: {file: t.csv, unit: dru}|E,rate [10^-3 dru]~0,1~10,1|header says",
        ", efficiency: t.csv|E,efficiency x100~0,1~10,1|x100",
        ", resolution: t.csv|E,sigma [10 eV]~0,1~10,1|a resolution must be",
        ", resolution: t.csv|E [0.1 keV],sigma~0,1~100,1|a resolution must be",
        "~truth: {wimp_mass: 9, halo: {table: t.csv}}|v [100 km/s],f~0,0~2,1~4,0|100 km/s",
        "~truth: {wimp_mass: 9, halo: {table: t.csv}}|v [km²/s²],f~0,0~2,1~4,0|km²/s²",
        "~truth: {wimp_mass: 9, halo: {table: t.csv}}|1/v [km/s],f~0,0~2,1~4,0|1/v",
        "~limits: {overlay: {a: t.csv}}|mass [10 GeV],sigma [pb]~1,1~2,1|10 GeV",
        "~limits: {overlay: {a: {file: t.csv, columns: {value: 2}}}}|mass,log10 sigma [pb]~1,1~2,1"
            + "|log10"
      })
  void noTableOfAStudyLosesAFactor(String keys, String table, String words) {
    check("energy_range: [1, 9]" + keys, table).assertRefused(words);
  }
}

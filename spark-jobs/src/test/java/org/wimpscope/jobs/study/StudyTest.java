package org.wimpscope.jobs.study;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;

import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.wimpscope.engine.detector.Detector;
import org.wimpscope.engine.detector.Response;
import org.wimpscope.engine.physics.Target;
import org.wimpscope.jobs.Cli;

class StudyTest {
  private static final String DETECTOR =
      "detectors:\n  - name: ge\n    target: Ge-76\n    energy_range: [5, 100]\n";

  @TempDir Path folder;

  static Stream<Arguments> faults() {
    String laughs =
        "a: &a [x, x, x, x, x, x, x, x, x, x]\n"
            + IntStream.range(1, 12)
                .mapToObj(
                    i ->
                        (char) ('a' + i)
                            + ": &"
                            + (char) ('a' + i)
                            + " ["
                            + ("*" + (char) ('a' + i - 1) + ", ").repeat(10)
                            + "]\n")
                .collect(Collectors.joining());
    return Stream.of(
        Arguments.of(
            DETECTOR + "    eficiency: 1\n",
            "line 5: unknown key 'eficiency' in detectors[1]; the nearest valid key is"
                + " 'efficiency'"),
        Arguments.of(
            DETECTOR + "wimpmass: 5\n",
            "line 5: unknown key 'wimpmass'; the nearest valid key is 'wimp_mass'"),
        Arguments.of(DETECTOR + "    columns: {enrgy: 2}\n", "the nearest valid key is 'energy'"),
        Arguments.of(
            DETECTOR.replace("Ge-76", "Gx-76"),
            "line 3: detectors[1].target: unknown element 'Gx'"),
        Arguments.of(
            DETECTOR.replace("5, 100", "100, 5"),
            "line 4: detectors[1].energy_range: the energy range needs"),
        Arguments.of(
            DETECTOR + "    mass_kg: heavy\n",
            "line 5: detectors[1].mass_kg: must be a number, not 'heavy'"),
        Arguments.of(DETECTOR + "    mass_kg: -1\n", "must be a number above 0"),
        Arguments.of(
            DETECTOR + "    live_time: absent.csv\n",
            "line 5: detectors[1].live_time: no such file"),
        Arguments.of(DETECTOR + "    name: again\n", "line 5: the key 'name' is given twice"),
        Arguments.of(
            DETECTOR + DETECTOR.substring(11),
            "line 5: detectors[2].name: 'ge' is the name of another"),
        Arguments.of(DETECTOR + "bins: {count: 1000000}\n", "a whole number from 1 to 100"),
        Arguments.of(DETECTOR + "bins: {first_width: 50}\n", "too wide"),
        Arguments.of(DETECTOR + "modulation: {trend: 5}\n", "a whole number from 0 to 4"),
        Arguments.of(
            DETECTOR + "truth: {wimp_mass: 5, period: [1951-01-01, 2090-01-01]}\n",
            "limit of 60 years"),
        Arguments.of(
            DETECTOR + "truth: {wimp_mass: 5, halo: {model: standard, cutoff: 500}}\n",
            "unknown key 'cutoff'"),
        Arguments.of(
            DETECTOR
                + "truth: {wimp_mass: 5, interaction: {type: spin-dependent, spins: {C-13: {j:"
                + " 4.5, proton: 0, neutron: 0.4}}}}\n",
            "needs your own form factor"),
        Arguments.of(DETECTOR + "\tseed: 1\n", "line 5: not valid YAML"),
        Arguments.of("", "must hold keys and values"),
        Arguments.of("a: " + "[".repeat(5000), "Nesting Depth"),
        Arguments.of("a: &a [*a]", "limit of 16 levels"),
        Arguments.of(laughs, "200000 values"),
        Arguments.of("#".repeat(2_000_000), "larger than the limit"),
        Arguments.of("detectors: [" + "{name: a},".repeat(1001) + "]", "1 to 1000 detectors"));
  }

  static Stream<Arguments> faultsOfTheResponse() {
    return Stream.of(
        Arguments.of(
            DETECTOR.replace("Ge-76", "SI"),
            "line 3: detectors[1].target: target 'SI' is ambiguous: did you mean Si?"),
        Arguments.of(DETECTOR.replace("Ge-76", "CSI"), "did you mean CsI?"),
        Arguments.of(DETECTOR.replace("Ge-76", "SIO2"), "did you mean SiO2?"),
        Arguments.of(DETECTOR.replace("Ge-76", "NAI"), "did you mean NaI?"),
        Arguments.of(DETECTOR.replace("Ge-76", "GE-76"), "did you mean Ge-76?"),
        Arguments.of(
            DETECTOR.replace("Ge-76", "NaI") + "    quenching: {Na: 0.3, I: 0.09, bogus: hello}\n",
            "line 5: unknown key 'bogus' in detectors[1].quenching"),
        Arguments.of(
            DETECTOR.replace("Ge-76", "NaI")
                + "    recoil_nucleus: I\n    quenching: {Na: -3, I: 0.09}\n",
            "line 6: detectors[1].quenching.Na: must be a number from"),
        Arguments.of(
            DETECTOR + "    resolution: {sqrt: 0.3, const: 1}\n",
            "the nearest valid key is 'constant'"),
        Arguments.of(
            DETECTOR.replace("Ge-76", "NaI") + "    efficiency: {Na: 0.5}\n",
            "line 5: detectors[1].efficiency.I: is missing"),
        Arguments.of(DETECTOR + "    recoil_efficiency: {Ge: 1, Xe: 1}\n", "unknown key 'Xe'"),
        Arguments.of(
            DETECTOR + "    background: [{rate: 1, line: 10}]\n",
            "background[1]: needs exactly one of"),
        Arguments.of(DETECTOR + "    background: [{rate: 1, uncertainty: 20}]\n", "as 0.2 for 20%"),
        Arguments.of(
            DETECTOR + "    background: [{rate: 1, events: 5}]\n", "goes with exponential or line"),
        Arguments.of(
            DETECTOR + "    background: [{exponential: 3}]\n", "background[1].events: is missing"),
        Arguments.of(
            DETECTOR + "    background: [{line: 10, events: 5}]\n", "so the detector needs one"),
        Arguments.of(
            DETECTOR + "    resolution: 1\n    background: [{line: 200, events: 5}]\n",
            "outside energy_range"),
        Arguments.of(
            DETECTOR + "    background: [{name: a, rate: 1}, {name: a, rate: 2}]\n",
            "the name of another component"),
        Arguments.of(DETECTOR + "    uncertainty: {exposure: 5}\n", "a number from 0 to 0.3"));
  }

  @ParameterizedTest(name = "{1}")
  @MethodSource({"faults", "faultsOfTheResponse"})
  void aFaultIsRefusedWithItsLine(String text, String message) {
    Path out = folder.resolve("out");
    Cli.run("analyze", Cli.write(folder.resolve("s.yaml"), text), "--out", out)
        .assertRefused("s.yaml", message);
    assertFalse(Files.exists(out));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "efficiency | energy,efficiency/0,0.5/10,80 | line 3: efficiency is 80, above 1",
        "efficiency | 0,0.5/10,0.6/5,0.5/10,0.7 | line 4: energy 10 stands twice",
        "efficiency | 0,0.5/10,0.6/10,0.7/10,0.8 | line 4: energy 10 stands three times",
        "background | energy,rate/1,2/2,x/3,2 | line 3: background (column 2 'rate') is 'x'",
        "live_time | start,end/2020-01-01,2020-03-01/2020-02-01,2020-04-01 | line 3: this period"
            + " overlaps",
        "live_time | start,end,fraction/2020-01-01,2020-03-01,1.5 | line 2: a live fraction",
        "resolution | energy,sigma [%]/1,5/2,4 | must be a σ in eV, keV or MeV",
        "resolution | E [eV],sigma/1,5/2,4 | must be a σ",
        "resolution | energy,fwhm/1,0.5/2,0.6 | no column is titled as a resolution",
        "quenching | 1,0.5/2,0.1 | must rise"
      })
  void aFaultInATableIsRefusedWithItsLine(String key, String table, String message) {
    Cli.write(folder.resolve("t.csv"), table.replace('/', '\n') + "\n");
    Cli.run("check", Cli.write(folder.resolve("s.yaml"), DETECTOR + "    " + key + ": t.csv\n"))
        .assertRefused(message);
  }

  @Test
  void tablesAreReadLikeEvents() {
    Cli.write(
        folder.resolve("eff.txt"),
        "Efficiency [%];Energy [eV]\r\n90;10000\r\n10,5;0\r\n".getBytes(StandardCharsets.UTF_16));
    Cli.write(folder.resolve("live.txt"), "# start, end, fraction\n10 20 0.5\n0 4 1\n4 10 0\n");
    Detector detector =
        Cli.study(
                Cli.write(
                    folder.resolve("s.yaml"),
                    DETECTOR
                        + "    efficiency: eff.txt\n"
                        + "    live_time: live.txt\n"
                        + "    time_unit: d\n"
                        + "    time_origin: 2020-01-01\n"
                        + "    mass_kg: 2\n"))
            .detectors()
            .get(0)
            .setup()
            .detector();
    assertEquals((0.9 + 0.105) / 2, detector.response().efficiencyAt(5), 1e-12);
    assertEquals(2 * (4 + 5), detector.exposure().total(), 1e-12);
  }

  @ParameterizedTest
  @ValueSource(strings = {"0,0.2\n10,0.2\n10,0.8\n100,0.8\n", "100,0.8\n10,0.8\n10,0.2\n0,0.2\n"})
  void twoRowsAtOneEnergyAreAStep(String table) {
    Cli.write(folder.resolve("eff.txt"), table);
    Response response =
        Cli.study(Cli.write(folder.resolve("study.yaml"), DETECTOR + "    efficiency: eff.txt\n"))
            .detectors()
            .get(0)
            .setup()
            .detector()
            .response();
    assertEquals(0.2, response.efficiencyAt(9.99), 1e-12);
    assertEquals(0.8, response.efficiencyAt(10.01), 1e-12);
  }

  @ParameterizedTest
  @ValueSource(strings = {"recoil_nucleus: I", "cuts: {nucleus: I}"})
  void aCompoundsNucleusCanBeNamed(String key) {
    Path file =
        Cli.write(folder.resolve("s.yaml"), DETECTOR.replace("Ge-76", "NaI") + "    " + key + "\n");
    Target target = Cli.study(file).detectors().get(0).setup().detector().target();
    assertEquals("I", target.name());
    assertEquals(126.904 / (126.904 + 22.990), target.components().get(0).massFraction(), 1e-5);
  }

  @ParameterizedTest
  @CsvSource({"CS2,C S", "S1I,S I", "CF3I,C F I", "CSi,C Si", "CaWO4,Ca W O", "SF6,S F"})
  void capitalsThatMeanSeparateElementsAreRead(String name, String elements) {
    assertEquals(List.of(elements.split(" ")), Target.parse(name).elements());
  }

  /** Expected: the table's own numbers, in keV. */
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "0,0.1/10,0.3",
        "energy,sigma/0,0.1/10,0.3",
        "E [eV],sigma [eV]/0,100/10000,300",
        "E [keV],resolution [eV]/0,100/10,300"
      })
  void aResolutionsTableIsReadInItsUnit(String table) {
    Cli.write(folder.resolve("t.csv"), table.replace('/', '\n') + "\n");
    Path study = Cli.write(folder.resolve("s.yaml"), DETECTOR + "    resolution: t.csv\n");
    assertEquals(
        0.2,
        Cli.study(study).detectors().get(0).setup().detector().response().blur().sigma(5),
        1e-12);
  }
}

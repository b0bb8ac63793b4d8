package org.wimpscope.jobs.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.wimpscope.engine.detector.Observables;
import org.wimpscope.engine.model.DetectorModel;
import org.wimpscope.engine.physics.FormFactor;
import org.wimpscope.engine.simulate.Truth;
import org.wimpscope.jobs.Cli;
import org.wimpscope.jobs.study.Study;

/** Expected: the rates of wimprates and NeutrinoFog, and XENON1T's published events. */
class ReferenceSignalsTest {
  private static final String DATA = System.getProperty("wimpscope.referenceData", "");

  @TempDir Path folder;

  @BeforeAll
  static void needsTheData() {
    assumeTrue(!DATA.isBlank(), "-Dwimpscope.referenceData=DIR is not set");
  }

  private static String file(String name) {
    return "'" + Cli.ROOT.resolve(DATA).resolve(name).normalize() + "'";
  }

  /** Without the comments and the header. */
  private static List<String[]> rows(String name) {
    return Cli.read(Cli.ROOT.resolve(DATA).resolve(name))
        .lines()
        .filter(line -> !line.startsWith("#"))
        .skip(1)
        .map(line -> line.split(",", -1))
        .toList();
  }

  private Study study(String text) {
    return Cli.study(Cli.write(folder.resolve("s.yaml"), text));
  }

  private static DetectorModel model(Study study) {
    return new DetectorModel(study.detectors().get(0).setup());
  }

  @Test
  void migdalsEffect() {
    assertThat(rows("migdal/rates.csv"))
        .hasSize(32)
        .allSatisfy(
            row -> {
              Study study =
                  study(
                      """
                      detectors: [{name: d, target: {element: %s, mass_number: %s}, energy_range: [0.1, 5]}]
                      truth:
                        wimp_mass: %s
                        cross_section: 1e-38
                        nucleon_mass: 0.931494
                        halo: {model: standard, v0: 238, earth_speed: 252.1289, escape_speed: 544}
                        interaction: {migdal: {table: %s, binding: %s, shells: [%s]}}
                      """
                          .formatted(
                              row[0],
                              row[1],
                              row[3],
                              file("migdal/migdal_transition_" + row[0] + ".csv"),
                              file("migdal/binding.csv"),
                              row[2].replace('+', ',')));
              Truth truth = study.truth().truths().get(0);
              double rate =
                  truth
                      .wimp()
                      .spectrum(
                          model(study).setup().detector().target(),
                          FormFactor.Model.HELM,
                          truth.halo().average())
                      .applyAsDouble(Double.parseDouble(row[4]));
              assertEquals(1, rate / Double.parseDouble(row[5]), 0.01);
            });
  }

  /** NeutrinoFog takes a nucleus to weigh A u, which shows near the end of a spectrum. */
  @Test
  void neutrinos() {
    Map<String, String> fluxes =
        rows("neutrinos/fluxes.csv").stream()
            .collect(Collectors.toMap(row -> row[0], row -> row[1]));
    assertThat(rows("neutrinos/rates.csv"))
        .hasSize(24)
        .allSatisfy(
            row -> {
              double kev = Double.parseDouble(row[2]);
              Study study =
                  study(
                      "detectors: [{name: d, target: {element: %s}, mass_kg: 1, energy_range: [%s, %s], background: [{neutrinos: {spectrum: %s, flux: %s}}]}]"
                          .formatted(
                              row[0].replace("-", ", mass_number: "),
                              0.9995 * kev,
                              1.0005 * kev,
                              file("neutrinos/" + row[1] + ".txt"),
                              fluxes.get(row[1])));
              assertEquals(
                  1,
                  model(study).backgrounds().events(0, 1000 / kev) / Double.parseDouble(row[3]),
                  0.01);
            });
  }

  private Study xenon1t(String rest) {
    return study(
        """
        truth:
          wimp_mass: 10
          halo: {model: standard, v0: 220, earth_speed: 232, escape_speed: 544}
          interaction: {mediator_mass: 0}
        detectors:
          - {name: d, target: Xe, exposure_kg_days: 356770, observables: {s2: %s}, response: %s, recoil_range: [0.7, 50], %s}
        """
            .formatted(
                file("xenon1t-s2only/s2_binning_info.csv"),
                file("xenon1t-s2only/s2_response_nr.csv"),
                rest));
  }

  @Test
  void xenon1tsBoronNeutrinos() {
    Study study =
        xenon1t(
            "background: [{neutrinos: {spectrum: %s, flux: 5.16e6, solar: true}}]"
                .formatted(file("neutrinos/8B.txt")));
    assertEquals(1, model(study).backgrounds().events(0, 356_770) / 3.8416, 0.01);
  }

  /** A published region ends at the centres of two bins, which therefore count half. */
  @Test
  void xenon1tsLightMediator() {
    Study study = xenon1t("background: 0");
    Truth truth = study.truth().truths().get(0);
    Observables.Axis s2 =
        study.detectors().get(0).setup().detector().response().observables().axes().get(0);
    assertThat(rows("xenon1t-s2only/limits/5b_results_lightmediator_nr.csv"))
        .hasSizeGreaterThan(20)
        .allSatisfy(
            row -> {
              double[] values = Arrays.stream(row).mapToDouble(Double::parseDouble).toArray();
              double[] cells =
                  model(study).signal(truth.wimp().withMass(values[0]), truth.halo().average());
              int first = -Arrays.binarySearch(s2.edges(), values[2]) - 2;
              int last = -Arrays.binarySearch(s2.edges(), values[3]) - 2;
              double rate =
                  Arrays.stream(cells, first, last + 1).sum() - (cells[first] + cells[last]) / 2;
              assertEquals(
                  1, 356_770 * rate * values[1] / truth.wimp().crossSection() / values[5], 0.03);
            });
  }
}

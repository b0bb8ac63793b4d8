package org.wimpscope.jobs.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.nio.file.Path;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.wimpscope.jobs.Cli;
import org.wimpscope.jobs.ExactHistogram;
import org.wimpscope.jobs.Shell;
import org.wimpscope.jobs.Templates;

/** Expected: the limit that pyhf finds from an exported model. */
class ExportIT {
  private static final String PYTHON = System.getProperty("wimpscope.python", "");

  private static final String LIMIT =
      """
      import json, sys, pyhf, scipy.optimize
      workspace = pyhf.Workspace(json.load(open(sys.argv[1])))
      model = workspace.model()
      pyhf.set_backend("numpy", pyhf.optimize.scipy_optimizer(tolerance=1e-9))
      top = model.config.suggested_bounds()[model.config.poi_index][1]
      excess = lambda mu: pyhf.infer.hypotest(mu, workspace.data(model), model) - 0.1
      print("limit", scipy.optimize.brentq(excess, top / 13, top / 7, rtol=1e-4))
      """;

  @TempDir Path folder;

  @BeforeAll
  static void needsPyhf() {
    assumeTrue(!PYTHON.isBlank(), "-Dwimpscope.python=PYTHON, with pyhf, is not set");
  }

  private static double find(String text, String pattern) {
    Matcher match = Pattern.compile(pattern).matcher(text);
    assertTrue(match.find(), text);
    return Double.parseDouble(match.group(1));
  }

  private String assertAgrees(Path study) throws Exception {
    Path file = folder.resolve("model.json");
    Cli run = Cli.run("export", study, "--format", "histfactory", "--mass", 20, "--out", file);
    assertEquals(0, run.status(), run.err());
    double theirs = find(Shell.run(folder, PYTHON, "-c", LIMIT, file), "limit (\\S+)");
    assertEquals(theirs, find(run.out(), "mu = (\\S+)\\."), 0.01 * theirs);
    double ours =
        Cli.results("analyze", study, folder.resolve("out"))
            .at("/limits/cross_section/0/value")
            .asDouble();
    assertEquals(ours, theirs * find(run.out(), "units of (\\S+) cm"), 0.01 * ours);
    return run.out();
  }

  @Test
  void templatesWithAnchorsAndSharedNames() throws Exception {
    Templates.column(folder.resolve("n.csv"), 5230, 3050, 2010, 1490);
    for (int t = -1; t <= 1; t++) {
      double tilt = 0.01 * t;
      Templates.column(
          folder.resolve("b" + t + ".csv"), 4000 * (1 + 2 * tilt), 2000, 1000 * (1 - tilt), 500);
      Templates.response(
          folder.resolve("r" + t + ".csv"),
          new double[] {2, 100},
          energy -> new double[] {0.5 + 5 * tilt, 0.1, 0.02, 0});
    }
    Templates.column(folder.resolve("flat.csv"), 1000, 1000, 1000, 1000);
    String out =
        assertAgrees(
            Cli.write(
                folder.resolve("study.yaml"),
                """
                detectors:
                  - name: d
                    target: Xe
                    exposure: 1 tonne year
                    observables: {s2: [0, 1, 2, 3, 4]}
                    histogram: n.csv
                    response: {file: "r{yield}.csv", anchors: {yield: [-1, 0, 1]}}
                    uncertainty: {signal: {efficiency: 0.05}}
                    background:
                      - {name: edge, template: {file: "b{tilt}.csv", anchors: {tilt: [-1, 0, 1]}}, uncertainty: {efficiency: 0.02}}
                      - {name: flat, template: flat.csv, uncertainty: 0.3}
                limits: {masses: [20], eta_masses: [20]}
                """));
    assertThat(out)
        .contains("cannot hold shapes at more than one value on each side of 0, for tilt, yield");
  }

  @Test
  void aSizeThatIsPulledFar() throws Exception {
    Templates.column(folder.resolve("n.csv"), 640, 410, 300, 330);
    Templates.response(
        folder.resolve("r.csv"), new double[] {2, 100}, energy -> new double[] {0.5, 0.2, 0.05, 0});
    IntStream.rangeClosed(-1, 1)
        .forEach(
            t -> Templates.column(folder.resolve("b" + t + ".csv"), 1000 + 5 * t, 700, 500, 500));
    assertAgrees(
        Cli.write(
            folder.resolve("study.yaml"),
            """
            detectors:
              - name: d
                target: Xe
                exposure: 1 tonne year
                observables: {s2: [0, 1, 2, 3, 4]}
                histogram: n.csv
                response: r.csv
                background: [{template: {file: "b{t}.csv", anchors: {t: [-1, 0, 1]}}, uncertainty: 0.15}]
            limits: {masses: [20], eta_masses: [20]}
            """));
  }

  @Test
  void aNuisanceParameterCalledMu() throws Exception {
    ExactHistogram.write(folder.resolve("h.csv"), energy -> 2000 + 3000 * Math.exp(-energy / 20));
    String out =
        assertAgrees(
            Cli.write(
                folder.resolve("study.yaml"),
                """
                detectors:
                  - name: ge
                    target: Ge
                    energy_range: [2, 50]
                    histogram: h.csv
                    exposure_kg_days: 1000
                    background: [{rate: 2, uncertainty: {mu: 0.1}}, {exponential: 20, events: 50000, uncertainty: {mu_nuisance: 0.2}}]
                limits: {masses: [20], eta_masses: [20]}
                """));
    assertThat(out).contains("called mu, so it is mu_nuisance_");
  }

  @Test
  void aSpectrumWithAFreeBackground() throws Exception {
    ExactHistogram.write(folder.resolve("h.csv"), energy -> 2000 + 3000 * Math.exp(-energy / 20));
    assertAgrees(
        Cli.write(
            folder.resolve("study.yaml"),
            """
            detectors:
              - name: ge
                target: Ge
                energy_range: [2, 50]
                histogram: h.csv
                exposure_kg_days: 1000
                uncertainty: {exposure: 0.05, energy_scale: 0.01}
                background: [{rate: 2, uncertainty: 0.1}, {exponential: 20, events: 50000, uncertainty: free}]
            limits: {masses: [20], eta_masses: [20]}
            """));
  }

  /**
   * Two finite samples, of which one has an empty bin, and a control region for a third background.
   */
  @Test
  void finiteSamplesAndAControlRegion() throws Exception {
    Templates.column(folder.resolve("n.csv"), 5230, 3050, 2010, 1490);
    Templates.response(
        folder.resolve("r.csv"), new double[] {2, 100}, energy -> new double[] {0.5, 0.2, 0.05, 0});
    Cli.write(folder.resolve("b.csv"), "value,error\n4100,130\n1900,90\n1050,60\n480,45\n");
    Templates.column(folder.resolve("mc.csv"), 0, 120, 160, 200);
    Templates.column(folder.resolve("flat.csv"), 1000, 1000, 1000, 1000);
    assertAgrees(
        Cli.write(
            folder.resolve("study.yaml"),
            """
            detectors:
              - name: d
                target: Xe
                exposure: 1 tonne year
                observables: {s2: [0, 1, 2, 3, 4]}
                histogram: n.csv
                response: r.csv
                background:
                  - {name: multiples, template: b.csv, uncertainty: 0.05}
                  - {name: mc, template: mc.csv, simulated_events: 48}
                  - {name: flat, template: flat.csv, uncertainty: {flat: free}}
              - {name: sideband, target: Xe, energy_range: [50, 90], signal: none, counted: 880, background: [{events: 1000, uncertainty: {flat: free}}]}
            limits: {masses: [20], eta_masses: [20]}
            """));
  }

  /** Only one or two events of the sample in some bins, and none in one. */
  @Test
  void aSparseSample() throws Exception {
    Templates.column(folder.resolve("n.csv"), 130, 95, 60, 44);
    Templates.response(
        folder.resolve("r.csv"), new double[] {2, 100}, energy -> new double[] {0.5, 0.2, 0.05, 0});
    Templates.column(folder.resolve("mc.csv"), 0, 96, 8, 104);
    assertAgrees(
        Cli.write(
            folder.resolve("study.yaml"),
            """
            detectors:
              - {name: d, target: Xe, exposure: 1 tonne year, observables: {s2: [0, 1, 2, 3, 4]}, histogram: n.csv, response: r.csv,
                 background: [{template: mc.csv, simulated_events: 26}]}
            limits: {masses: [20], eta_masses: [20]}
            """));
  }
}

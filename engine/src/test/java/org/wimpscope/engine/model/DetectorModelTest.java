package org.wimpscope.engine.model;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.wimpscope.engine.RealDetectors;
import org.wimpscope.engine.detector.Background;
import org.wimpscope.engine.detector.Detector;
import org.wimpscope.engine.detector.Efficiency;
import org.wimpscope.engine.detector.Quenching;
import org.wimpscope.engine.detector.Resolution;
import org.wimpscope.engine.detector.Response;
import org.wimpscope.engine.detector.Uncertainty;
import org.wimpscope.engine.math.Curve;
import org.wimpscope.engine.math.Vectors;
import org.wimpscope.engine.physics.Maxwellian;
import org.wimpscope.engine.physics.SpeedDistribution;
import org.wimpscope.engine.physics.Wimp;
import org.wimpscope.engine.summary.Cells;
import org.wimpscope.engine.summary.Setup;

/** The simulator and the estimators share this model, so no ensemble could show a fault in it. */
class DetectorModelTest {
  /** Even in √E, and so edges of cells. */
  private static final double[] EDGES = {1, 2.25, 4, 6.25, 9};

  private static final Quenching QUENCHING =
      new Quenching.ByElement(
          Map.of("Na", new Quenching.Constant(0.3), "I", new Quenching.Constant(0.09)));
  private static final Curve RISING = new Curve(new double[] {0, 10}, new double[] {0.3, 0.9});
  private static final Response BLURRED =
      new Response(RISING, null, Double.POSITIVE_INFINITY, QUENCHING, 0.5);

  private static DetectorModel model(Response response) {
    return new DetectorModel(
        Setup.standard(Detector.ideal("d", "NaI", 1, 9).withResponse(response)));
  }

  private static double[] quarters(double[] cells) {
    return Vectors.tabulate(
        4, i -> Arrays.stream(cells, i * Cells.COUNT / 4, (i + 1) * Cells.COUNT / 4).sum());
  }

  private static double[] signal(Response response) {
    return quarters(
        model(response)
            .signal(
                Wimp.scalar(NaiveDetector.WIMP_GEV, NaiveDetector.CROSS_SECTION),
                Maxwellian.shifted(NaiveDetector.V0, NaiveDetector.EARTH)));
  }

  private static void assertAgrees(Response response, NaiveDetector.Readout readout) {
    double[][] naive = NaiveDetector.rates(EDGES, 2_000_000, readout);
    double[] rates = signal(response);
    for (int bin = 0; bin < rates.length; bin++) {
      double error = Math.sqrt(naive[1][bin]);
      assertThat(error / rates[bin]).isBetween(1e-4, 0.02);
      assertEquals(naive[0][bin], rates[bin], 3.5 * error, "bin " + bin);
    }
  }

  /** Expected: {@link NaiveDetector}, in absolute units. */
  @Test
  void agreesWithASimulationOfSingleWimps() {
    assertAgrees(
        BLURRED,
        (kind, recoil, random) -> {
          double energy = kind.quenching() * recoil + 0.5 * random.nextGaussian();
          return random.nextDouble() < 0.3 + 0.06 * energy ? energy : Double.NaN;
        });
  }

  /** Expected: the double integral over recoil and recorded energy, by SciPy 1.17's dblquad. */
  @Test
  void agreesWithAnOutsideIntegration() {
    double[] outside = {0.077704138, 0.01098905, 0.0014196496, 0.00087641695};
    double[] rates = signal(BLURRED);
    for (int bin = 0; bin < rates.length; bin++) {
      assertEquals(1, rates[bin] / outside[bin], 5e-6, "bin " + bin);
    }
  }

  /** Expected: the areas of trapezia under 0.3 + 0.06 E. */
  @Test
  void integratesTheBackgroundAndTheEfficiency() {
    DetectorModel model =
        model(new Response(RISING, RISING, Double.POSITIVE_INFINITY, QUENCHING, 0.5));
    double[] areas =
        Vectors.tabulate(
            4, i -> (EDGES[i + 1] - EDGES[i]) * (0.3 + 0.03 * (EDGES[i] + EDGES[i + 1])));
    assertArrayEquals(areas, quarters(model.backgrounds().expected(1)), 1e-7);
    assertEquals(Vectors.sum(areas), model.acceptedKev(1, 9), 1e-12);
  }

  private static Response everyEffect(Uncertainty uncertainty) {
    Efficiency onset =
        new Efficiency(
            List.of(
                new Efficiency.Factor("I", new Curve(new double[] {5, 25}, new double[] {0, 1}))));
    Efficiency recorded =
        new Efficiency(
            List.of(
                new Efficiency.Factor(null, RISING),
                new Efficiency.Factor("Na", Curve.constant(0.7))));
    return new Response(
        onset,
        QUENCHING,
        new Resolution.Formula(0.2, 0.3, 0.05),
        recorded,
        List.of(),
        Double.POSITIVE_INFINITY,
        uncertainty);
  }

  /** Expected: {@link NaiveDetector}, with the effects in the order that the manual gives. */
  @Test
  void everyEffectActsInItsPlace() {
    assertAgrees(
        everyEffect(Uncertainty.NONE),
        (kind, recoil, random) -> {
          boolean isSodium = kind.element().equals("Na");
          double light = kind.quenching() * recoil;
          double energy =
              light
                  + Math.sqrt(0.04 + 0.09 * light + 0.0025 * light * light) * random.nextGaussian();
          boolean triggers = isSodium || random.nextDouble() < (recoil - 5) / 20;
          return triggers && random.nextDouble() < (0.3 + 0.06 * energy) * (isSodium ? 0.7 : 1)
              ? energy
              : Double.NaN;
        });
  }

  /** Expected: the model in its cells, at the shift itself. */
  @ParameterizedTest
  @CsvSource({"COARSE,0,3e-3", "MEDIUM,0.013,5e-4", "FINE,-0.02,1e-4"})
  void widerBinsAndSlicesKeepTheSignal(Fineness fineness, double shift, double tolerance) {
    DetectorModel model = model(everyEffect(new Uncertainty(0, 0.01)));
    Wimp wimp = Wimp.scalar(30, 1e-42);
    SpeedDistribution halo = Maxwellian.shifted(220, 232);
    BinnedModel binned = model.binned(fineness);
    double[] exact = binned.bins().sum(model.shiftedSignal(wimp, halo, shift));
    double[] quick = binned.signal(30, shift, speed -> wimp.etaTildeScale() * halo.eta(speed));
    for (int bin = 0; bin < exact.length; bin++) {
      assertEquals(1, quick[bin] / exact[bin], tolerance, "bin " + bin);
    }
  }

  /** Expected: exp(−E/2) in closed form, and the 68.27% of a Gaussian within one σ. */
  @Test
  void backgroundsHaveTheirShapesAndEvents() {
    Backgrounds backgrounds =
        model(
                RealDetectors.response(
                    QUENCHING,
                    Resolution.constant(0.25),
                    List.of(
                        new Background("edge", new Background.Exponential(2, 50), 0),
                        new Background("line", new Background.Line(3.75, 900), 0)),
                    Uncertainty.NONE))
            .backgrounds();
    assertEquals(950, Vectors.sum(backgrounds.expected(0)), 1e-9);
    assertEquals(
        (1 - Math.exp(-0.625)) / (1 - Math.exp(-4)), quarters(backgrounds.shape(0, 0))[0], 1e-12);
    assertEquals((1 - 0.682689) / 2, quarters(backgrounds.shape(1, 0))[2], 1e-6);
    assertEquals(0.5, quarters(backgrounds.shape(1, 4 / 3.75 - 1))[2], 1e-6);
  }
}

package org.wimpscope.engine.model;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.List;
import java.util.Map;
import java.util.function.DoubleUnaryOperator;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.wimpscope.engine.detector.Background;
import org.wimpscope.engine.detector.Detector;
import org.wimpscope.engine.detector.Efficiency;
import org.wimpscope.engine.detector.Quenching;
import org.wimpscope.engine.detector.Resolution;
import org.wimpscope.engine.detector.Response;
import org.wimpscope.engine.detector.SignalSpectra;
import org.wimpscope.engine.detector.Uncertainty;
import org.wimpscope.engine.math.Curve;
import org.wimpscope.engine.math.Vectors;
import org.wimpscope.engine.physics.Constants;
import org.wimpscope.engine.physics.Cycle;
import org.wimpscope.engine.physics.Deposit;
import org.wimpscope.engine.physics.FormFactor;
import org.wimpscope.engine.physics.Halo;
import org.wimpscope.engine.physics.Interaction;
import org.wimpscope.engine.physics.Maxwellian;
import org.wimpscope.engine.physics.Migdal;
import org.wimpscope.engine.physics.Neutrinos;
import org.wimpscope.engine.physics.Nuclide;
import org.wimpscope.engine.physics.SolarFlux;
import org.wimpscope.engine.physics.SpeedDistribution;
import org.wimpscope.engine.physics.Target;
import org.wimpscope.engine.physics.Wimp;
import org.wimpscope.engine.summary.EnergyBins;
import org.wimpscope.engine.summary.Setup;

/** Light mediators, Migdal's effect, given spectra and neutrinos, through a detector's model. */
class OtherSignalsTest {
  private static final double LIGHT = 299_792.458;

  /** WIMPs of one speed, in km/s. */
  private record OneSpeed(double maxSpeed) implements SpeedDistribution {
    @Override
    public double density(double speed) {
      return 0;
    }

    @Override
    public double eta(double speed) {
      return speed < maxSpeed ? 1 / maxSpeed : 0;
    }
  }

  private static Interaction mediated(double gev) {
    Interaction usual = Interaction.SCALAR;
    return new Interaction(
        usual.kind(),
        usual.proton(),
        usual.neutron(),
        usual.spins(),
        0,
        usual.admixture(),
        usual.twoBodyCurrents(),
        gev,
        null);
  }

  private static Response quenched(
      double quenching,
      double recoilEfficiency,
      List<Background> backgrounds,
      SignalSpectra signal) {
    return new Response(
        Efficiency.of(Curve.constant(recoilEfficiency)),
        new Quenching.Constant(quenching),
        Resolution.constant(0),
        Efficiency.PERFECT,
        backgrounds,
        Double.POSITIVE_INFINITY,
        Uncertainty.NONE,
        0,
        null,
        signal);
  }

  private static DetectorModel model(
      Detector detector, Interaction interaction, FormFactor formFactor) {
    return new DetectorModel(
        new Setup(
            detector,
            EnergyBins.standard(detector.low(), detector.high()),
            formFactor,
            Cycle.ANNUAL,
            interaction));
  }

  /** Expected: {@link NaiveDetector}, which keeps a recoil with the chance M⁴/(q² + M²)². */
  @Test
  void aLightMediatorThinsOutTheHardRecoils() {
    double[][] naive =
        NaiveDetector.rates(
            new double[] {2, 40},
            500_000,
            (kind, recoil, random) ->
                random.nextDouble() < Math.pow(900 / (2 * kind.gev() * recoil + 900), 2)
                    ? recoil
                    : Double.NaN);
    Interaction light = mediated(0.03);
    DetectorModel model = model(Detector.ideal("d", "NaI", 2, 40), light, FormFactor.Model.HELM);
    Wimp wimp =
        new Wimp(
            NaiveDetector.WIMP_GEV, NaiveDetector.CROSS_SECTION, 0.3, light, Constants.PROTON_MASS);
    SpeedDistribution halo = Maxwellian.shifted(NaiveDetector.V0, NaiveDetector.EARTH);
    double error = Math.sqrt(naive[1][0]);

    assertThat(error / naive[0][0]).isLessThan(0.01);
    assertEquals(naive[0][0], Vectors.sum(model.signal(wimp, halo)), 3.5 * error);
    assertEquals(
        naive[0][0],
        Vectors.sum(
            model
                .binned(Fineness.FINE)
                .signal(wimp.mass(), 0, v -> wimp.etaTildeScale() * halo.eta(v))),
        3.5 * error);
  }

  /** Expected: (1 MeV / q)⁴ at q = 20 MeV, and the same from a mediator of 1 keV. */
  @Test
  void aMediatorWithoutMassIsTheLimitOfLightOnes() {
    Nuclide nuclide = new Nuclide("Xe", 54, 131, 100);
    assertEquals(1, mediated(0).propagator(nuclide, 2) * 160_000, 1e-12);
    assertEquals(1, mediated(1e-6).propagator(nuclide, 2) * 160_000 * 1e12, 1e-7);
  }

  /**
   * Expected: for a point-like nucleus and one speed, ∫ dE (q/m)² = (q₊⁴ − q₋⁴)/4m³ between the two
   * momenta of that speed; summed over w by a plain loop. Neither the quenching nor the efficiency
   * of nuclear recoils may act.
   */
  @Test
  void migdalsEffectHasItsClosedForm() {
    double entry = 1e-10;
    double binding = 0.25;
    Migdal migdal =
        new Migdal(
            Map.of(
                "Ge",
                List.of(
                    Migdal.Shell.ofTable(
                        binding, new double[] {0.01, 70}, new double[] {entry, entry}))));
    Interaction interaction =
        new Interaction(
            Interaction.Kind.SPIN_INDEPENDENT,
            1,
            1,
            Map.of(),
            0,
            Interaction.Admixture.NONE,
            false,
            Double.POSITIVE_INFINITY,
            migdal);
    Detector detector =
        Detector.ideal("d", "Ge-76", 0.1, 3).withResponse(quenched(0.2, 0.5, List.of(), null));
    Target.Component only = detector.target().components().get(0);
    Wimp wimp = new Wimp(0.8, 1e-38, 0.3, interaction, Constants.PROTON_MASS);
    double nucleus = only.nuclide().mass();
    double reduced = 0.8 * nucleus / (0.8 + nucleus);
    double beta = 600 / LIGHT;
    double sum = 0;
    for (double w = binding + 5e-5; 2e-6 * w < reduced * beta * beta; w += 1e-4) {
      double root = Math.sqrt(beta * beta - 2e-6 * w / reduced);
      sum +=
          1e-4
              * 1e6
              * Math.pow(reduced, 4)
              * (Math.pow(beta + root, 4) - Math.pow(beta - root, 4))
              / (4 * Math.pow(nucleus, 3));
    }
    double expected =
        Wimp.scalar(0.8, 1e-38).rateScale(only)
            / 600
            * sum
            * 1000
            * entry
            * 510_998.95
            * 510_998.95
            / (2 * Math.PI);
    DetectorModel model = model(detector, interaction, FormFactor.Model.NONE);
    SpeedDistribution smooth = Halo.standard().average();

    assertEquals(1, Vectors.sum(model.signal(wimp, new OneSpeed(600))) / expected, 0.002);
    assertEquals(
        1,
        Vectors.sum(
                model
                    .binned(Fineness.FINE)
                    .signal(0.8, 0, v -> wimp.etaTildeScale() * smooth.eta(v)))
            / Vectors.sum(model.signal(wimp, smooth)),
        0.002);
    assertEquals(LIGHT * Math.sqrt(2e-6 * binding / reduced), model.thresholdSpeed(0.8), 1e-6);
  }

  /**
   * Expected: ∫ exp(−E/4) from 2/0.25 to 5/0.25 keV, halved; unquenched and whole for electrons.
   */
  @ParameterizedTest
  @CsvSource({"NUCLEAR, 8, 20, 0.5", "ELECTRON, 2, 5, 1"})
  void aGivenSpectrumIsExactBetweenFewRows(Deposit deposit, double low, double high, double kept) {
    SignalSpectra.Shape falling =
        new SignalSpectra.Table(
            new Curve(new double[] {0, 12, 40}, new double[] {1, Math.exp(-3), Math.exp(-10)}));
    SignalSpectra given =
        new SignalSpectra(
            deposit,
            List.of(7.0),
            List.of(
                List.of(
                    new SignalSpectra.Part(null, falling),
                    new SignalSpectra.Part("Ge", new SignalSpectra.Line((low + high) / 2, 0.1)))));
    DetectorModel model =
        model(
            Detector.ideal("d", "Ge", 2, 5).withResponse(quenched(0.25, 0.5, List.of(), given)),
            Interaction.SCALAR,
            FormFactor.Model.HELM);
    SpeedDistribution halo = Halo.standard().average();

    assertEquals(
        3 * kept * (0.1 + 4 * (Math.exp(-low / 4) - Math.exp(-high / 4))),
        Vectors.sum(model.signal(Wimp.scalar(7, 3), halo)),
        1e-9);
    assertEquals(0, Vectors.sum(model.signal(Wimp.scalar(8, 3), halo)));
  }

  /**
   * Expected: the textbook's σ = 4.215e-45 cm² Q_w² (E/MeV)² with Q_w = 77 − 0.0452 × 54, at
   * energies where the form factor is 1 to 0.2%. The flat spectrum has ⟨E²⟩ = 4/3 MeV².
   */
  @Test
  void neutrinosHaveTheCoherentCrossSection() {
    double perMeV2 =
        1e9 * 86_400 * 6.02214e26 / 130.905 * 4.215e-45 * Math.pow(77 - 0.0452 * 54, 2);
    Map<Neutrinos, Double> squares =
        Map.of(
            Neutrinos.line(0.862, 1e9, false),
            0.862 * 0.862,
            new Neutrinos(new Curve(new double[] {0, 1, 2}, new double[] {5e8, 5e8, 5e8}), false),
            4.0 / 3);
    squares.forEach(
        (neutrinos, square) -> {
          Response response =
              quenched(
                  0.2,
                  0.5,
                  List.of(new Background("ν", new Background.Scattering(neutrinos), 0)),
                  null);
          DetectorModel model =
              model(
                  Detector.ideal("d", "Xe-131", 0, 0.02).withResponse(response),
                  Interaction.SCALAR,
                  FormFactor.Model.NONE);
          assertEquals(0.999, model.backgrounds().events(0, 1) / (0.5 * perMeV2 * square), 0.0015);
        });
  }

  /** Expected: 1/r² from Kepler's equation, with the mean anomaly 357.53° at noon on 2000-01-01. */
  @Test
  void theSolarFluxFollowsTheEarthsOrbit() {
    for (double day = 18_262; day < 18_262 + 366; day += 13) {
      double mean = Math.toRadians(357.529 + 0.98560028 * (day - 10_957.5));
      double eccentric = mean;
      for (int i = 0; i < 20; i++) {
        eccentric = mean + 0.0167 * Math.sin(eccentric);
      }
      assertEquals(Math.pow(1 - 0.0167 * Math.cos(eccentric), -2), SolarFlux.around(day, 0), 3e-5);
    }
    assertEquals(1 / Math.sqrt(1 - 0.0167 * 0.0167), SolarFlux.around(18_300, 365.2596), 1e-7);
  }

  /** Expected: the quadrature at each energy by itself. */
  @ParameterizedTest
  @ValueSource(doubles = {0.05, 0.3, 5, 1000})
  void migdalsIntegralIsInterpolatedClosely(double mass) {
    Nuclide nuclide = Target.parse("Ge-76").components().get(0).nuclide();
    DoubleUnaryOperator response = FormFactor.Model.HELM.squared(nuclide);
    SpeedDistribution halo = Halo.standard().average();
    DoubleUnaryOperator direct =
        w -> Migdal.terms(mass, nuclide, response, w, halo.maxSpeed()).of(halo);
    DoubleUnaryOperator integral =
        Migdal.integral(mass, nuclide, response, halo::eta, 0.04, 3, halo.maxSpeed());
    for (double w = 0.04; w < 3; w *= 1.07) {
      assertEquals(
          direct.applyAsDouble(w),
          integral.applyAsDouble(Math.sqrt(w)),
          1e-4 * direct.applyAsDouble(0.04));
    }
  }
}

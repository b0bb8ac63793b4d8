package org.wimpscope.engine.physics;

import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.List;
import java.util.Map;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.Stream;
import org.apache.commons.math3.analysis.integration.IterativeLegendreGaussIntegrator;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.wimpscope.engine.detector.Quenching;
import org.wimpscope.engine.math.Curve;
import org.wimpscope.engine.math.Quadrature;
import org.wimpscope.engine.predict.ClosedForms;

class PhysicsTest {
  private static Nuclide nuclide(String name) {
    return Target.parse(name).components().get(0).nuclide();
  }

  /** Adaptive quadrature, independent of the engine's own. */
  private static double integrate(DoubleUnaryOperator f, double low, double high) {
    return new IterativeLegendreGaussIntegrator(8, 1e-12, 1e-300)
        .integrate(10_000_000, f::applyAsDouble, low, high);
  }

  /** Expected: IUPAC's standard atomic weights. */
  @ParameterizedTest
  @CsvSource({
    "H,1.008", "He,4.0026", "Li,6.94", "C,12.011", "N,14.007", "O,15.999", "F,18.998", "Ne,20.180",
        "Na,22.990", "Al,26.982", "Si,28.085", "S,32.065",
    "Cl,35.453", "Ar,39.948", "Ca,40.078", "Ga,69.723", "Ge,72.630", "As,74.922", "Br,79.904",
        "Kr,83.798", "I,126.904", "Xe,131.293", "Cs,132.905", "W,183.84"
  })
  void isotopesGiveTheAtomicWeight(String symbol, double weight) {
    List<Elements.Isotope> isotopes = Elements.isotopes(symbol);
    assertEquals(1, isotopes.stream().mapToDouble(Elements.Isotope::abundance).sum(), 1e-9);
    assertEquals(
        weight,
        isotopes.stream().mapToDouble(each -> each.abundance() * each.nuclide().mass()).sum()
            / Constants.ATOMIC_MASS_UNIT,
        3e-3);
  }

  @Test
  void compoundsShareTheirMassByFormula() {
    double tungsten =
        Target.parse("CaWO4").only("W").components().stream()
            .mapToDouble(Target.Component::massFraction)
            .sum();
    assertEquals(183.84 / (40.078 + 183.84 + 4 * 15.999), tungsten, 1e-5);
    assertTrue(Target.parse("NaI").isCompound());
    assertFalse(Target.parse("Ge").isCompound());
  }

  @ParameterizedTest
  @ValueSource(strings = {"Ge-75", "Unobtainium", "ge", "", "NaI(Tl)", "Xx-1"})
  void unknownTargetsAreRefused(String name) {
    assertThatThrownBy(() -> Target.parse(name)).hasMessageContaining("unknown");
  }

  /** Expected: the largest recoil of a head-on collision, 2 μ² v² / m_N. */
  @Test
  void alphaInvertsTheLargestRecoil() {
    double reduced = 100 * 70.0 / 170;
    double recoilKev = 2 * reduced * reduced * Math.pow(500 / 299_792.458, 2) / 70 * 1e6;
    assertEquals(500, Kinematics.alpha(100, 70) * Math.sqrt(recoilKev), 1e-9);
  }

  /** Expected: tan x = x at 4.4934 with R1² = (1.2 A^⅓)² − 5 fm², worked out by hand. */
  @ParameterizedTest
  @CsvSource({"Xe-131,100.3", "Ge-76,266.8"})
  void woodsSaxonHasItsFirstZero(String name, double energy) {
    double zero = FormFactor.Model.WOODS_SAXON.firstZero(nuclide(name));
    assertEquals(energy, zero, 0.05);
    assertEquals(0, FormFactor.Model.WOODS_SAXON.squared(nuclide(name)).applyAsDouble(zero), 1e-25);
  }

  /** Expected: the Fourier transform of a solid sphere by quadrature, times the skin's Gaussian. */
  @ParameterizedTest
  @ValueSource(doubles = {1e-6, 0.5, 1.1, 1.3, 20, 150})
  void helmIsTheTransformOfASphere(double energy) {
    Nuclide xenon = nuclide("Xe-131");
    double q = Math.sqrt(2 * xenon.mass() * energy * 1e-6) / 0.197327;
    double radius =
        Math.sqrt(
            Math.pow(1.23 * Math.cbrt(131) - 0.6, 2)
                + 7.0 / 3 * Math.pow(Math.PI * 0.52, 2)
                - 5 * 0.81);
    double sphere = integrate(r -> 3 * r * Math.sin(q * r) / q, 0, radius) / Math.pow(radius, 3);
    double expected = sphere * sphere * Math.exp(-q * q * 0.81);
    assertEquals(
        expected, FormFactor.Model.HELM.squared(xenon).applyAsDouble(energy), 1e-11 * expected);
  }

  /** Expected: a brute-force sum over directions of the galactic distribution. */
  @ParameterizedTest
  @CsvSource({
    "238,252,544,0.5",
    "220,231,1e9,0.64",
    "220,231,600,0.3",
    "220,0,1e9,0.5",
    "35,400,1e9,0.5"
  })
  void maxwellianEqualsItsDefinition(double v0, double earth, double escape, double rotation) {
    Maxwellian halo = new Maxwellian(v0, earth, escape, rotation);
    double norm =
        integrate(
            u -> 4 * Math.PI * u * u * Math.exp(-u * u / (v0 * v0)), 0, Math.min(escape, 10 * v0));
    int steps = 400_000;
    for (double speed : new double[] {50, 230, 380, 700}) {
      double sum = 0;
      for (int i = 0; i < steps; i++) {
        double along = speed * (2 * (i + 0.5) / steps - 1) + earth;
        double u2 = speed * speed - Math.pow(along - earth, 2) + along * along;
        sum +=
            u2 < escape * escape
                ? 2 * (along > 0 ? rotation : 1 - rotation) * Math.exp(-u2 / (v0 * v0))
                : 0;
      }
      assertEquals(4 * Math.PI * speed * speed * sum / steps / norm, halo.density(speed), 3e-8);
      assertEquals(
          Quadrature.integrate(u -> halo.density(u) / u, speed, halo.maxSpeed(), 20_000),
          halo.eta(speed),
          1e-11);
    }
    assertEquals(1, halo.integral(0, 0, 1e4), 1e-9);
  }

  /** Expected: for f1 = a triangle from 0 over 200 to 400 km/s, η(0) = ln 2 / 100. */
  @Test
  void aTableIsNormalisedAndIntegratedExactly() {
    TabulatedSpeeds triangle =
        new TabulatedSpeeds(new Curve(new double[] {0, 200, 400}, new double[] {0, 7, 0}));
    assertEquals(1.0 / 200, triangle.density(200), 1e-15);
    assertEquals(Math.log(2) / 100, triangle.eta(0), 1e-15);
    assertEquals(200, triangle.moment(1, 0, 1000), 1e-9);
  }

  @Test
  void aCutHaloIsNormalisedAndEnds() {
    SpeedDistribution cut = new Halo.Shifted(220, 231, 0, 400, 0.5, Cycle.ANNUAL).at(0);
    assertEquals(1, integrate(cut::density, 0, 400), 1e-10);
    assertEquals(integrate(v -> cut.density(v) / v, 300, 400), cut.eta(300), 1e-13);
    assertEquals(0, cut.eta(401));
  }

  /** Expected: the thesis's closed forms and quadrature must agree with each other. */
  @ParameterizedTest
  @CsvSource({
    "0,0,NONE",
    "0,12,EXPONENTIAL",
    "231,0,NONE",
    "231,12,NONE",
    "231,0,EXPONENTIAL",
    "231,30,EXPONENTIAL"
  })
  void closedFormsEqualIntegration(double earth, double threshold, FormFactor.Model formFactor) {
    Maxwellian speeds = Maxwellian.shifted(220, earth);
    ClosedForms forms = new ClosedForms(220, earth);
    Wimp wimp = Wimp.scalar(80, 1e-45);
    DoubleUnaryOperator spectrum = wimp.spectrum(Target.parse("NaI"), formFactor, speeds);
    double rate = integrate(u -> 2 * u * spectrum.applyAsDouble(u * u), Math.sqrt(threshold), 45);
    assertEquals(
        rate,
        forms.rateAbove(
            threshold, wimp, Target.parse("NaI"), formFactor == FormFactor.Model.EXPONENTIAL),
        1e-8 * rate);
    assertEquals(1, speeds.moment(1, 0, 1e4) / forms.meanSpeed(), 1e-8);
    assertEquals(1, speeds.moment(2, 0, 1e4) / forms.meanSquareSpeed(), 1e-8);
  }

  /** Expected: nuclei per kg × flux × cross section (Shan Eq. 3.4), in SI units. */
  @Test
  void theTotalRateIsTargetsTimesFluxTimesCrossSection() {
    Nuclide germanium = nuclide("Ge-76");
    double nuclei = 1 / (75.921403 * 1.66053906660e-27);
    double sigma =
        1e-45
            * 76
            * 76
            * Math.pow(
                Kinematics.reducedMass(100, germanium.mass())
                    / Kinematics.reducedMass(100, 0.938272088),
                2);
    double expected = nuclei * (0.3 / 100 * 2 * 220e5 / Math.sqrt(Math.PI)) * sigma * 86_400;
    assertEquals(
        expected,
        new ClosedForms(220, 0).rateAbove(0, Wimp.scalar(100, 1e-45), Target.of(germanium), false),
        1e-8 * expected);
  }

  /** Expected: Shan Eq. 3.40 to 3.44 by hand; a lone proton must give 1. */
  @Test
  void interactionsScaleFromTheNucleon() {
    Nuclide proton = nuclide("H-1");
    Nuclide germanium = nuclide("Ge-73");
    Interaction spin =
        new Interaction(
            Interaction.Kind.SPIN_DEPENDENT,
            1,
            2,
            Map.of(
                "H-1",
                new Interaction.Spin(0.5, 0.5, 0),
                "Ge-73",
                new Interaction.Spin(4.5, 0.03, 0.378)));
    Interaction vector = new Interaction(Interaction.Kind.VECTOR, 1, 1, Map.of());
    assertEquals(1, spin.enhancement(proton), 1e-15);
    assertEquals(1, vector.enhancement(proton));
    assertEquals(Math.pow(0.786 / 4.5, 2) * 4.5 * 5.5 / 0.75, spin.enhancement(germanium), 1e-12);
    assertEquals(0, spin.enhancement(nuclide("Ge-76")));
    assertEquals(Math.pow(2 * 32 + 41, 2) / 4, vector.enhancement(germanium));
    assertEquals(
        Math.pow(32 - 0.7 * 41, 2),
        new Interaction(Interaction.Kind.SPIN_INDEPENDENT, 1, -0.7, Map.of())
            .enhancement(germanium),
        1e-12);
  }

  static Stream<DensityProfile> sphericalProfiles() {
    return Stream.of(
        new DensityProfile.Isothermal(220, 2.6),
        new DensityProfile.AlternativeIsothermal(220, 0.86),
        new DensityProfile.Evans(220, 6.6, 0, 1),
        new DensityProfile.Evans(220, 6.6, 0.2, 1),
        new DensityProfile.Nfw(0.3, 20, 1, 2),
        new DensityProfile.Nfw(0.3, 20, 1.5, 1.5),
        new DensityProfile.Burkert(1, 9));
  }

  /** Expected: v² = G M(r)/r, with G, the kpc and the GeV in SI units. */
  @ParameterizedTest
  @MethodSource("sphericalProfiles")
  void rotationCurvesFollowFromTheEnclosedMass(DensityProfile profile) {
    double kpc = 3.0856775815e19;
    double kgPerCubicMetre = 1.78266192e-27 * 1e6;
    double mass =
        integrate(t -> 8 * Math.PI * Math.pow(t, 5) * profile.density(t * t), 0, Math.sqrt(12))
            * kgPerCubicMetre
            * Math.pow(kpc, 3);
    assertEquals(Math.sqrt(6.6743e-11 * mass / (12 * kpc)) / 1000, profile.rotationSpeed(12), 2e-3);
  }

  /** Expected: the virial mass lies within the virial radius, 120 kpc for 10¹¹ solar masses. */
  @Test
  void nfwHoldsItsVirialMass() {
    assertEquals(
        Math.sqrt(4.30092e-6 * 1e11 / 120),
        DensityProfile.Nfw.ofVirialMass(1e11, 12).rotationSpeed(120),
        1e-6);
  }

  /**
   * Expected: k = 0.157 for germanium gives about 0.23 at 10 keV (Lewin and Smith's formula by
   * hand).
   */
  @Test
  void lindhardIsInvertible() {
    Quenching lindhard = new Quenching.Lindhard();
    assertEquals(0.2342, lindhard.factor(nuclide("Ge-73"), 10), 1e-3);
    assertEquals(
        10, lindhard.recoil(nuclide("Ge-73"), lindhard.recorded(nuclide("Ge-73"), 10)), 1e-10);
  }
}

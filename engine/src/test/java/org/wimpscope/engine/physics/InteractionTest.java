package org.wimpscope.engine.physics;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.List;
import java.util.Map;
import java.util.function.DoubleUnaryOperator;
import java.util.function.Function;
import org.apache.commons.math3.special.Erf;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class InteractionTest {
  private static final Interaction SPIN =
      Interaction.SCALAR.withCouplings(Interaction.Kind.SPIN_DEPENDENT, 1, 0);

  private static Nuclide nuclide(String name) {
    return Target.parse(name).components().get(0).nuclide();
  }

  /** Expected: S00(0) = (2J + 1)(J + 1)/(4πJ) (⟨Sp⟩ + ⟨Sn⟩)², and Shan Eq. 3.44 for one proton. */
  @ParameterizedTest
  @CsvSource({
    "F-19,0.5,0.478,-0.002",
    "Na-23,1.5,0.224,0.024",
    "Al-27,2.5,0.326,0.038",
    "Si-29,0.5,0.016,0.156",
    "Ge-73,4.5,0.031,0.439",
    "I-127,2.5,0.342,0.031",
    "Xe-129,0.5,0.01,0.329",
    "Xe-131,1.5,-0.009,-0.272"
  })
  void structureFunctionsStartAtTheSpins(String name, double j, double proton, double neutron) {
    double atRest = (2 * j + 1) * (j + 1) / (4 * Math.PI * j) * Math.pow(proton + neutron, 2);
    assertEquals(atRest, SpinStructure.of(nuclide(name)).at(0, 0), 0.005 * atRest);
    assertEquals(4 * (j + 1) / (3 * j) * proton * proton, SPIN.enhancement(nuclide(name)), 1e-12);
    assertEquals(1, SPIN.response(nuclide(name), FormFactor.Model.HELM).applyAsDouble(0), 1e-12);
  }

  /** Expected: the band of S_n in the figure of Klos and others, as wimprates traced it. */
  @ParameterizedTest
  @CsvSource({"0.3,0.0474,0.0671", "1,0.0038,0.0048"})
  void xenonsNeutronStructureLiesInThePublishedBand(double u, double low, double high) {
    Nuclide xenon = nuclide("Xe-129");
    Interaction full =
        new Interaction(
            Interaction.Kind.SPIN_DEPENDENT, 0, 1, Map.of(), 0, Interaction.Admixture.NONE, true);
    double kev = 2 * u / Math.pow(2.2853 * xenon.momentum(1), 2);
    assertThat(
            full.enhancement(xenon)
                * full.response(xenon, FormFactor.Model.HELM).applyAsDouble(kev)
                * 6
                / (4 * Math.PI))
        .isBetween(low, high);
  }

  /** Expected: η of a shifted Maxwellian in closed form, at v = c |m_N Q/μ + δ| / √(2 m_N Q). */
  @ParameterizedTest
  @ValueSource(doubles = {-100, -30, 0, 30, 100})
  void inelasticRatesFollowTheClosedForm(double splitting) {
    Target target = Target.parse("Xe-132");
    double nucleus = nuclide("Xe-132").mass();
    DoubleUnaryOperator eta = v -> Erf.erf((v - 232) / 220, (v + 232) / 220) / (2 * 232);
    DoubleUnaryOperator rate =
        new Wimp(80, 1e-45, 0.3, Interaction.SCALAR.withSplitting(splitting), Constants.PROTON_MASS)
            .spectrum(target, FormFactor.Model.NONE, Maxwellian.shifted(220, 232));
    double unit =
        Wimp.scalar(80, 1e-45)
                .spectrum(target, FormFactor.Model.NONE, Maxwellian.shifted(220, 232))
                .applyAsDouble(0)
            / eta.applyAsDouble(0);
    for (double kev : new double[] {10, 25, 60, 150}) {
      double speed =
          299_792.458
              * Math.abs(kev * (nucleus + 80) / 80 + splitting)
              * 1e-6
              / Math.sqrt(2e-6 * nucleus * kev);
      assertEquals(1, rate.applyAsDouble(kev) / (unit * eta.applyAsDouble(speed)), 1e-6);
    }
  }

  /** Expected: the two kinds worked out apart. */
  @Test
  void anAdmixtureAddsItsOwnSpectrum() {
    Function<Interaction, Double> rate =
        each ->
            new Wimp(50, 1e-45, 0.3, each, Constants.PROTON_MASS)
                .spectrum(Target.parse("NaI"), FormFactor.Model.HELM, Maxwellian.shifted(220, 232))
                .applyAsDouble(30);
    double apart =
        rate.apply(Interaction.SCALAR)
            + 4e4 * rate.apply(SPIN.withCouplings(Interaction.Kind.SPIN_DEPENDENT, 1, 0.5));
    assertEquals(
        apart,
        rate.apply(Interaction.SCALAR.withAdmixture(new Interaction.Admixture(4e4, 1e4))),
        1e-12 * apart);
  }

  @Test
  void givenSpinsReplaceTheBuiltInOnesAndWhatIsLeftOutIsNamed() {
    Interaction own =
        new Interaction(
            Interaction.Kind.SPIN_DEPENDENT,
            0,
            1,
            Map.of("Xe-129", new Interaction.Spin(0.5, 0, 0.5)));
    assertEquals(1, own.enhancement(nuclide("Xe-129")), 1e-12);
    assertEquals(List.of("Xe-131"), own.leftOut(Target.parse("Xe")));
    assertThat(SPIN.leftOut(Target.parse("CaWO4")))
        .containsExactlyInAnyOrder("Ca-43", "W-183", "O-17");
    assertThat(Interaction.SCALAR.leftOut(Target.parse("CaWO4"))).isEmpty();
  }
}

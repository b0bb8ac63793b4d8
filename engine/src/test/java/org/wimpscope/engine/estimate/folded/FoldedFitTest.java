package org.wimpscope.engine.estimate.folded;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.wimpscope.engine.RealDetectors;
import org.wimpscope.engine.analysis.MassEstimates;
import org.wimpscope.engine.detector.Background;
import org.wimpscope.engine.detector.Quenching;
import org.wimpscope.engine.detector.Resolution;
import org.wimpscope.engine.detector.Response;
import org.wimpscope.engine.detector.Uncertainty;
import org.wimpscope.engine.estimate.Acceptance;
import org.wimpscope.engine.estimate.Interval;
import org.wimpscope.engine.estimate.Measurement;
import org.wimpscope.engine.estimate.Outcome;
import org.wimpscope.engine.estimate.RecoilSpectrum;
import org.wimpscope.engine.estimate.Velocity;
import org.wimpscope.engine.estimate.mass.MassEstimate;
import org.wimpscope.engine.estimate.mass.MassFit;
import org.wimpscope.engine.estimate.mass.WimpMass;
import org.wimpscope.engine.estimate.speeds.Speeds;
import org.wimpscope.engine.math.Curve;
import org.wimpscope.engine.math.Quadrature;
import org.wimpscope.engine.math.Vectors;
import org.wimpscope.engine.model.DetectorModel;
import org.wimpscope.engine.physics.SpeedDistribution;
import org.wimpscope.engine.summary.Cells;
import org.wimpscope.engine.summary.Setup;

/** Fits of exactly the expected spectra. Expected: the truth that they were worked out from. */
class FoldedFitTest {
  private static final SpeedDistribution STREAM = RealDetectors.STREAM.at(0);

  private static List<RecordedSpectrum> expected(List<Setup> setups, double mass, double events) {
    return setups.stream()
        .map(setup -> RealDetectors.expected(setup, mass, STREAM, events))
        .toList();
  }

  private static MassFit matched(List<RecordedSpectrum> spectra) {
    return MassFit.of(
            spectra.stream()
                .map(
                    each ->
                        RecoilSpectrum.of(new Acceptance(each.model()), each.cells(), null).get())
                .toList())
        .get();
  }

  private static void assertFinds(double mass, MassEstimate fit, double share) {
    assertEquals(mass, fit.value().get(), share * fit.interval68().width() / 2);
  }

  @ParameterizedTest
  @CsvSource({"5000,20", "1e6,100", "1e9,50"})
  void binsAndSplinesBiasTheMassFarLessThanItsError(double events, double mass) {
    List<RecordedSpectrum> spectra = expected(RealDetectors.three(events), mass, events);
    assertFinds(mass, FoldedMass.ofShapes(spectra).get(), 0.2);
    assertFinds(mass, FoldedMass.withRates(spectra).get(), 0.2);
  }

  /** Each pair is at the most events for which matched speeds are used. */
  @ParameterizedTest
  @CsvSource({
    "Ge-76,Si-28,50,1e8",
    "Ge,Si,20,0",
    "Ge,Si,100,0",
    "Xe,Ar,50,0",
    "Xe,Ge,50,0",
    "Xe,Ge,20,0",
    "Xe,Si,200,0"
  })
  void matchedSpeedsAgreeToATenthOfTheErrorWhereTheyAreUsed(
      String first, String second, double mass, double given) {
    List<Setup> setups =
        Stream.of(first, second)
            .map(target -> RealDetectors.setup(target, 5, 100, Response.IDEAL))
            .toList();
    double events = given;
    for (double trial = 1e12; events == 0; trial /= 1.1) {
      events = MassEstimates.areInvertible(setups, 2 * trial) ? trial : 0;
    }
    List<RecordedSpectrum> spectra = expected(setups, mass, events);
    MassFit matched = matched(spectra);
    FoldedMass folded = FoldedMass.ofShapes(spectra).get();
    assertFinds(mass, matched, 0.1);
    assertFinds(folded.value().get(), matched, 0.1);
    assertEquals(1, folded.interval68().width() / matched.interval68().width(), 0.15);
  }

  @Test
  void bothMethodsFindAWimpBelowOneGev() {
    List<RecordedSpectrum> spectra =
        expected(
            List.of(
                RealDetectors.setup("Si-28", 0.001, 0.03, Response.IDEAL),
                RealDetectors.setup("He-4", 0.002, 0.2, Response.IDEAL)),
            0.2,
            1e6);
    // Both nuclei are far heavier than the WIMP, which magnifies the error of the splines.
    assertFinds(0.2, FoldedMass.ofShapes(spectra).get(), 0.3);
    assertFinds(0.2, matched(spectra), 0.1);
  }

  @Test
  void freeBackgroundsAndAShiftedEnergyScaleComeBack() {
    Function<Double, Setup> detector =
        line ->
            RealDetectors.setup(
                "Ge-76",
                2,
                60,
                RealDetectors.response(
                    Quenching.none(),
                    Resolution.constant(0.2),
                    List.of(
                        new Background("line", new Background.Line(line, 900), Background.FREE),
                        new Background(
                            "flat", new Background.Rate(Curve.constant(0.1)), Background.FREE)),
                    new Uncertainty(0, 0.02)));
    double[] cells =
        RealDetectors.expected(detector.apply(10.37 * 1.01), 15, STREAM, 20_000).cells();
    SpectrumFit.OfDetector fit =
        SpectrumFit.of(
                List.of(
                    new RecordedSpectrum(
                        new DetectorModel(detector.apply(10.37)), cells, 1000.0, 1000.0)),
                15,
                false)
            .get()
            .detectors()
            .get("Ge-76");
    SpectrumFit.Component line = fit.backgrounds().get("line");
    assertEquals(900, line.value(), 0.3 * line.error());
    assertThat(line.error()).isBetween(Math.sqrt(900), 3 * Math.sqrt(900));
    assertEquals(
        0.1 * 1000 * 58,
        fit.backgrounds().get("flat").value(),
        0.3 * fit.backgrounds().get("flat").error());
    assertEquals(1.01, fit.energyScale().value(), 0.3 * fit.energyScale().error());
    assertEquals(
        Vectors.sum(cells), fit.bins().stream().mapToDouble(SpectrumFit.Bin::events).sum(), 1e-6);
  }

  /** Expected: a mass that is two errors off costs the true halo a χ² of about 2² = 4. */
  @Test
  void theTrueHaloPassesWhenTheFittedMassIsTwoErrorsOff() {
    List<RecordedSpectrum> all = expected(RealDetectors.three(1e7), 100, 1e7);
    double fitted = 100 * Math.exp(-0.3);
    WimpMass mass =
        new WimpMass(
            fitted,
            new Interval(fitted * Math.exp(-0.15), fitted * Math.exp(0.15)),
            spectrum -> root -> 0);
    Speeds speeds =
        FoldedHalo.of(all.subList(2, 3), mass, MassInfluence.at(all.subList(0, 2), fitted), false)
            .get()
            .speeds(false)
            .get();
    assertThat(speeds.judging(STREAM).against(speeds.expectedPoints(STREAM)).get().chi2())
        .isBetween(2.0, 10.0);
  }

  @Test
  void aForgottenLineFailsTheFit() {
    Response clean =
        RealDetectors.response(
            Quenching.none(), Resolution.constant(0.2), List.of(), Uncertainty.NONE);
    Response dirty =
        RealDetectors.response(
            Quenching.none(),
            clean.blur(),
            List.of(new Background("line", new Background.Line(10, 900), 0)),
            Uncertainty.NONE);
    double[] cells =
        RealDetectors.expected(RealDetectors.setup("Ge", 2, 60, dirty), 30, STREAM, 20_000).cells();
    RecordedSpectrum unaware =
        new RecordedSpectrum(
            new DetectorModel(RealDetectors.setup("Ge", 2, 60, clean)), cells, null, null);
    assertTrue(
        SpectrumFit.of(List.of(unaware), 30, false).get().goodnessOfFit().get().isImplausible());
  }

  /** Expected: the true halo under the kernels as reported, by a plain sum; η̃ from c² ρ σ / m. */
  @Test
  void theReportedKernelsSayWhatThePointsMeasure() {
    RecordedSpectrum drawn =
        RealDetectors.expected(RealDetectors.three(1e6).get(1), 20, STREAM, 1e6);
    FoldedHalo halo = FoldedHalo.of(List.of(drawn), WimpMass.given(20), null, true).get();
    Velocity f1 = halo.speeds(true).get().velocity();
    Velocity eta = halo.eta(true).measured();
    double[] density =
        Arrays.stream(f1.kernels().speeds()).map(speed -> 5 * STREAM.density(speed)).toArray();
    double scale = 299_792.458 * 299_792.458 * 1e5 * 86_400 * 0.3 * 1e-45 / 20;
    for (int i = 0; i < f1.points().size(); i++) {
      Velocity.Point point = f1.points().get(i);
      assertEquals(
          Vectors.dot(f1.kernels().points()[i], density)
              / Vectors.dot(f1.kernels().normalisation(), density),
          point.value(),
          0.3 * point.error());
      Velocity.Point absolute = eta.points().get(i);
      assertEquals(
          scale * Vectors.dot(eta.kernels().points()[i], density),
          absolute.value(),
          0.3 * absolute.error() + 1e-3 * absolute.value());
      assertEquals(1, absolute.value() / (scale * STREAM.eta(absolute.speed())), 0.1);
    }
  }

  /** Expected: v1 η(v1) + ∫ η dv over the range, times ρ σ, by quadrature. */
  @Test
  void densityTimesCrossSectionCountsTheWimpsSeen() {
    FoldedHalo halo =
        FoldedHalo.of(
                List.of(
                    RealDetectors.expected(
                        RealDetectors.geSi(Uncertainty.NONE).get(1), 50, STREAM, 1e6)),
                WimpMass.given(50),
                null,
                true)
            .get();
    Interval range = halo.speeds(false).get().range();
    double seen =
        range.low() * STREAM.eta(range.low())
            + Quadrature.integrate(STREAM::eta, range.low(), range.high(), 64);
    Measurement bound = halo.densityCrossSection().get();
    assertEquals(0.3e-45 * seen, bound.value(), 0.2 * bound.error());
    assertThat(bound.error() / bound.value()).isBetween(1e-3, 0.02);
  }

  @Test
  void aMomentOutsideItsRangeIsRefused() {
    Function<Double, Outcome<Speeds>> withMean =
        mean ->
            new Speeds(
                    new Interval(100, 500),
                    List.of(
                        new Measurement(1 / 250.0, 1e-4),
                        new Measurement(mean, 5),
                        new Measurement(9e4, 1e3)),
                    new double[3][3],
                    new Velocity(List.of(), new double[0][]))
                .ifPossible();
    assertEquals(
        List.of(false, true, false),
        Stream.of(-20.0, 280.0, 501.0).map(mean -> withMean.apply(mean).isKnown()).toList());
  }

  @Test
  void oneTargetOrAnUnseenWimpGivesAReason() {
    List<RecordedSpectrum> one =
        expected(RealDetectors.geSi(Uncertainty.NONE).subList(0, 1), 50, 1000);
    assertEquals(Outcome.unavailable(MassFit.ONE_TARGET), FoldedMass.ofShapes(one));
    assertEquals(Outcome.unavailable(SpectrumFit.UNSEEN), SpectrumFit.of(one, 0.1, false));
  }

  /** Spectra that rise with energy, as no halo's can. */
  @Test
  void whereNoHaloFitsNoMassIsAllowed() {
    List<RecordedSpectrum> spectra =
        RealDetectors.geSi(Uncertainty.NONE).stream()
            .map(
                setup ->
                    new RecordedSpectrum(
                        new DetectorModel(setup),
                        Vectors.tabulate(
                            Cells.COUNT,
                            cell ->
                                setup.detector().name().equals("Ge")
                                    ? (cell < 100 ? 9 : 0)
                                    : (cell > 4000 ? 9 : 0)),
                        null,
                        null))
            .toList();
    FoldedMass fit = FoldedMass.ofShapes(spectra).get();
    assertTrue(
        fit.value().isKnown()
            ? fit.goodnessOfFit().get().isImplausible()
            : fit.pieces95().isEmpty() && fit.interval95() == null);
  }
}

package org.wimpscope.engine.estimate.limits;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.function.DoublePredicate;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.wimpscope.engine.Shares;
import org.wimpscope.engine.detector.Detector;
import org.wimpscope.engine.detector.Efficiency;
import org.wimpscope.engine.detector.Quenching;
import org.wimpscope.engine.detector.Resolution;
import org.wimpscope.engine.detector.Response;
import org.wimpscope.engine.detector.Uncertainty;
import org.wimpscope.engine.math.Curve;
import org.wimpscope.engine.math.Vectors;
import org.wimpscope.engine.model.DetectorModel;
import org.wimpscope.engine.model.Fineness;
import org.wimpscope.engine.model.Mesh;
import org.wimpscope.engine.model.RangeModel;
import org.wimpscope.engine.model.Readout;
import org.wimpscope.engine.physics.Constants;
import org.wimpscope.engine.physics.Cycle;
import org.wimpscope.engine.physics.FormFactor;
import org.wimpscope.engine.physics.Halo;
import org.wimpscope.engine.physics.Interaction;
import org.wimpscope.engine.physics.Maxwellian;
import org.wimpscope.engine.physics.Wimp;
import org.wimpscope.engine.summary.EnergyBins;
import org.wimpscope.engine.summary.Setup;

/**
 * Expected: a sum over the year of the detector's model in its thin cells, which other tests hold
 * against single WIMPs; and the closed forms of a normal measurement.
 */
class AmplitudeFitTest {
  private static final List<double[]> RANGES =
      IntStream.range(0, 12)
          .mapToObj(i -> new double[] {2 + 0.5 * i, i == 3 ? 3.8 : 2.5 + 0.5 * i})
          .toList();

  private static final double ERROR = 1e-3;

  private static Setup crystal(Interaction interaction, Uncertainty uncertainty) {
    Response response =
        new Response(
            Efficiency.PERFECT,
            new Quenching.ByElement(
                Map.of("Na", new Quenching.Constant(0.3), "I", new Quenching.Constant(0.09))),
            new Resolution.Formula(0, 0.45, 0),
            Efficiency.of(Curve.constant(0.5)),
            List.of(),
            Double.POSITIVE_INFINITY,
            uncertainty);
    Detector detector = Detector.ideal("nai", "NaI", 2, 8).withResponse(response);
    return new Setup(
        detector, EnergyBins.standard(2, 8), FormFactor.Model.HELM, Cycle.ANNUAL, interaction);
  }

  private static AmplitudeSearch search(Halo halo) {
    return AmplitudeSearch.of(
            new LimitSettings(List.of(), List.of(), 0.9, halo, Wimp.LOCAL_DENSITY), Cycle.ANNUAL)
        .get();
  }

  private static AmplitudeSearch.Source source(Setup setup) {
    return new AmplitudeSearch.Source(new RangeModel(setup, RANGES), 1);
  }

  private static double[] summed(Setup setup, Halo halo, double mass, double crossSection) {
    DetectorModel model =
        new DetectorModel(
            setup, RANGES.stream().flatMapToDouble(Arrays::stream).distinct().boxed().toList());
    Mesh mesh = Readout.of(model).mesh();
    Wimp wimp =
        new Wimp(
            mass, crossSection, Wimp.LOCAL_DENSITY, setup.interaction(), Constants.PROTON_MASS);
    double[] amplitudes = new double[RANGES.size()];
    for (int month = 0; month < 12; month++) {
      double[] cells = model.signal(wimp, halo.at(Cycle.ANNUAL.timeAt(month / 12.0)));
      for (int cell = 0; cell < cells.length; cell++) {
        for (int i = 0; i < amplitudes.length; i++) {
          double[] range = RANGES.get(i);
          boolean isIn = mesh.edge(cell) >= range[0] && mesh.edge(cell) < range[1];
          amplitudes[i] +=
              isIn
                  ? cells[cell] * Math.cos(Math.PI * month / 6) / 6 / (0.5 * (range[1] - range[0]))
                  : 0;
        }
      }
    }
    return amplitudes;
  }

  private static Amplitudes measured(Setup setup, double[] values) {
    return new Amplitudes(source(setup), values, Vectors.tabulate(values.length, i -> ERROR));
  }

  private static AmplitudeFit fit(Amplitudes... all) {
    return AmplitudeFit.of(search(Halo.standard()), List.of(all)).get();
  }

  @ParameterizedTest
  @CsvSource({"8,0", "60,0", "300,0", "100,40"})
  void amplitudesAreTheCosineOfTheRecordedRate(double mass, double splitting) {
    Setup setup = crystal(Interaction.SCALAR.withSplitting(splitting), Uncertainty.NONE);
    double[] expected = summed(setup, Halo.standard(), mass, 1e-41);
    double largest = Arrays.stream(expected).map(Math::abs).max().orElseThrow();
    assertArrayEquals(
        expected, search(Halo.standard()).amplitudes(source(setup), mass, 1e-41), 1e-3 * largest);
  }

  @Test
  void aStatedSpeedOfTheEarthIsItsMeanOverTheYear() {
    Setup setup = crystal(Interaction.SCALAR, Uncertainty.NONE);
    double[] expected = summed(setup, Halo.standard(), 10, 1e-40);
    Halo fixed = new Halo.Steady(new Maxwellian(238, 251.9, 544, 0.5));
    assertArrayEquals(
        expected, search(fixed).amplitudes(source(setup), 10, 1e-40), 0.01 * expected[0]);
  }

  @Test
  void exactAmplitudesGiveTheirWimpFirstAndItsTwinSecond() {
    Setup setup = crystal(Interaction.SCALAR, Uncertainty.NONE);
    AmplitudeFit fit = fit(measured(setup, summed(setup, Halo.standard(), 10, 1e-40)));
    List<AmplitudeFit.Solution> solutions = fit.solutions().get();
    assertEquals(10, solutions.get(0).mass(), 0.01);
    assertEquals(1e-40, solutions.get(0).crossSection(), 1e-43);
    assertEquals(0, solutions.get(0).test().chi2(), 1e-3);
    // Iodine then sees the speeds that sodium did.
    assertThat(solutions.get(1).mass()).isBetween(40.0, 90.0);
  }

  /** There the signal changes evenly with the mass, so the rise is that of a χ² of two degrees. */
  @Test
  void aStrongSignalHasTheUsualRegion() {
    Setup setup = crystal(Interaction.SCALAR, Uncertainty.NONE);
    double[] unit = summed(setup, Halo.standard(), 50, 1);
    AmplitudeFit fit = fit(measured(setup, Vectors.times(unit, 1e-38)));
    assertEquals(
        1,
        fit.across(50, false).width()
            / (2 * Math.sqrt(2.2957) * ERROR / Math.sqrt(Vectors.dot(unit, unit))),
        0.03);
  }

  /** The rise of a χ² of two degrees would cover about 60% at 30 GeV. */
  @ParameterizedTest
  @ValueSource(doubles = {10, 30, 300})
  @Tag(Shares.LARGE)
  void regionsCoverWhereOtherMassesFitAsWell(double mass) {
    AmplitudeSearch search = search(Halo.standard());
    Amplitudes blank =
        measured(crystal(Interaction.SCALAR, Uncertainty.NONE), new double[RANGES.size()]);
    double[] unit = search.amplitudes(blank.source(), mass, 1);
    double truth = 8 * ERROR / Math.sqrt(Vectors.dot(unit, unit));
    Random random = new Random(4);
    long covered =
        IntStream.range(0, 1000)
            .mapToObj(
                n ->
                    Vectors.tabulate(
                        unit.length, i -> truth * unit[i] + ERROR * random.nextGaussian()))
            .map(
                values ->
                    AmplitudeFit.of(
                            search, List.of(new Amplitudes(blank.source(), values, blank.errors())))
                        .get()
                        .across(mass, false))
            .filter(slice -> slice != null && slice.contains(truth))
            .count();
    Shares.assertShare(0.6827, covered / 1000.0, 1000, "coverage");
  }

  /** With nothing measured, CLs at 90% lies at 1.645 errors. */
  @Test
  void likeDetectorsAddTheirInformationAndAnUncertainSizeWeakensTheLimit() {
    Setup setup = crystal(Interaction.SCALAR, Uncertainty.NONE);
    double[] unit = summed(setup, Halo.standard(), 200, 1);
    double expected = 1.6449 * ERROR / Math.sqrt(Vectors.dot(unit, unit));
    double[] none = new double[RANGES.size()];
    assertEquals(1, fit(measured(setup, none)).limit(200).get().value() / expected, 2e-3);
    assertEquals(
        1,
        fit(measured(setup, none), measured(setup, none)).limit(200).get().value()
            * Math.sqrt(2)
            / expected,
        2e-3);
    // q = s²/(1 + 0.3² s²) for a signal of s errors.
    Amplitudes rough = measured(crystal(Interaction.SCALAR, new Uncertainty(0.3, 0)), none);
    assertEquals(
        1 / Math.sqrt(1 - Math.pow(0.3 * 1.6449, 2)),
        fit(rough).limit(200).get().value() / expected,
        3e-3);
    assertEquals(1, fit(measured(setup, none)).pValue());
  }

  @Test
  void noiseFitsSomeMassAsOftenAsThePValueSays() {
    AmplitudeSearch search = search(Halo.standard());
    Amplitudes blank =
        measured(crystal(Interaction.SCALAR, Uncertainty.NONE), new double[RANGES.size()]);
    Random random = new Random(3);
    long low =
        IntStream.range(0, 1000)
            .mapToObj(
                n ->
                    new Amplitudes(
                        blank.source(),
                        Vectors.tabulate(RANGES.size(), i -> ERROR * random.nextGaussian()),
                        blank.errors()))
            .filter(noise -> AmplitudeFit.of(search, List.of(noise)).get().pValue() < 0.05)
            .count();
    Shares.assertShare(0.05, low / 1000.0, 1000, "false alarms");
  }

  @Test
  void aLimitAllowsAmplitudesUntilItIsExceededThreefold() {
    Setup setup = crystal(Interaction.SCALAR, Uncertainty.NONE);
    AmplitudeFit fit = fit(measured(setup, summed(setup, Halo.standard(), 10, 1e-37)));
    DoubleUnaryOperator chance =
        limit ->
            AmplitudesAgainstSpectra.withLimits(fit, new TreeMap<>(Map.of(10.0, limit)), 0.9)
                .get()
                .pValue();
    assertEquals(1, chance.applyAsDouble(1e-35), 1e-3);
    // No event where 2.3 × 2 are expected, on both sides and in two tests.
    assertEquals(4 * Math.exp(-2 * 2.3026), chance.applyAsDouble(0.5e-37), 2e-3);
    assertThat(chance.applyAsDouble(1e-38)).isLessThan(1e-8);
  }

  @Test
  void anyHaloGivesAtMostTheRateOfItsBoundAndAnythingBelowTheSlowest() {
    Setup setup = crystal(Interaction.SCALAR, Uncertainty.NONE);
    AmplitudeSearch.Source source = source(setup);
    double[] level =
        source.ranges().signals(60, speed -> speed < Fineness.TOP_SPEED ? 1e-30 : 0)[0];
    AmplitudeCeiling low =
        new AmplitudeCeiling(60, new TreeMap<>(Map.of(20.0, 1e-30, 300.0, 5e-30)));
    assertArrayEquals(level, low.of(source), 1e-9 * level[0]);
    assertEquals(
        Double.POSITIVE_INFINITY,
        new AmplitudeCeiling(60, new TreeMap<>(Map.of(400.0, 1e-30))).of(source)[0]);
    DoublePredicate holds =
        factor ->
            AmplitudeCeiling.test(
                    List.of(low),
                    List.of(
                        new Amplitudes(
                            source, Vectors.times(level, factor), Vectors.times(level, 0.01))),
                    0.9)
                .holds();
    assertTrue(holds.test(-1));
    assertFalse(holds.test(-20));
  }
}

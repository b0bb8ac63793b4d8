package org.wimpscope.engine.analysis;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.BiFunction;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.wimpscope.engine.RealDetectors;
import org.wimpscope.engine.detector.Background;
import org.wimpscope.engine.detector.Quenching;
import org.wimpscope.engine.detector.Response;
import org.wimpscope.engine.estimate.ChiSquared;
import org.wimpscope.engine.estimate.limits.Hypothesis;
import org.wimpscope.engine.estimate.limits.Limit;
import org.wimpscope.engine.estimate.limits.LimitSettings;
import org.wimpscope.engine.estimate.mass.MassEstimate;
import org.wimpscope.engine.math.Curve;
import org.wimpscope.engine.math.Digits;
import org.wimpscope.engine.math.Poisson;
import org.wimpscope.engine.math.Vectors;
import org.wimpscope.engine.model.Bins;
import org.wimpscope.engine.model.DetectorModel;
import org.wimpscope.engine.model.Fineness;
import org.wimpscope.engine.model.Readout;
import org.wimpscope.engine.physics.Halo;
import org.wimpscope.engine.summary.Cells;
import org.wimpscope.engine.summary.Fold;
import org.wimpscope.engine.summary.FoldPlan;
import org.wimpscope.engine.summary.Setup;
import org.wimpscope.engine.summary.Summary;

/** Histograms and rounded energies, whose bins are not the fold's cells. */
class GranularityTest {
  private static final double KG_DAYS = 1000;
  private static final Options AT_10_GEV =
      new Options(
          null,
          null,
          Map.of(),
          false,
          new LimitSettings(List.of(10.0), List.of(10.0), 0.9, Halo.standard(), 0.3));

  private static Setup germanium(double low, double high, Background... backgrounds) {
    return RealDetectors.setup(
        "Ge", low, high, Response.IDEAL.withBackgrounds(List.of(backgrounds)));
  }

  private static Observation histogram(Setup setup, double[] edges, DoubleUnaryOperator below) {
    return Observation.ofHistogram(
        setup,
        IntStream.range(1, edges.length)
            .mapToObj(
                i ->
                    new Observation.EnergyBin(
                        edges[i - 1],
                        edges[i],
                        below.applyAsDouble(edges[i]) - below.applyAsDouble(edges[i - 1])))
            .toList(),
        new Summary(setup.bins().count()));
  }

  /**
   * Expected: the closed integrals of an exponential and of a rate with a step are exactly the
   * stated background, which leaves no signal to find.
   */
  @ParameterizedTest
  @CsvSource({
    "2,1000,2,1,1",
    "2,1000,2.003,0.37,1",
    "2,30,2,0.001,1",
    "0,50,0.5,0.01,1.07",
    "1,100,1,20,1"
  })
  void exactCountsInAnyBinsAreNoExcess(
      double low, double high, double first, double width, double growth) {
    DoubleStream.Builder edges = DoubleStream.builder();
    for (double edge = first, step = width; edge <= high; edge += step, step *= growth) {
      edges.add(edge);
    }
    double[] all = edges.build().toArray();
    for (double events : new double[] {1e4, 1e10}) {
      double rate = events / KG_DAYS / high;
      Curve stepped =
          new Curve(
              new double[] {0, 5.5, 5.5 + 1e-12, high},
              new double[] {2 * rate, 2 * rate, rate, rate});
      Setup setup =
          germanium(
              low,
              high,
              new Background("fall", new Background.Exponential(1, events), 0),
              new Background("step", new Background.Rate(stepped), 0));
      Observation exact =
          histogram(
              setup,
              all,
              energy ->
                  -events * Math.exp(low - energy)
                      + KG_DAYS * rate * (energy + Math.min(energy, 5.5)));
      SignalEstimates found = new Estimates(List.of(exact), AT_10_GEV).signal();
      assertThat(found.verdict().pValue()).isBetween(0.6, 1.0);
      Limit limit = found.limits(List.of(Hypothesis.inHalo(10)), false).get(0).combined().get();
      assertEquals(1, limit.value() / limit.expected().median(), 0.02);
    }
  }

  /**
   * Expected: the mass that the counts were worked out from, in cells that know nothing of the
   * bins.
   */
  @ParameterizedTest
  @CsvSource({"1e8,5", "1e6,5", "1e8,1"})
  void wideBinsGiveTheMassWithinItsError(double events, double width) {
    List<Observation> both = new ArrayList<>();
    for (String target : List.of("Ge", "Si")) {
      Setup setup = RealDetectors.setup(target, 5, 100, Response.IDEAL);
      double[] below =
          Vectors.cumulative(
              RealDetectors.expected(setup, 20, Halo.standard().at(0), events).cells());
      both.add(
          histogram(
              setup,
              Vectors.tabulate((int) (95 / width) + 1, i -> 5 + i * width),
              energy -> Vectors.interpolate(below, Cells.of(setup.detector()).position(energy))));
    }
    MassEstimate mass = new Estimates(both, AT_10_GEV).mass().fromShapes().get();
    assertEquals(20, mass.value().get(), 0.5 * mass.interval68().width() / 2);
    assertThat(mass.interval68().width()).isLessThan(0.8);
    assertThat(mass.interval95().width() / mass.interval68().width()).isBetween(1.02, 2.0);
    assertThat(mass.goodnessOfFit().optional().filter(ChiSquared::isImplausible)).isEmpty();
  }

  /** Energies that fall as exp(−E/3) from 1 keV, as a file would hold them. */
  private static Observation rounded(
      Setup setup, int events, long seed, DoubleUnaryOperator written) {
    double[] energies =
        new Random(seed).doubles(events).map(u -> 1 - 3 * Math.log(u)).map(written).toArray();
    return Observation.of(
        new Instrument(setup), new Fold(new FoldPlan(setup)).accept(energies, null).finish());
  }

  private static DoubleUnaryOperator writing(String form) {
    Random random = new Random(5);
    return switch (form) {
      case "float" -> energy -> (float) (Math.rint(energy * 10) / 10);
      case "centres" -> energy -> Math.floor(energy * 4) / 4 + 0.125;
      case "digits" -> energy -> Double.parseDouble(Digits.of(energy, 2));
      case "photoelectrons" ->
          energy -> Math.pow(Math.rint(Math.pow(energy, 1.2) * 4) / 4, 1 / 1.2);
      case "half" -> energy -> random.nextBoolean() ? energy : Math.rint(energy * 10) / 10;
      default -> energy -> Math.rint(energy / Double.parseDouble(form)) * Double.parseDouble(form);
    };
  }

  /** Expected: the step that was written; and the background that was drawn, which is no excess. */
  @ParameterizedTest
  @CsvSource({
    "1,40,1",
    "0.1,200,0.1",
    "0.1,1000000,0.1",
    "0.01,1000000,0.01",
    "0.001,3000000,0.001",
    "float,100000,0.1",
    "centres,100000,0.25",
    "0.137,100000,0.137",
    "digits,100000,0.1",
    "photoelectrons,30000,0.18",
    "half,20000,0.1"
  })
  void aLatticeIsFoundAndFitted(String form, int events, double step) {
    double inRange = events * (Math.exp(-1 / 3.0) - Math.exp(-29 / 3.0));
    Setup setup =
        germanium(2, 30, new Background("fall", new Background.Exponential(3, inRange), 0));
    EventObservation found = (EventObservation) rounded(setup, events, 1, writing(form));
    assertEquals(
        step,
        found.rounding.describe(found).energyStep(),
        form.equals("photoelectrons") ? 0.01 : 1e-4 * step);
    double[] counts = found.cellCounts();
    Bins bins = new Bins(found.instrument.model(), Fineness.FINE);
    double[] observed = bins.sum(counts);
    double chi2 = 0;
    for (int bin = 0; bin < observed.length; bin++) {
      double expected =
          events * (Math.exp((1 - bins.edge(bin)) / 3) - Math.exp((1 - bins.edge(bin + 1)) / 3));
      chi2 += Poisson.deviance(observed[bin], expected);
    }
    assertThat(chi2 / observed.length).isBetween(0.3, 1.35);
  }

  @ParameterizedTest
  @ValueSource(ints = {10, 300, 10_000, 1_000_000})
  void smoothSpectraWithALineHaveNoLattice(int events) {
    for (int seed = 0; seed < Math.min(60, 2_000_000 / events); seed++) {
      Observation smooth =
          rounded(germanium(2, 30), events, seed, energy -> energy > 8 && energy < 9 ? 10 : energy);
      assertThat(((EventObservation) smooth).rounding.lattice()).as("seed " + seed).isNull();
    }
  }

  /** Expected: the 2.0 of a file that was cut at 2 before it was rounded holds half its events. */
  @Test
  void aValueAcrossAnEndOfTheRangeIsLeftOutAndCounted() {
    EventObservation cut =
        (EventObservation)
            rounded(
                germanium(2, 30),
                100_000,
                2,
                energy -> energy < 2 ? 0 : Math.rint(energy * 10) / 10);
    double expected = 100_000 * (Math.exp(-1 / 3.0) - Math.exp(-1.05 / 3));
    assertEquals(expected, cut.rounding.describe(cut).eventsAtEnds(), 3 * Math.sqrt(expected));
    assertEquals(2.05, new Bins(cut.instrument.model(), Fineness.FINE).edge(0), 1e-12);
  }

  @Test
  void likeDetectorsShareTheirReadout() {
    BiFunction<Double, Double, DetectorModel> model =
        (efficiency, background) ->
            new DetectorModel(
                RealDetectors.setup(
                    "Ge",
                    2,
                    30,
                    new Response(
                        Curve.constant(efficiency),
                        Curve.constant(background),
                        1,
                        Quenching.none(),
                        0.3)));
    DetectorModel first = model.apply(0.5, 1.0);
    assertThat(Readout.of(model.apply(0.5, 2.0)))
        .isSameAs(Readout.of(first))
        .isNotSameAs(Readout.of(model.apply(0.6, 1.0)));
  }
}

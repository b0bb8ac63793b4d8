package org.wimpscope.engine.simulate;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.function.BiFunction;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.apache.commons.rng.UniformRandomProvider;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.wimpscope.engine.analysis.Estimates;
import org.wimpscope.engine.analysis.Instrument;
import org.wimpscope.engine.analysis.Observation;
import org.wimpscope.engine.analysis.Options;
import org.wimpscope.engine.detector.Background;
import org.wimpscope.engine.detector.Detector;
import org.wimpscope.engine.detector.Efficiency;
import org.wimpscope.engine.detector.Exposure;
import org.wimpscope.engine.detector.LiveTime;
import org.wimpscope.engine.detector.Nuisance;
import org.wimpscope.engine.detector.Quenching;
import org.wimpscope.engine.detector.Resolution;
import org.wimpscope.engine.detector.Response;
import org.wimpscope.engine.detector.Uncertainty;
import org.wimpscope.engine.estimate.Measurement;
import org.wimpscope.engine.estimate.modulation.ModulationClaim;
import org.wimpscope.engine.estimate.modulation.TimeBins;
import org.wimpscope.engine.math.Curve;
import org.wimpscope.engine.math.Vectors;
import org.wimpscope.engine.physics.Cycle;
import org.wimpscope.engine.physics.FormFactor;
import org.wimpscope.engine.physics.Halo;
import org.wimpscope.engine.physics.Times;
import org.wimpscope.engine.physics.Wimp;
import org.wimpscope.engine.summary.BinSums;
import org.wimpscope.engine.summary.EnergyBins;
import org.wimpscope.engine.summary.Fold;
import org.wimpscope.engine.summary.FoldPlan;
import org.wimpscope.engine.summary.Setup;
import org.wimpscope.engine.summary.Summary;
import org.wimpscope.engine.summary.SummaryCodec;

/** Decays and short cycles in simulations and folds. Expected: closed forms, and a naive loop. */
class TimeStructureTest {
  private static final long START = Times.startOfYear(2024);
  private static final long HOUR = 3600 * Times.SECOND;

  private static Setup germanium(LiveTime live, Cycle cycle, Background... backgrounds) {
    Detector detector =
        Detector.ideal("ge", "Ge-76", 5, 100)
            .withExposure(new Exposure(live, 1.0, null))
            .withResponse(Response.IDEAL.withBackgrounds(List.of(backgrounds)));
    return new Setup(detector, EnergyBins.equal(5, 100, 2, 1), FormFactor.Model.HELM, cycle);
  }

  private static Background decaying(
      String name, Background.Shape shape, double uncertainty, double halfLife) {
    return new Background(name, shape, uncertainty, List.of(), List.of(), true, halfLife);
  }

  /** From 05:00 to 02:00, for 60 days. */
  private static LiveTime nights() {
    return new LiveTime(
        IntStream.range(0, 60)
            .mapToObj(
                day ->
                    new LiveTime.Period(
                        START + day * Times.DAY + 5 * HOUR, START + day * Times.DAY + 26 * HOUR, 1))
            .toList());
  }

  /** Expected: the modulation of a detector whose quenching is exactly what was drawn. */
  @Test
  void anUncertainQuenchingMovesTheModulationToo() {
    BiFunction<Double, List<Uncertainty.Effect>, EventModel> model =
        (quenching, effects) -> {
          Response response =
              new Response(
                  Efficiency.PERFECT,
                  new Quenching.Constant(quenching),
                  Resolution.constant(0.2),
                  Efficiency.PERFECT,
                  List.of(),
                  Double.POSITIVE_INFINITY,
                  new Uncertainty(0, 0, effects, List.of()),
                  0,
                  null,
                  null);
          Exposure year =
              new Exposure(LiveTime.continuous(START, START + 365 * Times.DAY), 1.0, null);
          return new EventModel(
              Setup.standard(
                  Detector.ideal("ge", "Ge-76", 2, 4).withExposure(year).withResponse(response)),
              Truth.of(30, Halo.standard()),
              1e6);
        };
    ToDoubleFunction<EventModel> fraction =
        each -> each.amplitude(Cycle.ANNUAL, Math::cos) / each.meanRate();
    EventModel stated =
        model.apply(
            0.25,
            List.of(
                new Uncertainty.Effect(
                    Uncertainty.Quantity.QUENCHING, null, Nuisance.of(null, 0.1))));
    double drawn =
        fraction.applyAsDouble(
            new Variations(stated)
                .experiment(RandomStreams.of(1, 0, 0, 0), name -> -2, true)
                .model()
                .get());
    double exact = fraction.applyAsDouble(model.apply(0.2, List.of()));
    assertEquals(exact, drawn, 0.02 * Math.abs(exact - fraction.applyAsDouble(stated)));
  }

  @ParameterizedTest
  @ValueSource(strings = {"events", "counts", "varied"})
  void eachComponentDecaysAtItsOwnPace(String way) {
    Setup setup =
        germanium(
            LiveTime.continuous(START, START + 100 * Times.DAY),
            Cycle.ANNUAL,
            decaying("soft", new Background.Exponential(1, 3e5), 1e-9, 25),
            decaying(
                "hard",
                new Background.Rate(
                    new Curve(new double[] {5, 60, 61, 100}, new double[] {0, 0, 80, 80})),
                0,
                50));
    EventModel model = new EventModel(setup, Truth.of(50, Halo.standard()), 0.0);
    UniformRandomProvider random = RandomStreams.of(1, 0, 0, 0);
    Summary summary =
        switch (way) {
          case "events" -> new EventGenerator(model).experiment(new FoldPlan(setup), random);
          case "counts" -> new CountGenerator(model).experiment(random, true);
          default -> new Variations(model).experiment(random, name -> 0, true).summary();
        };
    int[] firstHalf = IntStream.range(0, 50).map(day -> Times.day(START) + day).toArray();
    // Of all that decays in 100 days, 4/5 and 2/3 do so in the first 50.
    double[] expected = {3e5 * 4 / 5, 80 * 39.5 * 100 * 2 / 3};
    for (int bin = 0; bin < 2; bin++) {
      assertEquals(
          expected[bin],
          Vectors.sum(summary.dayCounts(firstHalf, bin, bin + 1)),
          4 * Math.sqrt(expected[bin]));
    }
  }

  @ParameterizedTest
  @ValueSource(doubles = {1, Cycle.SIDEREAL_DAY, 0.01, 3.9})
  void everyEventIsInASlotThatHasLiveTimeAlsoOnItsEdge(double period) throws IOException {
    Setup setup = germanium(nights(), new Cycle(period, Cycle.ANNUAL.peak()));
    long[] times =
        LongStream.range(0, 61 * 24).map(hour -> START + (hour * 37 % (61 * 24)) * HOUR).toArray();
    double[] energies = Vectors.tabulate(times.length, i -> 10);
    FoldPlan plan = new FoldPlan(setup);
    Fold early = new Fold(plan);
    Fold late = new Fold(plan);
    early.accept(energies, times, null, 0, 700);
    late.accept(energies, times, null, 700, times.length);
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    SummaryCodec.write(late.finish(), new DataOutputStream(bytes));
    Summary summary =
        early
            .finish()
            .merge(
                SummaryCodec.read(
                    new DataInputStream(new ByteArrayInputStream(bytes.toByteArray()))));

    TimeBins bins = TimeBins.phases(nights(), setup.cycle());
    assertEquals(60 * 21, Vectors.sum(bins.counts(summary, 0, 1)));
    assertEquals(0, Vectors.sum(bins.counts(summary, 1, 2)));
    assertEquals(60 * 21 / 24.0, bins.liveDays(), 1e-9);
    double cosines =
        Arrays.stream(times)
            .filter(time -> nights().periodAt(time) != null)
            .mapToDouble(
                time -> Math.cos(2 * Math.PI * (time - Cycle.ANNUAL.peak()) / (period * Times.DAY)))
            .sum();
    assertEquals(cosines, summary.binSums().get(0).mean(BinSums.COS) * 60 * 21, 1e-6);
  }

  @ParameterizedTest
  @CsvSource({"1,0.1", "1,0", "0.99726956633,0.1", "0.99726956633,0", "5,0.1"})
  void aBillionEventsGiveTheInjectedShareDespiteDailyStopsAndADecay(double period, double share) {
    Cycle cycle = new Cycle(period, START + 3 * HOUR);
    Setup setup =
        germanium(nights(), cycle, decaying("fall", new Background.Exponential(30, 1e9), 0, 20));
    Truth truth =
        new Truth(Wimp.scalar(50, 1e-45), Halo.standard(), new Truth.Injected(share, cycle));
    EventModel model = new EventModel(setup, truth, 1e9);
    Summary summary = new CountGenerator(model).experiment(RandomStreams.of(2, 0, 0, 0), true);
    Estimates estimates =
        new Estimates(
            List.of(Observation.ofSimulated(new Instrument(setup), summary)), Options.DEFAULT);
    Measurement found = estimates.cycle().get().fit().amplitude().times(95);
    assertEquals(model.amplitude(cycle, Math::cos), found.value(), 3.5 * found.error());
    assertEquals(
        share > 0 ? ModulationClaim.State.SEEN : ModulationClaim.State.NOT_SEEN,
        estimates.claim().get().state());
  }

  @Test
  void aDailyStopThatIsNotDeclaredIsUnreliable() {
    Cycle daily = new Cycle(1, START);
    EventModel model =
        new EventModel(germanium(nights(), daily), Truth.of(50, Halo.standard()), 2000.0);
    Setup claimed = germanium(LiveTime.continuous(START, START + 61 * Times.DAY), daily);
    Summary summary =
        new EventGenerator(model).experiment(new FoldPlan(claimed), RandomStreams.of(3, 0, 0, 0));
    Estimates estimates =
        new Estimates(List.of(Observation.of(new Instrument(claimed), summary)), Options.DEFAULT);
    assertEquals(ModulationClaim.State.UNRELIABLE, estimates.claim().get().state());
  }
}

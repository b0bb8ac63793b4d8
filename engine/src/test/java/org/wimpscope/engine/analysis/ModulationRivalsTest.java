package org.wimpscope.engine.analysis;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.DoubleBinaryOperator;
import java.util.function.LongUnaryOperator;
import java.util.stream.IntStream;
import org.apache.commons.numbers.gamma.Erfc;
import org.apache.commons.rng.UniformRandomProvider;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.wimpscope.engine.detector.Detector;
import org.wimpscope.engine.detector.Efficiency;
import org.wimpscope.engine.detector.Exposure;
import org.wimpscope.engine.detector.LiveTime;
import org.wimpscope.engine.detector.Nuisance;
import org.wimpscope.engine.detector.Quenching;
import org.wimpscope.engine.detector.Resolution;
import org.wimpscope.engine.detector.Response;
import org.wimpscope.engine.detector.TurnOn;
import org.wimpscope.engine.detector.Uncertainty;
import org.wimpscope.engine.estimate.Measurement;
import org.wimpscope.engine.estimate.modulation.Margins;
import org.wimpscope.engine.estimate.modulation.ModulationClaim;
import org.wimpscope.engine.math.Poisson;
import org.wimpscope.engine.math.Vectors;
import org.wimpscope.engine.physics.Target;
import org.wimpscope.engine.physics.Times;
import org.wimpscope.engine.simulate.RandomStreams;
import org.wimpscope.engine.summary.Fold;
import org.wimpscope.engine.summary.FoldPlan;
import org.wimpscope.engine.summary.Setup;
import org.wimpscope.engine.summary.Summary;

/**
 * Events without a WIMP, or with a known cycle, are drawn from rates that are written out here.
 * Expected: the values that went in.
 */
class ModulationRivalsTest {
  private static final long START = Times.startOfYear(2020);
  private static final int DAYS = 1461;

  private final UniformRandomProvider random = RandomStreams.of(36, 0, 0, 0);

  private static double season(double day) {
    return Math.cos(2 * Math.PI * (day - 153.5) / 365.25);
  }

  /** The rate is in counts/day/keV, by day and energy, from some day on. */
  private Observation observe(
      String name, int firstDay, Response response, DoubleBinaryOperator rate) {
    Setup setup =
        Setup.standard(
            new Detector(
                name,
                Target.parse("Na"),
                1,
                6,
                response,
                new Exposure(
                    LiveTime.continuous(START + firstDay * Times.DAY, START + DAYS * Times.DAY),
                    100.0,
                    null)));
    Fold fold = new Fold(new FoldPlan(setup));
    for (int day = firstDay; day < DAYS; day++) {
      for (int cell = 0; cell < 100; cell++) {
        double low = 1 + 0.05 * cell;
        long[] times =
            new long[(int) Poisson.draw(0.05 * rate.applyAsDouble(day + 0.5, low + 0.025), random)];
        Arrays.fill(times, START + day * Times.DAY + Times.DAY / 2);
        fold.accept(Vectors.tabulate(times.length, i -> low + 0.05 * random.nextDouble()), times);
      }
    }
    return Observation.of(new Instrument(setup), fold.finish());
  }

  private static Response uncertain(Efficiency efficiency, Uncertainty uncertainty) {
    return new Response(
        Efficiency.PERFECT,
        new Quenching.Constant(0.3),
        Resolution.constant(0),
        efficiency,
        List.of(),
        Double.POSITIVE_INFINITY,
        uncertainty);
  }

  private static Estimates estimates(Observation... all) {
    return new Estimates(List.of(all), Options.DEFAULT);
  }

  @ParameterizedTest
  @CsvSource({"0.01,UNRELIABLE", "0.0005,SEEN"})
  void aSeasonalGainIsNoClaimWithinItsUncertainty(double stated, ModulationClaim.State state) {
    Estimates found =
        estimates(
            observe(
                "d",
                0,
                uncertain(Efficiency.PERFECT, new Uncertainty(0, stated)),
                (day, energy) -> {
                  double gain = 1 + 0.01 * season(day);
                  return (30 + 6000 * Math.exp(-energy / gain / 0.5)) / gain;
                }));
    Margins.Swing gain = found.swings().margins().get().gain().get();
    assertEquals(0.01, gain.value(), 3 * gain.error());
    assertThat(gain.error()).isLessThan(0.002);
    assertEquals(state, found.claim().get().state());
    assertEquals(
        state == ModulationClaim.State.UNRELIABLE,
        found.amplitudes().claim().reason().contains("gain"));
  }

  private static double turnOn(double energy, double middle) {
    return 0.5 * Erfc.value((middle - energy) / (0.4 * Math.sqrt(2)));
  }

  /**
   * As when the gains of the runs are given upside down: the turn-on then moves with the energies.
   */
  @Test
  void aSeasonalGainThatMovesTheTurnOnIsNoWimp() {
    Estimates found =
        estimates(
            observe(
                "d",
                0,
                uncertain(
                    new Efficiency(List.of(), List.of(new TurnOn(1.5, 0.4, 1))),
                    new Uncertainty(0, 0.02)),
                (day, energy) -> {
                  double gain = 1 - 0.025 * season(day);
                  return 900 * Math.exp(-energy / gain) * turnOn(energy / gain, 1.5) / gain;
                }));
    Margins.Swing swing = found.swings().margins().get().gain().get();
    assertEquals(0.025, Math.abs(swing.value()), 3 * swing.error());
    assertThat(found.amplitudes().claim().reason()).contains("gain");
  }

  @Test
  void aSeasonalThresholdIsNoClaimWithinItsUncertainty() {
    Uncertainty threshold =
        new Uncertainty(
            0,
            0,
            List.of(
                new Uncertainty.Effect(
                    Uncertainty.Quantity.THRESHOLD, null, Nuisance.of(null, 0.05))),
            List.of());
    Estimates found =
        estimates(
            observe(
                "d",
                0,
                uncertain(new Efficiency(List.of(), List.of(new TurnOn(1.5, 0.4, 1))), threshold),
                (day, energy) -> 100 * turnOn(energy, 1.5 - 0.06 * season(day))));
    Margins.Swing swing = found.swings().margins().get().threshold().get();
    assertEquals(0.06, Math.abs(swing.value()), 3 * swing.error());
    assertThat(found.claim().get().reason()).contains("threshold");
    assertThat(found.amplitudes().claim().reason()).contains("threshold");
  }

  @Test
  void yearlyStepsOfTheThresholdAreNoWimp() {
    Estimates found =
        estimates(
            observe(
                "d",
                0,
                uncertain(Efficiency.PERFECT, Uncertainty.NONE),
                (day, energy) -> 200 * turnOn(energy, 1.2 + 0.06 * Math.floor((day + 121) / 365))));
    assertThat(found.amplitudes().fit().get().pValue()).isLessThan(1e-5);
    assertEquals(ModulationClaim.State.UNRELIABLE, found.amplitudes().claim().state());
    assertThat(found.amplitudes().claim().reason()).contains("steps");
  }

  @Test
  void theDecaysOfALateDetectorDoNotCancelACycle() {
    int late = DAYS - 425;
    Measurement amplitude =
        estimates(
                observe("old", 0, Response.IDEAL, (day, energy) -> 100 + season(day)),
                observe(
                    "new",
                    late,
                    Response.IDEAL,
                    (day, energy) ->
                        200
                                * (1
                                    + 0.15 * Math.pow(2, (late - day) / 271)
                                    + 0.1 * Math.pow(2, (late - day) / 59))
                            + season(day)))
            .cycle()
            .get()
            .amplitude()
            .get();
    assertEquals(0.01, amplitude.value(), 2.5 * amplitude.error());
    assertThat(amplitude.error()).isLessThan(0.002);
  }

  /** A falling rate leaves a sawtooth that cancels most of the cycle. */
  @Test
  void subtractedYearlyMeansDoNotCancelACycle() {
    Random normal = new Random(36);
    double[] rates =
        Vectors.tabulate(
            72,
            month ->
                0.01 * season(244 + 30.4375 * (month + 0.5))
                    - 0.003 * month
                    + 0.002 * normal.nextGaussian());
    Setup setup = Setup.standard(Detector.ideal("d", "NaI", 2, 6));
    LongUnaryOperator start = month -> START + Math.round((244 + 30.4375 * month) * Times.DAY);
    List<Observation.RateBin> bins =
        IntStream.range(0, 72)
            .mapToObj(
                month ->
                    new Observation.RateBin(
                        new LiveTime.Period(
                            start.applyAsLong(month), start.applyAsLong(month + 1), 1),
                        rates[month]
                            - Arrays.stream(rates, month / 12 * 12, month / 12 * 12 + 12)
                                .average()
                                .orElseThrow(),
                        0.002))
            .toList();
    Measurement amplitude =
        estimates(Observation.ofRates(setup, bins, new Summary(1))).cycle().get().amplitude().get();
    assertEquals(0.01, amplitude.value(), 3 * amplitude.error());
    assertThat(amplitude.error()).isLessThan(0.001);
  }
}

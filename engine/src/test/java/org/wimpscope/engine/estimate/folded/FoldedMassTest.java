package org.wimpscope.engine.estimate.folded;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleFunction;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.apache.commons.rng.UniformRandomProvider;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.wimpscope.engine.RealDetectors;
import org.wimpscope.engine.Shares;
import org.wimpscope.engine.estimate.Interval;
import org.wimpscope.engine.estimate.speeds.Speeds;
import org.wimpscope.engine.math.Poisson;
import org.wimpscope.engine.physics.Halo;
import org.wimpscope.engine.physics.SpeedDistribution;
import org.wimpscope.engine.physics.TabulatedSpeeds;
import org.wimpscope.engine.simulate.RandomStreams;

/** The mass in single experiments, where the spectra say little of it. */
class FoldedMassTest {
  private static final SpeedDistribution HALO = TabulatedSpeeds.sample(Halo.standard().average());

  private static List<RecordedSpectrum> asimov(double events, double mass) {
    return RealDetectors.compounds(events).stream()
        .map(setup -> RealDetectors.expected(setup, mass, HALO, events))
        .toList();
  }

  private static List<RecordedSpectrum> draw(List<RecordedSpectrum> expected, int experiment) {
    UniformRandomProvider random = RandomStreams.of(35, experiment);
    return expected.stream()
        .map(
            each ->
                new RecordedSpectrum(
                    each.model(),
                    Arrays.stream(each.cells()).map(mean -> Poisson.draw(mean, random)).toArray(),
                    each.kgDays(),
                    each.signalKgDays()))
        .toList();
  }

  private static double logWidth(Interval interval) {
    return Math.log(interval.high() / interval.low());
  }

  /**
   * Expected: the width on Asimov data. A zigzag in the fitted halo made one in five far narrower.
   */
  @Test
  void everyDrawFromCompoundsHasAboutTheAsimovWidthAndHonestSpeeds() {
    List<RecordedSpectrum> expected = asimov(1e6, 50);
    double width = logWidth(FoldedMass.ofShapes(expected).get().interval68());
    IntStream.range(0, 30)
        .parallel()
        .mapToObj(i -> draw(expected, i))
        .forEach(
            spectra -> {
              FoldedMass fit = FoldedMass.ofShapes(spectra).get();
              assertThat(logWidth(fit.interval68()) / width).isBetween(0.5, 1.5);
              Speeds speeds =
                  FoldedHalo.of(spectra.subList(1, 2), fit.asInput().get(), fit.influence(), false)
                      .get()
                      .speeds(false)
                      .get();
              assertEquals(
                  speeds.expectedMoment(1, HALO),
                  speeds.moments().get(1).value(),
                  5 * speeds.moments().get(1).error());
            });
  }

  @Test
  void neitherTheOrderOfTheDetectorsNorThatOfTheQuestionsMatters() {
    List<RecordedSpectrum> spectra = draw(asimov(1e4, 50), 0);
    FoldedMass first = FoldedMass.ofShapes(spectra).get();
    FoldedMass second = FoldedMass.ofShapes(List.of(spectra.get(1), spectra.get(0))).get();
    Interval wide = second.interval(2.5);
    second.levelHolding(33);
    assertEquals(
        List.of(first.value(), first.curve(), first.pieces68(), first.pieces95()),
        List.of(second.value(), second.curve(), second.pieces68(), second.pieces95()));
    assertEquals(wide, first.interval(2.5));
  }

  /** Expected: read off by hand. */
  @Test
  void theLevelThatHoldsAMassIsTheLargestOnTheWayToAMinimumThatCounts() {
    double[] z = {-3, -0.5, -1.4, -0.2, 0.3, 2.2, -0.4, 0.6, 3};
    DoubleFunction<double[]> secondAbove = rise -> new double[] {9, 9, 9, 0, 0, 9, rise, rise, 9};
    assertEquals(1.4, MassLevels.holding(z, secondAbove.apply(50), 1));
    assertEquals(2.2, MassLevels.holding(z, secondAbove.apply(50), 7));
    // A secondary minimum that lies 2 higher counts from the level 1, and the interval spans the
    // gap.
    assertEquals(1, MassLevels.holding(z, secondAbove.apply(2), 7));
    assertEquals(1, MassLevels.holding(z, secondAbove.apply(2), 5));
  }

  /** Expected: at least the nominal coverage, and no more than a wide interval should have. */
  @Test
  @Tag(Shares.LARGE)
  void looseIntervalsCoverAndHoldTheTruthFromTheLevelThatTheySay() {
    List<RecordedSpectrum> expected = asimov(1e4, 50);
    int experiments = 1000;
    List<FoldedMass> fits =
        IntStream.range(0, experiments)
            .parallel()
            .mapToObj(i -> FoldedMass.ofShapes(draw(expected, i)).get())
            .toList();
    ToDoubleFunction<Function<FoldedMass, Interval>> coverage =
        interval ->
            fits.parallelStream()
                    .map(interval)
                    .filter(each -> each != null && each.contains(50))
                    .count()
                / (double) experiments;
    // The level that each says it needs is where its own interval starts to hold the truth.
    long wrong =
        fits.parallelStream()
            .filter(
                fit -> {
                  double level = fit.levelHolding(50);
                  return level > 0.2
                      && level < 3
                      && (!holds(fit.interval(level + 0.15)) || holds(fit.interval(level - 0.15)));
                })
            .count();
    assertThat(wrong).isLessThan(experiments / 10);
    assertThat(coverage.applyAsDouble(FoldedMass::interval68)).isBetween(0.64, 0.80);
    assertThat(coverage.applyAsDouble(FoldedMass::interval95)).isBetween(0.93, 0.99);
  }

  private static boolean holds(Interval interval) {
    return interval != null && interval.contains(50);
  }

  @Test
  void aRegularProblemKeepsTheUsualLevelsAndALooseOneGetsHigherOnes() {
    FoldedMass regular = FoldedMass.ofShapes(draw(asimov(1e6, 50), 1)).get();
    assertEquals(regular.interval(1), regular.interval68());
    long raised =
        IntStream.range(0, 20)
            .parallel()
            .mapToObj(i -> FoldedMass.ofShapes(draw(asimov(1e4, 50), i)).get())
            .filter(
                fit -> fit.interval(1) != null && fit.interval68().low() < fit.interval(1).low())
            .count();
    assertThat(raised).isGreaterThan(10);
  }
}

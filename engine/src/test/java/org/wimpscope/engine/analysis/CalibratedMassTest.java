package org.wimpscope.engine.analysis;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.wimpscope.engine.Fixtures;
import org.wimpscope.engine.RealDetectors;
import org.wimpscope.engine.Shares;
import org.wimpscope.engine.ensemble.Experiments;
import org.wimpscope.engine.estimate.folded.FoldedMass;
import org.wimpscope.engine.estimate.limits.Workers;
import org.wimpscope.engine.physics.SpeedDistribution;
import org.wimpscope.engine.physics.TabulatedSpeeds;
import org.wimpscope.engine.simulate.Truth;
import org.wimpscope.engine.summary.Setup;

class CalibratedMassTest {
  private static final int EXPERIMENTS = 1500;

  /**
   * Expected: experiments of an ensemble, which are drawn from the true halo, are covered at the
   * calibrated levels as those say. With 25 events the usual level covers more often, so a
   * calibration that only gave it back would fail.
   */
  @Test
  @Tag(Shares.LARGE)
  void itsLevelsAreThoseThatIndependentExperimentsNeed() {
    List<Setup> setups = RealDetectors.three(25);
    SpeedDistribution halo = TabulatedSpeeds.sample(RealDetectors.STREAM.average());
    FoldedMass asimov =
        FoldedMass.ofShapes(
                setups.stream().map(each -> RealDetectors.expected(each, 100, halo, 25)).toList())
            .get();
    CalibratedMass calibrated = CalibratedMass.of(asimov, EXPERIMENTS, Workers.THREADS).get();
    Experiments experiments =
        new Experiments(
            Fixtures.scenario(
                setups, Truth.of(calibrated.simulatedAt(), RealDetectors.STREAM), 25.0, null));
    List<FoldedMass> fits =
        IntStream.range(0, EXPERIMENTS)
            .parallel()
            .mapToObj(
                i ->
                    FoldedMass.ofShapes(MassEstimates.recorded(experiments.observe(i, false)))
                        .get())
            .toList();
    DoubleUnaryOperator coverage =
        level ->
            fits.parallelStream()
                    .map(fit -> fit.interval(level))
                    .filter(each -> each != null && each.contains(calibrated.simulatedAt()))
                    .count()
                / (double) EXPERIMENTS;

    // Both the toys and the experiments have a Monte Carlo error.
    Shares.assertShare(0.6827, coverage.applyAsDouble(calibrated.level68()), 800, "68%");
    Shares.assertShare(0.95, coverage.applyAsDouble(calibrated.level95()), 800, "95%");
    assertThat(coverage.applyAsDouble(1) - coverage.applyAsDouble(calibrated.level68()))
        .isBetween(0.02, 0.12);
  }
}

package org.wimpscope.engine.analysis;

import java.util.List;
import java.util.function.Supplier;
import org.wimpscope.engine.estimate.Outcome;
import org.wimpscope.engine.estimate.RecoilSpectrum;
import org.wimpscope.engine.estimate.Velocity;
import org.wimpscope.engine.estimate.mass.WimpMass;
import org.wimpscope.engine.estimate.published.PublishedModulation;
import org.wimpscope.engine.estimate.published.PublishedMoments;
import org.wimpscope.engine.estimate.published.Windows;
import org.wimpscope.engine.summary.BinSums;
import org.wimpscope.engine.summary.Setup;

/**
 * The thesis's estimators on one detector's sums, of the whole archive or of one year.
 *
 * @param mass the given or the fitted one
 */
public record PublishedEstimates(
    Observation observation, Outcome<List<BinSums>> sums, Supplier<Outcome<WimpMass>> mass) {
  public Outcome<Windows> windows() {
    return sums.map(each -> new Windows(observation.setup(), each));
  }

  public Outcome<Velocity> velocity() {
    return windows().flatMap(each -> wimpMass().flatMap(each::velocity));
  }

  public Outcome<PublishedMoments> moments() {
    return sums.flatMap(
        each -> wimpMass().flatMap(gev -> PublishedMoments.of(observation.setup(), each, gev)));
  }

  public Outcome<PublishedModulation> modulation() {
    return sums.flatMap(
        each ->
            observation
                .timedLiveTime()
                .flatMap(live -> PublishedModulation.of(observation.setup(), each)));
  }

  private Outcome<Double> wimpMass() {
    if (!observation.setup().isAsInThesis()) {
      return Outcome.unavailable("the estimators of Shan (2007) know " + Setup.BEYOND_THESIS);
    }
    return observation.detector().target().isCompound()
        ? Outcome.unavailable(RecoilSpectrum.COMPOUND)
        : mass.get().map(WimpMass::value);
  }
}

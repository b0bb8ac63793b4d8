package org.wimpscope.engine.ensemble;

import java.util.function.DoubleUnaryOperator;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.math.Vectors;
import org.wimpscope.engine.physics.Cycle;
import org.wimpscope.engine.physics.SpeedDistribution;
import org.wimpscope.engine.physics.TabulatedSpeeds;
import org.wimpscope.engine.simulate.EventModel;
import org.wimpscope.engine.simulate.Truth;
import org.wimpscope.engine.summary.Cells;
import org.wimpscope.engine.summary.EnergyBins;

/**
 * What one detector's estimators should find, from the model alone. Worked out when first needed.
 */
final class TrueValues {
  private final EventModel model;
  private @Nullable SpeedDistribution speeds;
  private double @Nullable [] eta;
  private double @Nullable [] rates;

  TrueValues(EventModel model) {
    this.model = model;
  }

  EventModel model() {
    return model;
  }

  synchronized SpeedDistribution speeds() {
    if (speeds == null) {
      speeds = TabulatedSpeeds.sample(model.seenSpeeds());
    }
    return speeds;
  }

  /** α at the true mass. */
  double alpha() {
    return model.setup().nucleus().alpha(model.truth().wimp().mass());
  }

  /** The expected spectrum at a recorded energy, in events per keV. */
  synchronized double rate(double energy) {
    Cells grid = Cells.of(model.setup().detector());
    if (rates == null) {
      double[] counts = model.expectedCells();
      rates = Vectors.tabulate(Cells.COUNT, cell -> counts[cell] / grid.width(cell));
    }
    return Vectors.interpolate(rates, Math.max(0, grid.position(energy) - 0.5));
  }

  /** Its slope, in events per keV². */
  double slope(double energy) {
    Cells grid = Cells.of(model.setup().detector());
    double step = grid.width((int) grid.position(energy));
    return (rate(energy + step) - rate(energy - step)) / (2 * step);
  }

  /** The amplitude of cos ω(t − peak) in counts a day, or of another function of that angle. */
  double amplitude(DoubleUnaryOperator wave) {
    Cycle analysed = model.setup().cycle();
    return analysed.periodDays() == model.truth().cycle().periodDays()
        ? model.amplitude(analysed, wave)
        : 0;
  }

  /** The modulated share of f1 at the centre of each energy bin. */
  synchronized double[] eta() {
    if (eta == null) {
      Truth truth = model.truth();
      EnergyBins bins = model.setup().bins();
      eta =
          Vectors.tabulate(
              bins.count(),
              bin -> {
                double speed = alpha() * Math.sqrt(bins.centre(bin));
                return truth.injected() != null
                    ? amplitude(Math::cos) / model.meanRate()
                    : truth
                        .halo()
                        .modulatedShare(
                            model.setup().cycle(),
                            truth.halo().throughCycle().stream()
                                .mapToDouble(each -> each.density(speed))
                                .toArray());
              });
    }
    return eta;
  }
}

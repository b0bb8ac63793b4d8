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
  private double @Nullable [] cells;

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

  /** The slope of the expected spectrum at a recorded energy, in events per keV². */
  synchronized double slope(double energy) {
    if (cells == null) {
      cells = model.expectedCells();
    }
    Cells grid = Cells.of(model.setup().detector());
    int upper = (int) Math.max(1, Math.min(Cells.COUNT - 1, Math.round(grid.position(energy))));
    return (cells[upper] / grid.width(upper) - cells[upper - 1] / grid.width(upper - 1))
        / (grid.energy(upper + 0.5) - grid.energy(upper - 0.5));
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
                        .modulatedShare(model.setup().cycle(), speeds -> speeds.density(speed));
              });
    }
    return eta;
  }
}

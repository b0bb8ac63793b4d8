package org.wimpscope.engine.detector;

import java.io.Serializable;
import java.util.List;
import java.util.function.ToDoubleFunction;
import org.apache.commons.numbers.gamma.ErfDifference;
import org.wimpscope.engine.physics.Times;

/**
 * A part of a detector's data: the times [start, end) and the recorded energies [low, high). It
 * turns the detector as it is stated into the one that both the fold and the model take, so events,
 * signal and backgrounds cannot be cut differently.
 */
public record Selection(long start, long end, double low, double high) implements Serializable {
  public static final Selection ALL =
      new Selection(Times.MIN, Times.MAX + 1, 0, Double.POSITIVE_INFINITY);

  public Selection during(long from, long to) {
    return new Selection(Math.max(start, from), Math.min(end, to), low, high);
  }

  /** In keV. */
  public Selection between(double from, double to) {
    return new Selection(start, end, Math.max(low, from), Math.min(high, to));
  }

  public boolean cutsTime() {
    return start > ALL.start || end < ALL.end;
  }

  /** Without a live time the share of the times is unknown, and only the energies act. */
  public Detector of(Detector stated) {
    Exposure whole = stated.exposure();
    Runs runs = Runs.of(stated);
    Exposure kept = whole.liveTime() == null ? whole : runs.withMeanMass(whole.within(start, end));
    Range all = new Range(stated.low(), stated.high());
    Range range = new Range(Math.max(low, all.low), Math.min(high, all.high));
    LiveTime exposed = Runs.exposedTime(stated);
    return new Detector(
        stated.name(),
        stated.target(),
        range.low,
        range.high,
        stated
            .response()
            .mapBackgrounds(
                (response, each) ->
                    each.times(
                        shareInEnergy(each.shape(), response.blur(), all, range)
                            * (exposed == null
                                ? 1
                                : shareInTime(each, exposed, exposed.sharedWithin(start, end))))),
        kept);
  }

  /** Recorded energies in keV. */
  public record Range(double low, double high) {}

  /** What a number of events in one range amounts to in another. A rate needs no factor. */
  public static double shareInEnergy(
      Background.Shape shape, Resolution resolution, Range stated, Range other) {
    if (stated.equals(other)) {
      return 1;
    }
    if (shape instanceof Background.Exponential falling) {
      double scale = falling.scale();
      return Math.exp((stated.low - other.low) / scale)
          * Math.expm1((other.low - other.high) / scale)
          / Math.expm1((stated.low - stated.high) / scale);
    }
    if (shape instanceof Background.Line line) {
      double width = Math.sqrt(2) * resolution.sigma(line.energy());
      ToDoubleFunction<Range> area =
          range ->
              ErfDifference.value(
                  (range.low - line.energy()) / width, (range.high - line.energy()) / width);
      return area.applyAsDouble(other) / area.applyAsDouble(stated);
    }
    return 1;
  }

  /** A rate follows the exposure by itself, and a number of events does not. */
  private static double shareInTime(Background component, LiveTime whole, LiveTime part) {
    if (part.periods().isEmpty()) {
      return 1;
    }
    long origin = whole.periods().get(0).start();
    double halfLife = component.halfLife();
    ToDoubleFunction<LiveTime> left =
        live ->
            live.derive(
                List.of("decay", halfLife, origin),
                () -> live.mean(each -> each.meanDecay(halfLife, origin)));
    double decay =
        Double.isFinite(halfLife) ? left.applyAsDouble(part) / left.applyAsDouble(whole) : 1;

    return decay * (component.isRate() ? 1 : part.liveDays() / whole.liveDays());
  }
}

package org.wimpscope.engine.analysis;

import static java.util.Objects.requireNonNull;

import java.io.Serializable;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import org.wimpscope.engine.detector.Detector;
import org.wimpscope.engine.detector.Exposure;
import org.wimpscope.engine.detector.LiveTime;
import org.wimpscope.engine.detector.Selection;
import org.wimpscope.engine.summary.EnergyBins;
import org.wimpscope.engine.summary.Setup;
import org.wimpscope.engine.summary.Summary;
import org.wimpscope.engine.summary.WindowSums;

/** One detector's data in a form that can travel, and from which any window can be cut. */
record WindowSource(Setup setup, Data data) implements Serializable {
  /** One of the kinds of observation. */
  sealed interface Data extends Serializable {}

  /** The ranges are those of its {@link WindowCuts}. */
  record Events(WindowSums sums, List<List<Double>> ranges) implements Data {}

  record Counts(List<Observation.CountBin> bins) implements Data {}

  record Rates(List<Observation.RateBin> bins) implements Data {}

  record Histogram(List<Observation.EnergyBin> bins) implements Data {}

  /** Empty if its data cannot be parted as the plan asks. */
  static Optional<WindowSource> of(Observation own, WindowPlan plan) {
    Data data = null;
    List<Observation.EnergyBin> histogram = own.histogram();
    if (own instanceof EventObservation) {
      data = new Events(own.summary().windowSums(), plan.cutRanges(own.detector()));
    } else if (own instanceof CountObservation table) {
      data = new Counts(table.counts());
    } else if (own instanceof RateObservation table) {
      data = new Rates(table.rates());
    } else if (histogram != null && !plan.hasTimes()) {
      data = new Histogram(histogram);
    }
    return Optional.ofNullable(data).map(known -> new WindowSource(own.setup(), known));
  }

  /** Empty if it has no live time or no bin there. A bin of a table must lie wholly within. */
  Optional<Observation> within(WindowPlan.Window window) {
    return WindowPlan.within(window.range(), setup.detector())
        .flatMap(range -> within(window.time(), range));
  }

  private Optional<Observation> within(WindowPlan.Time time, List<Double> range) {
    Exposure whole = setup.detector().exposure();
    LiveTime live = whole.liveTime();
    boolean isAlways = time.equals(WindowPlan.Time.ALL);
    if (!isAlways && (live == null || live.within(time.start(), time.end()).periods().isEmpty())) {
      return Optional.empty();
    }
    Setup part = narrowed(new Selection(time.start(), time.end(), range.get(0), range.get(1)));
    if (data instanceof Events events) {
      Summary summary =
          events.sums.addTo(
              Summary.of(part), time.start(), time.end(), events.ranges.indexOf(range));
      return Optional.of(Observation.of(new Instrument(part), summary));
    }
    if (data instanceof Histogram table) {
      return some(
              table.bins,
              bin ->
                  bin.low() >= range.get(0) - 1e-6 * (bin.high() - bin.low())
                      && bin.high() <= range.get(1) + 1e-6 * (bin.high() - bin.low()))
          .map(bins -> Observation.ofHistogram(part, clipped(bins, range), new Summary(1)));
    }
    boolean isWhole = range.equals(List.of(setup.detector().low(), setup.detector().high()));
    Predicate<LiveTime.Period> isIn =
        period -> isWhole && period.start() >= time.start() && period.end() <= time.end();
    if (data instanceof Rates table) {
      return some(table.bins, bin -> isIn.test(bin.period()))
          .map(bins -> Observation.ofRates(part, bins, new Summary(1)));
    }
    return some(((Counts) data).bins, bin -> isIn.test(bin.period()))
        .map(
            bins -> {
              double share =
                  bins.stream().mapToDouble(bin -> bin.period().liveDays()).sum()
                      / requireNonNull(live).liveDays();
              return Observation.ofCounts(
                  part.withExposure(whole.times(share)), bins, new Summary(1));
            });
  }

  private static List<Observation.EnergyBin> clipped(
      List<Observation.EnergyBin> bins, List<Double> range) {
    return bins.stream()
        .map(
            bin ->
                new Observation.EnergyBin(
                    Math.max(bin.low(), range.get(0)),
                    Math.min(bin.high(), range.get(1)),
                    bin.count()))
        .toList();
  }

  private static <T> Optional<List<T>> some(List<T> all, Predicate<T> isKept) {
    return Optional.of(all.stream().filter(isKept).toList()).filter(kept -> !kept.isEmpty());
  }

  /** With one bin. */
  private Setup narrowed(Selection selection) {
    Detector part = selection.of(setup.detector());
    return new Setup(
        part,
        EnergyBins.equal(part.low(), part.high(), 1, 1),
        setup.formFactor(),
        setup.cycle(),
        setup.interaction());
  }
}

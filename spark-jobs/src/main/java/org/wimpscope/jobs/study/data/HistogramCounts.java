package org.wimpscope.jobs.study.data;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.analysis.Observation;
import org.wimpscope.engine.math.Digits;
import org.wimpscope.engine.simulate.EventModel;
import org.wimpscope.jobs.format.WholeTable;
import org.wimpscope.jobs.io.InputException;
import org.wimpscope.jobs.table.RateUnit;

/**
 * Turns a histogram's values into the events that were recorded, which is what the fits need.
 *
 * @param kgDays null if the exposure is unknown
 */
record HistogramCounts(WholeTable table, List<Bin> bins, @Nullable Double kgDays) {
  /** The errors of a spectrum that was read off a figure may be this factor away from Poisson's. */
  private static final double ERROR_FACTOR = 1.25;

  /** Errors are compared only in bins of this many events, where their conventions agree. */
  private static final double FILLED = 10;

  /** A rate that was rounded gives its number of steps to within this. */
  private static final double ROUNDED = 0.01;

  private static final double RARE = 1e-3;
  private static final int MOST_IN_LEAST_BIN = 1000;

  /** Its error is NaN if none is given. */
  record Bin(WholeTable.Row row, double low, double high, double value, double error) {}

  /**
   * Without a unit, whole values whose errors are their roots are counts, and others
   * counts/day/kg/keV.
   */
  List<Observation.EnergyBin> in(@Nullable RateUnit written) {
    for (Bin bin : bins) {
      if (bin.value < 0) {
        throw table.error(
            bin.row,
            "a histogram holds the events as recorded, so it cannot be negative; state the"
                + " background under `background`, or give a subtracted spectrum and its errors as"
                + " `net_rates`");
      }
    }
    RateUnit counts = new RateUnit(null, null, null);
    boolean areCounts =
        bins.stream().allMatch(bin -> bin.value == Math.rint(bin.value))
            && hasErrors()
            && Math.abs(Math.log(poissonFactor(counts))) < 0.1;
    RateUnit unit = written != null ? written : areCounts ? counts : RateUnit.USUAL;
    double factor = factor(unit);
    List<Observation.EnergyBin> events = new ArrayList<>();
    int odd = 0;
    int filled = 0;
    for (Bin bin : bins) {
      double size = factor * size(unit, bin);
      double count = size * bin.value;
      if (count > EventModel.MAX_EVENTS
          || (unit.isCount() && !hasErrors() && Math.abs(count - Math.rint(count)) > 1e-6)) {
        throw table.error(
            bin.row,
            "the count "
                + Digits.of(count)
                + " is not a whole number of events; for a rate, give its unit and its error");
      }
      boolean isFilled =
          count >= FILLED || (count > 0 && Math.pow(bin.value / bin.error, 2) >= FILLED);
      filled += isFilled ? 1 : 0;
      odd +=
          isFilled
                  && Math.abs(Math.log(size * Math.abs(bin.error) / Math.sqrt(count)))
                      > Math.log(ERROR_FACTOR)
              ? 1
              : 0;
      events.add(new Observation.EnergyBin(bin.low, bin.high, count));
    }
    if (5 * odd > filled) {
      throw InputException.in(
          table.file().path(),
          "in "
              + odd
              + " of "
              + filled
              + " bins the error is not the root of the events that the value amounts to. Check the"
              + " unit and the exposure; the spectrum must be as recorded, not corrected for the"
              + " efficiency or the background");
    }
    if (!hasErrors() && !unit.isCount()) {
      refuseCorrected(events.stream().mapToDouble(Observation.EnergyBin::count).toArray());
    }
    return events;
  }

  /**
   * Counts that scatter in steps of more than one event were scaled up, as by a correction for the
   * efficiency.
   */
  private void refuseCorrected(double[] counts) {
    double[] levels =
        Arrays.stream(counts).filter(count -> count > 0).distinct().sorted().toArray();
    long turns =
        IntStream.range(2, counts.length)
            .filter(i -> (counts[i] - counts[i - 1]) * (counts[i - 1] - counts[i - 2]) < 0)
            .count();
    if (levels.length < 3 || turns < 2) {
      return;
    }
    for (int least = 1; levels[0] / least > ERROR_FACTOR && least <= MOST_IN_LEAST_BIN; least++) {
      double step = levels[0] / least;
      boolean isWhole = Math.abs(step - Math.rint(step)) < ROUNDED * step;
      // Whole counts can all be multiples of a small number by chance.
      double chance =
          isWhole
              ? Math.pow(step, -(double) Arrays.stream(counts).filter(count -> count > 0).count())
              : least * Math.pow(2 * ROUNDED, levels.length - 1.0);
      if (chance < RARE
          && Arrays.stream(levels)
              .allMatch(level -> Math.abs(level / step - Math.rint(level / step)) < ROUNDED)) {
        throw InputException.in(
            table.file().path(),
            "its rates amount to events in steps of "
                + Digits.of(step, 3)
                + ", not of 1. Check the unit and the exposure; the spectrum must be as recorded,"
                + " not corrected for the efficiency");
      }
    }
  }

  private boolean hasErrors() {
    return !Double.isNaN(bins.get(0).error);
  }

  /** The events for a unit of a bin's value, but for the exposure. */
  private static double size(RateUnit unit, Bin bin) {
    return unit.toUsual(1) * (unit.kev() == null ? 1 : bin.high - bin.low);
  }

  /** The exposure at which the errors would be the roots of the events. */
  private double poissonFactor(RateUnit unit) {
    List<Bin> seen = bins.stream().filter(bin -> bin.value > 0).toList();
    return seen.stream().mapToDouble(bin -> size(unit, bin) * bin.value).sum()
        / seen.stream().mapToDouble(bin -> Math.pow(size(unit, bin) * bin.error, 2)).sum();
  }

  /**
   * Where the exposure is unknown, or is not what the unit needs, the errors say how many events
   * there were.
   */
  private double factor(RateUnit unit) {
    if (unit.kg() == null && unit.days() == null) {
      return 1;
    }
    if (kgDays != null && unit.kg() != null && unit.days() != null) {
      return kgDays;
    }
    if (!hasErrors() || !Double.isFinite(poissonFactor(unit))) {
      throw InputException.in(
          table.file().path(),
          "its rates give the number of events only with their errors, or in a unit for a mass and"
              + " a time with exposure_kg_days");
    }
    return poissonFactor(unit);
  }
}

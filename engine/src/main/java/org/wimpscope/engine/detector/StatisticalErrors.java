package org.wimpscope.engine.detector;

import java.io.Serializable;
import java.util.Arrays;
import java.util.Objects;
import org.apache.commons.rng.UniformRandomProvider;
import org.wimpscope.engine.fit.FiniteSample;
import org.wimpscope.engine.math.Checks;
import org.wimpscope.engine.math.Poisson;
import org.wimpscope.engine.math.Vectors;

/**
 * The errors of a background that comes from a finite number of simulated or control events. Each
 * of its bins is as precise as a count of some effective events, (value / error)².
 *
 * @param edges in keV, or in cells of the observables
 * @param events by bin, and above 0. An empty bin has {@link #EMPTY} of an event, and the table as
 *     much of one event's weight, which so stays known.
 */
public record StatisticalErrors(double[] edges, double[] events) implements Serializable {
  public static final double EMPTY = FiniteSample.NO_EVENTS;

  /** What a bin without an error rests on. */
  public static final double EXACT = 1e15;

  public StatisticalErrors {
    Checks.require(
        edges.length == events.length + 1 && Arrays.stream(events).allMatch(each -> each > 0),
        "each bin needs its effective events");
  }

  /** The errors of some bins, with the events in them as a table must then hold them. */
  record Measured(double[] values, StatisticalErrors errors) {}

  /**
   * From each bin's events and their variance. An empty bin is uncertain by one event of the
   * sample: by its own error if it has one, and else by the larger weight of its nearest
   * neighbours.
   */
  static Measured of(double[] edges, double[] values, double[] variances) {
    double[] weights = new double[values.length];
    for (int step : new int[] {1, -1}) {
      double last = 0;
      for (int i = step > 0 ? 0 : values.length - 1; i >= 0 && i < values.length; i += step) {
        last = values[i] > 0 && variances[i] > 0 ? variances[i] / values[i] : last;
        weights[i] = Math.max(weights[i], last);
      }
    }
    return new Measured(
        Vectors.tabulate(
            values.length,
            i ->
                values[i] > 0
                    ? values[i]
                    : EMPTY * (variances[i] > 0 ? Math.sqrt(variances[i]) : weights[i])),
        new StatisticalErrors(
            edges,
            Vectors.tabulate(
                values.length,
                i ->
                    values[i] > 0
                        ? Math.max(EMPTY, Math.min(EXACT, values[i] * values[i] / variances[i]))
                        : EMPTY)));
  }

  /**
   * The bin that holds a place, or the nearest. An edge belongs to the bin below, as in a table's
   * steps.
   */
  public int binOf(double place) {
    return binOf(edges, place);
  }

  static int binOf(double[] edges, double place) {
    int found = Arrays.binarySearch(edges, place);
    return Math.max(0, Math.min(edges.length - 2, found >= 0 ? found - 1 : -found - 2));
  }

  /** The effective events between two places, if each bin's are spread evenly over it. */
  public double between(double low, double high) {
    double sum = 0;
    for (int bin = binOf(low); bin <= binOf(high); bin++) {
      double overlap = Math.min(high, edges[bin + 1]) - Math.max(low, edges[bin]);
      sum += events[bin] * Math.max(0, overlap) / (edges[bin + 1] - edges[bin]);
    }
    // A curve is trusted a little beyond its rows.
    int nearest = binOf(low);
    return sum > 0 ? sum : events[nearest] * (high - low) / (edges[nearest + 1] - edges[nearest]);
  }

  /** As if so many detectors had a part of the sample each. */
  public StatisticalErrors sharedBy(int detectors) {
    return new StatisticalErrors(
        edges,
        Arrays.stream(events)
            .map(each -> each > EMPTY && each < EXACT ? each / detectors : each)
            .toArray());
  }

  /** Those of another sample of the same law. */
  StatisticalErrors drawn(UniformRandomProvider random) {
    return new StatisticalErrors(
        edges,
        Arrays.stream(events)
            .map(each -> each < EXACT ? Math.max(EMPTY, (double) Poisson.draw(each, random)) : each)
            .toArray());
  }

  @Override
  public boolean equals(Object other) {
    return other instanceof StatisticalErrors own
        && Arrays.equals(edges, own.edges)
        && Arrays.equals(events, own.events);
  }

  @Override
  public int hashCode() {
    return Objects.hash(events.length, events[0], events[events.length / 2]);
  }
}

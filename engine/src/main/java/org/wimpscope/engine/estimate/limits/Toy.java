package org.wimpscope.engine.estimate.limits;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.commons.rng.UniformRandomProvider;
import org.apache.commons.rng.core.source64.SplitMix64;
import org.apache.commons.rng.sampling.distribution.ZigguratSampler;
import org.wimpscope.engine.math.Poisson;
import org.wimpscope.engine.math.Vectors;

/**
 * One simulated experiment of some channels. What is constrained is drawn anew; what is free is
 * given.
 */
final class Toy {
  /** Free backgrounds are rounded to powers of this, so that like experiments share their toys. */
  private static final double ROUNDING = 1.3;

  /** From this mean, a signal always has events, and their number needs no even spread. */
  private static final double MANY = 50;

  private final List<Channel> channels;
  private final UniformRandomProvider random;
  private final double[][] own;
  private final List<double[]> counts = new ArrayList<>();

  /** Draws the background. The same number always gives the same toy. */
  Toy(List<Channel> channels, List<Double> freeEvents, long number) {
    this.channels = channels;
    random = new SplitMix64(new SplitMix64(number).nextLong());
    ZigguratSampler.NormalizedGaussian normal = ZigguratSampler.NormalizedGaussian.of(random);
    own = new double[channels.size()][];
    int free = 0;
    for (int k = 0; k < own.length; k++) {
      Channel channel = channels.get(k);
      own[k] = channel.stated().clone();
      for (int p : channel.fitted()) {
        double drawn =
            channel.isFree(p)
                ? freeEvents.get(free++)
                : own[k][p] + channel.errors()[p] * normal.sample();
        own[k][p] = Math.max(channel.lowest(p), Math.min(channel.highest(p), drawn));
      }
      counts.add(new double[channel.bins()]);
      addPoisson(k, channel.background(own[k]));
    }
  }

  /** The free backgrounds of a fit, as toys take them. */
  static List<Double> freeEvents(List<Channel> channels, Likelihood.Fit fit) {
    List<Double> events = new ArrayList<>();
    for (int k = 0; k < channels.size(); k++) {
      for (int p : channels.get(k).fitted()) {
        if (channels.get(k).isFree(p)) {
          events.add(
              Math.pow(
                      ROUNDING,
                      (double) Math.round(Math.log1p(fit.own()[k][p]) / Math.log(ROUNDING)))
                  - 1);
        }
      }
    }
    return events;
  }

  /** The values that were drawn, where a fit can start. */
  Likelihood.Fit start() {
    return new Likelihood.Fit(0, own, Double.NaN);
  }

  /** Of the counts so far. */
  Likelihood likelihood() {
    return new Likelihood(channels, counts.stream().map(double[]::clone).toList());
  }

  /**
   * Adds at least one event of a signal. Toys whose quantiles are spread evenly have less noise.
   *
   * @param quantile of the number of events, given that there are any
   * @return the chance that there would have been none
   */
  double addSignal(Signal signal, double events, double quantile) {
    double[][] means = new double[own.length][];
    Arrays.setAll(means, k -> channels.get(k).signal(signal.spectra()[k], events, own[k]));
    double[] byChannel =
        Vectors.cumulative(Vectors.tabulate(own.length, k -> means[k][means[k].length - 1]));
    double mean = byChannel[own.length];
    if (mean > MANY || mean == 0) {
      IntStream.range(0, own.length).forEach(k -> addPoisson(k, means[k]));
      return Math.exp(-mean);
    }
    double none = Math.exp(-mean);
    int[] drawn = new int[own.length];
    double chance = none;
    double left = quantile * (1 - none);
    for (int count = 1; left > 0 && chance > 0; count++) {
      drawn[pick(byChannel, own.length)]++;
      chance *= mean / count;
      left -= chance;
    }
    IntStream.range(0, own.length).forEach(k -> scatter(k, means[k], drawn[k]));
    return none;
  }

  private void addPoisson(int k, double[] means) {
    int bins = means.length - 1;
    if (means[bins] < 2 * bins) {
      scatter(k, means, Poisson.draw(means[bins], random));
    } else {
      for (int bin = 0; bin < bins; bin++) {
        counts.get(k)[bin] += (double) Poisson.draw(means[bin], random);
      }
    }
  }

  private void scatter(int k, double[] means, long events) {
    double[] below = Vectors.cumulative(means);
    for (long event = 0; event < events; event++) {
      counts.get(k)[pick(below, means.length - 1)]++;
    }
  }

  /** One of the first so many entries, by their running totals. */
  private int pick(double[] below, int size) {
    int found = Arrays.binarySearch(below, 0, size, random.nextDouble() * below[size]);
    return found >= 0 ? found : -found - 2;
  }
}

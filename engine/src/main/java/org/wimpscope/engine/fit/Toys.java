package org.wimpscope.engine.fit;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.apache.commons.rng.RestorableUniformRandomProvider;
import org.apache.commons.rng.UniformRandomProvider;
import org.apache.commons.rng.core.source64.SplitMix64;
import org.apache.commons.rng.sampling.distribution.ZigguratSampler;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.math.Poisson;
import org.wimpscope.engine.math.Ragged;
import org.wimpscope.engine.math.Vectors;

/** Draws experiments from a model, in bins with some edges. One serves one thread. */
public final class Toys {
  /** From this mean, a signal always has events, and their number needs no even spread. */
  private static final double MANY = 50;

  private final Model model;
  private final int[][] edges;
  private final double @Nullable [][][] auxiliary;
  private final Jacobian jacobian;

  /** With any finite samples drawn around those that the model states. */
  public Toys(Model model, int[][] edges) {
    this(model, model.asimov(model.stated(), edges));
  }

  /** In the bins of some Asimov data, and around their auxiliary events. */
  public Toys(Model model, Data around) {
    this.model = model;
    edges = around.edges();
    auxiliary = around.auxiliary();
    jacobian = new Jacobian(model);
  }

  /** The same number always gives the same stream. */
  public static RestorableUniformRandomProvider stream(long number) {
    return new SplitMix64(new SplitMix64(number).nextLong());
  }

  /** Counts and finite samples at a point, with the constraints as stated. */
  public Data draw(double[] values, UniformRandomProvider random) {
    double[][] counts = new double[edges.length][];
    double[][] means = jacobian.moveTo(values, edges, null, auxiliary).means();
    for (int k = 0; k < counts.length; k++) {
      counts[k] = new double[means[k].length];
      double[] variances = jacobian.channels[k].variances;
      if (variances == null) {
        addPoisson(counts[k], means[k], random);
      } else {
        double[] own = means[k];
        ZigguratSampler.NormalizedGaussian normal = ZigguratSampler.NormalizedGaussian.of(random);
        Arrays.setAll(counts[k], bin -> own[bin] + Math.sqrt(variances[bin]) * normal.sample());
      }
    }
    double[][][] samples = jacobian.auxiliary();
    for (int k = 0; samples != null && k < samples.length; k++) {
      samples[k] =
          Ragged.map(
              samples[k],
              mean -> Math.max(FiniteSample.NO_EVENTS, (double) Poisson.draw(mean, random)));
    }
    return new Data(edges, counts, model.stated(), samples);
  }

  /** The same with each constraint measured anew, around its value at that point. */
  public Data drawWithConstraints(double[] values, UniformRandomProvider random) {
    ZigguratSampler.NormalizedGaussian normal = ZigguratSampler.NormalizedGaussian.of(random);
    double[] globalObservables = values.clone();
    for (int i = 0; i < globalObservables.length; i++) {
      Parameter each = model.parameters().get(i);
      globalObservables[i] += each.isConstrained() ? each.error() * normal.sample() : 0;
    }
    Data drawn = draw(values, random);
    return new Data(edges, drawn.counts(), globalObservables, drawn.auxiliary());
  }

  /** By channel and bin: the expected counts of the toy that was drawn last. */
  public double[][] means() {
    return jacobian.means();
  }

  /** By channel and bin: what one event of signal would add to the toy that was drawn last. */
  public double[][] signalPerEvent() {
    return jacobian.column(0);
  }

  /**
   * Adds at least one event of a signal to a toy. Toys whose quantiles are spread evenly have less
   * noise.
   *
   * @param quantile of the number of events, given that there are any
   * @return the chance that there would have been none
   */
  public static double addSignal(
      Data toy,
      double[][] perEvent,
      double strength,
      double quantile,
      UniformRandomProvider random) {
    double[][] means = new double[perEvent.length][];
    Arrays.setAll(means, k -> Vectors.times(perEvent[k], strength));
    double[] byChannel = Vectors.tabulate(means.length, k -> Vectors.sum(means[k]));
    double mean = Vectors.sum(byChannel);
    double none = Math.exp(-mean);
    if (mean > MANY) {
      IntStream.range(0, means.length).forEach(k -> addPoisson(toy.counts()[k], means[k], random));
      return none;
    }
    long events = 0;
    for (double chance = none, left = quantile * (1 - none);
        left > 0 && chance > 0;
        left -= chance) {
      chance *= mean / (double) ++events;
    }
    double[] drawn = new double[means.length];
    scatter(drawn, byChannel, events, random);
    for (int k = 0; k < means.length; k++) {
      scatter(toy.counts()[k], means[k], (long) drawn[k], random);
    }
    return none;
  }

  private static void addPoisson(double[] counts, double[] means, UniformRandomProvider random) {
    double total = Vectors.sum(means);
    if (total < 2 * means.length) {
      scatter(counts, means, Poisson.draw(total, random), random);
      return;
    }
    for (int bin = 0; bin < means.length; bin++) {
      counts[bin] += (double) Poisson.draw(means[bin], random);
    }
  }

  /** Adds events one by one, in proportion to some means. */
  private static void scatter(
      double[] counts, double[] means, long events, UniformRandomProvider random) {
    double[] below = Vectors.cumulative(means);
    for (long event = 0; event < events; event++) {
      int found =
          Arrays.binarySearch(below, 0, means.length, random.nextDouble() * below[means.length]);
      counts[found >= 0 ? found : -found - 2]++;
    }
  }
}

package org.wimpscope.engine.fit;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.math.Vectors;

/** A model's expected counts at one point, and their change A with each of its values. */
public final class Jacobian {
  final Model model;
  final Expectation[] channels;
  final @Nullable Basis basis;

  /** Where the amplitudes start in a vector of values. */
  final int firstAmplitude;

  private Jacobian(Model model, Expectation[] channels, @Nullable Basis basis) {
    this.model = model;
    this.channels = channels;
    this.basis = basis;
    firstAmplitude = model.parameters().size();
  }

  Jacobian(Model model) {
    this(model, new Expectation[model.places.length], model.basis);
    Arrays.setAll(
        channels, k -> new Expectation(model.places[k].length, model.channels().get(k).bins()));
  }

  /** With the factors of any finite samples at their best for some data. */
  Jacobian moveTo(double[] values, Data data) {
    return moveTo(values, data.edges(), data.counts(), data.auxiliary());
  }

  /** Without counts, those factors are as the auxiliary events have them. */
  Jacobian moveTo(
      double[] values,
      int[][] edges,
      double @Nullable [][] counts,
      double @Nullable [][][] auxiliary) {
    double[] coefficients = basis == null ? values : coefficients(basis, values);
    for (int k = 0; k < channels.length; k++) {
      for (int i = 0; i < channels[k].values.length; i++) {
        channels[k].values[i] = values[model.places[k][i]];
      }
      channels[k].edges = edges[k];
      channels[k].counts = counts == null ? null : counts[k];
      channels[k].auxiliary = auxiliary == null ? null : auxiliary[k];
      channels[k].variances = joined(model.channels().get(k).variances(), edges[k]);
      channels[k].coefficients = coefficients;
      model.channels().get(k).expect(channels[k]);
    }
    return this;
  }

  private static double @Nullable [] joined(double @Nullable [] variances, int[] edges) {
    return variances == null || variances.length + 1 == edges.length
        ? variances
        : Vectors.tabulate(
            edges.length - 1, i -> Arrays.stream(variances, edges[i], edges[i + 1]).sum());
  }

  private double[] coefficients(Basis used, double[] values) {
    return used.coefficients(Arrays.copyOfRange(values, firstAmplitude, values.length));
  }

  /** At the same point, by the amplitudes of another basis, or by none. */
  public Jacobian in(@Nullable Basis other) {
    return new Jacobian(model, channels, other);
  }

  /** The length of a vector of values. */
  public int size() {
    return firstAmplitude + (basis == null ? 0 : basis.size());
  }

  /** By channel and bin. */
  public double[][] means() {
    double[][] means = new double[channels.length][];
    Arrays.setAll(means, k -> Arrays.copyOf(channels[k].means, channels[k].size()));
    return means;
  }

  /**
   * The same with the finite samples as they were measured, which is what counts scatter around.
   */
  public double[][] meansAsMeasured() {
    double[][] means = means();
    for (int k = 0; k < means.length; k++) {
      BarlowBeeston finite = channels[k].finite;
      for (int bin = 0; finite != null && bin < means[k].length; bin++) {
        means[k][bin] = Math.max(Double.MIN_NORMAL, means[k][bin] - finite.shifts[bin]);
      }
    }
    return means;
  }

  public Scatter scatter(int channel) {
    Expectation own = channels[channel];
    double[] means = Arrays.copyOf(own.means, own.size());
    return own.variances != null
        ? new Scatter(new double[means.length], own.variances, true)
        : own.finite != null
            ? new Scatter(means, Arrays.copyOf(own.finite.variances, means.length), false)
            : Scatter.poisson(means);
  }

  /** By channel and bin: that of a count less {@link #meansAsMeasured}. */
  public double[][] variances() {
    double[][] variances = new double[channels.length][];
    Arrays.setAll(variances, k -> scatter(k).variances());
    return variances;
  }

  /** As {@link Data#auxiliary}: the events that the finite samples are expected to have. */
  double @Nullable [][][] auxiliary() {
    return model.hasFiniteSamples()
        ? Arrays.stream(channels)
            .map(each -> each.finite == null ? new double[0][] : each.finite.fittedEvents())
            .toArray(double[][][]::new)
        : null;
  }

  /** Aᵀ y, for y by channel and bin. */
  public double[] gather(double[][] byBin) {
    double[] sums = new double[size()];
    addGathered(0, byBin, sums);
    return sums;
  }

  /** The same for a y that is 0 in all channels but one. */
  public double[] gather(int channel, double[] byBin) {
    double[] sums = new double[size()];
    addGathered(channel, new double[][] {byBin}, sums);
    return sums;
  }

  void addGathered(int firstChannel, double[][] byBin, double[] sums) {
    double[] byCoefficient = basis == null ? sums : new double[basis.coefficientCount()];
    for (int j = 0; j < byBin.length; j++) {
      Expectation channel = channels[firstChannel + j];
      for (int i = 0; i < channel.slopes.length; i++) {
        sums[model.places[firstChannel + j][i]] +=
            Vectors.dot(channel.slopes[i], byBin[j], 0, channel.size());
      }
      if (basis != null && channel.byCoefficient != null) {
        Vectors.addScaled(
            byCoefficient, channel.gain, channel.byCoefficient.transposeTimes(byBin[j]));
      }
    }
    if (basis != null) {
      System.arraycopy(basis.byAmplitude(byCoefficient), 0, sums, firstAmplitude, basis.size());
    }
  }

  /** A x, by channel and bin. */
  public double[][] spread(double[] change) {
    double[] coefficients = basis == null ? null : coefficients(basis, change);
    double[][] counts = new double[channels.length][];
    for (int k = 0; k < counts.length; k++) {
      Expectation channel = channels[k];
      counts[k] =
          coefficients == null || channel.byCoefficient == null
              ? new double[channel.size()]
              : Vectors.times(channel.byCoefficient.times(coefficients), channel.gain);
      for (int i = 0; i < channel.slopes.length; i++) {
        Vectors.addScaled(
            counts[k], change[model.places[k][i]], channel.slopes[i], 0, channel.size());
      }
    }
    return counts;
  }

  /** The change of the counts with one value, by channel and bin. */
  public double[][] column(int index) {
    return spread(Vectors.tabulate(size(), i -> i == index ? 1 : 0));
  }
}

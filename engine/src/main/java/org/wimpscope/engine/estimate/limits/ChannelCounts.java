package org.wimpscope.engine.estimate.limits;

import java.util.Arrays;
import org.wimpscope.engine.math.Vectors;

/** One channel's counts, and its part of −2 ln L against a perfect fit. */
final class ChannelCounts {
  final Channel channel;
  final int[] fitted;

  /** The values to which the constraints pull. */
  final double[] centres;

  private final double[] counts;

  /** The bins with events, and last that of the sum. */
  private final int[] used;

  /** Half the deviance's derivatives: by the signal's events, and then by each fitted parameter. */
  record Derivatives(double[] gradient, double[][] curvature) {}

  ChannelCounts(Channel channel, double[] counts, double[] centres) {
    this.channel = channel;
    fitted = channel.fitted();
    this.counts = counts;
    this.centres = centres;
    int[] bins = new int[channel.bins() + 1];
    int size = 0;
    for (int bin = 0; bin < bins.length; bin++) {
      if (bin + 1 == bins.length || counts[bin] > 0) {
        bins[size++] = bin;
      }
    }
    used = Arrays.copyOf(bins, size);
  }

  /** The events beyond the background to which the constraints pull. */
  double surplus() {
    return Arrays.stream(counts, 0, channel.bins()).sum()
        - channel.background(centres)[channel.bins()];
  }

  /** Also adds to the derivatives, of which only the lower triangle is filled. */
  double deviance(double[][] spectrum, double events, double[] own, Derivatives into) {
    double shift = own[Channel.SHIFT];
    double exposure = 1 + own[Channel.EXPOSURE];
    double[] signal = channel.at(spectrum, shift);
    double[][] shapes = new double[channel.shapes().length][];
    Arrays.setAll(shapes, c -> channel.at(channel.shapes()[c], shift));
    double[] byShift =
        channel.errors()[Channel.SHIFT] > 0
            ? channel.derivative(spectrum, events, own, Channel.SHIFT)
            : signal;
    boolean[] isRate = channel.isRate();
    double[] row = new double[fitted.length + 1];
    double half = 0;
    for (int bin : used) {
      double exposed = events * signal[bin];
      double mean = 0;
      for (int c = 0; c < shapes.length; c++) {
        double part = own[Channel.BACKGROUNDS + c] * shapes[c][bin];
        exposed += isRate[c] ? part : 0;
        mean += isRate[c] ? 0 : part;
      }
      mean += exposure * exposed;
      row[0] = exposure * signal[bin];
      for (int i = 0; i < fitted.length; i++) {
        int c = fitted[i] - Channel.BACKGROUNDS;
        row[i + 1] =
            c >= 0
                ? shapes[c][bin] * (isRate[c] ? exposure : 1)
                : fitted[i] == Channel.SHIFT ? byShift[bin] : exposed;
      }
      if (bin + 1 == signal.length) {
        half += mean;
        Vectors.addScaled(into.gradient, 1, row);
      } else {
        double ratio = counts[bin] / mean;
        half += counts[bin] * (Math.log(ratio) - 1);
        Vectors.addScaled(into.gradient, -ratio, row);
        for (int i = 0; i < row.length; i++) {
          Vectors.addScaled(into.curvature[i], ratio / mean * row[i], row, 0, i + 1);
        }
      }
    }
    return 2 * half + constraints(own, into);
  }

  private double constraints(double[] own, Derivatives into) {
    double sum = 0;
    for (int i = 0; i < fitted.length; i++) {
      double error = channel.errors()[fitted[i]];
      double pull = (own[fitted[i]] - centres[fitted[i]]) / error;
      sum += pull * pull;
      into.gradient[i + 1] += pull / error;
      into.curvature[i + 1][i + 1] += 1 / (error * error);
    }
    return sum;
  }
}

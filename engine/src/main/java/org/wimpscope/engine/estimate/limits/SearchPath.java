package org.wimpscope.engine.estimate.limits;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.wimpscope.engine.math.Quadrature;
import org.wimpscope.engine.math.Tails;
import org.wimpscope.engine.math.Vectors;

/**
 * How the signal's direction turns with the mass, once all that the background can imitate is taken
 * out. With many events, that alone sets the price of searching over masses.
 */
final class SearchPath {
  /** Between the signals of neighbouring masses. */
  private final double[] angles;

  /**
   * The least, over the masses, of the background events under the signal: one over its skewness
   * squared.
   */
  final double fewestEvents;

  /** Around a fit of the background alone. */
  SearchPath(List<Channel> channels, List<Signal> signals, double[][] own) {
    int size = signals.size();
    double[] squares = new double[size];
    double[] neighbours = new double[size];
    double[] second = new double[size];
    double[] third = new double[size];
    for (int k = 0; k < own.length; k++) {
      Channel channel = channels.get(k);
      double[] background = channel.background(own[k]);
      List<double[]> imitations =
          imitations(channel, signals.get(0).spectra()[k], own[k], background);
      double[] last = null;
      for (int j = 0; j < size; j++) {
        double[] signal =
            whitened(channel, channel.signal(signals.get(j).spectra()[k], 1, own[k]), background);
        for (int bin = 0; bin < channel.bins(); bin++) {
          second[j] += signal[bin] * signal[bin];
          third[j] += signal[bin] * signal[bin] * signal[bin] / Math.sqrt(background[bin]);
        }
        takeOut(signal, imitations);
        squares[j] += Vectors.dot(signal, signal);
        neighbours[j] += last == null ? 0 : Vectors.dot(signal, last);
        last = signal;
      }
    }
    angles =
        Vectors.tabulate(
            size - 1,
            j ->
                squares[j] * squares[j + 1] > 0
                    ? Math.acos(
                        Math.max(
                            -1,
                            Math.min(
                                1, neighbours[j + 1] / Math.sqrt(squares[j] * squares[j + 1]))))
                    : Math.PI);
    fewestEvents =
        IntStream.range(0, size)
            .mapToDouble(j -> Math.pow(second[j], 3) / Math.pow(third[j], 2))
            .min()
            .orElseThrow();
  }

  /** Each bin over its error, and then a place for each parameter's constraint. */
  private static double[] whitened(Channel channel, double[] events, double[] background) {
    int bins = channel.bins();
    return Vectors.tabulate(
        bins + channel.errors().length, i -> i < bins ? events[i] / Math.sqrt(background[i]) : 0);
  }

  /** Orthonormal directions in which the fitted parameters move the counts and the constraints. */
  private static List<double[]> imitations(
      Channel channel, double[][] anySignal, double[] own, double[] background) {
    List<double[]> directions = new ArrayList<>();
    for (int p : channel.fitted()) {
      double[] direction = whitened(channel, channel.derivative(anySignal, 0, own, p), background);
      direction[channel.bins() + p] = 1 / channel.errors()[p];
      double before = Vectors.dot(direction, direction);
      takeOut(direction, directions);
      double after = Vectors.dot(direction, direction);
      if (after > 1e-20 * before) {
        directions.add(Vectors.times(direction, 1 / Math.sqrt(after)));
      }
    }
    return directions;
  }

  private static void takeOut(double[] vector, List<double[]> directions) {
    directions.forEach(each -> Vectors.addScaled(vector, -Vectors.dot(vector, each), each));
  }

  /**
   * The logarithm of the chance that background alone gains q at some mass. It is at most the
   * chance of that at the first mass, plus that of rising past q from each mass to the next; and it
   * is close to it.
   */
  double logChance(double q) {
    double rises =
        Arrays.stream(angles)
            .map(
                angle ->
                    Quadrature.integrate(
                            turn -> Math.exp(-q / 2 * Math.pow(Math.tan(turn), 2)),
                            0,
                            Math.min(angle / 2, 6 / Math.sqrt(q)),
                            2)
                        / Math.PI)
            .sum();
    return Math.min(0, Math.log(rises + Math.exp(Tails.logAbove(Math.sqrt(q)) + q / 2)) - q / 2);
  }
}

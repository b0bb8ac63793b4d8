package org.wimpscope.engine.estimate.limits;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.wimpscope.engine.math.Vectors;

/**
 * Ways to join a channel's bins for one signal. They give the edges, and never look at the events.
 */
final class Joins {
  /** A coarse bin holds at most this share of the signal or of any background. */
  private static final double SHARE = 1.0 / 8;

  /** Within it, signal over background changes by at most this factor. */
  private static final double CONTRAST = 2;

  /** A signal this small, in shares of that in all channels, needs no bins of its own. */
  private static final double FAINT = 1e-3;

  private Joins() {}

  /** As few bins as keep nearly all that a few events of signal can tell. */
  static int[] coarse(Channel channel, double[][] spectrum) {
    double[] signal = channel.at(spectrum, 0);
    int bins = channel.bins();
    if (signal[bins] < FAINT) {
      return new int[] {0, bins};
    }
    double[] background =
        channel.background(
            Vectors.tabulate(
                channel.errors().length, p -> channel.stated()[p] + (channel.isFree(p) ? 1 : 0)));
    List<double[]> shares = new ArrayList<>(List.of(Vectors.cumulative(signal)));
    // The last shape is that of stray events.
    Arrays.stream(channel.shapes(), 0, channel.shapes().length - 1)
        .forEach(shape -> shares.add(Vectors.cumulative(channel.at(shape, 0))));
    IntStream.Builder edges = IntStream.builder().add(0);
    for (int from = 0, to = 1; to < bins; to++) {
      double contrast =
          Math.abs(Math.log(signal[to] / background[to] * background[from] / signal[from]));
      boolean isFull =
          contrast > Math.log(CONTRAST) && shares.get(0)[to] - shares.get(0)[from] > FAINT;
      for (double[] below : shares) {
        isFull |= below[to + 1] - below[from] > SHARE;
      }
      if (isFull) {
        edges.add(to);
        from = to;
      }
    }
    return edges.add(bins).build().toArray();
  }

  /** The one window in which a count is expected to give the best limit. */
  static int[] window(Channel channel, double[][] signal) {
    double[] wanted = Vectors.cumulative(channel.at(signal, 0));
    double[] background = Vectors.cumulative(channel.background(channel.stated()));
    List<double[]> doubts =
        Arrays.stream(channel.fitted())
            .mapToObj(
                p ->
                    Vectors.cumulative(
                        Vectors.times(
                            channel.derivative(signal, 0, channel.stated(), p),
                            channel.errors()[p])))
            .toList();
    double best = 0;
    int[] ends = {0, channel.bins()};
    for (int from = 0; from < channel.bins(); from++) {
      for (int to = from + 1; to <= channel.bins(); to++) {
        double variance = background[to] - background[from];
        for (double[] doubt : doubts) {
          variance += Math.pow(doubt[to] - doubt[from], 2);
        }
        // The median limit on a count is about in proportion to the divisor.
        double merit = (wanted[to] - wanted[from]) / (1 + Math.sqrt(0.2 + variance));
        if (merit > best) {
          best = merit;
          ends[0] = from;
          ends[1] = to;
        }
      }
    }
    return ends;
  }
}

package org.wimpscope.engine.estimate.limits;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.wimpscope.engine.fit.Jacobian;
import org.wimpscope.engine.fit.Model;
import org.wimpscope.engine.fit.Profile;
import org.wimpscope.engine.fit.SampleChannel;
import org.wimpscope.engine.math.Vectors;

/**
 * Ways to join a channel's bins for one signal. They give the edges. Of the events they know at
 * most the rough sizes of free backgrounds.
 */
final class Rebinning {
  /** A coarse bin holds at most this share of the signal or of any background. */
  private static final double SHARE = 1.0 / 8;

  /** Within it, signal over background changes by at most this factor. */
  private static final double CONTRAST = 2;

  /** A signal this small, in shares of that in all channels, needs no bins of its own. */
  private static final double FAINT = 1e-3;

  private Rebinning() {}

  /**
   * As few bins as keep nearly all that a few events of signal can tell, for toys around a point.
   */
  static int[][] coarse(Model model, List<Double> around) {
    double[] values = model.stated();
    for (int i = 1; i < values.length; i++) {
      values[i] = model.parameters().get(i).isConstrained() ? values[i] : around.get(i) + 1;
    }
    Jacobian stated = model.at(values);
    double[][] signals = stated.column(0);
    double[][] backgrounds = stated.means();
    int[][] edges = new int[signals.length][];
    Arrays.setAll(
        edges,
        k ->
            coarse(((SampleChannel) model.channels().get(k)).shapes(), signals[k], backgrounds[k]));
    return edges;
  }

  private static int[] coarse(double[][] shapes, double[] signal, double[] background) {
    int bins = signal.length;
    if (Vectors.sum(signal) < FAINT) {
      return new int[] {0, bins};
    }
    List<double[]> shares = new ArrayList<>(List.of(Vectors.cumulative(signal)));
    // The first shape is the signal's, and the last that of the background floor.
    Arrays.stream(shapes, 1, shapes.length - 1).map(Vectors::cumulative).forEach(shares::add);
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

  /**
   * The one window in which a count is expected to give the best limit; no background is free.
   * Where a lower bound states next to nothing, the background is not known, and no window reaches
   * there.
   */
  static int[] window(SignalTemplate signal) {
    SampleChannel channel = signal.channel(signal.events());
    Model model = new Model(List.of(Profile.SIGNAL), List.of(channel), null);
    Jacobian stated = model.at(model.stated());
    double[] wanted = Vectors.cumulative(stated.column(0)[0]);
    double[] background = Vectors.cumulative(stated.variances()[0]);
    List<double[]> errors =
        IntStream.range(1, stated.size())
            .mapToObj(i -> Vectors.cumulative(stated.column(i)[0]))
            .toList();
    double floor = channel.samples().get(channel.samples().size() - 1).size();
    double least =
        signal.detector().isStated()
            ? 0
            : floor + FAINT * background[channel.bins()] / channel.bins();
    double best = 0;
    int[] ends = {0, channel.bins()};
    for (int from = 0; from < channel.bins(); from++) {
      for (int to = from + 1;
          to <= channel.bins() && background[to] - background[to - 1] >= least;
          to++) {
        double variance = background[to] - background[from];
        for (double[] error : errors) {
          variance += Math.pow(error[to] - error[from], 2);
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

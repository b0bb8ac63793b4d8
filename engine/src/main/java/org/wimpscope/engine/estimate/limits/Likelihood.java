package org.wimpscope.engine.estimate.limits;

import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.math.Cholesky;
import org.wimpscope.engine.math.Vectors;

/** Poisson fits of one signal and the stated backgrounds to some channels' counts. */
final class Likelihood {
  private static final int MAX_STEPS = 400;

  /** The deviance still to be gained at which a fit ends. */
  private static final double CONVERGED = 1e-4;

  /**
   * A fit with more deviance than this has bent its backgrounds to stand in for a signal. It is a
   * poor start, and if it is slow it ends once it gains only a small share of that.
   */
  private static final double FAR_OFF = 1e4;

  private static final int PATIENCE = 50;
  private static final double ROUGHLY = 1e-3;

  private static final double SHORTEST_STEP = 1e-8;

  /** A curvature that holds a parameter in place. */
  private static final double HELD = 1e60;

  /**
   * A point of the parameters.
   *
   * @param events of the signal
   * @param own by channel
   */
  record Fit(double events, double[][] own, double deviance) {}

  /** Thrown where a fit's steps run out, so that no result rests on it. */
  static final class NoConvergence extends RuntimeException {
    private static final long serialVersionUID = 1;

    NoConvergence() {
      super("a fit of the signal and the background does not converge");
    }
  }

  /** A point, with Newton's step from it and the deviance which that should gain. */
  private record Step(Fit from, double events, double[][] own, double gain) {}

  final List<Channel> channels;
  private final ChannelCounts[] parts;

  Likelihood(List<Channel> channels, List<double[]> counts) {
    this(channels, counts, stated(channels));
  }

  private Likelihood(List<Channel> channels, List<double[]> counts, double[][] centres) {
    this.channels = channels;
    parts = new ChannelCounts[channels.size()];
    Arrays.setAll(parts, k -> new ChannelCounts(channels.get(k), counts.get(k), centres[k]));
  }

  /** Of each detector's counts in its cells. */
  static Likelihood of(
      List<SearchedDetector> searched, Function<SearchedDetector, double[]> cells) {
    return new Likelihood(
        searched.stream().map(SearchedDetector::channel).toList(),
        searched.stream().map(detector -> detector.bin(cells.apply(detector))).toList());
  }

  static double[][] stated(List<Channel> channels) {
    return channels.stream().map(Channel::stated).toArray(double[][]::new);
  }

  /** Of exactly the counts that are expected at a point, which the constraints then agree with. */
  static Likelihood expectedAt(
      List<Channel> channels, Signal signal, double events, double[][] own) {
    return new Likelihood(
        channels,
        IntStream.range(0, own.length)
            .mapToObj(k -> channels.get(k).expected(signal.spectra()[k], events, own[k]))
            .toList(),
        own);
  }

  /** Of the background alone; any signal will do. */
  Fit withoutSignal(Signal signal) {
    return minimise(signal, 0, centres(), false);
  }

  /** With a given number of signal events. */
  Fit at(Signal signal, double events, Fit start) {
    return minimise(signal, events, start.own, false);
  }

  /** With the best number of them, which is never negative. */
  Fit best(Signal signal, Fit start) {
    Fit from = start;
    if (start.deviance > FAR_OFF) {
      double surplus = Arrays.stream(parts).mapToDouble(ChannelCounts::surplus).sum();
      Fit fresh = stepFrom(signal, Math.max(0, surplus), centres(), true).from;
      from = fresh.deviance < start.deviance ? fresh : start;
    }
    return minimise(signal, from.events, from.own, true);
  }

  private double[][] centres() {
    return Arrays.stream(parts).map(part -> part.centres).toArray(double[][]::new);
  }

  private Fit minimise(Signal signal, double events, double[][] own, boolean isFree) {
    Step here = stepFrom(signal, events, own, isFree);
    for (int count = 0; count < MAX_STEPS; count++) {
      Step next =
          here.gain
                  < CONVERGED
                      + (count > PATIENCE && here.from.deviance > FAR_OFF
                          ? ROUGHLY * here.from.deviance
                          : 0)
              ? null
              : lower(signal, here, isFree);
      if (next == null) {
        return here.from;
      }
      here = next;
    }
    throw new NoConvergence();
  }

  /** A better point along a step; null if rounding hides all that is left to gain. */
  private @Nullable Step lower(Signal signal, Step step, boolean isFree) {
    for (double length = 1; length > SHORTEST_STEP; length /= 4) {
      Step next = take(signal, step, length, isFree);
      // With many events the valley is narrow and bent, and a second step finds its floor again.
      next = next.from.deviance < step.from.deviance ? next : take(signal, next, 1, isFree);
      if (next.from.deviance < step.from.deviance) {
        return next;
      }
    }
    return null;
  }

  private Step take(Signal signal, Step step, double length, boolean isFree) {
    double[][] own = new double[parts.length][];
    for (int k = 0; k < own.length; k++) {
      own[k] = step.from.own[k].clone();
      for (int i = 0; i < parts[k].fitted.length; i++) {
        int p = parts[k].fitted[i];
        own[k][p] =
            Math.max(
                channels.get(k).lowest(p),
                Math.min(channels.get(k).highest(p), own[k][p] + length * step.own[k][i]));
      }
    }
    return stepFrom(signal, Math.max(0, step.from.events + length * step.events), own, isFree);
  }

  /** Channels share only the signal, so each one's own parameters are eliminated in turn. */
  private Step stepFrom(Signal signal, double events, double[][] own, boolean isFree) {
    double deviance = 0;
    double gain = 0;
    double slope = 0;
    double curvature = 0;
    double[][] alone = new double[parts.length][];
    double[][] perEvent = new double[parts.length][];
    for (int k = 0; k < parts.length; k++) {
      int size = parts[k].fitted.length;
      ChannelCounts.Derivatives all =
          new ChannelCounts.Derivatives(new double[size + 1], new double[size + 1][size + 1]);
      deviance += parts[k].deviance(signal.spectra()[k], events, own[k], all);
      double[] downhill = Vectors.tabulate(size, i -> -all.gradient()[i + 1]);
      double[] coupling = Vectors.tabulate(size, i -> all.curvature()[i + 1][0]);
      Cholesky matrix = ownCurvature(k, own[k], all);
      alone[k] = matrix.solve(downhill);
      perEvent[k] = matrix.solve(coupling);
      gain += Vectors.dot(downhill, alone[k]);
      slope += all.gradient()[0] + Vectors.dot(coupling, alone[k]);
      curvature +=
          Math.max(
              1e-13 * all.curvature()[0][0],
              all.curvature()[0][0] - Vectors.dot(coupling, perEvent[k]));
    }
    double change =
        isFree && slope != 0 ? -slope / (curvature + wall(Math.max(0, slope), events)) : 0;
    for (int k = 0; k < parts.length; k++) {
      Vectors.addScaled(alone[k], -change, perEvent[k]);
    }
    return new Step(new Fit(events, own, deviance), change, alone, gain - slope * change);
  }

  private Cholesky ownCurvature(int k, double[] own, ChannelCounts.Derivatives all) {
    int[] fitted = parts[k].fitted;
    double[][] matrix = new double[fitted.length][];
    for (int i = 0; i < fitted.length; i++) {
      int p = fitted[i];
      double slope = all.gradient()[i + 1];
      matrix[i] = Arrays.copyOfRange(all.curvature()[i + 1], 1, i + 2);
      matrix[i][i] +=
          wall(
              Math.abs(slope),
              slope > 0 ? own[p] - channels.get(k).lowest(p) : channels.get(k).highest(p) - own[p]);
    }
    return new Cholesky(matrix);
  }

  /** The curvature that stops a step at a bound some way ahead (Coleman and Li's scaling). */
  private static double wall(double slope, double distance) {
    return slope > 0 ? Math.min(HELD, slope / distance) : 0;
  }
}

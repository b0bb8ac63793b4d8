package org.wimpscope.engine.estimate.limits;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.DoubleUnaryOperator;
import java.util.function.IntToDoubleFunction;
import java.util.function.ToDoubleBiFunction;
import java.util.stream.IntStream;
import org.wimpscope.engine.math.Roots;
import org.wimpscope.engine.math.Tails;
import org.wimpscope.engine.math.Vectors;

/**
 * The upper limit on one signal above a stated background. The statistic q is −2 ln of the profile
 * likelihood ratio, and 0 where the best fit has more signal. Its distribution is the asymptotic
 * one of Cowan, Cranmer, Gross and Vitells (arXiv:1007.1727), or with few events a simulated one.
 */
final class ClsLimit implements Serializable {
  private static final long serialVersionUID = 1;

  /** Of the expected limits: the ends of the central 95% and 68%, and the median. */
  private static final double[] SIGMAS = {-Tails.SIGMAS_95, -1, 0, 1, Tails.SIGMAS_95};

  /** Experiments are simulated if the median limit is worth fewer signal events than this. */
  private static final double FEW = 12;

  /** They are not needed for a limit of more than this, even then. */
  private static final double MANY = 30;

  /** An exact Poisson limit lies this many events above the asymptotic one. */
  private static final double GRAIN = 2.0 / 3;

  /** Signals are simulated at the powers of this. */
  private static final double RATIO = 1.25;

  /**
   * A shortfall beyond so many standard deviations counts as that. It shows a background that does
   * not fit, and would make the limit as strong as the misfit is large.
   */
  private static final double DEEPEST = 4;

  private static final int MAX_NODES = 40;
  private static final double TOLERANCE = 1e-4;

  private final List<Channel> channels;
  private final Signal signal;
  private final double logAlpha;

  /** By the power of the ratio, and the free backgrounds. */
  private final Map<List<Object>, ClsToys> toys = new ConcurrentHashMap<>();

  /** For simulations: the edges of wider bins by channel, and all in those bins. */
  private final List<int[]> edges = new ArrayList<>();

  private final List<Channel> coarse = new ArrayList<>();
  private final Signal coarseSignal;

  ClsLimit(List<Channel> channels, Signal signal, double confidence) {
    this.channels = channels;
    this.signal = signal;
    logAlpha = Math.log(1 - confidence);
    coarseSignal = new Signal(new double[channels.size()][][], signal.perStrength());
    for (int k = 0; k < channels.size(); k++) {
      edges.add(Joins.coarse(channels.get(k), signal.spectra()[k]));
      coarse.add(channels.get(k).joined(edges.get(k)));
      coarseSignal.spectra()[k] = Channel.joined(signal.spectra()[k], edges.get(k));
    }
  }

  /** Gives the limit on the strength, and then the five expected ones; NaN for what is not had. */
  Workers.Simulation task(List<double[]> counts, Limit.Wanted wanted) {
    return new Task(this, counts, wanted);
  }

  private record Task(ClsLimit limit, List<double[]> counts, Limit.Wanted wanted)
      implements Workers.Simulation {
    @Override
    public boolean isLong() {
      try {
        return limit.new Data(counts).hasFew;
      } catch (Likelihood.NoConvergence failed) {
        return false;
      }
    }

    @Override
    public double[] run() {
      double[] events = new double[1 + SIGMAS.length];
      Arrays.fill(events, Double.NaN);
      try {
        Data data = limit.new Data(counts);
        events[0] = wanted == Limit.Wanted.EXPECTED ? Double.NaN : data.observed();
        for (int i = 0; wanted != Limit.Wanted.OBSERVED && i < SIGMAS.length; i++) {
          events[i + 1] = Math.max(data.expected(SIGMAS[i]), i == 0 ? 0 : events[i]);
        }
      } catch (Likelihood.NoConvergence failed) {
        Arrays.fill(events, Double.NaN);
      }
      return Vectors.times(events, 1 / limit.signal.perStrength());
    }
  }

  /** One experiment. All limits here are in events of signal. */
  private final class Data {
    private final List<double[]> counts;
    private final Likelihood likelihood;
    private final Likelihood.Fit background;
    private final Likelihood asimov;
    private final double median;
    private final boolean hasFew;

    Data(List<double[]> counts) {
      this.counts = counts;
      likelihood = new Likelihood(channels, counts);
      background = likelihood.withoutSignal(signal);
      asimov = Likelihood.expectedAt(channels, signal, 0, background.own());
      median = asymptoticExpected(0, 2);
      hasFew = worth(median) < FEW;
    }

    /** √q of exactly the expected background. */
    private double reach(double events) {
      return events > 0
          ? Math.sqrt(Math.max(0, asimov.at(signal, events, background).deviance()))
          : 0;
    }

    private double asymptoticExpected(double sigmas, double guess) {
      double needed = Tails.sigmasOfLog(logAlpha + Tails.logAbove(-sigmas)) + sigmas;
      return Roots.above(events -> reach(events) - needed, 0, guess, TOLERANCE);
    }

    /** The signal's events, less those that count for little since much background hides them. */
    private double worth(double events) {
      double first = 0;
      double second = 0;
      for (int k = 0; k < channels.size(); k++) {
        double[] own = background.own()[k];
        double[] added = channels.get(k).signal(signal.spectra()[k], events, own);
        double[] below = channels.get(k).background(own);
        for (int bin = 0; bin + 1 < added.length; bin++) {
          double weight = Math.log1p(added[bin] / below[bin]);
          first += added[bin] * weight;
          second += added[bin] * weight * weight;
        }
      }
      return Double.isFinite(events) ? first * first / second : events;
    }

    /**
     * The grain counts in full for a clear signal, and less as the events fall some errors short of
     * the background.
     */
    private double grained(double events, double shortfall) {
      double withSignal = Tails.sigmasOfLog(logAlpha + Tails.logAbove(shortfall));
      double share =
          1 - Math.exp(logAlpha) * Math.exp((withSignal * withSignal - shortfall * shortfall) / 2);
      return Math.max(-logAlpha, events * (1 + GRAIN * share / worth(events)));
    }

    double expected(double sigmas) {
      double share = Math.exp(Tails.logAbove(-sigmas));
      double rough = asymptoticExpected(sigmas, Math.min(median, Float.MAX_VALUE));
      return hasFew && Double.isFinite(rough)
          ? simulated(grained(rough, -sigmas), (events, drawn) -> drawn.exceededBy(share))
          : grained(rough, -sigmas);
    }

    double observed() {
      Likelihood.Fit best = likelihood.best(signal, background);
      DoubleUnaryOperator q =
          events ->
              events > best.events()
                  ? Math.max(0, likelihood.at(signal, events, best).deviance() - best.deviance())
                  : 0;
      DoubleUnaryOperator excluded =
          events -> logAlpha - logCls(q.applyAsDouble(events), reach(events));
      double rough =
          Roots.above(
              excluded,
              best.events(),
              Math.min(median, Float.MAX_VALUE) + Math.sqrt(best.events()),
              TOLERANCE);
      rough =
          best.events() > 0
              ? rough
              : Math.max(rough, asymptoticExpected(-DEEPEST, Math.min(median, Float.MAX_VALUE)));
      double shortfall =
          Double.isFinite(rough)
              ? Math.min(DEEPEST, Math.sqrt(q.applyAsDouble(rough)) - reach(rough))
              : 0;
      if (!hasFew || worth(rough) >= MANY) {
        return grained(rough, shortfall);
      }
      Likelihood joined =
          new Likelihood(
              coarse,
              IntStream.range(0, coarse.size())
                  .mapToObj(k -> Channel.joined(counts.get(k), edges.get(k)))
                  .toList());
      return simulated(
          grained(rough, shortfall),
          (events, drawn) -> ClsToys.statistic(joined, coarseSignal, events, background));
    }

    private static double logCls(double q, double reach) {
      if (!(reach > 0)) {
        return 0;
      }
      double withSignal = q < reach * reach ? Math.sqrt(q) : (q + reach * reach) / (2 * reach);
      // With no shortfall at all, every experiment does at least as well.
      return q > 0 ? Tails.logAbove(withSignal) - Tails.logAbove(withSignal - reach) : 0;
    }

    /**
     * Walks over the simulated signals from a guess, to the two between which CLs passes its level.
     */
    private double simulated(double guess, ToDoubleBiFunction<Double, ClsToys> q) {
      List<Double> free = Toy.freeEvents(channels, background);
      IntToDoubleFunction margin =
          node -> {
            double events = Math.pow(RATIO, node);
            ClsToys drawn =
                toys.computeIfAbsent(
                    List.of(node, free), key -> new ClsToys(coarse, coarseSignal, events, free));
            return Math.log(Math.max(1e-9, drawn.cls(q.applyAsDouble(events, drawn)))) - logAlpha;
          };
      int node = (int) Math.round(Math.log(guess) / Math.log(RATIO));
      double here = margin.applyAsDouble(node);
      int direction = here > 0 ? 1 : -1;
      for (int step = 0; step < MAX_NODES; step++, node += direction) {
        double next = margin.applyAsDouble(node + direction);
        if (next > 0 != here > 0) {
          return Math.pow(RATIO, node)
              * (1 + (Math.pow(RATIO, direction) - 1) * here / (here - next));
        }
        here = next;
      }
      return Double.NaN;
    }
  }
}

package org.wimpscope.engine.estimate.limits;

import java.io.Serializable;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.IntToDoubleFunction;
import java.util.function.ToDoubleBiFunction;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.fit.Data;
import org.wimpscope.engine.fit.Jacobian;
import org.wimpscope.engine.fit.Profile;
import org.wimpscope.engine.math.Lazy;
import org.wimpscope.engine.math.Tails;
import org.wimpscope.engine.math.Vectors;

/**
 * The upper limit on one signal above a stated background: the {@link Asymptotics} with a
 * correction for whole events, or with few events one from toys.
 */
final class ClsLimit implements LikelihoodLimit, Serializable {
  private static final long serialVersionUID = 1;

  /** Experiments are simulated if the median limit has fewer effective events than this. */
  private static final double FEW = 12;

  /** They are not needed for a limit of more than this, even then. */
  private static final double MANY = 30;

  /** An exact Poisson limit lies this many events above the asymptotic one. */
  private static final double DISCRETENESS = 2.0 / 3;

  /** Signals are simulated at the powers of this. */
  private static final double RATIO = 1.25;

  /**
   * A shortfall beyond so many standard deviations counts as that. It shows a background that does
   * not fit, and would make the limit as strong as the misfit is large.
   */
  private static final double DEEPEST = 4;

  private static final int MAX_NODES = 40;

  /** The experiments of an ensemble share at most so many sets of toys. */
  private static final int KEPT = 500;

  private final SignalModel signal;
  private final int @Nullable [][] windows;
  private final double confidence;
  private final double logAlpha;

  /** By the power of the ratio, and the point around which they are drawn. */
  private final Map<List<Object>, ClsToys> toys = new ConcurrentHashMap<>();

  /** The windows are each channel's one bin, by its two edges; null for all of its bins. */
  ClsLimit(SignalModel signal, int @Nullable [][] windows, double confidence) {
    this.signal = signal;
    this.windows = windows;
    this.confidence = confidence;
    logAlpha = Math.log(1 - confidence);
  }

  @Override
  public SignalModel signal() {
    return signal;
  }

  @Override
  public Pending start(Data data, Limit.Wanted wanted) {
    return Pending.of(new Task(this, data, wanted));
  }

  private record Task(ClsLimit limit, Data data, Limit.Wanted wanted)
      implements Workers.Simulation {
    @Override
    public int detectors() {
      return data.counts().length;
    }

    @Override
    public boolean isLong() {
      return Profile.orElse(() -> limit.new Experiment(data).hasFew, false);
    }

    @Override
    public double[] run() {
      return Profile.orElse(() -> limit.new Experiment(data).results(wanted), NONE);
    }
  }

  /** One experiment. All limits here are in events of signal. */
  private final class Experiment {
    private final Data data;
    private final Asymptotics asymptotic;
    private final boolean hasFew;

    /** By channel and bin, at the fit without a signal: the variance, and one event of signal. */
    private final double[][] variances;

    private final double[][] perEvent;

    /** The edges of the toys' bins. */
    private final Lazy<int[][]> coarse;

    private final List<Double> around;
    private final Lazy<List<ClsToys.Background>> backgrounds;

    Experiment(Data data) {
      this.data = data;
      Data used = windows == null ? data : data.joined(windows);
      asymptotic = new Asymptotics(signal.model(), used, confidence);
      Jacobian fitted = signal.model().at(asymptotic.background.values(), used);
      variances = fitted.variances();
      perEvent = fitted.column(0);
      hasFew = !signal.model().hasNormalErrors() && effective(asymptotic.median) < FEW;
      // Without the signal, a fit would take its events for a larger background.
      double[] withSignal = asymptotic.at(asymptotic.bestEvents()).values();
      double[] best = withSignal.clone();
      best[0] = 0;
      around = signal.forLimitToys(best);
      coarse =
          new Lazy<>(() -> windows != null ? windows : Rebinning.coarse(signal.model(), around));
      if (toys.size() > KEPT) {
        toys.clear();
      }
      backgrounds =
          new Lazy<>(
              () ->
                  ClsToys.Background.draw(
                      signal,
                      signal.model().asimov(withSignal, data.joined(coarse.get())),
                      around));
    }

    /** The signal's events, less those that count for little since much background hides them. */
    private double effective(double events) {
      double first = 0;
      double second = 0;
      for (int k = 0; k < variances.length; k++) {
        for (int bin = 0; bin < variances[k].length; bin++) {
          double added = events * perEvent[k][bin];
          double weight = Math.log1p(added / variances[k][bin]);
          first += added * weight;
          second += added * weight * weight;
        }
      }
      return Double.isFinite(events) ? first * first / second : events;
    }

    /**
     * The discreteness correction counts in full for a clear signal, and less as the events fall
     * some errors short of the background.
     */
    private double forWholeEvents(double events, double shortfall) {
      double withSignal = Tails.sigmasOfLog(logAlpha + Tails.logAbove(shortfall));
      double share =
          1 - Math.exp(logAlpha) * Math.exp((withSignal * withSignal - shortfall * shortfall) / 2);
      return Math.max(-logAlpha, events * (1 + DISCRETENESS * share / effective(events)));
    }

    double[] results(Limit.Wanted wanted) {
      double[] events = NONE.clone();
      events[0] = wanted == Limit.Wanted.EXPECTED ? Double.NaN : observed();
      for (int i = 0; wanted != Limit.Wanted.OBSERVED && i < SIGMAS.size(); i++) {
        events[i + 1] = Math.max(expected(SIGMAS.get(i)), i == 0 ? 0 : events[i]);
      }
      return Vectors.times(events, 1 / signal.perStrength());
    }

    private double expected(double sigmas) {
      double share = Math.exp(Tails.logAbove(-sigmas));
      double rough = asymptotic.expected(sigmas);
      return hasFew && Double.isFinite(rough)
          ? simulated(
              forWholeEvents(rough, -sigmas),
              (events, drawn) -> drawn.cls(drawn.without().quantile(1 - share)))
          : forWholeEvents(rough, -sigmas);
    }

    private double observed() {
      double rough =
          Math.max(
              asymptotic.observed(),
              asymptotic.bestEvents() > 0 ? 0 : asymptotic.expected(-DEEPEST));
      double shortfall =
          Double.isFinite(rough) ? Math.min(DEEPEST, asymptotic.shortfall(rough)) : 0;
      if (!hasFew || effective(rough) >= MANY) {
        return forWholeEvents(rough, shortfall);
      }
      Data joined = data.joined(coarse.get());
      Profile profile = new Profile(signal.model());
      return simulated(
          forWholeEvents(rough, shortfall),
          (events, drawn) -> {
            double[] start = asymptotic.background.values();
            double q = profile.upperStatistic(joined, events, start);
            // Beyond all toys, CLs is the likelihood ratio of the counts themselves.
            return drawn.reaches(q)
                ? drawn.cls(q)
                : Math.exp(
                    (profile.at(joined, 0, start).deviance()
                            - profile.at(joined, events, start).deviance())
                        / 2);
          });
    }

    /**
     * Walks over the simulated signals from a guess, to the two between which CLs passes its level.
     */
    private double simulated(double guess, ToDoubleBiFunction<Double, ClsToys> cls) {

      IntToDoubleFunction margin =
          node -> {
            double events = Math.pow(RATIO, node);
            ClsToys drawn =
                toys.computeIfAbsent(
                    // Finite samples are drawn around their fit to these very counts.
                    List.of(node, around, signal.model().hasFiniteSamples() ? data : ""),
                    key ->
                        ClsToys.enumerate(signal.model(), coarse.get(), events)
                            .orElseGet(
                                () -> ClsToys.simulate(signal.model(), events, backgrounds.get())));
            double chance = Math.max(1e-9, Math.min(0.999, cls.applyAsDouble(events, drawn)));
            return Tails.sigmasOfLog(logAlpha) - Tails.sigmasOfLog(Math.log(chance));
          };
      int node = (int) Math.round(Math.log(guess) / Math.log(RATIO));
      double here = margin.applyAsDouble(node);
      int direction = here > 0 ? 1 : -1;
      for (int step = 0; step < MAX_NODES; step++, node += direction) {
        double next = margin.applyAsDouble(node + direction);
        if (next > 0 != here > 0) {
          // In standard deviations, a Poisson tail is nearly linear in the root of its mean.
          double root = 1 + (Math.pow(RATIO, direction / 2.0) - 1) * here / (here - next);
          return Math.pow(RATIO, node) * root * root;
        }
        here = next;
      }
      return Double.NaN;
    }
  }
}

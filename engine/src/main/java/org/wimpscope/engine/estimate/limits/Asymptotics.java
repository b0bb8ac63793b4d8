package org.wimpscope.engine.estimate.limits;

import java.util.function.DoubleFunction;
import org.wimpscope.engine.estimate.Interval;
import org.wimpscope.engine.fit.Data;
import org.wimpscope.engine.fit.Fit;
import org.wimpscope.engine.fit.Model;
import org.wimpscope.engine.fit.Profile;
import org.wimpscope.engine.inference.Scan;
import org.wimpscope.engine.math.Lazy;
import org.wimpscope.engine.math.Tails;

/**
 * Statistics and CLs limits of one experiment, in events of signal, by the formulas of Cowan,
 * Cranmer, Gross and Vitells (arXiv:1007.1727) for their statistic q̃.
 */
final class Asymptotics {
  private static final double TOLERANCE = 1e-4;

  private final Profile profile;
  private final Data data;
  private final Data asimov;
  private final double logAlpha;
  private final Lazy<Fit> best;

  /** The fit without a signal. */
  final Fit background;

  /** Of the limits that this background would give. */
  final double median;

  Asymptotics(Model model, Data data, double confidence) {
    profile = new Profile(model);
    this.data = data.compacted(model);
    logAlpha = Math.log(1 - confidence);
    background = profile.withoutSignal(this.data);
    best = new Lazy<>(() -> profile.best(this.data, background));
    asimov = model.asimov(background.values(), data);
    median = expected(0, 2);
  }

  /** The limit of an experiment whose events lie some standard deviations above the background. */
  double expected(double sigmas) {
    return expected(sigmas, Math.min(median, Float.MAX_VALUE));
  }

  private double expected(double sigmas, double guess) {
    double needed = Tails.sigmasOfLog(logAlpha + Tails.logAbove(-sigmas)) + sigmas;
    return eventsAtRoot(needed, guess);
  }

  /** The signal at which exactly the expected background gives some √q. */
  double eventsAtRoot(double root, double guess) {
    return Scan.firstCrossing(events -> rootOfAsimov(events) - root, 0, guess, TOLERANCE);
  }

  /** The fit of the nuisance parameters for a signal. */
  Fit at(double events) {
    return profile.at(data, events, best.get().values());
  }

  /** The two-sided statistic t̃ of such a fit. */
  double twoSided(Fit tested) {
    return Math.max(0, tested.deviance() - best.get().deviance());
  }

  double observed() {
    return Scan.firstCrossing(
        events -> logAlpha - logCls(q(events), rootOfAsimov(events)),
        bestEvents(),
        Math.min(median, Float.MAX_VALUE) + Math.sqrt(bestEvents()),
        TOLERANCE);
  }

  /** The limits that background alone would give, for events at some unit strength. */
  Limit.Expected band(double perStrength) {
    DoubleFunction<Interval> within =
        sigmas -> new Interval(expected(-sigmas) / perStrength, expected(sigmas) / perStrength);
    return new Limit.Expected(median / perStrength, within.apply(1), within.apply(Tails.SIGMAS_95));
  }

  double bestEvents() {
    return best.get().values()[0];
  }

  /**
   * By how many standard deviations the events fall short of the background, as a signal sees it.
   */
  double shortfall(double events) {
    return Math.sqrt(q(events)) - rootOfAsimov(events);
  }

  private double q(double events) {
    return events > bestEvents() ? twoSided(at(events)) : 0;
  }

  /** √q of exactly the expected background. */
  private double rootOfAsimov(double events) {
    return events > 0 ? Math.sqrt(profile.at(asimov, events, background.values()).deviance()) : 0;
  }

  private static double logCls(double q, double root) {
    // With no shortfall at all, every experiment does at least as well.
    if (!(root > 0 && q > 0)) {
      return 0;
    }
    double withSignal = q < root * root ? Math.sqrt(q) : (q + root * root) / (2 * root);
    return Tails.logAbove(withSignal) - Tails.logAbove(withSignal - root);
  }
}

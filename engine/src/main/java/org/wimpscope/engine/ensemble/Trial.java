package org.wimpscope.engine.ensemble;

import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.analysis.CalibratedMass;
import org.wimpscope.engine.estimate.Interval;
import org.wimpscope.engine.estimate.Measurement;
import org.wimpscope.engine.estimate.Outcome;
import org.wimpscope.engine.estimate.limits.Limit;
import org.wimpscope.engine.estimate.mass.MassEstimate;
import org.wimpscope.engine.math.Tails;

/**
 * What one estimator gave in one experiment. NaN marks what it did not give.
 *
 * @param truth may vary between experiments, as the range of a moment does
 * @param error on the side of the truth
 * @param pValue of a test, in place of an estimate
 */
public record Trial(
    String id,
    boolean isTest,
    double truth,
    double value,
    double error,
    @Nullable Interval interval68,
    @Nullable Interval interval95,
    double pValue) {

  /** The IDs that an ensemble's summary leads with. */
  public static final String MASS = "mass";

  public static final String MASS_WITH_RATES = "mass.with_rates";
  public static final String MASS_CALIBRATED = "mass.calibrated";
  public static final String PUBLISHED_MASS = "published.mass";
  public static final String MODULATION = "modulation";

  /** The same test, but with p = 1 unless the modulation counts as seen. */
  public static final String MODULATION_SEEN = "modulation.seen";

  public static final String MODULATION_REGION = "modulation.region";

  /** The test of background alone. Unlike the others, its standard deviations are one-sided. */
  public static final String EXCESS = "excess";

  /** What the IDs of verdicts and of limits start with. */
  static final String VERDICT = "verdict:";

  static final String LIMIT = "limit:";

  static Trial of(String id, double truth, Outcome<Measurement> estimate) {
    return estimate
        .optional()
        .map(
            each ->
                new Trial(
                    id,
                    false,
                    truth,
                    each.value(),
                    each.error(),
                    each.within(1),
                    each.within(Tails.SIGMAS_95),
                    Double.NaN))
        .orElseGet(
            () -> new Trial(id, false, truth, Double.NaN, Double.NaN, null, null, Double.NaN));
  }

  /** An estimate whose truth is known only once the estimate is. */
  static <T> Trial of(
      String id, Outcome<T> result, ToDoubleFunction<T> truth, Function<T, Measurement> estimate) {
    return of(
        id, result.optional().map(truth::applyAsDouble).orElse(Double.NaN), result.map(estimate));
  }

  static Trial ofMass(String id, double truth, Outcome<MassEstimate> outcome) {
    if (!outcome.isKnown()) {
      return of(id, truth, Outcome.unavailable("no fit"));
    }
    MassEstimate fit = outcome.get();
    double value = fit.value().optional().orElse(Double.NaN);
    Interval interval = fit.interval68();
    double error =
        interval == null
            ? Double.NaN
            : value > truth ? value - interval.low() : interval.high() - value;
    return new Trial(id, false, truth, value, error, interval, fit.interval95(), Double.NaN);
  }

  static Trial ofCalibrated(double truth, Outcome<CalibratedMass> outcome) {
    return outcome
        .optional()
        .map(
            each ->
                new Trial(
                    MASS_CALIBRATED,
                    false,
                    truth,
                    each.simulatedAt(),
                    Double.NaN,
                    each.interval68(),
                    each.interval95(),
                    Double.NaN))
        .orElseGet(() -> of(MASS_CALIBRATED, truth, Outcome.unavailable("no fit")));
  }

  /** A two-sided interval before its power constraint; it stands as a limit does. */
  static Trial ofTwoSided(String id, double truth, Outcome<Limit> limit) {
    double upper =
        limit
            .optional()
            .map(Limit::unconstrained)
            .or(() -> limit.optional().map(Limit::value))
            .orElse(Double.NaN);
    double lower = limit.optional().map(Limit::lower).orElse(0.0);
    return new Trial(
        id,
        false,
        truth,
        upper,
        Double.NaN,
        null,
        limit.isKnown() ? new Interval(lower, upper) : null,
        Double.NaN);
  }

  /** Something that happens or does not. */
  static Trial ofEvent(String id, boolean happened) {
    return new Trial(id, false, 0, happened ? 1 : 0, Double.NaN, null, null, Double.NaN);
  }

  /** An upper limit. Whatever its confidence, the values below it stand as the wider interval. */
  static Trial ofLimit(String id, double truth, Outcome<Limit> limit) {
    double value = limit.optional().map(Limit::value).orElse(Double.NaN);
    return new Trial(
        id,
        false,
        truth,
        value,
        Double.NaN,
        null,
        limit.isKnown() ? new Interval(0, value) : null,
        Double.NaN);
  }

  static Trial test(String id, Outcome<Double> pValue) {
    return new Trial(
        id,
        true,
        Double.NaN,
        Double.NaN,
        Double.NaN,
        null,
        null,
        pValue.optional().orElse(Double.NaN));
  }
}

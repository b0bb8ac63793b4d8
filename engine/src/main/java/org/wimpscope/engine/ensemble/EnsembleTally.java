package org.wimpscope.engine.ensemble;

import com.fasterxml.jackson.annotation.JsonProperty;
import java.io.DataInput;
import java.io.DataOutput;
import java.io.IOException;
import java.io.Serializable;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.estimate.Measurement;

/**
 * How every estimator fared over some experiments of one scenario. Its size does not grow with
 * them.
 */
public final class EnsembleTally {
  /**
   * One estimator. Shares are of all experiments; the rest is over those with an estimate, and null
   * if there are too few. Each `…Error` is a Monte Carlo error.
   *
   * @param truth its mean, where it varies between experiments
   * @param median resolved to 0.1% of itself or of its distance from the truth, whichever is less
   * @param typicalError the median of the errors that the estimator reports
   */
  public record Performance(
      @Nullable Double truth,
      @Nullable Double median,
      @Nullable Double medianError,
      @Nullable Double bias,
      @Nullable Double biasError,
      @Nullable Double scatter,
      @Nullable Double typicalError,
      @Nullable Double pullMean,
      @Nullable Double pullWidth,
      @Nullable Double pullWidthError,
      @JsonProperty("coverage_68") double coverage68,
      @JsonProperty("coverage_68_error") double coverage68Error,
      @JsonProperty("coverage_95") double coverage95,
      @JsonProperty("coverage_95_error") double coverage95Error,
      double open,
      double unavailable)
      implements Serializable {}

  /** The shares of all experiments in which a test gave p < 0.05, 3σ and 5σ. */
  public record Power(
      Measurement fivePercent, Measurement threeSigma, Measurement fiveSigma, double unavailable)
      implements Serializable {}

  private final Map<String, TrialTally> tallies = new LinkedHashMap<>();

  public void add(List<Trial> experiment) {
    for (Trial trial : experiment) {
      tallies.computeIfAbsent(trial.id(), id -> new TrialTally(trial.isTest())).add(trial);
    }
  }

  public EnsembleTally merge(EnsembleTally other) {
    other.tallies.forEach(
        (id, tally) ->
            tallies.computeIfAbsent(id, key -> new TrialTally(tally.isTest)).merge(tally));
    return this;
  }

  public Map<String, Performance> estimators() {
    return describe(false, TrialTally::performance);
  }

  public Map<String, Spread> spreads() {
    return describe(false, TrialTally::spread);
  }

  public Map<String, Power> tests() {
    return describe(true, TrialTally::power);
  }

  /** The share of experiments with each verdict, by its word. */
  public Map<String, Measurement> verdicts() {
    return startingWith(Trial.VERDICT, TrialTally::frequency);
  }

  /** Null if no limits were set. */
  public @Nullable LimitFigures limits() {
    TrialTally combined = tallies.get(LimitTrials.COMBINED);
    TrialTally twoSided = tallies.get(LimitTrials.TWO_SIDED);
    return combined == null
        ? null
        : new LimitFigures(
            combined.limit(),
            startingWith(LimitTrials.OF_DETECTOR, TrialTally::limit),
            startingWith(LimitTrials.AT_SPEED, TrialTally::limit),
            twoSided == null ? null : twoSided.limit());
  }

  /** The limit from the modulation; null if none was set. */
  public LimitFigures.@Nullable OfLimit modulationLimit() {
    TrialTally tally = tallies.get(ModulationTrials.LIMIT);
    return tally == null ? null : tally.limit();
  }

  /** By the rest of their IDs. */
  private <T> Map<String, T> startingWith(String start, Function<TrialTally, T> description) {
    Map<String, T> described = new LinkedHashMap<>();
    tallies.forEach(
        (id, tally) -> {
          if (id.startsWith(start)) {
            described.put(id.substring(start.length()), description.apply(tally));
          }
        });
    return described;
  }

  private <T> Map<String, T> describe(boolean tests, Function<TrialTally, T> description) {
    Map<String, T> described = new LinkedHashMap<>();
    tallies.forEach(
        (id, tally) -> {
          if (tally.isTest == tests
              && !id.startsWith(Trial.VERDICT)
              && !id.startsWith(Trial.LIMIT)) {
            described.put(id, description.apply(tally));
          }
        });
    return described;
  }

  public void write(DataOutput out) throws IOException {
    out.writeInt(tallies.size());
    for (Map.Entry<String, TrialTally> entry : tallies.entrySet()) {
      out.writeUTF(entry.getKey());
      entry.getValue().write(out);
    }
  }

  public static EnsembleTally read(DataInput in) throws IOException {
    EnsembleTally tally = new EnsembleTally();
    for (int left = in.readInt(); left > 0; left--) {
      tally.tallies.put(in.readUTF(), TrialTally.read(in));
    }
    return tally;
  }
}

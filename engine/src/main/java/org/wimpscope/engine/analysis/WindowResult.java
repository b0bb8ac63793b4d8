package org.wimpscope.engine.analysis;

import com.fasterxml.jackson.annotation.JsonProperty;
import java.io.Serializable;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.estimate.Interval;
import org.wimpscope.engine.estimate.Measurement;
import org.wimpscope.engine.estimate.Outcome;
import org.wimpscope.engine.estimate.modulation.ModulationClaim;
import org.wimpscope.engine.math.Digits;

/**
 * What one window shows. Its components are keys of results.json.
 *
 * @param energy in keV; null for each detector's own range
 * @param verdict its p-value and state allow for the search over all windows
 * @param localPValue the same had this window been the only one; null without a test
 * @param moments by target; null like the mass unless there may be a signal
 */
public record WindowResult(
    Time time,
    @Nullable Interval energy,
    Map<String, OfDetector> detectors,
    Verdict verdict,
    @JsonProperty("local_p_value") @Nullable Double localPValue,
    Limits limits,
    Outcome<Modulation> modulation,
    @Nullable Outcome<Mass> mass,
    @Nullable Map<String, Outcome<Map<String, Measurement>>> moments,
    List<String> warnings)
    implements Serializable {
  /** The ends are UTC as text; null for all times. */
  public record Time(String name, @Nullable String start, @Nullable String end)
      implements Serializable {}

  /**
   * One detector that has data there.
   *
   * @param energy the part of the window's range that it has, in keV; null for observables
   * @param rate in events a live day
   */
  public record OfDetector(
      long events,
      @Nullable Interval energy,
      @Nullable Double liveDays,
      @Nullable Double exposureKgDays,
      @Nullable Double rate,
      @Nullable Double rateError,
      @Nullable Double meanEnergy)
      implements Serializable {}

  /** As for all the data; the state and the p-value allow for all windows. */
  public record Modulation(
      ModulationClaim.State state,
      String reason,
      double pValue,
      @JsonProperty("local_p_value") double localPValue,
      Outcome<Measurement> fraction,
      Outcome<Measurement> amplitude,
      Outcome<Measurement> peakDay)
      implements Serializable {}

  /** In GeV. */
  public record Mass(
      @Nullable Double value,
      @JsonProperty("interval_68") @Nullable Interval interval68,
      @JsonProperty("interval_95") @Nullable Interval interval95)
      implements Serializable {}

  /** Such as "2021-07, 2 to 6 keV". */
  public String words() {
    String range =
        energy == null ? "" : Digits.of(energy.low()) + " to " + Digits.of(energy.high()) + " keV";
    return time.start == null ? range : time.name + (energy == null ? "" : ", " + range);
  }
}

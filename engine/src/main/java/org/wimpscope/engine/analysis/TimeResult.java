package org.wimpscope.engine.analysis;

import com.fasterxml.jackson.annotation.JsonUnwrapped;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.estimate.limits.FitInTime;
import org.wimpscope.engine.estimate.limits.TimeTest;

/**
 * What is known of one detector against time. Each part is null where it does not apply.
 *
 * @param timeGain of a detector with decays whose times were not fitted
 */
public record TimeResult(@Nullable OfRuns runs, @Nullable Fit timeFit, @Nullable Gain timeGain) {
  /**
   * A detector's runs.
   *
   * @param configurations how many different responses they were sorted into
   * @param each those that are used, in order of time
   */
  public record OfRuns(int used, int rejected, int configurations, List<OfRun> each) {}

  /**
   * One run, within the selected times.
   *
   * @param expectedEvents by the fit in time; null without one
   * @param values by column, a number or a text
   */
  public record OfRun(
      String run,
      String start,
      String end,
      double liveDays,
      @Nullable Double exposureKgDays,
      long events,
      @Nullable Double expectedEvents,
      Map<String, Object> values) {}

  /**
   * The fit in time and energy.
   *
   * @param used false if the tests and limits use the energies alone after all
   * @param halfLives by background, where they are free
   */
  public record Fit(
      boolean used,
      @JsonUnwrapped TimeTest test,
      Map<String, FitInTime.HalfLife> halfLives,
      List<FitInTime.Step> steps) {}

  /**
   * The factor by which the times would lower the expected limit, at the mass in GeV where it is
   * largest.
   */
  public record Gain(double mass, double factor) {}
}

package org.wimpscope.jobs.results;

import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.annotation.JsonUnwrapped;
import java.io.Serializable;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.ensemble.EnsembleTally;
import org.wimpscope.engine.ensemble.LimitFigures;
import org.wimpscope.engine.ensemble.Spread;
import org.wimpscope.engine.estimate.Measurement;
import org.wimpscope.jobs.study.CrossSectionKind;

/**
 * The results of `ensemble`.
 *
 * @param only the figures of the grid's one point; null if it has several
 */
public record EnsembleResults(
    long experiments,
    long seed,
    @JsonProperty("cross_section_unit") CrossSectionKind crossSectionKind,
    List<Entry> grid,
    @JsonUnwrapped @Nullable Figures only,
    List<String> warnings)
    implements CommandResults {
  /**
   * A point of the grid.
   *
   * @param point its number, from 1
   * @param events the mean of the detectors' expected signals
   */
  public record Point(
      int point, double wimpMass, double events, Map<String, Double> expectedEvents) {}

  /**
   * How the estimators and the tests fared, by their IDs; the share of each verdict; and the
   * limits.
   */
  public record Figures(
      Map<String, EnsembleTally.Performance> estimators,
      Map<String, Spread> spreads,
      Map<String, EnsembleTally.Power> tests,
      Map<String, Measurement> verdicts,
      @Nullable LimitFigures limits,
      LimitFigures.@Nullable OfLimit modulationLimit)
      implements Serializable {}

  /** A point and its figures. */
  public record Entry(@JsonUnwrapped Point point, @JsonUnwrapped Figures figures) {}
}

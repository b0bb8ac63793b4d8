package org.wimpscope.engine.ensemble;

import java.io.Serializable;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.analysis.Options;
import org.wimpscope.engine.detector.Response;
import org.wimpscope.engine.simulate.EventModel;
import org.wimpscope.engine.simulate.Truth;
import org.wimpscope.engine.summary.Setup;

/**
 * One point of an ensemble's grid.
 *
 * @param index its place in the grid, which with the seed names its random streams
 */
public record Scenario(
    int index,
    List<Source> sources,
    Truth truth,
    Options options,
    Set<Group> groups,
    Draw draw,
    long seed)
    implements Serializable {
  /**
   * A detector with a live time, and its mean number of signal events if that is given.
   *
   * @param actual how it really records, if that is not what the analysis assumes; else null
   */
  public record Source(Setup setup, @Nullable Double expectedSignal, @Nullable Response actual)
      implements Serializable {
    public Source(Setup setup, @Nullable Double expectedSignal) {
      this(setup, expectedSignal, null);
    }

    public EventModel model(Truth truth) {
      return new EventModel(
          actual == null ? setup : setup.withDetector(setup.detector().withResponse(actual)),
          truth,
          expectedSignal);
    }
  }

  /** The estimators that can be asked for. */
  public enum Group {
    MASS,
    SPEEDS,
    CROSS_SECTION,
    MODULATION,
    PERIOD_SCAN,
    PUBLISHED,
    EARLIER,
    VERDICT,
    LIMITS,
    COUPLINGS,
    SPLITTING,
    MODULATED_WIMP
  }

  /** How an experiment's sums are made. */
  public enum Draw {
    AUTO,
    EVENTS,
    COUNTS
  }
}

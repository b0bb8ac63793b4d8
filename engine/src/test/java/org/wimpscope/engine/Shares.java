package org.wimpscope.engine;

import static org.assertj.core.api.Assertions.assertThat;

import org.wimpscope.engine.ensemble.EnsembleTally;

/** Bounds on both sides for a share of simulated experiments, from its Monte Carlo error alone. */
public final class Shares {
  /** Marks the tests that `mvn verify` leaves to the profile of this name, which .ci/run uses. */
  public static final String LARGE = "ensembles";

  private static final double SIGMAS = 3;

  private Shares() {}

  public static void assertShare(double nominal, double found, int experiments, String what) {
    assertShare(nominal, nominal, found, experiments, what);
  }

  /** The 68% and the 95% interval of an estimator. */
  public static void assertCovers(EnsembleTally tally, String id, int experiments) {
    EnsembleTally.Performance each = tally.estimators().get(id);
    assertShare(0.6827, each.coverage68(), experiments, id + " at 68%");
    assertShare(0.95, each.coverage95(), experiments, id + " at 95%");
  }

  /** A test of something true must give p < 0.05 in 5% of the experiments in which it is made. */
  public static void assertFalseAlarms(EnsembleTally tally, String id, int experiments) {
    EnsembleTally.Power test = tally.tests().get(id);
    double made = 1 - test.unavailable();
    assertShare(0.05, test.fivePercent().value() / made, (int) (experiments * made), id);
  }

  /** For what is known to err on the safe side: as far as a stated share there, and no further. */
  public static void assertShare(
      double nominal, double safeSide, double found, int experiments, String what) {
    double margin = SIGMAS * Math.sqrt(nominal * (1 - nominal) / experiments);
    assertThat(margin).as("enough experiments to see a shortfall of 5 points").isLessThan(0.05);
    assertThat(found)
        .as(what)
        .isBetween(Math.min(safeSide, nominal - margin), Math.max(safeSide, nominal + margin));
  }
}

package org.wimpscope.engine.estimate.mass;

import java.util.List;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.estimate.ChiSquared;
import org.wimpscope.engine.estimate.Interval;
import org.wimpscope.engine.estimate.Outcome;

/** A mass in GeV from a statistic z(m) that rises through 0 at the true one. */
public interface MassEstimate {
  /** The ends of the search. An interval that reaches one of them is open there. */
  double LIGHTEST = 0.05;

  double HEAVIEST = 10_000;

  Outcome<Double> value();

  /** All the masses with |z| < 1. */
  List<Interval> pieces68();

  /** All the masses with |z| < 1.96. */
  List<Interval> pieces95();

  /** The piece around the estimate; without one, all pieces, open on the side z points to. */
  @Nullable Interval interval68();

  /** See {@link #interval68}. */
  @Nullable Interval interval95();

  Outcome<ChiSquared> goodnessOfFit();

  /** The estimate as an input to other results. */
  Outcome<WimpMass> asInput();

  /** z over the whole search, and more finely around the estimate. */
  List<MassFit.Point> curve();
}

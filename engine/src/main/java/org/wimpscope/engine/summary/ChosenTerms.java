package org.wimpscope.engine.summary;

import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.math.VectorModule;

/** Full buckets go through vector instructions where Java offers them, and the rest do not. */
final class ChosenTerms implements Terms {
  private final FoldPlan plan;
  private final ScalarTerms scalar;
  private @Nullable Terms forFull;

  ChosenTerms(FoldPlan plan) {
    this.plan = plan;
    scalar = new ScalarTerms(plan);
  }

  @Override
  public void add(Buckets buckets, int bin) {
    if (buckets.to(bin) - buckets.from(bin) < Buckets.FULL) {
      scalar.add(buckets, bin);
      return;
    }
    if (forFull == null) {
      forFull =
          VectorModule.serves(plan.isMuchWork)
              ? VectorModule.create(Terms.class, "VectorTerms", plan, scalar)
              : scalar;
    }
    forFull.add(buckets, bin);
  }
}

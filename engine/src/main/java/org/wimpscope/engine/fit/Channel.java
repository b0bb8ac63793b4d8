package org.wimpscope.engine.fit;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** One detector's bins, and the counts that it expects in them. */
public interface Channel {
  int bins();

  /** Each name once. */
  List<Parameter> parameters();

  /** Fills the means and their slopes, for the values and the edges that it is handed. */
  void expect(Expectation into);

  /** By bin, if the counts have normal errors; null for Poisson counts. */
  default double @Nullable [] variances() {
    return null;
  }

  /** True if a template has statistical errors. */
  default boolean hasFiniteSamples() {
    return false;
  }
}

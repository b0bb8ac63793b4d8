package org.wimpscope.engine.summary;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;

/** Why a row is no event. A row is counted under the first reason that applies, in this order. */
public enum Exclusion {
  BAD_ROWS,
  TIME_RANGE,
  ENERGY_RANGE,
  CUTS,
  DEAD_TIME;

  /** How many rows some summaries left out for each reason but a fault. */
  public static List<String> inWords(List<Summary> summaries) {
    List<String> reasons = new ArrayList<>();
    for (Exclusion reason : values()) {
      long rows = summaries.stream().mapToLong(each -> each.excluded(reason)).sum();
      if (rows > 0 && reason != BAD_ROWS) {
        reasons.add(
            rows
                + (rows == 1 ? " row was" : " rows were")
                + " excluded by "
                + reason.name().toLowerCase(Locale.ROOT));
      }
    }
    return reasons;
  }
}

package org.wimpscope.jobs.study.tables;

import org.jspecify.annotations.Nullable;

/**
 * What a detector tells of the units of its tables.
 *
 * @param calibration for a table against the detector's own signal; null if it has none
 * @param kgDays for a table of events; null if the study does not give the exposure
 */
public record TableScale(@Nullable Calibration calibration, @Nullable Double kgDays) {
  public static final TableScale NONE = new TableScale(null, null);
}

package org.wimpscope.jobs.study;

import java.util.Locale;

/** The plots that are also written as files, for a paper. */
public enum FigureKind {
  LIMIT,
  REGIONS,
  MASS,
  SPECTRUM,
  SPEEDS,
  ETA,
  RATE,
  AMPLITUDES,
  SENSITIVITY,
  ESTIMATES,
  PULLS;

  /** Its key under `figures`, and the start of its files' names. */
  public String word() {
    return name().toLowerCase(Locale.ROOT);
  }
}

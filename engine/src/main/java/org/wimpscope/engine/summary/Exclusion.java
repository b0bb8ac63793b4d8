package org.wimpscope.engine.summary;

/** Why a row is no event. A row is counted under the first reason that applies, in this order. */
public enum Exclusion {
  BAD_ROWS,
  TIME_RANGE,
  ENERGY_RANGE,
  CUTS,
  DEAD_TIME
}

package org.wimpscope.jobs.study.tables;

import java.io.Serializable;

/** A condition on a column that an event must meet. */
public sealed interface Cut extends Serializable {
  /** The cut's key in the study file. */
  String column();

  /** low ≤ value < high. One number is the range up to the next double; true is 1 and false 0. */
  record Range(String column, double low, double high) implements Cut {}

  /** One text. */
  record Text(String column, String value) implements Cut {}
}

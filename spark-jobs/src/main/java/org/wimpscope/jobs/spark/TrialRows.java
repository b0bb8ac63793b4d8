package org.wimpscope.jobs.spark;

import static java.util.Objects.requireNonNullElse;

import java.util.List;
import java.util.stream.Collectors;
import org.wimpscope.engine.ensemble.Trial;
import org.wimpscope.engine.estimate.Interval;
import org.wimpscope.jobs.format.parquet.ParquetRows;

/** The Parquet rows of single experiments. */
final class TrialRows {
  private static final List<String> NUMBERS =
      List.of("truth", "value", "error", "low_68", "high_68", "low_95", "high_95", "p_value");
  static final String SCHEMA =
      "message experiments { required int64 point; required int64 experiment; required binary"
          + " estimator (STRING); "
          + NUMBERS.stream()
              .map(name -> "optional double " + name + "; ")
              .collect(Collectors.joining())
          + "}";

  private TrialRows() {}

  static ParquetRows.Row row(long point, long experiment, Trial trial) {
    Interval none = new Interval(Double.NaN, Double.NaN);
    Interval inner = requireNonNullElse(trial.interval68(), none);
    Interval outer = requireNonNullElse(trial.interval95(), none);
    double[] numbers = {
      trial.truth(),
      trial.value(),
      trial.error(),
      inner.low(),
      inner.high(),
      outer.low(),
      outer.high(),
      trial.pValue()
    };
    return into -> {
      ParquetRows.put(into, "point", 0, point);
      ParquetRows.put(into, "experiment", 1, experiment);
      ParquetRows.put(into, "estimator", 2, trial.id());
      for (int i = 0; i < numbers.length; i++) {
        ParquetRows.put(into, NUMBERS.get(i), 3 + i, numbers[i]);
      }
    };
  }
}

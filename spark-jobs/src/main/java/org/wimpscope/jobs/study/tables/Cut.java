package org.wimpscope.jobs.study.tables;

import java.io.Serializable;
import java.math.BigDecimal;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.wimpscope.jobs.format.WholeTable;
import org.wimpscope.jobs.io.InputException;
import org.wimpscope.jobs.table.Batch;
import org.wimpscope.jobs.table.Column;

/** A condition on a column that a row must meet. A cell without a value passes none. */
public sealed interface Cut extends Serializable {
  /** The cut's key in the study file. */
  String column();

  /** What its column is read as. */
  default Column.Kind kind() {
    return this instanceof Text ? Column.Kind.LABEL : Column.Kind.NUMBER;
  }

  /** Of a row of a table, in which its column has some index. */
  default boolean passes(WholeTable.Row row, int index) {
    return this instanceof Text text
        ? text.passes(row.labels().get(index))
        : ((Numeric) this).passes(row.numbers()[index]);
  }

  /** True is 1, and false 0. */
  sealed interface Numeric extends Cut {
    boolean passes(double value);
  }

  /** low ≤ value < high. One number is the range up to the next double. */
  record Range(String column, double low, double high) implements Numeric {
    @Override
    public boolean passes(double value) {
      return value >= low && value < high;
    }

    /**
     * An end as it was written. One that a comparison includes or leaves out is the next double.
     */
    public static double written(double end) {
      return Double.isFinite(end) && digits(Math.nextDown(end)) < digits(end)
          ? Math.nextDown(end)
          : end;
    }

    private static int digits(double value) {
      return value == 0 ? 0 : BigDecimal.valueOf(value).stripTrailingZeros().precision();
    }
  }

  /** Keeps some rising numbers, or all but them. */
  record Numbers(String column, double[] values, boolean keepsThem) implements Numeric {
    @Override
    public boolean passes(double value) {
      // Adding 0 turns −0 into 0.
      return !Double.isNaN(value) && (Arrays.binarySearch(values, value + 0.0) >= 0) == keepsThem;
    }
  }

  /** Keeps some texts, or all but them. */
  record Text(String column, List<String> values, boolean keepsThem) implements Cut {
    public boolean passes(String label) {
      return !label.isEmpty()
          && !label.equals(Batch.NULL_FOLDER)
          && values.contains(label) == keepsThem;
    }

    /** A text that no row has may be misspelt. If it is the only one kept, that shows otherwise. */
    public Optional<String> doubt(Set<String> met) {
      return values.stream()
          .filter(value -> only() == null && !met.contains(value))
          .findFirst()
          .map(
              value ->
                  "the cut on "
                      + InputException.quote(column)
                      + " lists "
                      + InputException.quote(value)
                      + ", which no row has; check its spelling");
    }

    /** The same for a table, in which its column has some index. */
    public Optional<String> doubt(WholeTable table, int index) {
      return doubt(
          table.rows().stream().map(row -> row.labels().get(index)).collect(Collectors.toSet()));
    }

    /** The one text that it keeps; null if it keeps others too. */
    public @Nullable String only() {
      return keepsThem && values.size() == 1 ? values.get(0) : null;
    }
  }
}

package org.wimpscope.jobs.archive;

import java.util.Arrays;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.physics.Times;
import org.wimpscope.jobs.format.root.RootFormat;
import org.wimpscope.jobs.io.InputException;
import org.wimpscope.jobs.study.tables.BinnedColumns;
import org.wimpscope.jobs.table.Batch;
import org.wimpscope.jobs.table.BatchReader;
import org.wimpscope.jobs.table.Column;
import org.wimpscope.jobs.table.ColumnBuffer;

/**
 * Tells from a file's first rows that they are bins. Each bin would otherwise count as one event.
 */
public final class BinnedSigns {
  /** Fewer rows show no pattern. */
  private static final int ENOUGH = 8;

  /** So few rows of so many values without titles are a table on its side. */
  private static final int FEW = 4;

  private static final int WIDE = 20;

  private static final long HOUR = 3600 * Times.SECOND;
  private static final String HISTOGRAM = "; give it as `histogram`";
  private static final String RATES = "; give it as `rates` or `counts`";

  private BinnedSigns() {}

  /** What shows that its rows are no events, and what to do; null if they may be. */
  static @Nullable String of(BatchReader table, Column energy) {
    List<String> titles = table.titles();
    if (titles.size() >= WIDE && table.batch().rows() <= FEW && String.join("", titles).isEmpty()) {
      return "has "
          + table.batch().rows()
          + " row(s) of "
          + titles.size()
          + " values, as if each row were a column; save it transposed";
    }
    boolean isNamed = energy.chosen() != null && energy.chosen().position() == 0;
    String sign =
        ofBins(table, table.batch().column(Pass.ENERGY), table.batch().column(Pass.TIME), isNamed);
    return sign == null ? null : "is a table of bins, not of events: " + sign;
  }

  /**
   * Signs that events could show by chance count only if the study does not name the energy's
   * column.
   */
  private static @Nullable String ofBins(
      BatchReader table, ColumnBuffer energy, ColumnBuffer time, boolean isNamed) {
    Batch batch = table.batch();
    List<String> titles = table.titles();
    Predicate<Column> has = column -> titles.stream().anyMatch(column::isCalled);
    String own = titles.get(energy.place());
    if (BinnedColumns.RATE.isCalled(own) || BinnedColumns.COUNT.isCalled(own)) {
      return "the column taken for the energy is "
          + InputException.quote(own)
          + (time.isPresent() ? RATES : HISTOGRAM);
    }
    boolean hasValues = has.test(BinnedColumns.COUNT) || has.test(BinnedColumns.RATE);
    boolean isTree = table.format().startsWith(RootFormat.TREE);
    boolean hasEdges = has.test(BinnedColumns.LOW) && has.test(BinnedColumns.HIGH);
    if (titles.contains(own + " LOW")
        || (hasEdges && hasValues && !time.isPresent() && !isNamed && !isTree)) {
      return "the ends of bins stand beside its energy" + HISTOGRAM;
    }
    if ((hasValues || !time.isPresent())
        && titles.size() > 1
        && ((hasEdges && BinnedColumns.LOW.isCalled(own))
            || own.matches("(?i)(.*[^a-z])?(bin|cent(er|re)).*"))) {
      return "its energy is " + InputException.quote(own) + HISTOGRAM;
    }
    int[] rows =
        IntStream.range(0, batch.rows()).filter(row -> batch.problem(row) == null).toArray();
    if (rows.length < ENOUGH) {
      return null;
    }
    double[] values = Arrays.stream(rows).mapToDouble(row -> energy.numbers()[row]).toArray();
    if (!time.isPresent()) {
      boolean isSpectrum =
          titles.size() > 1 && (own.isEmpty() || (!isNamed && !isTree && hasValues));
      return isSpectrum
              && (isEven(values) || isEven(Arrays.stream(values).map(Math::log).toArray()))
          ? "its energies rise in even steps" + HISTOGRAM
          : null;
    }
    // An observable may well be negative.
    boolean isSparse =
        energy.kind() == Column.Kind.ENERGY
            && IntStream.range(1, rows.length)
                .allMatch(i -> time.times()[rows[i]] - time.times()[rows[i - 1]] >= HOUR);
    return isSparse && 5 * Arrays.stream(values).filter(value -> value < 0).count() >= rows.length
        ? "its rows are hours apart, and many of its energies are negative, as residuals are"
            + RATES
        : null;
  }

  /** True if some values rise or fall in even steps. */
  public static boolean isEven(double[] values) {
    double step = (values[values.length - 1] - values[0]) / (values.length - 1);
    return IntStream.range(0, values.length)
        .allMatch(i -> Math.abs(values[i] - values[0] - i * step) < 0.05 * Math.abs(step));
  }
}

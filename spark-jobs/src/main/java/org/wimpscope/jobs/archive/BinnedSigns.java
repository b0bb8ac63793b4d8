package org.wimpscope.jobs.archive;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.physics.Times;
import org.wimpscope.jobs.io.InputException;
import org.wimpscope.jobs.study.BinnedColumns;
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

  private static final long HOUR = 3600 * Times.SECOND;
  private static final String HISTOGRAM = "; give it as `histogram`";
  private static final String RATES = "; give it as `rates` or `counts`";

  private BinnedSigns() {}

  /** What shows it, and what to do; null if the rows may be events. */
  static @Nullable String of(BatchReader table, ColumnBuffer energy, ColumnBuffer time) {
    Batch batch = table.batch();
    List<String> titles = table.titles();
    String own = titles.get(energy.place());
    if (BinnedColumns.RATE.isCalled(own) || BinnedColumns.COUNT.isCalled(own)) {
      return "the column taken for the energy is "
          + InputException.quote(own)
          + (time.isPresent() ? RATES : HISTOGRAM);
    }
    boolean hasValues =
        titles.stream()
            .anyMatch(
                title -> BinnedColumns.COUNT.isCalled(title) || BinnedColumns.RATE.isCalled(title));
    boolean isEdge =
        BinnedColumns.LOW.isCalled(own) && titles.stream().anyMatch(BinnedColumns.HIGH::isCalled);
    if ((hasValues || !time.isPresent())
        && titles.size() > 1
        && (isEdge || own.matches("(?i)(.*[^a-z])?(bin|cent(er|re)).*"))) {
      return "its energy is " + InputException.quote(own) + HISTOGRAM;
    }
    int[] rows =
        IntStream.range(0, batch.rows()).filter(row -> batch.problem(row) == null).toArray();
    if (rows.length < ENOUGH) {
      return null;
    }
    double[] values = Arrays.stream(rows).mapToDouble(row -> energy.numbers()[row]).toArray();
    if (!time.isPresent()) {
      boolean isBare = titles.size() > 1 && own.isEmpty();
      return (hasValues || isBare)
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

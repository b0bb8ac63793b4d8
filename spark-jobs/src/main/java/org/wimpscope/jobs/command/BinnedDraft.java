package org.wimpscope.jobs.command;

import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.math.Digits;
import org.wimpscope.jobs.archive.BinnedSigns;
import org.wimpscope.jobs.format.WholeTable;
import org.wimpscope.jobs.io.DataFile;
import org.wimpscope.jobs.io.Storage;
import org.wimpscope.jobs.study.BinnedColumns;
import org.wimpscope.jobs.table.Column;
import org.wimpscope.jobs.table.Conventions;

/**
 * The keys of a detector for a table of bins, where a file's titles or numbers show that it is one.
 *
 * @param key under which the study names the file
 * @param lines the other keys, with the energy range
 */
record BinnedDraft(String key, String lines) {
  private static final int ENOUGH = 8;
  private static final int MAX_COLUMNS = 4;
  private static final String OWN_RANGE =
      "    energy_range: [2, 6]  # CHECK: the keV that the table is for\n";
  private static final String DAYS =
      "    time_unit: d  # CHECK\n    time_origin: 2000-01-01  # CHECK: the phase depends on it\n";

  /** Null if the file may hold events. */
  static @Nullable BinnedDraft of(
      Storage storage, DataFile file, Conventions conventions, List<String> titles) {
    Predicate<Column> has = column -> titles.stream().anyMatch(column::isCalled);
    Function<List<Column>, WholeTable> read =
        columns -> WholeTable.read(storage, file, columns, conventions);
    if (titles.stream().allMatch(String::isEmpty)) {
      return titles.size() < 2 || titles.size() > MAX_COLUMNS || file.length() > 1 << 20
          ? null
          : ofNumbers(read, titles.size());
    }
    if (!(has.test(BinnedColumns.COUNT) || has.test(BinnedColumns.RATE))
        || file.length() > 1 << 24) {
      return null;
    }
    boolean hasTimes = has.test(Column.time(Column.Need.OPTIONAL));
    if (has.test(BinnedColumns.LOW) && has.test(BinnedColumns.HIGH)) {
      WholeTable table = read.apply(List.of(BinnedColumns.LOW, BinnedColumns.HIGH));
      return table.rows().isEmpty()
          ? null
          : histogram(
              column(table, 0).min().orElseThrow(), column(table, 1).max().orElseThrow(), "");
    }
    if (has.test(BinnedColumns.CENTRE)) {
      return hasTimes
          ? null
          : ofCentres(column(read.apply(List.of(BinnedColumns.CENTRE)), 0).sorted().toArray(), "");
    }
    String width =
        hasTimes && !has.test(BinnedColumns.HALF_WIDTH)
            ? "    bin_days: 30  # CHECK: the width of a bin\n"
            : "";
    return new BinnedDraft(
        has.test(BinnedColumns.RATE) && has.test(BinnedColumns.ERROR) ? "rates" : "counts",
        OWN_RANGE
            + width
            + "    # time_unit: d  # CHECK, if the times are numbers\n"
            + "    # time_origin: 2000-01-01\n");
  }

  private static DoubleStream column(WholeTable table, int column) {
    return table.rows().stream()
        .filter(row -> row.problem() == null)
        .mapToDouble(row -> row.numbers()[column]);
  }

  /** Residuals straddle 0 beside a rising time; a spectrum's first column rises evenly. */
  private static @Nullable BinnedDraft ofNumbers(
      Function<List<Column>, WholeTable> read, int width) {
    WholeTable table =
        read.apply(
            IntStream.rangeClosed(1, width)
                .mapToObj(
                    i ->
                        Column.of("column", Column.Kind.NUMBER, Column.Need.REQUIRED)
                            .choose(new Column.Choice("", i)))
                .toList());
    double[] first = column(table, 0).toArray();
    double[] second = column(table, 1).toArray();
    if (first.length < ENOUGH
        || !IntStream.range(1, first.length).allMatch(i -> first[i] > first[i - 1])) {
      return null;
    }
    if (width > 2
        && 5 * Arrays.stream(second).filter(value -> value < 0).count() >= second.length) {
      // Of two further columns, the error is the one of the residuals' size.
      int error = width == 3 || column(table, 2).sum() < column(table, 3).sum() ? 3 : 4;
      double step =
          IntStream.range(1, first.length)
              .mapToDouble(i -> first[i] - first[i - 1])
              .min()
              .orElseThrow();
      return new BinnedDraft(
          "rates",
          OWN_RANGE
              + "    columns: {time: 1, rate: 2, error: "
              + error
              + (width == 4 ? ", half_width: " + (7 - error) : "")
              + "}  # CHECK: guessed, since no header names them\n"
              + (width == 4 ? "" : "    bin_days: " + Digits.of(step) + "  # CHECK\n")
              + DAYS);
    }
    String guess =
        "    # CHECK: no header names the columns; docs/files.md says how they are read\n";
    if (width > 2 && IntStream.range(1, first.length).allMatch(i -> first[i] == second[i - 1])) {
      return histogram(first[0], second[second.length - 1], guess);
    }
    // Events at even times have energies beside them, which are neither whole nor come with errors.
    return width == 3 || Arrays.stream(second).allMatch(value -> value == Math.rint(value))
        ? ofCentres(first, guess)
        : null;
  }

  private static @Nullable BinnedDraft ofCentres(double[] centres, String more) {
    if (centres.length < 2 || !BinnedSigns.isEven(centres)) {
      return null;
    }
    double half = (centres[centres.length - 1] - centres[0]) / (centres.length - 1) / 2;
    return histogram(centres[0] - half, centres[centres.length - 1] + half, more);
  }

  private static BinnedDraft histogram(double low, double high, String more) {
    return new BinnedDraft(
        "histogram",
        "    energy_range: ["
            + Digits.of(Math.max(0, low), 10)
            + ", "
            + Digits.of(high, 10)
            + "]  # CHECK: all bins; use the range in which the detector is understood\n"
            + more
            + "    # exposure_kg_days: 100  # for rates in another unit than counts/day/kg/keV,"
            + " write histogram: {file: ..., unit: ...}\n");
  }
}

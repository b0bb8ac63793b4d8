package org.wimpscope.jobs.command;

import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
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
import org.wimpscope.jobs.io.InputException;
import org.wimpscope.jobs.io.Storage;
import org.wimpscope.jobs.study.tables.BinnedColumns;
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

  /** Values within this factor of each other could be a rate against time as well as a spectrum. */
  private static final double LEVEL = 1.5;

  private static final String OWN_RANGE =
      "    energy_range: [2, 6]  # CHECK: the keV that the table is for\n";
  private static final String DAYS =
      "    time_unit: d  # CHECK\n    time_origin: 2000-01-01  # CHECK: the phase depends on it\n";

  /** Null if the file may hold events. */
  static @Nullable BinnedDraft of(
      Storage storage,
      DataFile file,
      Conventions conventions,
      List<String> titles,
      InitCommand.@Nullable Kind kind) {
    Predicate<Column> has = column -> titles.stream().anyMatch(column::isCalled);
    Function<List<Column>, WholeTable> read =
        columns -> WholeTable.read(storage, file, columns, conventions);
    if (titles.stream().allMatch(String::isEmpty)) {
      return titles.size() < 2 || titles.size() > MAX_COLUMNS || file.length() > 1 << 20
          ? null
          : ofNumbers(read, titles.size(), kind);
    }
    int afterEnds =
        1
            + IntStream.range(0, titles.size())
                .filter(i -> titles.get(i).endsWith(" HIGH"))
                .max()
                .orElse(titles.size());
    boolean hasValues = has.test(BinnedColumns.COUNT) || has.test(BinnedColumns.RATE);
    if ((!hasValues && afterEnds >= titles.size()) || file.length() > 1 << 24) {
      return null;
    }
    boolean hasTimes = has.test(Column.time(Column.Need.OPTIONAL));
    if (has.test(BinnedColumns.LOW) && has.test(BinnedColumns.HIGH)) {
      WholeTable table = read.apply(List.of(BinnedColumns.LOW, BinnedColumns.HIGH));
      return table.rows().isEmpty()
          ? null
          : histogram(
              column(table, 0).min().orElseThrow(),
              column(table, 1).max().orElseThrow(),
              hasValues
                  ? ""
                  : "    columns: {count: " + (afterEnds + 1) + "}   # CHECK: or rate\n");
    }
    if (has.test(BinnedColumns.CENTRE)) {
      if (hasTimes) {
        return null;
      }
      double[] centres = column(read.apply(List.of(BinnedColumns.CENTRE)), 0).toArray();
      return has.test(BinnedColumns.WIDTH) && centres.length > 1 && isRising(centres)
          ? histogram(
              1.5 * centres[0] - 0.5 * centres[1],
              2 * centres[centres.length - 1] - centres[centres.length - 2],
              "")
          : ofCentres(Arrays.stream(centres).sorted().toArray(), "");
    }
    String width =
        hasTimes && !has.test(BinnedColumns.HALF_WIDTH)
            ? "    bin_days: 30  # CHECK: the width of a bin\n"
            : "";
    return new BinnedDraft(
        (kind == null
                ? has.test(BinnedColumns.RATE) && has.test(BinnedColumns.ERROR)
                : kind == InitCommand.Kind.RATES)
            ? "rates"
            : "counts",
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
      Function<List<Column>, WholeTable> read, int width, InitCommand.@Nullable Kind kind) {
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
    if (first.length < (kind == null ? ENOUGH : 2) || !isRising(first)) {
      return null;
    }
    double step =
        IntStream.range(1, first.length)
            .mapToDouble(i -> first[i] - first[i - 1])
            .min()
            .orElseThrow();
    String binDays = "    bin_days: " + Digits.of(step) + "   # CHECK\n";
    if (kind == InitCommand.Kind.COUNTS) {
      return new BinnedDraft(
          "counts", OWN_RANGE + "    columns: {time: 1, count: 2}   # CHECK\n" + binDays + DAYS);
    }
    boolean straddles =
        5 * Arrays.stream(second).filter(value -> value < 0).count() >= second.length;
    if (width > 2 && (kind == null ? straddles : kind == InitCommand.Kind.RATES)) {
      // Of two further columns, the error is the one of the residuals' size.
      int error = width == 3 || column(table, 2).sum() < column(table, 3).sum() ? 3 : 4;
      return new BinnedDraft(
          "rates",
          OWN_RANGE
              + "    columns: {time: 1, rate: 2, error: "
              + error
              + (width == 4 ? ", half_width: " + (7 - error) : "")
              + "}  # CHECK: guessed, since no header names them\n"
              + (width == 4 ? "" : binDays)
              + DAYS);
    }
    String guess =
        "    # CHECK: no header names the columns; docs/files.md says how they are read\n";
    if (width > 2 && IntStream.range(1, first.length).allMatch(i -> first[i] == second[i - 1])) {
      return histogram(first[0], second[second.length - 1], guess);
    }
    // Beside an index or even times, the energies of events are in no order and have no errors.
    boolean areWhole = Arrays.stream(second).allMatch(value -> value == Math.rint(value));
    if (kind == InitCommand.Kind.RATES
        || (kind == null
            && !(width == 3
                ? areErrors(column(table, 2).toArray(), second)
                : (isSmooth(second) && !isRising(second)) || (areWhole && areCounts(second))))) {
      return null;
    }
    BinnedDraft draft =
        ofCentres(
            first,
            width == 2 && !areWhole
                ? "    columns: {energy: 1, rate: 2}   # CHECK: guessed, since no header names"
                    + " them\n"
                : guess);
    if (draft != null && kind == null && isLevel(Arrays.stream(second))) {
      throw InputException.in(
          table.file().path(),
          "its values are level, so is its first column an energy or a time? Say so with --kind"
              + " histogram, or with --kind "
              + (areWhole ? "counts" : "rates"));
    }
    return draft;
  }

  /** Errors follow the roots of their values, or are level or smooth. Times would rise. */
  private static boolean areErrors(double[] errors, double[] values) {
    return (!isRising(errors)
            && !isRising(values)
            && (isSmooth(errors) || isLevel(Arrays.stream(errors))))
        || isLevel(
            IntStream.range(0, values.length)
                .filter(i -> values[i] > 0)
                .mapToDouble(i -> errors[i] / Math.sqrt(values[i])));
  }

  /** Most counts differ from the next by no more than a few of their errors. */
  private static boolean areCounts(double[] values) {
    return 4
            * IntStream.range(1, values.length)
                .filter(
                    i -> Math.pow(values[i] - values[i - 1], 2) > 9 * (values[i] + values[i - 1]))
                .count()
        < values.length;
  }

  private static boolean isLevel(DoubleStream values) {
    DoubleSummaryStatistics all = values.summaryStatistics();
    return all.getMax() < LEVEL * all.getMin();
  }

  private static boolean isRising(double[] values) {
    return IntStream.range(1, values.length).allMatch(i -> values[i] > values[i - 1]);
  }

  /** Values in no order go up and down by about a third of their range at each step. */
  private static boolean isSmooth(double[] values) {
    DoubleSummaryStatistics all = Arrays.stream(values).summaryStatistics();
    double way =
        IntStream.range(1, values.length)
            .mapToDouble(i -> Math.abs(values[i] - values[i - 1]))
            .sum();
    return way < Math.sqrt(values.length) / 2 * (all.getMax() - all.getMin());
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

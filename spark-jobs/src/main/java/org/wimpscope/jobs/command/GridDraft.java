package org.wimpscope.jobs.command;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.detector.Observables;
import org.wimpscope.engine.math.Digits;
import org.wimpscope.engine.math.Vectors;
import org.wimpscope.jobs.archive.BinnedSigns;
import org.wimpscope.jobs.format.Formats;
import org.wimpscope.jobs.io.DataFile;
import org.wimpscope.jobs.io.Storage;
import org.wimpscope.jobs.study.tables.BinnedColumns;
import org.wimpscope.jobs.table.Batch;
import org.wimpscope.jobs.table.Column;
import org.wimpscope.jobs.table.Conventions;
import org.wimpscope.jobs.table.Part;

/**
 * The keys of a detector for a histogram of several observables: a row for each combination of
 * their values, with its count in the last column.
 */
final class GridDraft {
  private static final int MAX_AXES = 4;
  private static final int FEWEST_CELLS = 8;

  /** The bins' centres on one observable, and the rows for which each stays. */
  private record Axis(int column, double[] centres, int stride) {
    static Axis of(List<double[]> rows, int column) {
      double[] values = rows.stream().mapToDouble(row -> row[column]).toArray();
      return new Axis(
          column,
          Arrays.stream(values).distinct().sorted().toArray(),
          (int) Arrays.stream(values).takeWhile(value -> value == values[0]).count());
    }

    boolean runsThrough(List<double[]> rows) {
      return centres.length > 1
          && IntStream.range(0, rows.size())
              .allMatch(i -> rows.get(i)[column] == centres[i / stride % centres.length]);
    }

    String edges() {
      int bins = centres.length;
      double half = (centres[bins - 1] - centres[0]) / (bins - 1) / 2;
      return BinnedSigns.isEven(centres)
          ? "{from: "
              + Digits.of(Math.abs(centres[0] - half) < 1e-9 * half ? 0 : centres[0] - half, 10)
              + ", to: "
              + Digits.of(centres[bins - 1] + half, 10)
              + ", bins: "
              + bins
              + "}"
          : "fill-in  # the edges of " + bins + " bins";
    }
  }

  private GridDraft() {}

  /** Null if the file is no such table. The path is as the study names it. */
  static @Nullable String of(
      Storage storage, DataFile file, Conventions conventions, List<String> titles, String path) {
    int width = titles.size();
    if (width < 3 || width > MAX_AXES + 1 || !mayBeGrid(titles)) {
      return null;
    }
    List<Column> columns =
        IntStream.rangeClosed(1, width)
            .mapToObj(i -> BinnedColumns.at(BinnedColumns.number("column", ""), i))
            .toList();
    List<double[]> rows = allRows(storage, file, columns, conventions);
    if (rows.size() < FEWEST_CELLS
        || rows.stream().map(row -> row[width - 1]).anyMatch(n -> n < 0 || n != Math.rint(n))) {
      return null;
    }
    List<Axis> axes =
        IntStream.range(0, width - 1)
            .mapToObj(column -> Axis.of(rows, column))
            .sorted((a, b) -> b.stride - a.stride)
            .toList();
    long cells = rows.size();
    for (Axis axis : axes) {
      if ((long) axis.stride * axis.centres.length != cells || !axis.runsThrough(rows)) {
        return null;
      }
      cells = axis.stride;
    }
    return cells != 1 ? null : text(axes, titles, path);
  }

  /** None if they are more than a grid can have, or if any is not all numbers. */
  private static List<double[]> allRows(
      Storage storage, DataFile file, List<Column> columns, Conventions conventions) {
    List<double[]> rows = new ArrayList<>();
    Boolean isWhole =
        Formats.read(
            storage,
            Part.whole(file),
            columns,
            conventions,
            table -> {
              Batch batch = table.batch();
              while (table.next((extremes, count) -> false)) {
                if (batch.hasProblems() || rows.size() > Observables.MAX_CELLS) {
                  return false;
                }
                IntStream.range(0, batch.rows())
                    .mapToObj(
                        row ->
                            Vectors.tabulate(columns.size(), c -> batch.column(c).numbers()[row]))
                    .forEach(rows::add);
              }
              return true;
            });
    return Boolean.TRUE.equals(isWhole) ? rows : List.of();
  }

  /** Counts against a time have their own keys. */
  private static boolean mayBeGrid(List<String> titles) {
    return String.join("", titles).isEmpty()
        || (BinnedColumns.COUNT.isCalled(titles.get(titles.size() - 1))
            && titles.stream().noneMatch(Column.time(Column.Need.OPTIONAL)::isCalled));
  }

  private static String text(List<Axis> axes, List<String> titles, String path) {
    return "    # CHECK: the rows fill a grid, so they were taken for bins; if they are events, use"
        + " --kind events\n"
        + "    histogram: {file: "
        + InitCommand.quoted(path)
        + ", columns: {value: "
        + titles.size()
        + "}}\n"
        + "    observables:  # CHECK: the values in the file were taken for the bins' centres\n"
        + axes.stream()
            .map(
                axis -> {
                  String title = titles.get(axis.column);
                  String name = title.isEmpty() ? "column_" + (axis.column + 1) : title;
                  return "      " + InitCommand.quoted(name) + ": " + axis.edges() + "\n";
                })
            .collect(Collectors.joining())
        + ObservablesDraft.RESPONSE
        + ObservablesDraft.EXPOSURE;
  }
}

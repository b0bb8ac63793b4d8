package org.wimpscope.jobs.report;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** A table of the summary: for the terminal, and the top of the report. */
public final class SummaryTable<T> {
  private final List<T> items;

  /** Each starts with its title. */
  private final List<List<String>> columns = new ArrayList<>();

  public SummaryTable(List<T> items) {
    this.items = items;
  }

  /** A column of empty cells is left out. */
  public SummaryTable<T> column(String title, Function<T, String> cell) {
    List<String> cells = items.stream().map(cell).toList();
    if (cells.stream().anyMatch(each -> !each.isEmpty())) {
      columns.add(Stream.concat(Stream.of(title), cells.stream()).toList());
    }
    return this;
  }

  /** The titles, then a row for each item. */
  List<List<String>> rows() {
    return IntStream.rangeClosed(0, items.size())
        .mapToObj(row -> columns.stream().map(column -> column.get(row)).toList())
        .toList();
  }

  /** The same, aligned to the right. */
  public List<String> lines() {
    String format =
        columns.stream()
            .map(column -> "%" + column.stream().mapToInt(String::length).max().orElseThrow() + "s")
            .collect(Collectors.joining("  "));
    return rows().stream().map(row -> format.formatted(row.toArray())).toList();
  }
}

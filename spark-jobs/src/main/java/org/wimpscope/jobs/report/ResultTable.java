package org.wimpscope.jobs.report;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A CSV file: its name without the ending, and how results fill it. */
public record ResultTable<R>(String name, BiConsumer<R, Rows> fill) {
  /** The file's text; empty if there are no rows. */
  String csv(R results) {
    Rows rows = new Rows();
    fill.accept(results, rows);
    List<String> columns =
        rows.all().stream().flatMap(row -> row.keySet().stream()).distinct().toList();
    if (columns.isEmpty()) {
      return "";
    }
    StringBuilder text = new StringBuilder(line(columns.stream().map(ResultTable::cell)));
    rows.all()
        .forEach(row -> text.append(line(columns.stream().map(row::get).map(ResultTable::cell))));
    return text.toString();
  }

  private static String line(Stream<String> cells) {
    return cells.collect(Collectors.joining(",", "", "\n"));
  }

  private static String cell(@Nullable JsonNode value) {
    return value == null || value.isNull()
        ? ""
        : value.isTextual() ? cell(value.asText()) : value.asText();
  }

  /** A leading apostrophe keeps a spreadsheet from running text as a formula. */
  private static String cell(String text) {
    boolean formula =
        !text.isEmpty() && "=+-@\t\r".indexOf(text.charAt(0)) >= 0 && !text.matches("-\\d+");
    String safe = formula ? "'" + text : text;
    return safe.chars().anyMatch(c -> ",;\"\n\r\t".indexOf(c) >= 0)
        ? '"' + safe.replace("\"", "\"\"") + '"'
        : safe;
  }
}

package org.wimpscope.jobs.report;

import com.fasterxml.jackson.core.io.NumberOutput;
import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A CSV file: its name without the ending, and how results fill it. */
public record ResultTable<R>(String name, BiConsumer<R, Rows> fill) {
  String file() {
    return name + ".csv";
  }

  /**
   * Each column's type, as a data package names it; none if there are no rows. The rows are made
   * again for writing, so that none is held.
   */
  Map<String, String> types(R results) {
    Map<String, String> types = new LinkedHashMap<>();
    fill.accept(
        results,
        new Rows(
            row ->
                row.forEach(
                    (column, value) -> types.merge(column, type(value), ResultTable::wider))));
    types.replaceAll((column, type) -> type.isEmpty() ? "any" : type);
    return types;
  }

  /** Empty for an empty cell. */
  private static String type(JsonNode value) {
    return value.isNull()
        ? ""
        : value.isIntegralNumber()
            ? "integer"
            : value.isNumber() ? "number" : value.isBoolean() ? "boolean" : "string";
  }

  private static String wider(String one, String other) {
    if (one.equals(other) || other.isEmpty() || one.isEmpty()) {
      return one.isEmpty() ? other : one;
    }
    return Set.of("integer", "number").containsAll(List.of(one, other)) ? "number" : "string";
  }

  void write(R results, List<String> columns, OutputStream out) {
    Consumer<Stream<String>> print =
        cells -> {
          try {
            out.write(line(cells).getBytes(StandardCharsets.UTF_8));
          } catch (IOException e) {
            throw new UncheckedIOException(e);
          }
        };
    print.accept(columns.stream().map(ResultTable::cell));
    fill.accept(
        results,
        new Rows(row -> print.accept(columns.stream().map(row::get).map(ResultTable::cell))));
  }

  private static String line(Stream<String> cells) {
    return cells.collect(Collectors.joining(",", "", "\n"));
  }

  private static String cell(@Nullable JsonNode value) {
    return value == null || value.isNull()
        ? ""
        : value.isTextual()
            ? cell(value.asText())
            : value.isDouble() ? NumberOutput.toString(value.doubleValue(), true) : value.asText();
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

package org.wimpscope.jobs.report;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.IntNode;
import com.fasterxml.jackson.databind.node.NullNode;
import com.fasterxml.jackson.databind.node.TextNode;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
import java.util.stream.Collectors;

/** Rows picked from results.json. The report's plots and the CSV files show the same tables. */
final class ResultTable {
  private final List<Map<String, JsonNode>> rows = new ArrayList<>();

  /**
   * Adds a row for each match of a path such as "detectors/:detector/spectrum/*". A step ":name"
   * matches every key or index and keeps it in a column; "*" keeps nothing. The match's values, and
   * those of the objects directly within it, become columns.
   */
  ResultTable collect(JsonNode root, String path) {
    visit(root, path, this::add);
    return this;
  }

  /** Calls an action with the kept keys and the node of each match. */
  static void visit(
      JsonNode root, String path, BiConsumer<Map<String, JsonNode>, JsonNode> action) {
    visit(root, List.of(path.split("/", -1)), new LinkedHashMap<>(), action);
  }

  private static void visit(
      JsonNode node,
      List<String> steps,
      Map<String, JsonNode> keys,
      BiConsumer<Map<String, JsonNode>, JsonNode> action) {
    if (node.isMissingNode()) {
      return;
    }
    if (steps.isEmpty()) {
      action.accept(keys, node);
      return;
    }
    String step = steps.get(0);
    BiConsumer<JsonNode, JsonNode> descend =
        (key, child) -> {
          Map<String, JsonNode> more = new LinkedHashMap<>(keys);
          if (step.startsWith(":")) {
            more.put(step.substring(1), key);
          }
          visit(child, steps.subList(1, steps.size()), more, action);
        };
    if (!step.startsWith(":") && !step.equals("*")) {
      descend.accept(NullNode.getInstance(), node.path(step));
    } else if (node.isArray()) {
      for (int i = 0; i < node.size(); i++) {
        descend.accept(IntNode.valueOf(i + 1), node.get(i));
      }
    } else if (!node.path("unavailable").isTextual()) {
      node.properties()
          .forEach(entry -> descend.accept(TextNode.valueOf(entry.getKey()), entry.getValue()));
    }
  }

  /** Adds one row: the keys, then a node's values. */
  void add(Map<String, JsonNode> keys, JsonNode node) {
    Map<String, JsonNode> row = new LinkedHashMap<>(keys);
    if (node.isObject()) {
      node.properties().forEach(entry -> put(row, entry.getKey(), entry.getValue(), true));
    } else {
      put(row, "value", node, false);
    }
    rows.add(row);
  }

  private static void put(Map<String, JsonNode> row, String name, JsonNode value, boolean descend) {
    if (value.isValueNode()) {
      row.put(name, value);
    } else if (value.isArray() && value.size() > 0 && value.get(0).isTextual()) {
      List<String> texts = new ArrayList<>();
      value.forEach(each -> texts.add(each.asText()));
      row.put(name, TextNode.valueOf(String.join(" + ", texts)));
    } else if (value.isArray()
        && value.size() == 2
        && value.get(0).isValueNode()
        && !name.equals("expected")) {
      row.put(name + "_low", value.get(0));
      row.put(name + "_high", value.get(1));
    } else if (descend) {
      value
          .properties()
          .forEach(
              entry ->
                  put(
                      row,
                      entry.getKey().equals("value") ? name : name + "_" + entry.getKey(),
                      entry.getValue(),
                      false));
    }
  }

  boolean isEmpty() {
    return rows.isEmpty();
  }

  private List<String> columns() {
    return rows.stream().flatMap(row -> row.keySet().stream()).distinct().toList();
  }

  /** As {columns, rows}, for the page. */
  JsonNode json() {
    List<String> columns = columns();
    return Json.of(
        Map.of(
            "columns",
            columns,
            "rows",
            rows.stream()
                .map(
                    row ->
                        columns.stream()
                            .map(column -> row.getOrDefault(column, NullNode.getInstance()))
                            .toList())
                .toList()));
  }

  String csv() {
    List<String> columns = columns();
    StringBuilder text =
        new StringBuilder(
            columns.stream().map(ResultTable::cell).collect(Collectors.joining(",", "", "\n")));
    for (Map<String, JsonNode> row : rows) {
      text.append(
          columns.stream()
              .map(row::get)
              .map(
                  value ->
                      value == null || value.isNull()
                          ? ""
                          : value.isTextual() ? cell(value.asText()) : value.asText())
              .collect(Collectors.joining(",", "", "\n")));
    }
    return text.toString();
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

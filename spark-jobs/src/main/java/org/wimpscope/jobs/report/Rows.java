package org.wimpscope.jobs.report;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.TextNode;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.wimpscope.jobs.results.Json;

/**
 * The rows of a table. A result turns itself into one: its keys in results.json are the columns,
 * and those of a record directly within it are joined to that record's key by an underscore.
 */
public final class Rows {
  private final Consumer<Map<String, JsonNode>> all;
  private final Map<String, JsonNode> leading;

  Rows(Consumer<Map<String, JsonNode>> all) {
    this(all, Map.of());
  }

  private Rows(Consumer<Map<String, JsonNode>> all, Map<String, JsonNode> leading) {
    this.all = all;
    this.leading = leading;
  }

  /** The same table, with one more value at the start of the rows added through it, unless null. */
  public Rows with(String column, @Nullable Object value) {
    Map<String, JsonNode> more = new LinkedHashMap<>(leading);
    if (value != null) {
      put(
          more,
          column,
          value instanceof String text ? TextNode.valueOf(text) : Json.tree(value),
          true);
    }
    return new Rows(all, more);
  }

  /** Adds a row of the values given so far. */
  public void add() {
    all.accept(leading);
  }

  /** Adds a row for a record, a number or an interval. */
  public void add(Object result) {
    JsonNode node = Json.tree(result);
    Map<String, JsonNode> row = new LinkedHashMap<>(leading);
    if (node.isObject()) {
      node.properties().forEach(entry -> put(row, entry.getKey(), entry.getValue(), true));
    } else {
      put(row, "value", node, false);
    }
    all.accept(row);
  }

  public void addAll(List<?> results) {
    results.forEach(this::add);
  }

  /** Adds a row for each entry, with its key in a column. */
  public void addAll(String column, Map<String, ?> results) {
    results.forEach((key, result) -> with(column, key).add(result));
  }

  /** Names are joined, a pair is an interval, and longer lists have tables of their own. */
  private static void put(Map<String, JsonNode> row, String name, JsonNode value, boolean descend) {
    if (value.isValueNode()) {
      row.put(name, value);
    } else if (value.path(0).isTextual()) {
      List<String> texts = new ArrayList<>();
      value.forEach(each -> texts.add(each.asText()));
      row.put(name, TextNode.valueOf(String.join(" + ", texts)));
    } else if (value.size() == 2 && value.path(0).isValueNode()) {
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
}

package org.wimpscope.jobs.command;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Function;

/**
 * One table of a submission to HEPData: the rows of a result, and which keys of theirs it holds.
 */
final class HepDataTable {
  final String name;
  final String description;
  final String observable;
  private final List<JsonNode> rows = new ArrayList<>();
  private final List<Map<String, Object>> independent = new ArrayList<>();
  private final List<Map<String, Object>> dependent = new ArrayList<>();
  private final List<Map<String, Object>> qualifiers = new ArrayList<>();

  /** The observable is HEPData's keyword for what it holds. */
  HepDataTable(String name, String description, String observable, JsonNode rows) {
    this.name = name;
    this.description = description;
    this.observable = observable;
    if (rows.isArray()) {
      rows.forEach(this.rows::add);
    }
  }

  /** Holds for every value. An empty unit is none. */
  HepDataTable qualifier(String label, Object value, String unit) {
    Map<String, Object> qualifier = header(label, unit);
    qualifier.put("value", value);
    qualifiers.add(qualifier);
    return this;
  }

  HepDataTable against(String label, String unit, String key) {
    independent.add(variable(label, unit, row -> Map.of("value", row.path(key).doubleValue())));
    return this;
  }

  /** From each row's low to its high, with the value of a key if it has that. */
  HepDataTable againstBins(String label, String unit, String key) {
    independent.add(
        variable(
            label,
            unit,
            row -> {
              Map<String, Object> bin = new LinkedHashMap<>();
              if (row.has(key)) {
                bin.put("value", row.get(key).doubleValue());
              }
              bin.put("low", row.path("low").doubleValue());
              bin.put("high", row.path("high").doubleValue());
              return bin;
            }));
    return this;
  }

  /** Left out if no row has a number at the pointer. */
  HepDataTable column(String label, String unit, String pointer) {
    return column(label, unit, pointer, row -> List.of());
  }

  /** The same with each row's errors. */
  HepDataTable column(
      String label,
      String unit,
      String pointer,
      Function<JsonNode, List<Map<String, Object>>> errors) {
    if (rows.stream().anyMatch(row -> row.at(pointer).isNumber())) {
      Map<String, Object> variable =
          variable(
              label,
              unit,
              row -> {
                Map<String, Object> cell = new LinkedHashMap<>();
                cell.put("value", row.at(pointer).isNumber() ? row.at(pointer).numberValue() : "-");
                if (row.at(pointer).isNumber() && !errors.apply(row).isEmpty()) {
                  cell.put("errors", errors.apply(row));
                }
                return cell;
              });
      variable.put("qualifiers", List.copyOf(qualifiers));
      dependent.add(variable);
    }
    return this;
  }

  boolean isEmpty() {
    return dependent.isEmpty();
  }

  Map<String, Object> content() {
    return new TreeMap<>(
        Map.of("independent_variables", independent, "dependent_variables", dependent));
  }

  private Map<String, Object> variable(
      String label, String unit, Function<JsonNode, Map<String, Object>> cell) {
    Map<String, Object> variable = new LinkedHashMap<>();
    variable.put("header", header(label, unit));
    variable.put("values", rows.stream().map(cell).toList());
    return variable;
  }

  private static Map<String, Object> header(String label, String unit) {
    Map<String, Object> header = new LinkedHashMap<>(Map.of("name", label));
    if (!unit.isEmpty()) {
      header.put("units", unit);
    }
    return header;
  }
}

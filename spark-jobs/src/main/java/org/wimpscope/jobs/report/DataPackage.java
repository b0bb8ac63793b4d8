package org.wimpscope.jobs.report;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.math.Lazy;
import org.wimpscope.jobs.io.Resources;
import org.wimpscope.jobs.io.Storage;
import org.wimpscope.jobs.results.Json;
import org.wimpscope.jobs.study.CrossSectionKind;
import org.yaml.snakeyaml.LoaderOptions;
import org.yaml.snakeyaml.Yaml;

/**
 * datapackage.json: what each table and column of an output folder holds, in the form of
 * Frictionless Data. The words and units come from tables.yaml.
 */
final class DataPackage {
  static final String FILE = "datapackage.json";
  private static final String NAME = "wimpscope-";
  private static final int MAX_BYTES = 16 << 20;
  private static final Lazy<JsonNode> CATALOGUE = new Lazy<>(DataPackage::catalogue);

  /** The endings that {@link Rows} gives the parts of a value. */
  private static final Map<String, String> PARTS =
      Map.of(
          "_error",
          "the standard error of ",
          "_low",
          "the lower end of ",
          "_high",
          "the upper end of ",
          "_unavailable",
          "why there is no ");

  private record Field(
      String name, String type, @Nullable String description, @Nullable String unit) {}

  private record Schema(List<Field> fields) {}

  private record Resource(
      String name,
      String path,
      String profile,
      String format,
      String encoding,
      String description,
      Schema schema) {}

  private record Contents(String name, List<Resource> resources, List<String> figures) {}

  private final String command;
  private final CrossSectionKind kind;
  private final List<Resource> resources = new ArrayList<>();

  DataPackage(String command, CrossSectionKind kind) {
    this.command = command;
    this.kind = kind;
  }

  private static JsonNode catalogue() {
    LoaderOptions options = new LoaderOptions();
    options.setMaxAliasesForCollections(Integer.MAX_VALUE);
    return Json.tree(new Yaml(options).load(Resources.text("/org/wimpscope/report/tables.yaml")));
  }

  /** What each table of a command holds; the manual repeats it. */
  static Map<String, String> tables(String command) {
    Map<String, String> tables = new LinkedHashMap<>();
    CATALOGUE
        .get()
        .path(command)
        .properties()
        .forEach(each -> tables.put(each.getKey(), each.getValue().path("holds").asText()));
    return tables;
  }

  void add(String table, Map<String, String> types) {
    JsonNode entry = CATALOGUE.get().path(command).path(table);
    List<Field> fields = new ArrayList<>();
    types.forEach((column, type) -> fields.add(field(entry, column, type)));
    resources.add(
        new Resource(
            table,
            table + ".csv",
            "tabular-data-resource",
            "csv",
            "utf-8",
            entry.path("holds").asText(),
            new Schema(fields)));
  }

  private Field field(JsonNode table, String column, String type) {
    String start = column.substring(0, column.indexOf('_') + 1) + "*";
    JsonNode entry =
        table.has(column)
            ? table.get(column)
            : table.has(start) ? table.get(start) : CATALOGUE.get().path("any").path(column);
    if (entry.isTextual()) {
      return new Field(column, type, entry.asText(), null);
    }
    if (entry.isArray()) {
      return new Field(
          column, type, entry.get(1).asText(), entry.get(0).asText().replace("σ", kind.unit()));
    }
    for (Map.Entry<String, String> part : PARTS.entrySet()) {
      if (column.endsWith(part.getKey())) {
        Field whole =
            field(table, column.substring(0, column.length() - part.getKey().length()), type);
        if (whole.description != null) {
          return new Field(
              column,
              type,
              part.getValue() + whole.name + ": " + whole.description,
              type.equals("string") ? null : whole.unit);
        }
      }
    }
    return column.equals("error") && table.has("value")
        ? new Field(column, type, "the standard error of value", field(table, "value", type).unit)
        : new Field(column, type, null, null);
  }

  String json(List<String> figures) {
    return Json.pretty(new Contents(NAME + command, resources, figures));
  }

  /** The tables and figures that the last run in a folder wrote; null if it does not say. */
  static @Nullable List<String> filesIn(Storage storage, String folder) {
    String file = Storage.resolve(folder, FILE);
    try {
      JsonNode tree = Json.parse(new String(storage.read(file, MAX_BYTES), StandardCharsets.UTF_8));
      List<String> files = new ArrayList<>();
      tree.path("resources").forEach(each -> files.add(each.path("path").asText()));
      tree.path("figures").forEach(each -> files.add(each.asText()));
      return tree.path("name").asText().startsWith(NAME) ? files : null;
    } catch (IOException | UncheckedIOException absentOrDamaged) {
      return null;
    }
  }
}

package org.wimpscope.jobs.study.data;

import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;
import org.wimpscope.jobs.io.InputException;
import org.wimpscope.jobs.study.yaml.Field;

/**
 * One entry of `events`, and where the study names it.
 *
 * @param pattern a file, folder or glob
 * @param timeOrigin null unless it has its own
 * @param format null if the files are read as they lie
 */
public record EventSource(
    String pattern,
    @Nullable Long timeOrigin,
    @Nullable Format format,
    String studyFile,
    int line) {
  /** A data source of Spark, by its name, with its options. */
  public record Format(String name, Map<String, String> options) {}

  public static List<EventSource> all(Field field) {
    return field.items().stream()
        .map(
            item ->
                of(
                    item.isMap() ? item.allowing("path", "time_origin", "format", "options") : item,
                    "path"))
        .toList();
  }

  /** From a path, or from keys of which one names it. */
  public static EventSource of(Field item, String pathKey) {
    if (!item.isMap()) {
      return new EventSource(item.filePath(), null, null, item.file(), item.line());
    }
    Map<String, String> options = new TreeMap<>();
    item.get("options").entries().forEach((key, value) -> options.put(key, value.text()));
    if (!options.isEmpty() && item.get("format").isAbsent()) {
      throw item.get("options").error("are those of a Spark data source, and need `format`");
    }
    return new EventSource(
        item.get(pathKey).filePath(),
        item.get("time_origin").orNull(Field::origin),
        item.get("format").orNull(name -> new Format(name.text(), options)),
        item.file(),
        item.line());
  }

  public InputException error(String cause) {
    return InputException.at(studyFile, line, "events: " + cause);
  }
}

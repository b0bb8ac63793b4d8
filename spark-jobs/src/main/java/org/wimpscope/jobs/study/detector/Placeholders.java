package org.wimpscope.jobs.study.detector;

import static java.util.Objects.requireNonNullElse;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiFunction;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.wimpscope.jobs.study.yaml.Field;

/** The names in braces that stand for a run's values, within the keys and values of a response. */
public final class Placeholders {
  /** The keys of a detector that may hold them. */
  static final List<String> KEYS =
      List.of(
          "recoil_efficiency",
          "quenching",
          "resolution",
          "efficiency",
          "background",
          "uncertainty");

  private static final Pattern NAME = Pattern.compile("\\{([^{}]+)\\}");

  /**
   * One name where it stands.
   *
   * @param isWhole true if it is all of a value, which may then be a number
   */
  record Use(String column, Field field, boolean isWhole) {}

  private Placeholders() {}

  /** The columns that some entries name: true for one that only ever stands for a whole value. */
  public static Map<String, Boolean> columnsOf(Field... entries) {
    Map<String, Boolean> columns = new LinkedHashMap<>();
    Stream.of(entries)
        .flatMap(each -> inResponse(each).stream())
        .forEach(use -> columns.merge(use.column(), use.isWhole(), Boolean::logicalAnd));
    return columns;
  }

  /** In a detector's entry, or in what the truth changes of it. */
  static List<Use> inResponse(Field entry) {
    return KEYS.stream().flatMap(key -> in(entry.get(key)).stream()).toList();
  }

  /** Within a table that has `anchors`, their names are not among them. */
  static List<Use> in(Field field) {
    List<Use> uses = new ArrayList<>();
    if (field.content() instanceof String text) {
      NAME.matcher(text)
          .results()
          .forEach(match -> uses.add(new Use(match.group(1), field, match.group().equals(text))));
    } else if (field.isList()) {
      field.items().forEach(item -> uses.addAll(in(item)));
    } else if (field.isMap()) {
      field
          .entries()
          .forEach(
              (key, value) -> {
                if (value.isAbsent() && field.entries().size() == 1) {
                  throw field.error(
                      "to take it from a column of `runs`, write \"{" + key + "}\" in quotes");
                }
                NAME.matcher(key)
                    .results()
                    .forEach(match -> uses.add(new Use(match.group(1), value, false)));
                uses.addAll(in(value));
              });
      Field anchors = field.get("anchors");
      uses.removeIf(use -> anchors.isMap() && anchors.entries().containsKey(use.column));
    }
    return uses;
  }

  /** By their paths: the entries of a detector that hold any. */
  public static Map<String, Field> within(Field detector) {
    return KEYS.stream()
        .flatMap(key -> detector.get(key).all())
        .filter(field -> !in(field).isEmpty())
        .collect(Collectors.toMap(Field::path, field -> field, (first, next) -> first));
  }

  /** With each name replaced, unless the function gives null for it at its field. */
  public static Field filled(Field field, BiFunction<Field, String, @Nullable String> value) {
    if (field.content() instanceof String text) {
      return field.holding(filled(text, field, value));
    }
    if (field.isList()) {
      return field.holding(field.items().stream().map(item -> filled(item, value)).toList());
    }
    if (!field.isMap()) {
      return field;
    }
    Field anchors = field.get("anchors");
    BiFunction<Field, String, @Nullable String> within =
        (place, name) ->
            anchors.isMap() && anchors.entries().containsKey(name)
                ? null
                : value.apply(place, name);
    Map<String, Field> entries = new LinkedHashMap<>();
    field
        .entries()
        .forEach((key, each) -> entries.put(filled(key, each, within), filled(each, within)));
    return field.holding(entries);
  }

  private static String filled(
      String text, Field place, BiFunction<Field, String, @Nullable String> value) {
    return NAME.matcher(text)
        .replaceAll(
            match ->
                Matcher.quoteReplacement(
                    requireNonNullElse(value.apply(place, match.group(1)), match.group())));
  }
}

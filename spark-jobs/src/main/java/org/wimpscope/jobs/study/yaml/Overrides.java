package org.wimpscope.jobs.study.yaml;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.wimpscope.jobs.io.InputException;

/**
 * Changes to a study for one run, as KEY=VALUE. A key is a path with dots. An entry of a list goes
 * by its name, by its place from 1, or by * for all.
 */
public final class Overrides {
  private Overrides() {}

  public static Field apply(Field study, List<String> assignments) {
    Field root = study;
    for (String each : assignments) {
      int equals = each.indexOf('=');
      if (equals <= 0) {
        throw new InputException(
            "--set "
                + InputException.quote(each)
                + " is not KEY=VALUE, as in detectors.ge.efficiency=0.8");
      }
      root =
          set(
              root,
              each.substring(0, equals).replaceAll("\\[(\\d+)\\]", ".$1"),
              each.substring(equals + 1));
    }
    return root;
  }

  private static Field set(Field field, String key, String value) {
    if (key.isEmpty()) {
      return YamlFile.argument(field.home(), field.path(), value);
    }
    if (field.isList()) {
      return inList(field, key, value);
    }
    if (!field.isMap() && !field.isAbsent()) {
      throw error(
          field, "is one value, and has no key " + InputException.quote(key) + "; set it whole");
    }
    String name =
        longestStart(key, field.entries().keySet().stream()).orElse(key.split("\\.", 2)[0]);
    Map<String, Field> entries = new LinkedHashMap<>(field.entries());
    entries.put(name, set(field.get(name), rest(key, name), value));
    return new Field(
        field.home(),
        field.isAbsent() ? InputException.SET_BY_OPTION : field.line(),
        field.path(),
        entries);
  }

  private static Field inList(Field list, String key, String value) {
    List<Field> items = new ArrayList<>(list.items());
    List<String> names = items.stream().map(Overrides::nameOf).toList();
    List<String> places =
        IntStream.rangeClosed(1, items.size()).mapToObj(Integer::toString).toList();
    String chosen =
        longestStart(key, Stream.of(names, places, List.of("*")).flatMap(List::stream))
            .orElseThrow(
                () ->
                    error(
                        list,
                        "has no entry "
                            + InputException.quote(key.split("\\.", 2)[0])
                            + "; choose a name, a place from 1 to "
                            + items.size()
                            + ", or *"));
    int place = names.contains(chosen) ? names.indexOf(chosen) : places.indexOf(chosen);
    for (int i = 0; i < items.size(); i++) {
      if (i == place || place < 0) {
        items.set(i, set(items.get(i), rest(key, chosen), value));
      }
    }
    return new Field(list.home(), list.line(), list.path(), items);
  }

  private static String nameOf(Field item) {
    return item.isMap() && item.get("name").content() instanceof String name ? name : "";
  }

  /** A name may itself hold dots. */
  private static Optional<String> longestStart(String key, Stream<String> names) {
    return names
        .filter(name -> !name.isEmpty() && (key + ".").startsWith(name + "."))
        .max(Comparator.comparingInt(String::length));
  }

  private static String rest(String key, String start) {
    return key.substring(Math.min(key.length(), start.length() + 1));
  }

  private static InputException error(Field field, String cause) {
    return new Field(field.home(), InputException.SET_BY_OPTION, field.path(), null).error(cause);
  }
}

package org.wimpscope.jobs.study.tables;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.wimpscope.jobs.format.TemplateFiles;
import org.wimpscope.jobs.io.InputException;
import org.wimpscope.jobs.io.Storage;
import org.wimpscope.jobs.study.yaml.Field;

/** Finds the templates of an entry in whose file or dataset a mark stands for a number. */
public final class NumberedEntries {
  public static final String ENERGY = "{energy}";
  public static final String MASS = "{mass}";

  private static final String NUMBER = "(\\d+\\.?\\d*(?:[eE][-+]?\\d+)?)";

  private NumberedEntries() {}

  private static String file(Field entry) {
    return (entry.isMap() ? entry.get("file") : entry).text();
  }

  private static String dataset(Field entry) {
    return entry.isMap() ? entry.get("dataset").or("", Field::text) : "";
  }

  public static boolean has(Field entry, String mark) {
    return String.valueOf(entry.plain(Map.of())).contains(mark);
  }

  /** By the rising numbers; there is at least one. */
  public static SortedMap<Double, Field> find(Field entry, String mark) {
    Storage storage = entry.home().storage();
    TableEntry table = TableEntry.of(entry);
    String name = file(entry).substring(file(entry).lastIndexOf('/') + 1);
    if (!name.contains(mark) && !dataset(entry).contains(mark)) {
      throw entry.error(mark + " must stand in the name of the file, or in `dataset`");
    }
    List<String> present =
        name.contains(mark)
            ? storage.list(Storage.parent(table.path())).stream()
                .map(each -> each.getPath().getName())
                .toList()
            : TemplateFiles.datasets(storage, table.file());
    String pattern = name.contains(mark) ? name : dataset(entry).replaceFirst("^/?templates/", "");
    Pattern wanted =
        Pattern.compile(
            Arrays.stream(pattern.split(Pattern.quote(mark), -1))
                .map(Pattern::quote)
                .collect(Collectors.joining(NUMBER)));
    SortedMap<Double, Field> found = new TreeMap<>();
    for (String each : present) {
      Matcher match = wanted.matcher(each);
      if (match.matches()
          && found.put(
                  Double.valueOf(match.group(1)),
                  AnchoredTables.filled(entry, Map.of(mark, match.group(1))))
              != null) {
        throw entry.error("two templates are for " + match.group(1));
      }
    }
    if (found.isEmpty()) {
      throw entry.error(
          "nothing matches "
              + InputException.quote(pattern)
              + " in "
              + Storage.display(name.contains(mark) ? Storage.parent(table.path()) : table.path()));
    }
    return found;
  }
}

package org.wimpscope.jobs.study.tables;

import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.wimpscope.jobs.format.WholeTable;
import org.wimpscope.jobs.io.InputException;
import org.wimpscope.jobs.study.yaml.Field;
import org.wimpscope.jobs.table.Column;
import org.wimpscope.jobs.table.Heading;

/** Finds the column that holds the statistical errors of a table's values. */
public final class ErrorColumn {
  public static final String ROLE = "error";

  private static final Pattern TITLE =
      Pattern.compile("(\\w+ )?(err|errs|errors?|stat|uncertainty|sigma)( plus)?");
  private static final Pattern OTHER_KIND =
      Pattern.compile(".*\\b(sys\\w*|rel\\w*|frac\\w*|energy|e|x|total)\\b.*");

  private ErrorColumn() {}

  static boolean isTitle(String title) {
    String words = String.join(" ", Heading.of(title).words());
    return TITLE.matcher(words).matches() && !OTHER_KIND.matcher(words).matches();
  }

  /**
   * The one that the entry chooses, or else the only other column or the one that follows the
   * values; null if there is none.
   *
   * @param value the place of the values among the table's own columns
   * @param ignoring the keys around the entry, whose `ignore` counts too
   */
  public static @Nullable Column find(
      TableEntry entry, WholeTable table, int value, List<Field> ignoring) {
    Field chosen = entry.keys().get("columns").get(ROLE);
    Column column = Column.of(ROLE, Column.Kind.NUMBER, Column.Need.REQUIRED);
    if (!chosen.isAbsent()) {
      return chosen.is("none") ? null : column.choose(ColumnsReader.choice(chosen));
    }
    List<String> titles = table.columns().titles();
    int[] unread =
        IntStream.range(0, titles.size()).filter(i -> !table.columns().read().get(i)).toArray();
    int place = unread.length == 1 ? unread[0] : titles.indexOf(table.titles().get(value)) + 1;
    if (!table.hasHeader() || place == titles.size()) {
      return null;
    }
    boolean isTaken =
        isTitle(titles.get(place))
            && Stream.concat(Stream.of(entry.keys()), ignoring.stream())
                .noneMatch(keys -> ColumnsReader.isIgnored(keys, titles.get(place), place));
    return isTaken ? column.choose(new Column.Choice("", place + 1)) : null;
  }

  /**
   * Refuses errors that are negative, or in another unit than the values, which stand at the same
   * place.
   */
  public static void check(WholeTable errors, WholeTable values, int place) {
    checkUnit(errors, place, values.units().get(place));
    for (WholeTable.Row row : errors.goodRows()) {
      if (row.numbers()[place] < 0) {
        throw errors.error(row, "an error cannot be negative");
      }
    }
  }

  /** Refuses a column of errors whose title has another unit than that of the values. */
  public static void checkUnit(WholeTable table, int errors, String ofValues) {
    String written = table.units().get(errors);
    if (!written.isEmpty() && !written.equals(ofValues)) {
      throw InputException.in(
          table.file().path(),
          "its errors are in "
              + InputException.quote(written)
              + ", which is not the unit of its values");
    }
  }
}

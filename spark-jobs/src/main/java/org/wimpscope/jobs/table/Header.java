package org.wimpscope.jobs.table;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.wimpscope.jobs.io.InputException;

/** A file's columns, and which of them the wanted ones are. */
public final class Header {
  public static final int ABSENT = -1;

  /** A table with more columns and no header is no list of pairs, but perhaps a matrix. */
  private static final int MAX_UNTITLED = 6;

  private static final Pattern UNIT_IN_TEXT =
      Pattern.compile("(?:\\bin +|[\\[(])((?:Me|e)V)(?:_?(?:ee|nr))?\\b(?! *[:=/]|[\\])] *[:=])");

  private static final Pattern SCALED_UNIT_IN_TEXT =
      Pattern.compile("\\bunits of +(?!1 *keV)([\\d.][^ ,;]* *[kM]?eV)");

  private final String file;
  private final List<Heading> headings;
  private final int width;
  private List<Heading> otherNames = List.of();
  private String unitAbove = "";

  /** The titles are empty for a file without a header. */
  public Header(String file, List<String> titles, int width) {
    this.file = file;
    this.width = width;
    headings =
        titles.stream().allMatch(String::isEmpty)
            ? List.of()
            : titles.stream().map(Heading::of).toList();
  }

  /** Notes a unit of energy other than keV that the text above the table gives for its numbers. */
  public Header below(String text) {
    Matcher unit = UNIT_IN_TEXT.matcher(text);
    Matcher scaled = SCALED_UNIT_IN_TEXT.matcher(text);
    unitAbove =
        scaled.find()
            ? scaled.group(1)
            : unit.find() && !text.matches("(?is).*kev.*") ? unit.group(1) : "";
    return this;
  }

  /** Empty if there is none. */
  String unitAbove() {
    return unitAbove;
  }

  /** Gives each column a second name, or an empty one. */
  public Header orCalled(List<String> names) {
    otherNames = names.stream().map(Heading::of).toList();
    return this;
  }

  /** An index of times that has no name of its own is the time, unless a column is. */
  public static List<String> withTimeIndex(List<String> titles, int index, List<Column> wanted) {
    boolean isChosen =
        wanted.stream()
            .map(Column::chosen)
            .anyMatch(
                each ->
                    each != null && each.position() == 0 && each.name().equals(titles.get(index)));
    List<String> named = new ArrayList<>(titles);
    if (!isChosen && titles.stream().noneMatch(Column.time(Column.Need.OPTIONAL)::isCalled)) {
      named.set(index, "time");
    }
    return named;
  }

  /**
   * The columns whose titles best match a wanted one. A second name counts if it matches better.
   */
  public List<Integer> matches(Column column) {
    List<Predicate<Heading>> tests = new ArrayList<>();
    Column.Choice choice = column.chosen();
    if (choice != null && choice.position() == 0) {
      String key = Heading.of(choice.name()).fullKey();
      tests.add(heading -> heading.title().equals(choice.name()));
      tests.add(heading -> !key.isEmpty() && heading.fullKey().equals(key));
      tests.add(heading -> !key.isEmpty() && heading.key().equals(key));
    } else {
      column.aliases().forEach(alias -> tests.add(heading -> heading.key().equals(alias)));
    }
    List<Integer> byOtherName = List.of();
    for (Predicate<Heading> test : tests) {
      List<Integer> found = passing(headings, test);
      if (!found.isEmpty()) {
        return Stream.concat(found.stream(), byOtherName.stream()).distinct().toList();
      }
      byOtherName = byOtherName.isEmpty() ? passing(otherNames, test) : byOtherName;
    }
    return byOtherName;
  }

  private static List<Integer> passing(List<Heading> all, Predicate<Heading> test) {
    return IntStream.range(0, all.size()).filter(i -> test.test(all.get(i))).boxed().toList();
  }

  /** The place of each wanted column from 0, or {@link #ABSENT}. */
  int[] locate(List<Column> columns) {
    int[] places = columns.stream().mapToInt(this::byChoiceOrName).toArray();
    for (int c = 0; c < places.length; c++) {
      Column column = columns.get(c);
      boolean inOrder =
          column.need() == Column.Need.IN_ORDER
              || (column.need() == Column.Need.OPTIONAL_IN_ORDER && headings.isEmpty())
              || (column.kind() == Column.Kind.ENERGY && width == 1);
      if (places[c] == ABSENT && inOrder && column.chosen() == null) {
        places[c] = leftOver(columns, places, column);
      }
      if (places[c] == ABSENT
          && (column.need() == Column.Need.REQUIRED || column.need() == Column.Need.IN_ORDER)) {
        throw missing(column);
      }
    }
    return places;
  }

  /**
   * The first column that is not taken. Under a header there must be no other that could be meant.
   */
  private int leftOver(List<Column> columns, int[] places, Column column) {
    int[] free =
        IntStream.range(0, width)
            .filter(i -> Arrays.stream(places).noneMatch(taken -> taken == i))
            .filter(
                i ->
                    headings.isEmpty()
                        || (i < headings.size()
                            && !headings.get(i).key().matches("index|unnamed\\d*")
                            && !headings.get(i).title().isEmpty()))
            .toArray();
    long needed =
        IntStream.range(0, places.length)
            .filter(c -> places[c] == ABSENT && columns.get(c).need() == Column.Need.IN_ORDER)
            .count();
    if (headings.isEmpty() ? width > MAX_UNTITLED : free.length > Math.max(1, needed)) {
      throw InputException.in(
          file,
          (headings.isEmpty()
                  ? "has " + width + " columns and no header"
                  : "has no column " + InputException.quote(column.role()) + " among " + listed())
              + "; say which it is, as in {file: ..., columns: {"
              + column.role()
              + ": 2}}");
    }
    return free.length == 0 ? ABSENT : free[0];
  }

  private String listed() {
    return headings.stream()
        .limit(20)
        .map(each -> InputException.quote(each.title()))
        .collect(Collectors.joining(", "));
  }

  private int byChoiceOrName(Column column) {
    Column.Choice choice = column.chosen();
    if (choice != null && choice.position() > 0) {
      if (choice.position() > width) {
        throw InputException.in(
            file,
            column.role()
                + " is said to be column "
                + choice.position()
                + ", but there are only "
                + width);
      }
      return choice.position() - 1;
    }
    List<Integer> found = matches(column);
    if (found.size() > 1) {
      throw InputException.in(
          file,
          "both "
              + describe(found.get(0))
              + " and "
              + describe(found.get(1))
              + " could be the "
              + column.role()
              + "; choose one under `columns`");
    }
    return found.isEmpty() ? ABSENT : found.get(0);
  }

  private InputException missing(Column column) {
    String wanted =
        InputException.quote(column.chosen() == null ? column.role() : column.chosen().name());
    if (column.need() == Column.Need.IN_ORDER) {
      return InputException.in(file, "has " + width + " column(s), and none is left for " + wanted);
    }
    return InputException.in(
        file,
        headings.isEmpty()
            ? "has no header, so give the position of "
                + wanted
                + " under `columns`, such as {time: 1, energy: 2}"
            : "has no column "
                + wanted
                + " among "
                + listed()
                + "; name the right one under `columns`");
  }

  String describe(int place) {
    return "column "
        + (place + 1)
        + (place < headings.size() ? " " + InputException.quote(headings.get(place).title()) : "");
  }

  public List<String> titles() {
    return headings.stream().map(Heading::title).toList();
  }

  public int width() {
    return width;
  }
}

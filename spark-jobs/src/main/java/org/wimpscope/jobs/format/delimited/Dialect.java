package org.wimpscope.jobs.format.delimited;

import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.wimpscope.jobs.format.text.TextSample;
import org.wimpscope.jobs.io.InputException;
import org.wimpscope.jobs.io.Texts;
import org.wimpscope.jobs.table.Column;
import org.wimpscope.jobs.table.Conventions;
import org.wimpscope.jobs.table.Header;
import org.wimpscope.jobs.table.Heading;
import org.wimpscope.jobs.table.NumberText;
import org.wimpscope.jobs.table.TimeText;

/**
 * How a delimited file is laid out, as its first lines show.
 *
 * @param dataOffset where the first row starts; titles and the header stand before it
 * @param minCells a row with fewer has lost some, and the others may have shifted
 * @param rows the sample's rows, cell by cell
 */
record Dialect(
    Conventions.Delimiter delimiter,
    Header header,
    long dataOffset,
    int linesAbove,
    int minCells,
    List<List<String>> rows) {
  private static final Pattern DECIMAL_COMMA =
      Pattern.compile("[+-]?\\d+,\\d+(?:[eEdD][+-]?\\d+)?");

  private static final Pattern PADDED_COMMA = Pattern.compile("\\d(,\\t| *\\t *,\\s)");

  /** Such as "600 entries", which is a title. */
  private static final Pattern PHRASE = Pattern.compile("\\d+ +(\\p{L}{3,}).*");

  /** Such as "10 eV", "1/keV" or "log10(keV)". */
  private static final Pattern SCALED_UNIT =
      Pattern.compile(
          "([x×]? ?(10|0[.,]0*1|1[eE/])[-+\\d^⁻⁰¹²³⁴-⁹]* ?|log.*|ln.*)([kM]?eV\\w*|[nuµm]?s)\\)?"
              + "|[kM]?eV[-^⁻²³].*");

  /** Such as "1/E" or "1000*E", which is a title too. */
  private static final Pattern FORMULA = Pattern.compile("10*(\\^-?\\d+)? *[/*×] *\\(?\\p{L}.*");

  /** More lines than this without any number are no titles above an empty table. */
  private static final int MAX_TITLES = 3;

  static Dialect of(
      String file, TextSample sample, List<Column> wanted, Conventions.@Nullable Delimiter stated) {
    Conventions.Delimiter delimiter =
        stated != null ? stated : guessDelimiter(file, sample, wanted);
    Splitter splitter = new Splitter(delimiter);
    List<List<String>> lines =
        sample.lines().stream().map(line -> splitter.cells(line.bytes())).toList();
    List<List<String>> tail = lines.subList(lines.size() / 2, lines.size());
    int minCells = commonest(tail.stream().map(Dialect::filled));
    int values = Math.max(1, commonest(tail.stream().map(Dialect::values)));
    int first = 0;
    while (first < lines.size() && values(lines.get(first)) < values) {
      first++;
    }

    if (first == lines.size()
        && first > MAX_TITLES
        && !wanted.isEmpty()
        && !namesColumns(file, lines.get(first - 1), wanted, minCells)) {
      throw InputException.in(file, "holds lines of text, but no rows of numbers");
    }
    // The header is the last line above the first whole row that names a wanted column.
    int named = first - 1;
    while (named >= 0
        && !namesColumns(
            file,
            titles(sample.lines().get(named).bytes(), delimiter, minCells),
            wanted,
            minCells)) {
      named--;
    }
    // Without one, rows with some values are bad rows, not titles.
    while (named < 0
        && first > 0
        && values(lines.get(first - 1)) > 0
        && lines.get(first - 1).size() >= minCells) {
      first--;
    }
    int headerLine = named >= 0 ? named : aboveUnits(lines, first - 1, minCells);
    List<String> titles = List.of();
    if (headerLine >= 0) {
      List<String> cells = titles(sample.lines().get(headerLine).bytes(), delimiter, minCells);
      titles = filled(cells) >= minCells || named >= 0 ? cells : titles;
    }
    if (delimiter == Conventions.Delimiter.SPACE && isSentence(titles, minCells)) {
      titles = List.of();
    }
    first = headerLine + 1;
    while (!titles.isEmpty()
        && first < lines.size()
        && lines.get(first).stream().allMatch(Dialect::isUnitOrRule)) {
      titles = withUnits(titles, lines.get(first++));
    }
    if (!titles.isEmpty() && first < lines.size()) {
      refuseScaledUnits(file, lines.get(first));
    }
    byte[] comment = first < lines.size() ? sample.lines().get(first).commentAbove() : null;
    if (titles.isEmpty() && comment != null) {
      titles = commentedTitles(file, comment, delimiter, wanted, minCells);
      titles = titles.isEmpty() ? titlesByLine(sample.above(first), wanted, minCells) : titles;
    }
    if (!titles.isEmpty()
        && named >= 0
        && delimiter == Conventions.Delimiter.SPACE
        && titles.size() > minCells
        && first < lines.size()
        && tail.size() > 1) {
      throw InputException.in(
          file,
          "its header has "
              + titles.size()
              + " words for "
              + minCells
              + " columns; put titles with spaces in quotes");
    }
    int width =
        Math.max(titles.size(), titles.isEmpty() ? commonest(tail.stream().map(List::size)) : 0);
    return new Dialect(
        delimiter,
        new Header(file, withIndex(titles, lines.subList(first, lines.size()), wanted), width)
            .below(sample.above(first)),
        first < lines.size() ? sample.lines().get(first).offset() : Long.MAX_VALUE,
        first,
        // In a short sample the commonest row may itself be the cut one.
        tail.size() > 2 ? Math.min(width, minCells) : width,
        lines.subList(first, lines.size()));
  }

  /** A line, or the one above it if it holds only the units of that one's titles. */
  private static int aboveUnits(List<List<String>> lines, int line, int cells) {
    return line > 0
            && lines.get(line).stream().allMatch(Dialect::isUnitOrRule)
            && filled(lines.get(line - 1)) == cells
        ? line - 1
        : line;
  }

  /** Far more words than columns, and no unit among them that a header could have meant. */
  private static boolean isSentence(List<String> words, int columns) {
    return words.size() >= 2 * columns + 2
        && words.stream()
            .noneMatch(
                word ->
                    word.matches(".*[\\[(/%].*")
                        || (Heading.isUnit(word) && !word.equalsIgnoreCase("keV")));
  }

  /** pandas writes its index first, and without a title. */
  private static List<String> withIndex(
      List<String> titles, List<List<String>> rows, List<Column> wanted) {
    boolean isOfTimes =
        titles.size() > 1
            && titles.get(0).isEmpty()
            && !rows.isEmpty()
            && rows.get(0).get(0).matches("\\d{4}-\\d\\d-\\d\\d([ T].*)?");
    return isOfTimes ? Header.withTimeIndex(titles, 0, wanted) : titles;
  }

  private static boolean namesColumns(
      String file, List<String> titles, List<Column> wanted, int minCells) {
    Header header = new Header(file, titles, titles.size());
    return titles.size() >= minCells
        && !titles.stream().allMatch(Dialect::isUnitOrRule)
        && wanted.stream().anyMatch(column -> !header.matches(column).isEmpty());
  }

  /** Titles in a file of spaces may hold single spaces themselves. */
  private static List<String> titles(byte[] line, Conventions.Delimiter delimiter, int cells) {
    List<String> titles = new Splitter(delimiter).cells(line);
    if (delimiter == Conventions.Delimiter.SPACE && titles.size() > cells) {
      List<String> wide = List.of(Texts.decode(line).strip().split("\\s{2,}|\\t", -1));
      return wide.size() == cells ? wide : titles;
    }
    return titles;
  }

  /** A header such as "# Energy [keV] | Efficiency". */
  private static List<String> commentedTitles(
      String file,
      byte[] comment,
      Conventions.Delimiter delimiter,
      List<Column> wanted,
      int cells) {
    byte[] line =
        Texts.decode(comment).replaceFirst("^[#\\s]+", "").getBytes(StandardCharsets.UTF_8);
    return Stream.concat(Stream.of(delimiter), Arrays.stream(Conventions.Delimiter.values()))
        .map(each -> titles(line, each, cells))
        .filter(titles -> titles.size() == cells && namesColumns(file, titles, wanted, cells))
        .findFirst()
        .orElse(List.of());
  }

  /** A comment for each column, each of which names one that is wanted. */
  private static List<String> titlesByLine(String above, List<Column> wanted, int cells) {
    List<String> lines =
        above.lines().map(line -> line.replaceFirst("^[#\\s]+", "").strip()).toList();
    List<String> last = lines.subList(Math.max(0, lines.size() - cells), lines.size());
    return last.size() == cells
            && last.stream()
                .allMatch(title -> wanted.stream().anyMatch(column -> column.isCalled(title)))
        ? last
        : List.of();
  }

  private static boolean isUnitOrRule(String cell) {
    return cell.matches("|-{2,}|={2,}|-|[(\\[].*[)\\]]|UTC")
        || (Heading.isUnit(cell) && !cell.matches(".*\\d.*"));
  }

  /** Under bad_rows: skip, such a row would be dropped and its factor with it. */
  private static void refuseScaledUnits(String file, List<String> cells) {
    List<String> others = cells.stream().filter(cell -> !isUnitOrRule(cell)).toList();
    if (!others.isEmpty() && others.stream().allMatch(SCALED_UNIT.asMatchPredicate())) {
      throw InputException.in(
          file,
          "the row below its header holds "
              + InputException.quote(others.get(0))
              + "; if that is the column's unit, put it in square brackets, and if it is a value,"
              + " write it without a unit");
    }
  }

  private static List<String> withUnits(List<String> titles, List<String> units) {
    return IntStream.range(0, titles.size())
        .mapToObj(
            i -> {
              String unit =
                  i < units.size()
                      ? units
                          .get(i)
                          .replaceAll("^[(\\[](.*)[)\\]]$", "$1")
                          .replaceAll("^[-=]+$", "")
                      : "";
              return unit.isEmpty() || unit.equals(Heading.of(titles.get(i)).unit())
                  ? titles.get(i)
                  : titles.get(i) + " [" + unit.replace('[', '(').replace(']', ')') + "]";
            })
        .toList();
  }

  private static Conventions.Delimiter guessDelimiter(
      String file, TextSample sample, List<Column> wanted) {
    List<byte[]> tail = sample.tail().stream().map(TextSample.Line::bytes).toList();
    Splitter spaces = new Splitter(Conventions.Delimiter.SPACE);
    for (Conventions.Delimiter delimiter : Conventions.Delimiter.values()) {
      Splitter splitter = new Splitter(delimiter);
      boolean padsCommas =
          delimiter == Conventions.Delimiter.TAB
              && tail.stream().allMatch(line -> PADDED_COMMA.matcher(Texts.decode(line)).find());
      if (padsCommas || commonest(tail.stream().map(line -> splitter.cells(line).size())) < 2) {
        continue;
      }
      if (delimiter != Conventions.Delimiter.COMMA) {
        return delimiter;
      }
      long decimal =
          tail.stream()
              .filter(
                  line ->
                      spaces.cells(line).stream()
                          .allMatch(
                              word -> !word.contains(",") || DECIMAL_COMMA.matcher(word).matches()))
              .count();
      int width = commonest(tail.stream().map(line -> splitter.cells(line).size()));
      boolean titled =
          sample.lines().stream()
              .map(line -> splitter.cells(line.bytes()))
              .filter(cells -> filled(cells) == width && values(cells) == 0)
              .map(cells -> new Header(file, cells, width))
              .anyMatch(
                  header ->
                      wanted.stream().filter(column -> !header.matches(column).isEmpty()).count()
                          > 1);
      if (titled || 2 * decimal <= tail.size()) {
        return delimiter;
      }
      return commonest(tail.stream().map(line -> spaces.cells(line).size())) > 1
          ? Conventions.Delimiter.SPACE
          : oneOrTwoColumns(file, sample, wanted);
    }
    // One column: no character that its title or a date could hold may split it.
    return Conventions.Delimiter.TAB;
  }

  /** Rows such as 5,25 are two whole numbers or one with a decimal comma. */
  private static Conventions.Delimiter oneOrTwoColumns(
      String file, TextSample sample, List<Column> wanted) {
    String title = null;
    for (TextSample.Line line : sample.lines()) {
      String text = Texts.decode(line.bytes()).strip();
      if (isValue(text)) {
        byte[] comment = line.commentAbove();
        title = title == null && comment != null ? Texts.decode(comment) : title;
        break;
      }
      title = text;
    }
    boolean needsTwo =
        wanted.stream()
                    .filter(
                        column ->
                            column.need() == Column.Need.REQUIRED
                                || column.need() == Column.Need.IN_ORDER)
                    .count()
                > 1
            || (wanted.size() == 2
                && wanted.stream()
                    .allMatch(column -> column.need() == Column.Need.OPTIONAL_IN_ORDER))
            || wanted.stream()
                .anyMatch(column -> column.chosen() != null && column.chosen().position() > 1);
    if (title == null && !needsTwo && !wanted.isEmpty()) {
      throw InputException.in(
          file,
          "its rows are two whole numbers or one with a decimal comma; set `delimiter: comma` for"
              + " the first, `delimiter: tab` for the second");
    }
    return needsTwo || (title != null && title.contains(","))
        ? Conventions.Delimiter.COMMA
        : Conventions.Delimiter.TAB;
  }

  /** The largest of the most frequent numbers. */
  private static int commonest(Stream<Integer> numbers) {
    return numbers
        .collect(Collectors.groupingBy(number -> number, Collectors.counting()))
        .entrySet()
        .stream()
        .max(Map.Entry.<Integer, Long>comparingByValue().thenComparing(Map.Entry.comparingByKey()))
        .orElseThrow()
        .getKey();
  }

  private static int filled(List<String> cells) {
    int count = cells.size();
    while (count > 0 && cells.get(count - 1).isEmpty()) {
      count--;
    }
    return count;
  }

  private static int values(List<String> cells) {
    return (int) cells.stream().filter(Dialect::isValue).count();
  }

  /** Anything that starts like a number or reads as a date, whether or not it is a good one. */
  static boolean isValue(String cell) {
    int at =
        cell.startsWith("-") || cell.startsWith("+") || cell.startsWith(".") || cell.startsWith("−")
            ? 1
            : 0;
    if (at < cell.length() && Character.isDigit(cell.charAt(at))) {
      Matcher phrase = PHRASE.matcher(cell);
      return !(phrase.matches() || FORMULA.matcher(cell).matches())
          || (phrase.matches() && Heading.isUnit(phrase.group(1)))
          || TimeText.parse(cell, true) != TimeText.INVALID;
    }
    return NumberText.isNotFinite(cell)
        || (cell.length() >= 10 && TimeText.parse(cell, null) != TimeText.INVALID);
  }
}

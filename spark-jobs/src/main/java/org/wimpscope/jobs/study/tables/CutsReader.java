package org.wimpscope.jobs.study.tables;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.wimpscope.jobs.io.InputException;
import org.wimpscope.jobs.io.Texts;
import org.wimpscope.jobs.study.yaml.Field;

/** Reads `cuts`. */
public final class CutsReader {
  private static final int MAX_CUTS = 32;
  private static final int MAX_VALUES = 10_000;
  private static final Pattern UNEQUAL = Pattern.compile("\\s*(?:!=|≠|<>)\\s*(\\S.*?)\\s*");
  private static final String NUMBER = "([-+]?(?:\\d+\\.?\\d*|\\.\\d+)(?:[eE][-+]?\\d{1,2})?)";
  private static final Pattern CONDITION =
      Pattern.compile("(?:" + NUMBER + "(<=?))?([<>]=?|==?)" + NUMBER);

  /** Any other comparison or a range in words, which as a text would match no row. */
  private static final Pattern COMPARISON =
      Pattern.compile("\\s*\\w*\\s*([<>=!≤≥]=?)\\s*([-+.\\d][-+.\\deE]*).*");

  private static final Pattern RANGE =
      Pattern.compile(
          "\\s*[\\[(]?\\s*(-?[\\d.]+)\\s*(?:\\.\\.|to|,|<.*<)\\s*(-?[\\d.]+)\\s*[)\\]]?\\s*");

  private CutsReader() {}

  /** In the order of their columns' names. */
  public static List<Cut> read(Field field) {
    return read(field.entries(), field);
  }

  /** Of a detector, whose cut on the time is a part of its selection instead. */
  public static List<Cut> butForTime(Field field) {
    Map<String, Field> entries = new HashMap<>(field.entries());
    entries.remove("time");
    return read(entries, field);
  }

  private static List<Cut> read(Map<String, Field> entries, Field field) {
    if (entries.size() > MAX_CUTS) {
      throw field.error("more than the limit of " + MAX_CUTS + " cuts");
    }
    return new TreeMap<>(entries)
        .entrySet().stream().map(each -> of(each.getKey(), each.getValue())).toList();
  }

  private static Cut of(String column, Field value) {
    if (value.isMap()) {
      boolean keepsThem = !value.allowing("in", "not_in").get("in").isAbsent();
      if (keepsThem != value.get("not_in").isAbsent()) {
        throw value.error("needs either `in` or `not_in`, with a list of values");
      }
      return ofList(column, value.get(keepsThem ? "in" : "not_in"), keepsThem);
    }
    if (value.isList()) {
      if (value.items().size() != 2) {
        throw value.error("must be a range [low, high]; for a list of values, write {in: [...]}");
      }
      double low = bound(value.pair().get(0), Double.NEGATIVE_INFINITY);
      double high = bound(value.pair().get(1), Double.POSITIVE_INFINITY);
      if (low >= high) {
        throw value.error("needs low < high");
      }
      return new Cut.Range(column, low, high);
    }
    if (isNumeric(value)) {
      return new Cut.Range(column, number(value), Math.nextUp(number(value)));
    }
    Matcher unequal =
        UNEQUAL.matcher(value.text().replaceFirst("^\\s*" + Pattern.quote(column) + "\\b", ""));
    if (!unequal.matches()) {
      return ofText(column, value);
    }
    if (unequal.group(1).matches(".*(!=|[,&|<>]| and | or ).*")) {
      throw value.error("takes one value; for several, write {not_in: [...]}");
    }
    return ofList(
        column, value.holding(unequal.group(1).replaceAll("^(['\"])(.*)\\1$", "$2")), false);
  }

  private static boolean isNumeric(Field value) {
    return value.isNumber() || value.is("true") || value.is("false");
  }

  private static double number(Field value) {
    return value.isNumber() ? value.number() + 0.0 : value.is("true") ? 1 : 0;
  }

  private static Cut ofList(String column, Field list, boolean keepsThem) {
    List<Field> items = list.items();
    if (items.isEmpty() ? keepsThem : items.size() > MAX_VALUES) {
      throw list.error("must list 1 to " + MAX_VALUES + " values");
    }
    if (items.stream().allMatch(CutsReader::isNumeric)) {
      return new Cut.Numbers(
          column,
          items.stream().mapToDouble(CutsReader::number).sorted().distinct().toArray(),
          keepsThem);
    }
    for (Field item : items) {
      if (item.text().matches("\\d+\\s*(-|\\.\\.|to)\\s*\\d+")
          && items.stream().anyMatch(Field::isNumber)) {
        throw item.error("would be compared as a text; list each number, or cut a range");
      }
    }
    return new Cut.Text(
        column,
        items.stream().map(each -> Texts.canonical(each.text())).sorted().distinct().toList(),
        keepsThem);
  }

  /** A comparison such as "< 5" or "1 <= r < 5", or else a name. */
  private static Cut ofText(String column, Field value) {
    Matcher match =
        CONDITION.matcher(
            value
                .text()
                .replace("≤", "<=")
                .replace("≥", ">=")
                .replaceAll("\\b" + Pattern.quote(column) + "\\b|\\s", ""));
    if (!match.matches() || (match.group(1) != null && !match.group(3).startsWith("<"))) {
      refuseCondition(value);
      return new Cut.Text(column, List.of(Texts.canonical(value.text())), true);
    }
    String sign = match.group(3);
    double number = Double.parseDouble(match.group(4));
    double low =
        sign.startsWith("<")
            ? Double.NEGATIVE_INFINITY
            : sign.equals(">") ? Math.nextUp(number) : number;
    double high =
        sign.startsWith(">")
            ? Double.POSITIVE_INFINITY
            : sign.equals("<") ? number : Math.nextUp(number);
    if (match.group(1) != null) {
      low = Double.parseDouble(match.group(1));
      low = match.group(2).equals("<") ? Math.nextUp(low) : low;
    }
    if (!(low < high)) {
      throw value.error("can match nothing");
    }
    return new Cut.Range(column, low, high);
  }

  private static void refuseCondition(Field value) {
    Matcher range = RANGE.matcher(value.text());
    if (range.matches() || COMPARISON.matcher(value.text()).matches()) {
      throw value.error(
          InputException.quote(value.text())
              + " would be compared as a text, and match no number; write "
              + (range.matches()
                  ? "[" + range.group(1) + ", " + range.group(2) + "]"
                  : "one comparison such as \"< 5\", a range [low, high], {in: [...]}, or one"
                      + " value"));
    }
  }

  private static double bound(Field field, double open) {
    return field.isAbsent() || field.is(open < 0 ? "-.inf" : ".inf") ? open : field.number();
  }
}

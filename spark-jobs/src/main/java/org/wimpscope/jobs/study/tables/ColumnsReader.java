package org.wimpscope.jobs.study.tables;

import static java.util.Objects.requireNonNullElse;

import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.detector.Observables;
import org.wimpscope.jobs.io.InputException;
import org.wimpscope.jobs.io.Texts;
import org.wimpscope.jobs.study.yaml.Field;
import org.wimpscope.jobs.table.Column;
import org.wimpscope.jobs.table.Conventions;

/** Reads the keys of a detector that say how its files are read: columns, units and cuts. */
public final class ColumnsReader {
  private static final int MAX_CUTS = 32;
  private static final Set<String> EVENT_ROLES = Set.of("time", "energy", "detector");

  private static final String NUMBER = "([-+]?(?:\\d+\\.?\\d*|\\.\\d+)(?:[eE][-+]?\\d{1,2})?)";
  private static final Pattern CONDITION =
      Pattern.compile("(?:" + NUMBER + "(<=?))?([<>]=?|==?)" + NUMBER);

  /** Any other comparison or a range in words, which as a text would match no row. */
  private static final Pattern COMPARISON =
      Pattern.compile("\\s*\\w*\\s*([<>=!≤≥]=?)\\s*([-+.\\d][-+.\\deE]*).*");

  private static final Pattern RANGE =
      Pattern.compile(
          "\\s*[\\[(]?\\s*(-?[\\d.]+)\\s*(?:\\.\\.|to|,|<.*<)\\s*(-?[\\d.]+)\\s*[)\\]]?\\s*");

  private ColumnsReader() {}

  public static Conventions conventions(Field field) {
    field.get("rows").orNull(rows -> rows.word("events"));
    Conventions.TimeScale timeUnit =
        field.get("time_unit").orNull(unit -> unit.constant(Conventions.TimeScale.class));
    if (timeUnit == Conventions.TimeScale.MJD && !field.get("time_origin").isAbsent()) {
      throw field.get("time_origin").error("MJD has its own origin; use time_unit: d with another");
    }
    if (!field.get("energy_unit").isAbsent() && !field.get("calibration").isAbsent()) {
      throw field
          .get("energy_unit")
          .error("cannot go with calibration, which says what the file's unit is worth in keV");
    }
    return new Conventions(
        field.get("energy_unit").orNull(ColumnsReader::energyUnit),
        timeUnit,
        field.get("time_origin").orNull(Field::origin),
        field.get("date_order").orNull(order -> order.word("dmy", "mdy").equals("dmy")),
        field.get("delimiter").orNull(delimiter -> delimiter.constant(Conventions.Delimiter.class)),
        false,
        !field.get("calibration").isAbsent(),
        field.get("dataset").orNull(Field::text));
  }

  static Conventions.EnergyUnit energyUnit(Field field) {
    Conventions.EnergyUnit unit = Conventions.EnergyUnit.parse(field.text());
    if (unit == null) {
      throw field.error(
          "must be one of eV, keV, MeV, not "
              + InputException.quote(field.text())
              + "; any other unit needs `calibration`");
    }
    return unit;
  }

  public static List<Cut> cuts(Field field) {
    if (field.entries().size() > MAX_CUTS) {
      throw field.error("more than the limit of " + MAX_CUTS + " cuts");
    }
    List<Cut> cuts = new ArrayList<>();
    new TreeMap<>(field.entries())
        .forEach(
            (column, value) -> {
              if (column.equals("time")) {
                throw value.error(
                    "select times with time_range, which also shortens the live time");
              }
              if (value.isList()) {
                double low = bound(value.pair().get(0), Double.NEGATIVE_INFINITY);
                double high = bound(value.pair().get(1), Double.POSITIVE_INFINITY);
                if (low >= high) {
                  throw value.error("needs low < high");
                }
                cuts.add(new Cut.Range(column, low, high));
              } else if (value.isNumber() || value.is("true") || value.is("false")) {
                double number = value.isNumber() ? value.number() : value.is("true") ? 1 : 0;
                cuts.add(new Cut.Range(column, number, Math.nextUp(number)));
              } else {
                cuts.add(ofText(column, value));
              }
            });
    return List.copyOf(cuts);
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
      return new Cut.Text(column, Texts.canonical(value.text()));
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
                  : "one comparison such as \"< 5\", a range [low, high], or one value"));
    }
  }

  private static double bound(Field field, double open) {
    return field.isAbsent() || field.is(open < 0 ? "-.inf" : ".inf") ? open : field.number();
  }

  public static Column.@Nullable Choice choice(Field field) {
    return field.orNull(
        each ->
            each.isNumber()
                ? new Column.Choice("", (int) each.whole(1, 100_000))
                : new Column.Choice(each.text(), 0));
  }

  private static Column named(Field columns, String role, Column.Kind kind) {
    return Column.of(role, kind, Column.Need.REQUIRED)
        .choose(requireNonNullElse(choice(columns.get(role)), new Column.Choice(role, 0)));
  }

  /** The observables are null for a detector that records an energy. */
  public static Layout layout(
      Field columns,
      List<Cut> cuts,
      @Nullable Observables observables,
      Conventions conventions,
      boolean areEvents) {
    List<Column> axes =
        observables == null
            ? List.of()
            : observables.axes().stream()
                .map(axis -> named(columns, axis.name(), Column.Kind.NUMBER))
                .toList();
    // A role that nothing uses is harmless, unless it is a misspelling of one that matters.
    columns
        .entries()
        .forEach(
            (role, value) -> {
              choice(value);
              if (!EVENT_ROLES.contains(role)
                  && axes.stream().noneMatch(axis -> axis.role().equals(role))
                  && cuts.stream().noneMatch(cut -> cut.column().equals(role))) {
                EVENT_ROLES.stream()
                    .filter(
                        known ->
                            Field.distance(role, known) <= 2 && role.charAt(0) == known.charAt(0))
                    .findAny()
                    .ifPresent(
                        known -> {
                          throw value.error(
                              "unknown key; the nearest valid key is '" + known + "'");
                        });
              }
            });
    Column energy = Column.energy(Column.Need.REQUIRED).choose(choice(columns.get("energy")));
    List<Column> cutColumns = new ArrayList<>();
    for (Cut cut : cuts) {
      Column.Kind kind = cut instanceof Cut.Text ? Column.Kind.LABEL : Column.Kind.NUMBER;

      cutColumns.add(
          cut.column().equals("energy") && kind == Column.Kind.NUMBER
              ? energy
              : named(columns, cut.column(), kind));
    }
    axes.stream().skip(1).forEach(cutColumns::add);
    return new Layout(
        axes.isEmpty() ? energy : axes.get(0),
        columns.get("time").is("none")
            ? Column.of("time", Column.Kind.TIME, Column.Need.OPTIONAL)
            : Column.time(Column.Need.OPTIONAL).choose(choice(columns.get("time"))),
        columns.get("detector").is("none")
            ? null
            : Column.detector().choose(choice(columns.get("detector"))),
        List.copyOf(cutColumns),
        conventions,
        areEvents);
  }
}

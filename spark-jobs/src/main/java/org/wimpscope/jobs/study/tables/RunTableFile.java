package org.wimpscope.jobs.study.tables;

import static java.util.Objects.requireNonNull;

import java.math.BigDecimal;
import java.util.Arrays;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.wimpscope.jobs.format.WholeTable;
import org.wimpscope.jobs.io.InputException;
import org.wimpscope.jobs.table.Column;
import org.wimpscope.jobs.table.Conventions;
import org.wimpscope.jobs.table.Heading;
import org.wimpscope.jobs.table.RateUnit;

/** Reads a {@link RunTable} from a file: its live time, and then each further column. */
final class RunTableFile {
  /** By role, in lower case and without spaces or units. */
  private static final Map<String, String> ALIASES =
      Map.of(
          RunTable.NAME,
          "run runid runnumber runname",
          RunTable.MASS,
          "masskg mass",
          RunTable.GAIN,
          "gain",
          RunTable.OFFSET,
          "offset",
          RunTable.THRESHOLD,
          "threshold");

  private static final Map<String, Double> KG_IN =
      Map.of("", 1.0, "kg", 1.0, "g", 1e-3, "t", 1e3, "tonne", 1e3, "tonnes", 1e3);

  private final TableEntry entry;
  private final Conventions conventions;
  private final LiveTimeTable table;
  private final LiveTimeTable.Read periods;

  /** The places in the file of the rows that are kept, in order of time. */
  private final int[] places;

  RunTableFile(TableEntry entry, Conventions conventions, LiveTimeTable table) {
    this.entry = entry;
    this.conventions = conventions;
    this.table = table;
    periods = table.read(conventions);
    if (periods.rows().size() > RunTable.MAX_RUNS) {
      throw entry.field().error("more than the limit of " + RunTable.MAX_RUNS + " runs");
    }
    IdentityHashMap<WholeTable.Row, Integer> all = new IdentityHashMap<>();
    periods.table().rows().forEach(row -> all.put(row, all.size()));
    places = periods.rows().stream().mapToInt(row -> requireNonNull(all.get(row))).toArray();
  }

  StudyTables.Live live() {
    return periods.live();
  }

  /** With the columns that the study names: true for one that may hold numbers. */
  RunTable read(Map<String, Boolean> named) {
    Map<String, List<String>> columns = new LinkedHashMap<>();
    for (String role : RunTable.ROLES) {
      Column column =
          Column.of(
              role,
              Column.Kind.NUMBER,
              Column.Need.REQUIRED,
              requireNonNull(ALIASES.get(role)).split(" ", -1));
      if (!entry.keys().get("columns").get(role).isAbsent() || table.has(column::isCalled)) {
        columns.put(role, values(table.choose(column), !role.equals(RunTable.NAME)));
      }
    }
    named.forEach(
        (name, mayBeNumbers) ->
            columns.computeIfAbsent(
                name,
                key ->
                    values(
                        ColumnsReader.named(entry.keys().get("columns"), name, Column.Kind.NUMBER),
                        mayBeNumbers)));
    WholeTable whole = periods.table().only(row -> false);
    List<RunTable.Row> rows =
        IntStream.range(0, places.length)
            .mapToObj(
                i -> {
                  WholeTable.Row row = periods.rows().get(i);
                  return new RunTable.Row(
                      periods.periods().get(i),
                      columns.values().stream().map(each -> each.get(i)).toList(),
                      cause -> whole.error(row, cause));
                })
            .toList();
    return new RunTable(
        rows, List.copyOf(columns.keySet()), periods.rejected(), live().time(), live().openFrom());
  }

  /** By run. Numbers are in the study's units; a text keeps its spelling. */
  private List<String> values(Column column, boolean mayBeNumbers) {
    List<String> values = mayBeNumbers ? numbers(column) : List.of();
    if (!values.isEmpty()) {
      return values;
    }
    WholeTable texts = readAs(column, Column.Kind.LABEL);
    values =
        Arrays.stream(places)
            .mapToObj(i -> texts.rows().get(i).labels().get(table.ends().size()))
            .toList();
    int empty = values.indexOf("");
    if (empty >= 0) {
      throw texts.error(periods.rows().get(empty), column.role() + " is empty");
    }
    return values;
  }

  /** Empty unless every run has one. */
  private List<String> numbers(Column column) {
    int index = table.ends().size();
    String unit =
        table.titles().stream()
            .filter(column::isCalled)
            .findFirst()
            .map(title -> Heading.of(title).unit())
            .orElse("");
    boolean isEnergy =
        Conventions.EnergyUnit.parse(unit) != null
            || List.of(RunTable.OFFSET, RunTable.THRESHOLD).contains(column.role());
    WholeTable read;
    try {
      read = readAs(column, isEnergy ? Column.Kind.ENERGY : Column.Kind.NUMBER);
    } catch (InputException ofTexts) {
      if (RunTable.ROLES.contains(column.role())) {
        throw ofTexts;
      }
      return List.of();
    }
    double[] numbers =
        Arrays.stream(places).mapToDouble(i -> read.rows().get(i).numbers()[index]).toArray();
    if (!Arrays.stream(numbers).allMatch(Double::isFinite)) {
      return List.of();
    }
    double factor = isEnergy ? 1 : factor(column.role(), unit);
    return Arrays.stream(numbers)
        .mapToObj(
            each ->
                BigDecimal.valueOf(each)
                    .multiply(BigDecimal.valueOf(factor))
                    .stripTrailingZeros()
                    .toPlainString())
        .toList();
  }

  /** From the unit in a column's title, which is none of energy, to the study's. */
  private double factor(String role, String unit) {
    Double kg = KG_IN.get(unit.toLowerCase(Locale.ROOT));
    if (unit.isEmpty() || (role.equals(RunTable.MASS) && kg != null)) {
      return requireNonNull(kg);
    }
    RateUnit rate = RateUnit.parse(unit);
    if (!RunTable.ROLES.contains(role)
        && rate != null
        && rate.kg() != null
        && rate.days() != null
        && rate.kev() != null) {
      return rate.toUsual(1);
    }
    if (!RunTable.ROLES.contains(role) && unit.matches("%|percent|pct")) {
      return 0.01;
    }
    throw InputException.in(
        periods.table().file().path(),
        "the unit "
            + InputException.quote(unit)
            + " of "
            + InputException.quote(role)
            + " is not understood; give the numbers in the study's own unit, under a title without"
            + " one");
  }

  private WholeTable readAs(Column column, Column.Kind kind) {
    return entry.read(
        Stream.concat(
                table.ends().stream(),
                Stream.of(
                    new Column(
                        column.role(), kind, column.need(), column.chosen(), column.aliases())))
            .toList(),
        conventions);
  }
}

package org.wimpscope.jobs.study.tables;

import static java.util.Objects.requireNonNullElse;

import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.detector.Observables;
import org.wimpscope.jobs.io.InputException;
import org.wimpscope.jobs.study.yaml.Field;
import org.wimpscope.jobs.table.Column;
import org.wimpscope.jobs.table.Conventions;

/** Reads the keys of a detector that say how its files are read: columns and units. */
public final class ColumnsReader {

  private static final Set<String> EVENT_ROLES = Set.of("time", "energy", "detector");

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

  public static Column.@Nullable Choice choice(Field field) {
    return field.orNull(
        each ->
            each.isNumber()
                ? new Column.Choice("", (int) each.whole(1, 100_000))
                : new Column.Choice(each.text(), 0));
  }

  /** True if the `ignore` among some keys lists a column by its title or its place, here from 0. */
  public static boolean isIgnored(Field keys, String title, int place) {
    return keys.get("ignore").items().stream()
        .map(ColumnsReader::choice)
        .filter(Objects::nonNull)
        .anyMatch(
            choice ->
                choice.position() > 0
                    ? choice.position() == place + 1
                    : !title.isEmpty() && Column.detector().choose(choice).isCalled(title));
  }

  static Column named(Field columns, String role, Column.Kind kind) {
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
    // A role that nothing uses is listed later, unless it is a misspelling of one that matters.
    columns
        .entries()
        .forEach(
            (role, value) -> {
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
      Column.Kind kind = cut.kind();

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
        areEvents,
        null);
  }
}

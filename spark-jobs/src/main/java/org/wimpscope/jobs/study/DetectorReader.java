package org.wimpscope.jobs.study;

import static java.util.Objects.requireNonNullElse;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.detector.Detector;
import org.wimpscope.engine.detector.Exposure;
import org.wimpscope.engine.detector.LiveTime;
import org.wimpscope.engine.detector.Quenching;
import org.wimpscope.engine.detector.Response;
import org.wimpscope.engine.math.Curve;
import org.wimpscope.engine.physics.Cycle;
import org.wimpscope.engine.physics.FormFactor;
import org.wimpscope.engine.physics.Target;
import org.wimpscope.engine.simulate.EventModel;
import org.wimpscope.engine.summary.EnergyBins;
import org.wimpscope.engine.summary.Setup;
import org.wimpscope.engine.summary.Span;
import org.wimpscope.jobs.io.InputException;
import org.wimpscope.jobs.io.Texts;
import org.wimpscope.jobs.table.Column;
import org.wimpscope.jobs.table.Conventions;

/** Reads one entry of `detectors`. */
record DetectorReader(Field root, Tables tables, FormFactor formFactor, Cycle cycle) {
  private static final int MAX_NAME_LENGTH = 200;
  private static final int MAX_CUTS = 32;
  private static final double MAX_ENERGY = 1e6;
  private static final Set<String> EVENT_ROLES = Set.of("time", "energy", "detector");

  /** A text cut on a column of one of these names says which nucleus of a compound was hit. */
  private static final Set<String> NUCLEUS_COLUMNS =
      Set.of("nucleus", "recoil", "recoil_nucleus", "element");

  private static final String[] KEYS = {
    "name",
    "target",
    "recoil_nucleus",
    "energy_range",
    "time_range",
    "events",
    "counts",
    "bin_days",
    "columns",
    "cuts",
    "energy_unit",
    "time_unit",
    "time_origin",
    "date_order",
    "delimiter",
    "live_time",
    "efficiency",
    "background",
    "background_half_life_days",
    "quenching",
    "resolution",
    "mass_kg",
    "exposure_kg_days",
    "expected_events",
    "bins",
    "spectrum"
  };

  DetectorSpec read(Field field) {
    field.allowing(KEYS);
    String name = Texts.canonical(field.get("name").text());
    if (name.length() > MAX_NAME_LENGTH
        || name.chars().anyMatch(Character::isISOControl)
        || !name.equals(name.strip())) {
      throw field
          .get("name")
          .error(
              "must be at most "
                  + MAX_NAME_LENGTH
                  + " printable characters, without spaces at its ends");
    }
    List<Cut> cuts = cuts(field.get("cuts"));
    Target target = target(field, cuts);
    Conventions conventions = conventions(field);
    Span timeRange =
        field
            .get("time_range")
            .or(
                Span.ALL,
                range -> {
                  LiveTime.Period period = range.period().periods().get(0);
                  return new Span(period.start(), period.end() - 1);
                });
    LiveTime live =
        field
            .get("live_time")
            .orNull(
                file ->
                    tables
                        .liveTime(file, conventions)
                        .within(timeRange.first(), timeRange.last() + 1));
    Exposure exposure =
        new Exposure(
            live,
            field.get("mass_kg").orNull(Field::positive),
            field.get("exposure_kg_days").orNull(Field::positive));
    if (live != null && live.periods().isEmpty()) {
      throw field.get("time_range").error("holds none of the live time");
    }
    Response response = response(field, target);
    Field range = field.get("energy_range");
    Detector detector =
        range.checked(
            () ->
                new Detector(
                    name,
                    target,
                    range.pair().get(0).between(0, MAX_ENERGY),
                    range.pair().get(1).between(1e-9, MAX_ENERGY),
                    response,
                    exposure));
    Field bins = field.get("bins").isAbsent() ? root.get("bins") : field.get("bins");
    Field expected =
        field.get("expected_events").isAbsent()
            ? root.get("expected_events")
            : field.get("expected_events");
    CountsSpec counts = counts(field, conventions);
    return new DetectorSpec(
        new Setup(detector, bins(bins, detector), formFactor, cycle),
        timeRange,
        layout(counts == null ? field.get("columns") : field.get("cuts"), cuts, conventions),
        cuts,
        Study.Source.all(field.get("events")),
        counts,
        expected.items().stream().map(each -> each.between(0, EventModel.MAX_EVENTS)).toList());
  }

  private static Target target(Field detector, List<Cut> cuts) {
    Field field = detector.get("target");
    Target whole =
        field.checked(
            () ->
                field.isMap()
                    ? Target.pseudoIsotope(
                        field.allowing("element", "mass_number").get("element").text(),
                        field.get("mass_number").between(1, 300))
                    : Target.parse(field.text()));
    Field hit = detector.get("recoil_nucleus");
    if (!hit.isAbsent()) {
      return hit.checked(() -> whole.only(hit.text()));
    }
    for (Cut cut : cuts) {
      if (cut instanceof Cut.Text text
          && NUCLEUS_COLUMNS.contains(text.column())
          && whole.elements().contains(text.value())) {
        return whole.only(text.value());
      }
    }
    return whole;
  }

  private static Conventions conventions(Field field) {
    Conventions.TimeScale timeUnit =
        field.get("time_unit").orNull(unit -> unit.constant(Conventions.TimeScale.class));
    if (timeUnit == Conventions.TimeScale.MJD && !field.get("time_origin").isAbsent()) {
      throw field.get("time_origin").error("MJD has its own origin; use time_unit: d with another");
    }
    Conventions.EnergyUnit energyUnit =
        field
            .get("energy_unit")
            .orNull(
                unit -> {
                  Conventions.EnergyUnit parsed = Conventions.EnergyUnit.parse(unit.text());
                  if (parsed == null) {
                    throw unit.error(
                        "must be one of eV, keV, MeV, not " + InputException.quote(unit.text()));
                  }
                  return parsed;
                });
    return new Conventions(
        energyUnit,
        timeUnit,
        field.get("time_origin").orNull(Field::origin),
        field.get("date_order").orNull(order -> order.word("dmy", "mdy").equals("dmy")),
        field.get("delimiter").orNull(delimiter -> delimiter.constant(Conventions.Delimiter.class)),
        false);
  }

  private Response response(Field field, Target target) {
    return new Response(
        field
            .get("efficiency")
            .orNull(
                each ->
                    each.isNumber()
                        ? Curve.constant(each.between(1e-9, 1))
                        : tables.curve(each, Tables.Kind.EFFICIENCY)),
        field
            .get("background")
            .orNull(
                each ->
                    each.isNumber()
                        ? Curve.constant(each.between(0, 1e30))
                        : tables.curve(each, Tables.Kind.BACKGROUND)),
        field
            .get("background_half_life_days")
            .or(Double.POSITIVE_INFINITY, each -> each.between(1, 1e30)),
        field.get("quenching").or(Quenching.none(), each -> quenching(each, target)),
        field.get("resolution").or(0.0, each -> each.between(0, MAX_ENERGY)));
  }

  private Quenching quenching(Field field, Target target) {
    if (field.isMap()) {
      Map<String, Quenching> elements = new HashMap<>();
      target
          .elements()
          .forEach(element -> elements.put(element, simpleQuenching(field.get(element))));
      return new Quenching.ByElement(elements);
    }
    return simpleQuenching(field);
  }

  private Quenching simpleQuenching(Field field) {
    if (field.isNumber()) {
      return new Quenching.Constant(field.between(1e-4, 10));
    }
    return field.is("lindhard")
        ? new Quenching.Lindhard()
        : field.checked(() -> new Quenching.Tabulated(tables.curve(field, Tables.Kind.QUENCHING)));
  }

  private static EnergyBins bins(Field field, Detector detector) {
    field.allowing("count", "first_width", "per_window", "spacing", "ratio");
    int count = field.get("count").or(10L, each -> each.whole(1, EnergyBins.MAX_COUNT)).intValue();
    int perWindow =
        field.get("per_window").or(4L, each -> each.whole(1, EnergyBins.MAX_COUNT)).intValue();
    String spacing =
        field.get("spacing").or("linear", each -> each.word("linear", "equal", "geometric"));
    double low = detector.low();
    double high = detector.high();
    double first = field.get("first_width").or((high - low) / (2 * count), Field::positive);
    if (!field.get("ratio").isAbsent()
        && (!spacing.equals("geometric") || !field.get("first_width").isAbsent())) {
      throw field.get("ratio").error("goes with spacing: geometric, in place of first_width");
    }
    try {
      return switch (spacing) {
        case "equal" -> EnergyBins.equal(low, high, count, perWindow);
        case "linear" -> EnergyBins.linear(low, high, count, first, perWindow);
        default ->
            EnergyBins.geometric(
                low,
                high,
                count,
                field.get("ratio").isAbsent()
                    ? EnergyBins.ratioFor(high - low, count, first)
                    : field.get("ratio").between(0.1, 10),
                perWindow);
      };
    } catch (IllegalArgumentException impossible) {
      throw field.error(
          impossible.getMessage() + " of detector " + InputException.quote(detector.name()));
    }
  }

  private static List<Cut> cuts(Field field) {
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
                cuts.add(new Cut.Text(column, Texts.canonical(value.text())));
              }
            });
    return List.copyOf(cuts);
  }

  private static double bound(Field field, double open) {
    return field.isAbsent() || field.is(open < 0 ? "-.inf" : ".inf") ? open : field.number();
  }

  private static Column.@Nullable Choice choice(Field field) {
    return field.orNull(
        each ->
            each.isNumber()
                ? new Column.Choice("", (int) each.whole(1, 100_000))
                : new Column.Choice(each.text(), 0));
  }

  private static Layout layout(Field columns, List<Cut> cuts, Conventions conventions) {
    // A role that nothing uses is harmless, unless it is a misspelling of one that matters.
    columns
        .entries()
        .forEach(
            (role, value) -> {
              choice(value);
              if (!EVENT_ROLES.contains(role)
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
      Column.Choice choice =
          requireNonNullElse(choice(columns.get(cut.column())), new Column.Choice(cut.column(), 0));
      cutColumns.add(
          cut.column().equals("energy") && kind == Column.Kind.NUMBER
              ? energy
              : Column.of(cut.column(), kind, Column.Need.REQUIRED).choose(choice));
    }
    return new Layout(
        energy,
        columns.get("time").is("none")
            ? Column.of("time", Column.Kind.TIME, Column.Need.OPTIONAL)
            : Column.time(Column.Need.OPTIONAL).choose(choice(columns.get("time"))),
        columns.get("detector").is("none")
            ? null
            : Column.detector().choose(choice(columns.get("detector"))),
        List.copyOf(cutColumns),
        conventions);
  }

  private static @Nullable CountsSpec counts(Field field, Conventions conventions) {
    boolean hasCounts = !field.get("counts").isAbsent();
    for (String key : hasCounts ? List.of("events", "cuts", "live_time") : List.of("bin_days")) {
      if (!field.get(key).isAbsent()) {
        throw field.get(key).error(hasCounts ? "cannot go with counts" : "goes with counts");
      }
    }
    if (!hasCounts) {
      return null;
    }
    Field columns = field.get("columns").allowing("time", "start", "end", "count", "live_fraction");
    Double binDays = field.get("bin_days").orNull(each -> each.between(1e-6, 20_000));
    if (binDays == null && !columns.get("time").isAbsent()) {
      throw columns
          .get("time")
          .error("a bin's centre needs bin_days; or give start and end columns");
    }
    List<Column> wanted = new ArrayList<>();
    wanted.add(
        Column.of(
            "count", Column.Kind.NUMBER, Column.Need.REQUIRED, "count", "counts", "events", "n"));
    wanted.add(Tables.liveFraction(Column.Need.OPTIONAL));
    wanted.addAll(
        binDays == null
            ? List.of(Tables.start(Column.Need.REQUIRED), Tables.end(Column.Need.REQUIRED))
            : List.of(Column.time(Column.Need.REQUIRED)));
    return new CountsSpec(
        field.get("counts").filePath(),
        wanted.stream().map(column -> column.choose(choice(columns.get(column.role())))).toList(),
        binDays,
        conventions);
  }
}

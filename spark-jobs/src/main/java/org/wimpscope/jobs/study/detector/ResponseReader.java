package org.wimpscope.jobs.study.detector;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.detector.Efficiency;
import org.wimpscope.engine.detector.GridResponse;
import org.wimpscope.engine.detector.Quenching;
import org.wimpscope.engine.detector.Resolution;
import org.wimpscope.engine.detector.Response;
import org.wimpscope.engine.detector.TurnOn;
import org.wimpscope.engine.math.Curve;
import org.wimpscope.engine.math.Digits;
import org.wimpscope.engine.physics.Deposit;
import org.wimpscope.engine.physics.Target;
import org.wimpscope.jobs.io.InputException;
import org.wimpscope.jobs.study.tables.AnchoredTables;
import org.wimpscope.jobs.study.tables.CurveKind;
import org.wimpscope.jobs.study.tables.UncertaintyReader;
import org.wimpscope.jobs.study.yaml.Field;

/**
 * Reads the keys of a detector that say how recoils become events.
 *
 * @param whole the target as it is named
 * @param target the part of it whose recoils the cuts select
 * @param grid null if the detector records an energy
 */
public record ResponseReader(
    AnchoredTables tables,
    UncertaintyReader uncertainties,
    Target whole,
    Target target,
    @Nullable GridReader grid,
    SignalReader signals,
    SampleReader samples) {
  private static final int MAX_FACTORS = 20;
  private static final List<String> TURN_ON = List.of("turn_on", "width", "plateau");

  /** The keys in which a truth may differ from what the analysis assumes. */
  static final List<String> EFFECTS =
      List.of(
          "recoil_efficiency",
          "quenching",
          "resolution",
          "efficiency",
          "background",
          "background_half_life_days",
          "uncertainty",
          "response",
          "electron_response",
          "signal");

  /** The factors of `efficiency` at some paths are left to the runs. */
  Response read(Field field, Set<String> perRun) {
    Resolution resolution = field.get("resolution").or(Resolution.constant(0), this::resolution);
    Field uncertainty = field.get("uncertainty");
    if (resolution.isSharp() && !uncertainty.get("resolution").isAbsent()) {
      throw uncertainty
          .get("resolution")
          .error("the detector has no resolution that could be uncertain");
    }
    if (!uncertainty.get("threshold").isAbsent()
        && !hasTable(field.get("efficiency"))
        && !hasTable(field.get("recoil_efficiency"))) {
      throw uncertainty
          .get("threshold")
          .error(
              "moves a turn-on or a table of the efficiency, and the detector has none; for a sharp"
                  + " cut at the start of energy_range, use energy_scale");
    }
    if (!perRun.isEmpty()
        || field.get("efficiency").items().stream().anyMatch(ResponseReader::isTurnOn)) {
      field.get("background").items().forEach(ResponseReader::warnUnlessItSaysWhetherItFollows);
    }
    return new Response(
        efficiency(factors(field.get("recoil_efficiency")), CurveKind.RECOIL_EFFICIENCY, true),
        field.get("quenching").or(Quenching.none(), this::quenching),
        resolution,
        efficiency(
            factors(field.get("efficiency")).stream()
                .filter(item -> !perRun.contains(item.path()))
                .toList(),
            CurveKind.EFFICIENCY,
            true),
        new BackgroundReader(tables, signals.tables(), uncertainties, grid, samples)
            .read(field, resolution),
        BackgroundReader.halfLife(field.get("background_half_life_days")),
        uncertainties.read(uncertainty, whole, tables.found()),
        field.get("energy_step").or(0.0, step -> energyStep(step, field.get("energy_range"))),
        grid == null ? null : ofGrid(field, grid),
        signals.read(field));
  }

  /** A background that is wrongly left out of a turn-on leaves a bump, which passes for a WIMP. */
  private static void warnUnlessItSaysWhetherItFollows(Field component) {
    boolean isSettled =
        component.hasKeys()
            ? !component.get("follows_efficiency").isAbsent()
                || !component.get("neutrinos").isAbsent()
                || (!component.get("line").isAbsent() && component.get("uncertainty").is("free"))
            : component.isNumber() && component.number() == 0;
    if (!isSettled) {
      component.warn(
          "it is taken as recorded, so the efficiency's turn-on does not act on it. If it passes"
              + " the same trigger as the signal, that can fake an excess; give the component"
              + " follows_efficiency: true, or else false");
    }
  }

  private GridResponse ofGrid(Field detector, GridReader reader) {
    if (SignalReader.isNone(detector) && detector.get("response").isAbsent()) {
      return GridReader.withoutSignal(reader.grid().kept());
    }
    List<GridResponse.Recording> recordings = new ArrayList<>();
    for (Deposit deposit : Deposit.values()) {
      Field field = detector.get(GridReader.responseKey(deposit));
      List<GridResponse.Matrix> matrices = new ArrayList<>();
      if (field.hasKeys()) {
        byElement(field, same -> same)
            .forEach((element, own) -> matrices.add(reader.matrix(element, own)));
      } else if (!field.isAbsent()) {
        matrices.add(reader.matrix(null, field));
      }
      if (!matrices.isEmpty()) {
        recordings.add(
            GridReader.recording(
                deposit,
                matrices,
                deposit == Deposit.NUCLEAR
                    ? detector.get("recoil_range")
                    : detector.get("electron_range")));
      }
    }
    return recordings.isEmpty()
        ? reader.signals(detector.get("signal"))
        : new GridResponse.Matrices(reader.grid().kept(), recordings);
  }

  private static boolean hasTable(Field field) {
    return field.items().stream()
        .anyMatch(
            each ->
                each.hasKeys()
                    ? isTurnOn(each)
                        || each.entries().values().stream().anyMatch(ResponseReader::hasTable)
                    : !each.isNumber());
  }

  private static double energyStep(Field step, Field range) {
    double width = range.pair().get(1).number() - range.pair().get(0).number();
    if (width > 0 && (step.positive() > width / 2 || step.positive() < 1e-9 * width)) {
      throw step.error("must be in keV, and at most half as wide as energy_range");
    }
    return step.positive();
  }

  /**
   * Each selected element must be given. Those that the cuts remove may be, and must make sense.
   */
  private <T> Map<String, T> byElement(Field field, Function<Field, T> reader) {
    Map<String, T> values = new LinkedHashMap<>();
    field
        .allowing(whole.elements().toArray(String[]::new))
        .entries()
        .forEach((element, each) -> values.put(element, reader.apply(each)));
    target
        .elements()
        .forEach(element -> values.computeIfAbsent(element, key -> reader.apply(field.get(key))));
    values.keySet().retainAll(target.elements());
    return values;
  }

  private Curve curve(Field field, CurveKind kind, double lowest, boolean withErrors) {
    if (field.isAbsent()) {
      throw field.error("is missing; give a number or a table");
    }
    return field.isNumber()
        ? Curve.constant(field.between(lowest, 1))
        : withErrors ? tables.measured(field, kind) : tables.curve(field, kind, same -> same);
  }

  private static List<Field> factors(Field field) {
    if (field.items().size() > MAX_FACTORS) {
      throw field.error("more than the limit of " + MAX_FACTORS + " factors");
    }
    return field.items();
  }

  static boolean isTurnOn(Field item) {
    return item.hasKeys() && !Collections.disjoint(item.entries().keySet(), TURN_ON);
  }

  private static TurnOn turnOn(Field item) {
    item.allowing(TURN_ON);
    return new TurnOn(
        item.get("turn_on").between(0, DetectorReader.MAX_ENERGY),
        item.get("width").between(1e-9, DetectorReader.MAX_ENERGY),
        item.get("plateau").or(1.0, each -> each.between(1e-9, 1)));
  }

  /** Without errors, a table's column of them is left unread, and earns the warning of that. */
  Efficiency efficiency(List<Field> items, CurveKind kind, boolean withErrors) {
    List<Efficiency.Factor> factors = new ArrayList<>();
    List<TurnOn> turnOns = new ArrayList<>();
    for (Field item : items) {
      if (isTurnOn(item)) {
        turnOns.add(turnOn(item));
      } else if (item.hasKeys()) {
        byElement(item, each -> curve(each, kind, 0, withErrors))
            .forEach((element, curve) -> factors.add(new Efficiency.Factor(element, curve)));
      } else {
        factors.add(new Efficiency.Factor(null, curve(item, kind, 1e-9, withErrors)));
      }
    }
    return new Efficiency(factors, turnOns);
  }

  private Quenching quenching(Field field) {
    return field.hasKeys()
        ? new Quenching.ByElement(byElement(field, this::simpleQuenching))
        : simpleQuenching(field);
  }

  private Quenching simpleQuenching(Field field) {
    if (field.isNumber()) {
      warnIfAboveOne(field, field.between(1e-4, 10), "divide it by 100");
      return new Quenching.Constant(field.number());
    }
    if (field.content() instanceof String text
        && !field.is("lindhard")
        && text.length() < 20
        && Field.distance(text.toLowerCase(Locale.ROOT), "lindhard") <= 2) {
      throw field.error(InputException.quote(text) + " is no model; did you mean lindhard?");
    }
    if (field.is("lindhard")) {
      return new Quenching.Lindhard();
    }
    Curve table = tables.curve(field, CurveKind.QUENCHING, Quenching.Tabulated::new);
    warnIfAboveOne(
        field, Arrays.stream(table.y()).max().orElseThrow(), "write {file: ..., unit: \"%\"}");
    return field.checked(() -> new Quenching.Tabulated(table));
  }

  /** A phonon signal with gain may exceed the recoil's energy, so it is not refused. */
  private static void warnIfAboveOne(Field field, double factor, String forPerCent) {
    if (factor > 1) {
      field.warn(
          "the quenching factor reaches "
              + Digits.of(factor, 3)
              + ", so more than a recoil's energy would be recorded, and limits could be far too"
              + " strong. If it is in per cent, "
              + forPerCent
              + "; if it is the recoil energy over the recorded one, invert it");
    }
  }

  private Resolution resolution(Field field) {
    Function<Field, Double> width = each -> each.between(0, DetectorReader.MAX_ENERGY);
    if (field.hasKeys()) {
      field.allowing("constant", "sqrt", "linear");
      return new Resolution.Formula(
          field.get("constant").or(0.0, width),
          field.get("sqrt").or(0.0, width),
          field.get("linear").or(0.0, each -> each.between(0, 1)));
    }
    if (field.content() instanceof String text && text.endsWith("%")) {
      Field share =
          new Field(
              field.home(),
              field.line(),
              field.path(),
              text.substring(0, text.length() - 1).strip());
      return new Resolution.Formula(0, 0, share.between(0, 100) / 100);
    }
    return field.isNumber()
        ? Resolution.constant(width.apply(field))
        : new Resolution.Tabulated(tables.curve(field, CurveKind.RESOLUTION, same -> same));
  }
}

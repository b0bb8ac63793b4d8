package org.wimpscope.jobs.study.detector;

import static java.util.Objects.requireNonNullElse;

import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.IntPredicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.detector.SignalSpectra;
import org.wimpscope.engine.math.Curve;
import org.wimpscope.engine.math.Digits;
import org.wimpscope.engine.math.Vectors;
import org.wimpscope.engine.physics.Constants;
import org.wimpscope.engine.physics.Deposit;
import org.wimpscope.engine.physics.Target;
import org.wimpscope.jobs.format.WholeTable;
import org.wimpscope.jobs.io.InputException;
import org.wimpscope.jobs.study.tables.AnchoredTables;
import org.wimpscope.jobs.study.tables.CurveColumns;
import org.wimpscope.jobs.study.tables.CurveKind;
import org.wimpscope.jobs.study.tables.CurveRows;
import org.wimpscope.jobs.study.tables.NumberedEntries;
import org.wimpscope.jobs.study.tables.StudyTables;
import org.wimpscope.jobs.study.tables.TableEntry;
import org.wimpscope.jobs.study.tables.TableScale;
import org.wimpscope.jobs.study.yaml.Field;
import org.wimpscope.jobs.table.Column;
import org.wimpscope.jobs.table.Conventions;

/**
 * Reads a detector's `signal` where it is given against the true energy.
 *
 * @param name of the detector
 * @param target the part of it whose recoils the cuts select
 * @param kgDays null if the study does not give the exposure
 */
public record SignalReader(
    StudyTables tables, String name, Target target, @Nullable Double kgDays) {
  static final List<String> KEYS =
      List.of("template", "spectrum", "line", "rate", "recoil", "masses", "cross_section");

  private static final int MAX_MASSES = 200;

  private static final List<Column> LABELS =
      List.of(
          Column.detector(),
          Column.of("element", Column.Kind.LABEL, Column.Need.OPTIONAL, "element"));

  /** True for a control region. */
  static boolean isNone(Field detector) {
    return detector.get("signal").is("none");
  }

  static boolean isOfTemplates(Field signal) {
    return !signal.is("none") && !signal.allowing(KEYS).get("template").isAbsent();
  }

  /** By rising mass in GeV: its entry. A table must differ from mass to mass. */
  static SortedMap<Double, Field> masses(Field signal, Field table) {
    SortedMap<Double, Field> masses = new TreeMap<>();
    for (Field mass : signal.get("masses").items()) {
      if (masses.put(anyMass(mass), mass) != null) {
        throw mass.error("stands twice");
      }
    }
    if (masses.isEmpty() || masses.size() > MAX_MASSES) {
      throw signal
          .get("masses")
          .error("must list the 1 to " + MAX_MASSES + " masses in GeV that have a signal");
    }
    if (masses.size() > 1
        && !table.isAbsent()
        && !NumberedEntries.has(table, NumberedEntries.MASS)) {
      throw table.error(
          "{mass} stands nowhere in `file`, `dataset` or `columns`, so all masses would have one"
              + " table");
    }
    return masses;
  }

  static double crossSection(Field signal) {
    return signal.get("cross_section").between(1e-70, 1e-10);
  }

  /** Null if the detector takes the built-in WIMP, or templates. */
  @Nullable SignalSpectra read(Field detector) {
    Field field = detector.get("signal");
    if (field.isAbsent() || isNone(detector) || isOfTemplates(field)) {
      return null;
    }
    if (field.get("spectrum").isAbsent() == field.get("line").isAbsent()) {
      throw field.error("needs exactly one of spectrum, line and template");
    }
    if (field.get("line").isAbsent()) {
      field.refuse(List.of("rate"), "goes with a line; a spectrum has its own size");
    }
    Deposit deposit = field.get("recoil").or(Deposit.NUCLEAR, each -> each.constant(Deposit.class));
    SortedMap<Double, Field> masses = masses(field, field.get("spectrum"));
    List<List<SignalSpectra.Part>> parts = new ArrayList<>();
    for (Field mass : masses.values()) {
      parts.add(field.get("line").isAbsent() ? spectra(field, mass) : List.of(line(field, mass)));
    }
    if (deposit == Deposit.NUCLEAR
        && parts.stream().flatMap(List::stream).anyMatch(each -> each.element() == null)
        && recordsByElement(detector)) {
      throw field.error(
          "the detector records "
              + String.join(" and ", target.elements())
              + " differently, so each needs its own spectrum, as in spectrum: {"
              + target.elements().get(0)
              + ": ...}; or set recoil: electron");
    }
    return new SignalSpectra(deposit, List.copyOf(masses.keySet()), parts);
  }

  private boolean recordsByElement(Field detector) {
    return target.isCompound()
        && (detector.get("quenching").is("lindhard")
            || Stream.of("quenching", "efficiency", "recoil_efficiency", "response")
                .flatMap(key -> detector.get(key).items().stream())
                .anyMatch(Field::hasKeys));
  }

  private SignalSpectra.Part line(Field signal, Field mass) {
    Field line = signal.get("line");
    double energy =
        line.is("mass")
            ? mass.number() / Constants.GEV_PER_KEV
            : ofMass(line, signal, mass).between(1e-9, DetectorReader.MAX_ENERGY);
    return new SignalSpectra.Part(
        null,
        new SignalSpectra.Line(
            energy, ofMass(signal.get("rate"), signal, mass).positive() / crossSection(signal)));
  }

  /** One value for all masses, or a list in their order. */
  private static Field ofMass(Field values, Field signal, Field mass) {
    List<Field> masses = signal.get("masses").items();
    if (values.isList() && values.items().size() != masses.size()) {
      throw values.error("must be one number, or one for each of the " + masses.size() + " masses");
    }
    return values.isList() ? values.items().get(masses.indexOf(mass)) : values;
  }

  private List<SignalSpectra.Part> spectra(Field signal, Field mass) {
    Field field =
        AnchoredTables.filled(signal.get("spectrum"), Map.of(NumberedEntries.MASS, mass.text()));
    signal
        .get("spectrum")
        .all()
        .filter(Field::isMap)
        .forEach(each -> each.refuse(List.of("anchors"), "cannot go with a signal's spectrum"));
    List<SignalSpectra.Part> parts = new ArrayList<>();
    if (field.hasKeys()) {
      field.allowing(target.elements());
      target
          .elements()
          .forEach(
              element -> parts.addAll(table(field.get(element), element, crossSection(signal))));
    } else {
      parts.addAll(table(field, null, crossSection(signal)));
    }
    return parts;
  }

  /** By row. A misspelt label would take its row out of the spectrum, so each must make sense. */
  private static List<List<String>> labels(WholeTable table) {
    Map<List<String>, List<WholeTable.Row>> groups =
        table.goodRows().stream()
            .collect(
                Collectors.groupingBy(
                    WholeTable.Row::labels, LinkedHashMap::new, Collectors.toList()));
    groups.forEach(
        (labels, rows) -> {
          String element = labels.get(1);
          if (!element.isEmpty() && !Target.isElement(element.replaceFirst("-[\\d.]+$", ""))) {
            throw table.error(
                rows.get(0),
                InputException.quote(element)
                    + " is no element such as Ge, and no isotope such as Ge-76");
          }
          if (rows.size() < 2) {
            throw table.error(rows.get(0), "is the only row of its detector and element");
          }
        });
    return table.rows().stream().map(WholeTable.Row::labels).toList();
  }

  /** Each element of a target, or its isotopes if a table names only those. */
  private static List<String> nuclei(Target part, Set<String> named) {
    return part.components().stream()
        .map(Target.Component::nuclide)
        .map(
            each ->
                named.contains(each.element())
                        || named.stream().noneMatch(label -> label.startsWith(each.element() + "-"))
                    ? each.element()
                    : each.name())
        .distinct()
        .toList();
  }

  /** A table may hold several detectors and elements, in columns of those names. */
  private List<SignalSpectra.Part> table(Field field, @Nullable String only, double crossSection) {
    TableEntry entry = TableEntry.of(field);
    List<String> titles = entry.titles();
    WholeTable table =
        tables.read(
            entry, new CurveColumns(titles, CurveKind.SIGNAL).columns(), 1, Conventions.NONE);
    List<List<String>> labels =
        LABELS.stream().anyMatch(column -> titles.stream().anyMatch(column::isCalled))
            ? labels(entry.read(LABELS, entry.conventions(Conventions.NONE)))
            : Collections.nCopies(table.rows().size(), List.of("", ""));
    boolean isOfOne = labels.stream().map(each -> each.get(0)).distinct().count() <= 1;
    IntPredicate isOwn = i -> isOfOne || labels.get(i).get(0).equals(name);
    Set<String> named =
        IntStream.range(0, labels.size())
            .filter(isOwn)
            .mapToObj(i -> labels.get(i).get(1))
            .collect(Collectors.toSet());
    boolean hasElements = named.stream().anyMatch(each -> !each.isEmpty());
    List<SignalSpectra.Part> parts = new ArrayList<>();
    for (String element :
        hasElements
            ? nuclei(only == null ? target : target.only(only), named)
            : List.of(requireNonNullElse(only, ""))) {
      WholeTable own =
          table.only(isOwn.and(i -> !hasElements || labels.get(i).get(1).equals(element)));
      if (own.rows().isEmpty() && !table.rows().isEmpty()) {
        throw InputException.in(
            table.file().path(),
            "holds no rows"
                + (hasElements ? " of " + element : "")
                + " for the detector "
                + InputException.quote(name));
      }
      Curve rate =
          new CurveRows(entry, own, CurveKind.SIGNAL, new TableScale(null, kgDays)).curve();
      SignalSpectra.Table whole = new SignalSpectra.Table(rate);
      tables.addCopied(
          field,
          table.file(),
          table.description()
              + "; "
              + Digits.of(rate.first())
              + " to "
              + Digits.of(rate.last())
              + " keV, "
              + Digits.of(whole.between(0, rate.last()), 4)
              + " events/(kg day) in all",
          Map.of(),
          rate.x(),
          rate.y());
      parts.add(
          new SignalSpectra.Part(
              element.isEmpty() ? null : element,
              new SignalSpectra.Table(
                  field.checked(
                      () -> new Curve(rate.x(), Vectors.times(rate.y(), 1 / crossSection))))));
    }
    return parts;
  }

  /** A signal that is given may be of a far lighter particle, and is checked apart. */
  public static double anyMass(Field field) {
    return field.between(1e-12, 1e6);
  }
}

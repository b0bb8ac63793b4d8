package org.wimpscope.jobs.study.detector;

import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BiFunction;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.detector.Background;
import org.wimpscope.engine.detector.DataKind;
import org.wimpscope.engine.detector.Detector;
import org.wimpscope.engine.detector.Exposure;
import org.wimpscope.engine.detector.Response;
import org.wimpscope.engine.detector.Selection;
import org.wimpscope.engine.math.Curve;
import org.wimpscope.engine.physics.Cycle;
import org.wimpscope.engine.physics.FormFactor;
import org.wimpscope.engine.physics.Interaction;
import org.wimpscope.engine.physics.Target;
import org.wimpscope.engine.simulate.EventModel;
import org.wimpscope.engine.summary.EnergyBins;
import org.wimpscope.engine.summary.Setup;
import org.wimpscope.jobs.io.InputException;
import org.wimpscope.jobs.io.Texts;
import org.wimpscope.jobs.study.data.Binned;
import org.wimpscope.jobs.study.data.DetectorSpec;
import org.wimpscope.jobs.study.data.EventSource;
import org.wimpscope.jobs.study.data.Grid;
import org.wimpscope.jobs.study.data.GridHistogram;
import org.wimpscope.jobs.study.data.ObservablesReader;
import org.wimpscope.jobs.study.data.Samples;
import org.wimpscope.jobs.study.data.StatedBins;
import org.wimpscope.jobs.study.tables.AnchoredTables;
import org.wimpscope.jobs.study.tables.Calibration;
import org.wimpscope.jobs.study.tables.ColumnsReader;
import org.wimpscope.jobs.study.tables.Cut;
import org.wimpscope.jobs.study.tables.CutsReader;
import org.wimpscope.jobs.study.tables.RunTable;
import org.wimpscope.jobs.study.tables.StudyTables;
import org.wimpscope.jobs.study.tables.TableEntry;
import org.wimpscope.jobs.study.tables.TableScale;
import org.wimpscope.jobs.study.tables.UncertaintyReader;
import org.wimpscope.jobs.study.yaml.Field;
import org.wimpscope.jobs.table.Conventions;

/** Reads one entry of `detectors`. */
public record DetectorReader(
    Field root,
    StudyTables tables,
    Samples samples,
    FormFactor formFactor,
    Cycle cycle,
    Interaction interaction) {
  private static final int MAX_NAME_LENGTH = 200;
  public static final double MAX_ENERGY = 1e6;

  /** A text cut on a column of one of these names says which nucleus of a compound was hit. */
  private static final Set<String> NUCLEUS_COLUMNS =
      Set.of("nucleus", "recoil", "recoil_nucleus", "element");

  public static final List<String> KEYS =
      List.of(
          "name",
          "target",
          "recoil_nucleus",
          "energy_range",
          "observables",
          "response",
          "electron_response",
          "signal",
          "recoil_range",
          "electron_range",
          "time_range",
          "events",
          "counts",
          "counted",
          "net_rates",
          "histogram",
          "rates",
          "amplitudes",
          "dataset",
          "calibration",
          "bin_days",
          "columns",
          "cuts",
          "ignore",
          "allow_empty",
          "rows",
          "energy_unit",
          "time_unit",
          "time_origin",
          "date_order",
          "delimiter",
          "live_time",
          "runs",
          "efficiency",
          "recoil_efficiency",
          "uncertainty",
          "background",
          "background_half_life_days",
          "quenching",
          "resolution",
          "energy_step",
          "mass_kg",
          "exposure_kg_days",
          "exposure",
          "expected_events",
          "bins",
          "spectrum");

  public DetectorSpec read(Field field) {
    GridReader.checkKeys(field.allowing(KEYS));
    List<Cut> written = CutsReader.butForTime(field.get("cuts"));
    Target whole = wholeTarget(field.get("target"));
    Target target = selected(whole, field, written);
    Grid grid = grid(root, tables, field);
    List<Cut> cuts =
        written.stream().filter(cut -> grid == null || !grid.isObservable(cut)).toList();
    Conventions conventions = ColumnsReader.conventions(field);
    Selection times = SelectionReader.ofTimes(field);
    String name = name(field.get("name"));
    Field actual = root.get("truth").get("detectors").get(field.get("name").text());
    RunTable runs =
        field
            .get("runs")
            .orNull(
                table ->
                    tables.runs(table, conventions, name, Placeholders.columnsOf(field, actual)));
    ExposureReader.Read read =
        new ExposureReader(field, times)
            .read(runs, file -> tables.liveTime(file, conventions, name));

    Exposure exposure = read.exposure();
    Calibration calibration =
        field.get("calibration").orNull(each -> Calibration.read(each, tables));
    TableScale scale =
        new TableScale(calibration, read.openFrom() == null ? exposure.total() : null);

    Supplier<ResponseReader> readers =
        () -> {
          AnchoredTables anchored = anchored(root, tables, field, scale);
          return new ResponseReader(
              anchored,
              new UncertaintyReader(root.get("nuisances")),
              whole,
              target,
              grid == null ? null : new GridReader(grid, tables, anchored, scale.kgDays()),
              new SignalReader(tables, name, target, scale.kgDays()),
              new SampleReader(tables, samples, grid, scale.kgDays()));
        };

    StatedBins given =
        StatedBins.of(
            field,
            () -> inRange(field.get("energy_range"), Selection.Range::new),
            tables,
            scale.kgDays());
    Response response = ofKind(field, given, response(field, runs, readers));
    Detector stated =
        grid != null
            ? new Detector(name, target, 0, grid.kept().cells(), response, exposure)
            : inRange(
                field.get("energy_range"),
                (low, high) -> new Detector(name, target, low, high, response, exposure));
    Binned binned = given != null ? given : binned(field, conventions, grid, cuts);
    Selection selection =
        grid == null && (binned == null || binned.lacksEnergyColumn())
            ? SelectionReader.withEnergies(times, stated, cuts, field.get("cuts"))
            : times;
    Detector detector = selection.of(stated);
    if (calibration != null) {
      calibration.checkCovers(field.get("calibration"), detector);
    }
    return new DetectorSpec(
        stated,
        selection,
        new Setup(
            detector,
            grid != null
                ? EnergyBins.slices(grid.kept())
                : bins(inherited(field, "bins"), detector),
            target.isCompound() ? formFactor : formFactor.of(target.elements().get(0)),
            cycle,
            interaction),
        ColumnsReader.layout(
            binned == null ? field.get("columns") : field.get("events"),
            cuts,
            response.observables(),
            conventions,
            !field.get("rows").isAbsent()),
        cuts,
        calibration,
        EventSource.all(field.get("events")),
        binned,
        expectedEvents(field),
        actual.orNull(
            changes -> ofKind(field, given, response(overridden(field, changes), runs, readers))),
        field.get("allow_empty").or(false, each -> each.word("true", "false").equals("true")),
        read.openFrom());
  }

  /** Of signal; a control region has none. */
  private List<Double> expectedEvents(Field detector) {
    return SignalReader.isNone(detector)
        ? List.of(0.0)
        : inherited(detector, "expected_events").items().stream()
            .map(each -> each.between(0, EventModel.MAX_EVENTS))
            .toList();
  }

  /** Net rates have no background left, unless some is stated. */
  private static Response ofKind(Field detector, @Nullable StatedBins given, Response response) {
    DataKind bins = given == null ? DataKind.EVENTS : given.kind();
    boolean isControl = SignalReader.isNone(detector);
    if (isControl) {
      detector.refuse(
          List.of("expected_events", "counts", "rates", "amplitudes"),
          "cannot go with `signal: none`");
    }
    boolean hasLowerBound = response.backgrounds().stream().anyMatch(Background::isLowerBound);
    if (isControl
        && (response.backgrounds().isEmpty()
            || hasLowerBound
            || (response.needsExposure()
                && Stream.of("mass_kg", "runs", "exposure", "exposure_kg_days")
                    .map(detector::get)
                    .allMatch(Field::isAbsent)))) {
      throw detector
          .get("background")
          .error("a control region needs all of it stated, with an exposure for any rate");
    }
    if (bins.isNet() && (hasLowerBound || response.hasStatisticalErrors())) {
      throw detector
          .get("background")
          .error(
              "beside net rates it can be neither a lower bound nor a finite sample; add such"
                  + " errors to those of the rates");
    }
    Response complete =
        bins.isNet() && response.backgrounds().isEmpty()
            ? response.withBackgrounds(List.of(Background.exact(Curve.constant(0))))
            : response;
    return complete.withKind(new DataKind(isControl, bins.edges(), bins.netErrors()));
  }

  /** Null if the detector records an energy. */
  public static @Nullable Grid grid(Field root, StudyTables tables, Field field) {
    return field
        .get("observables")
        .orNull(
            each ->
                Grid.of(
                    new ObservablesReader(tables, anchored(root, tables, field, TableScale.NONE))
                        .read(field),
                    field.get("cuts"),
                    CutsReader.butForTime(field.get("cuts"))));
  }

  private static Response response(
      Field entry, @Nullable RunTable runs, Supplier<ResponseReader> readers) {
    GridReader.checkKeys(entry);
    return runs == null
        ? readers.get().read(entry, Set.of())
        : new RunsReader(runs, entry, readers)
            .read(
                entry.get("observables").isAbsent()
                    ? inRange(entry.get("energy_range"), Selection.Range::new)
                    : null);
  }

  private static AnchoredTables anchored(
      Field root, StudyTables tables, Field detector, TableScale scale) {
    return new AnchoredTables(
        tables, new UncertaintyReader(root.get("nuisances")), scale, List.of(root, detector));
  }

  static <T> T inRange(Field range, BiFunction<Double, Double, T> maker) {
    return range.checked(
        () ->
            maker.apply(
                range.pair().get(0).between(0, MAX_ENERGY),
                range.pair().get(1).between(1e-9, MAX_ENERGY)));
  }

  private Field inherited(Field detector, String key) {
    return detector.get(key).isAbsent() ? root.get(key) : detector.get(key);
  }

  static String name(Field field) {
    String name = Texts.canonical(field.text());
    if (name.length() > MAX_NAME_LENGTH
        || name.chars().anyMatch(Character::isISOControl)
        || !name.equals(name.strip())) {
      throw field.error(
          "must be at most "
              + MAX_NAME_LENGTH
              + " printable characters, without spaces at its ends");
    }
    return name;
  }

  private static @Nullable Binned binned(
      Field field, Conventions conventions, @Nullable Grid grid, List<Cut> cuts) {
    if (grid == null || field.get("histogram").isAbsent()) {
      return Binned.of(field, conventions);
    }
    field.refuse(
        List.of("events", "time_range", "bin_days", "columns"),
        "cannot go with a histogram of observables");
    field
        .get("cuts")
        .refuse(
            Stream.concat(cuts.stream().map(Cut::column), Stream.of("time")).toList(),
            "a histogram can be cut only on its observables");
    return new GridHistogram(TableEntry.of(field.get("histogram")), grid);
  }

  /** A detector's entry with the keys that the truth states otherwise. */
  private static Field overridden(Field detector, Field changes) {
    Map<String, Field> entries = new LinkedHashMap<>(detector.entries());
    entries.putAll(changes.allowing(ResponseReader.EFFECTS).entries());
    return new Field(detector.home(), detector.line(), detector.path(), entries);
  }

  /** Those whose recoils any of a study's detectors selects. */
  public static Set<String> elements(Field root) {
    Set<String> elements = new LinkedHashSet<>();
    for (Field each : root.get("detectors").items()) {
      elements.addAll(
          selected(wholeTarget(each.get("target")), each, CutsReader.butForTime(each.get("cuts")))
              .elements());
    }
    return elements;
  }

  private static Target wholeTarget(Field field) {
    return field.checked(
        () ->
            field.isMap()
                ? Target.pseudoIsotope(
                    field.allowing("element", "mass_number").get("element").text(),
                    field.get("mass_number").between(1, 300))
                : Target.parse(field.text()));
  }

  /** The part of the target whose recoils the cuts select. */
  private static Target selected(Target whole, Field detector, List<Cut> cuts) {
    Field hit = detector.get("recoil_nucleus");
    if (!hit.isAbsent()) {
      return hit.checked(() -> whole.only(hit.text()));
    }
    for (Cut cut : cuts) {
      if (cut instanceof Cut.Text text
          && NUCLEUS_COLUMNS.contains(text.column())
          && whole.elements().stream().anyMatch(text.values()::contains)) {
        List<String> kept = whole.elements().stream().filter(text::passes).toList();
        if (kept.size() != 1 && kept.size() != whole.elements().size()) {
          throw detector
              .get("cuts")
              .get(cut.column())
              .error("must keep one element or all; give each element a detector of its own");
        }
        return kept.size() == 1 ? whole.only(kept.get(0)) : whole;
      }
    }
    return whole;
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
}

package org.wimpscope.jobs.study;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.stream.Stream;
import org.wimpscope.engine.detector.Detector;
import org.wimpscope.engine.detector.LiveTime;
import org.wimpscope.engine.detector.Observables;
import org.wimpscope.engine.detector.Selection;
import org.wimpscope.engine.ensemble.Scenario;
import org.wimpscope.engine.math.Digits;
import org.wimpscope.engine.physics.Times;
import org.wimpscope.engine.simulate.RandomStreams;
import org.wimpscope.jobs.io.Storage;
import org.wimpscope.jobs.study.detector.Placeholders;
import org.wimpscope.jobs.study.tables.StudyTables;
import org.wimpscope.jobs.study.yaml.Field;
import org.yaml.snakeyaml.DumperOptions;
import org.yaml.snakeyaml.Yaml;

/**
 * Writes the study file that analyses a simulated archive, with copies of the tables that it needs.
 */
public final class SimulatedStudy {
  /** The folder of the archive, beside the study file. */
  public static final String EVENTS = "events";

  private static final List<String> KEPT_OF_DETECTOR =
      List.of(
          "name",
          "target",
          "energy_range",
          "observables",
          "response",
          "electron_response",
          "signal",
          "recoil_range",
          "electron_range",
          "bins",
          "efficiency",
          "recoil_efficiency",
          "resolution",
          "energy_step",
          "uncertainty",
          "background",
          "quenching",
          "mass_kg");

  private SimulatedStudy() {}

  /**
   * The last holds the count or the net events of each detector that has such data, by its name.
   */
  public static void write(
      Storage storage,
      Study study,
      Scenario scenario,
      String folder,
      Map<String, double[]> binned) {
    Map<String, String> tables = new LinkedHashMap<>();
    Function<String, String> file =
        csv -> tables.computeIfAbsent(csv, key -> "tables/table-" + (tables.size() + 1) + ".csv");
    SimulatedMeasurements measurements = new SimulatedMeasurements(study, file);
    Map<String, List<StudyTables.Loaded>> byRun = new LinkedHashMap<>();
    study.detectors().stream()
        .filter(each -> each.stated().response().runs() != null)
        .forEach(
            each ->
                Placeholders.within(study.field(each))
                    .keySet()
                    .forEach(path -> byRun.put(path, new ArrayList<>())));
    Map<String, Object> renamed =
        new SimulatedTables(storage, study, folder)
            .write(measurements, RandomStreams.of(scenario.seed(), -1), byRun);
    List<Object> detectors = new ArrayList<>();
    Map<LiveTime, String> liveFiles = new HashMap<>();
    for (int k = 0; k < scenario.sources().size(); k++) {
      SimulatedDetector simulated =
          SimulatedDetector.of(study, study.detectors().get(k), Scenarios.USUAL_PERIOD);
      Detector detector = simulated.stated();
      Field field = study.field(study.detectors().get(k));
      SimulatedRuns runs =
          detector.response().runs() == null ? null : new SimulatedRuns(detector, field);
      if (runs != null) {
        new TreeMap<>(Placeholders.within(field))
            .forEach(
                (path, named) -> {
                  List<StudyTables.Loaded> read = requireNonNull(byRun.get(path));
                  if (!read.isEmpty()) {
                    renamed.put(path, runs.addTables(named, read, file));
                  }
                });
      }
      Map<String, Object> entry = copy(field, KEPT_OF_DETECTOR, renamed);
      addSelection(entry, field, simulated);
      if (binned.containsKey(detector.name())) {
        entry.putAll(measurements.data(detector.response().kind(), binned.get(detector.name())));
      }
      if (runs != null) {
        entry.put("runs", file.apply(runs.csv()));
      } else {
        entry.put(
            "live_time",
            liveFiles.computeIfAbsent(
                requireNonNull(detector.exposure().liveTime()),
                live -> file.apply(StudyTables.csv(live))));
      }
      detectors.add(entry);
    }
    Map<String, Object> root = new LinkedHashMap<>();
    if (binned.size() < detectors.size()) {
      root.put("events", List.of(EVENTS));
    }
    root.put("detectors", detectors);
    root.putAll(copy(study.root.get("truth"), List.of("interaction"), renamed));
    root.putAll(copy(study.root, Study.ANALYSIS_KEYS, renamed));
    tables.forEach((csv, name) -> storage.write(Storage.resolve(folder, name), csv));
    storage.write(
        Storage.resolve(folder, "study.yaml"),
        "# Analyses SIMULATED events: a WIMP of "
            + Digits.of(scenario.truth().wimp().mass())
            + " GeV, seed "
            + scenario.seed()
            + ".\n"
            + dump(root));
  }

  /** The keys that choose the recoils, the bins, the times and the energies, and the exposure. */
  private static void addSelection(
      Map<String, Object> entry, Field field, SimulatedDetector simulated) {
    Detector detector = simulated.stated();
    if (!field.get("target").isMap()
        && !field.get("target").text().equals(detector.target().name())) {
      entry.put("recoil_nucleus", detector.target().name());
    }
    Observables observables = detector.response().observables();
    if (observables != null) {
      entry.putAll(ofObservables(field, observables));
    }
    Selection selection = simulated.selection();
    if (selection.cutsTime()) {
      entry.put(
          "time_range",
          Stream.of(selection.start(), selection.end())
              .map(time -> Times.instant(time).toString())
              .toList());
    }
    if (selection.low() > detector.low() || selection.high() < detector.high()) {
      entry.put("cuts", copy(field.get("cuts"), List.of("energy"), Map.of()));
    }
    Double kgDays = detector.exposure().kgDays();
    if (kgDays != null) {
      entry.put("exposure_kg_days", kgDays);
    }
  }

  /** The column in which an observable is written: its name, if any format can hold that. */
  public static String columnOf(Observables observables, int axis) {
    String name = observables.axes().get(axis).name();
    boolean isPlain = name.matches("[A-Za-z]\\w*") && !name.equalsIgnoreCase("year");
    return isPlain ? name : "observable_" + (axis + 1);
  }

  /** The keys that find the observables' columns, and choose their bins. */
  private static Map<String, Object> ofObservables(Field detector, Observables observables) {
    List<String> names = observables.axes().stream().map(Observables.Axis::name).toList();
    Map<String, Object> columns = new LinkedHashMap<>();
    names.forEach(name -> columns.put(name, columnOf(observables, columns.size())));
    return new TreeMap<>(
        Map.of("columns", columns, "cuts", copy(detector.get("cuts"), names, Map.of())));
  }

  private static Map<String, Object> copy(
      Field field, List<String> keys, Map<String, Object> renamed) {
    Map<String, Object> kept = new LinkedHashMap<>();
    for (String key : keys) {
      Object value = field.get(key).plain(renamed);
      if (value != null) {
        kept.put(key, value);
      }
    }
    return kept;
  }

  private static String dump(Object value) {
    DumperOptions options = new DumperOptions();
    options.setWidth(100);
    return new Yaml(options).dump(value);
  }
}

package org.wimpscope.jobs.study;

import static java.util.Objects.requireNonNull;

import java.io.InputStream;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.wimpscope.engine.detector.Detector;
import org.wimpscope.engine.detector.LiveTime;
import org.wimpscope.engine.detector.Observables;
import org.wimpscope.engine.detector.Selection;
import org.wimpscope.engine.ensemble.Scenario;
import org.wimpscope.engine.math.Digits;
import org.wimpscope.engine.physics.Times;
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

  public static void write(Storage storage, Study study, Scenario scenario, String folder) {
    Map<String, String> tables = new LinkedHashMap<>();
    Function<String, String> file =
        csv -> tables.computeIfAbsent(csv, key -> "tables/table-" + (tables.size() + 1) + ".csv");
    Map<String, Object> renamed = new HashMap<>();
    Map<String, List<StudyTables.Loaded>> anchored = new LinkedHashMap<>();
    List<StudyTables.Loaded> copies = new ArrayList<>();
    Map<String, List<StudyTables.Loaded>> byRun = new LinkedHashMap<>();
    study.detectors().stream()
        .filter(each -> each.stated().response().runs() != null)
        .forEach(
            each ->
                Placeholders.within(study.field(each))
                    .keySet()
                    .forEach(path -> byRun.put(path, new ArrayList<>())));
    for (StudyTables.Loaded table : study.tables.loaded()) {
      String path = table.field().path();
      if (byRun.containsKey(path)) {
        byRun.get(path).add(table);
      } else if ((!path.startsWith("truth") || path.startsWith("truth.interaction"))
          && !path.endsWith(".live_time")
          && !path.endsWith(".runs")
          && !path.endsWith(".calibration")) {
        if (table.isCopied()) {
          copies.add(table);
        } else if (table.anchor().isEmpty()) {
          renamed.put(path, file.apply(table.csv().get()));
        } else {
          anchored.computeIfAbsent(path, key -> new ArrayList<>()).add(table);
        }
      }
    }
    renamed.putAll(copyFiles(storage, study, copies, folder));
    int number = 0;
    for (Map.Entry<String, List<StudyTables.Loaded>> each : anchored.entrySet()) {
      renamed.put(
          each.getKey(),
          writeAnchored(storage, folder, "tables/anchored-" + ++number, each.getValue()));
    }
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
    root.put("events", List.of(EVENTS));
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

  /**
   * Copies files as they are. Each keeps its path from the first part that holds a mark such as
   * {energy}. Gives their new names, by the path of the field.
   */
  private static Map<String, Object> copyFiles(
      Storage storage, Study study, List<StudyTables.Loaded> tables, String folder) {
    Map<String, Field> fields = new HashMap<>();
    study.root.all().forEach(field -> fields.put(field.path(), field));
    Map<String, Object> renamed = new HashMap<>();
    Map<String, String> homes = new HashMap<>();
    Set<String> written = new HashSet<>();
    for (StudyTables.Loaded table : tables) {
      Field entry = requireNonNull(fields.get(table.field().path()));
      Field file = entry.isMap() ? entry.get("file") : entry;
      int mark = file.text().indexOf('{');
      int start = file.text().lastIndexOf('/', mark < 0 ? file.text().length() : mark) + 1;
      String home =
          homes.computeIfAbsent(
              file.text().substring(0, start), key -> "tables/copied-" + (homes.size() + 1) + "/");
      renamed.put(file.path(), home + file.text().substring(start));
      String copy =
          home
              + (entry.isMap() ? table.field().get("file") : table.field()).text().substring(start);
      if (written.add(copy)) {
        storage.write(
            Storage.resolve(folder, copy),
            out -> {
              try (InputStream in = storage.open(table.file().path())) {
                in.transferTo(out);
              }
            });
      }
    }
    return renamed;
  }

  /** Writes one entry's table at each anchor, and gives the entry that names them. */
  private static Object writeAnchored(
      Storage storage, String folder, String stem, List<StudyTables.Loaded> tables) {
    Map<String, Set<Double>> anchors = new LinkedHashMap<>();
    for (StudyTables.Loaded table : tables) {
      table
          .anchor()
          .forEach(
              (name, value) -> anchors.computeIfAbsent(name, key -> new TreeSet<>()).add(value));
      String values =
          table.anchor().values().stream().map(value -> "_" + value).collect(Collectors.joining());
      storage.write(Storage.resolve(folder, stem + values + ".csv"), table.csv().get());
    }
    Map<String, Object> lists = new LinkedHashMap<>();
    anchors.forEach((name, values) -> lists.put(name, List.copyOf(values)));
    return new TreeMap<>(
        Map.of(
            "file",
            anchors.keySet().stream()
                .map(name -> "_{" + name + "}")
                .collect(Collectors.joining("", stem, ".csv")),
            "anchors",
            lists));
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

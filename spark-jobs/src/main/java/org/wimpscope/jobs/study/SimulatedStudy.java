package org.wimpscope.jobs.study;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.wimpscope.engine.detector.Detector;
import org.wimpscope.engine.detector.LiveTime;
import org.wimpscope.engine.ensemble.Scenario;
import org.wimpscope.engine.math.Digits;
import org.wimpscope.jobs.io.Storage;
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
    for (StudyTables.Loaded table : study.tables.loaded()) {
      String path = table.field().path();
      if (!path.startsWith("truth")
          && !path.endsWith(".live_time")
          && !path.endsWith(".calibration")) {
        if (table.anchor().isEmpty()) {
          renamed.put(path, file.apply(table.csv().get()));
        } else {
          anchored.computeIfAbsent(path, key -> new ArrayList<>()).add(table);
        }
      }
    }
    int number = 0;
    for (Map.Entry<String, List<StudyTables.Loaded>> each : anchored.entrySet()) {
      renamed.put(
          each.getKey(),
          writeAnchored(storage, folder, "tables/anchored-" + ++number, each.getValue()));
    }
    List<Object> detectors = new ArrayList<>();
    Map<LiveTime, String> liveFiles = new HashMap<>();
    for (int k = 0; k < scenario.sources().size(); k++) {
      Detector detector = scenario.sources().get(k).setup().detector();
      Field field = study.field(study.detectors().get(k));
      Map<String, Object> entry = copy(field, KEPT_OF_DETECTOR, renamed);
      if (!field.get("target").isMap()
          && !field.get("target").text().equals(detector.target().name())) {
        entry.put("recoil_nucleus", detector.target().name());
      }
      Double kgDays = detector.exposure().kgDays();
      if (kgDays != null) {
        // Not a copy: a time range may have taken a part of it.
        entry.put("exposure_kg_days", kgDays);
      }
      entry.put(
          "live_time",
          liveFiles.computeIfAbsent(
              requireNonNull(detector.exposure().liveTime()),
              live -> file.apply(StudyTables.csv(live))));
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

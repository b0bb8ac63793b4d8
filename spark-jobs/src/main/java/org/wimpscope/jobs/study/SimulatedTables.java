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
import org.apache.commons.rng.UniformRandomProvider;
import org.wimpscope.jobs.io.Storage;
import org.wimpscope.jobs.study.tables.MeasuredCurve;
import org.wimpscope.jobs.study.tables.StudyTables;
import org.wimpscope.jobs.study.yaml.Field;

/** Writes the tables that the study of a simulated archive needs into its folder. */
record SimulatedTables(Storage storage, Study study, String folder) {
  /**
   * Gives what takes the place of each, by the path of its field. Those with errors are measured
   * anew.
   *
   * @param byRun by the paths that runs fill in: their tables are added here, and not written
   */
  Map<String, Object> write(
      SimulatedMeasurements measurements,
      UniformRandomProvider random,
      Map<String, List<StudyTables.Loaded>> byRun) {
    Function<String, String> file = measurements.file();
    Map<String, Object> renamed = new HashMap<>();
    study.detectors().forEach(each -> renamed.putAll(measurements.backgrounds(each, random)));
    Set<String> measured = Set.copyOf(renamed.keySet());
    Map<MeasuredCurve, String> efficiencies = new HashMap<>();
    Map<String, List<StudyTables.Loaded>> anchored = new LinkedHashMap<>();
    List<StudyTables.Loaded> copies = new ArrayList<>();
    for (StudyTables.Loaded table : study.tables.loaded()) {
      String path = table.field().path();
      if (measured.contains(path)
          || measured.contains(path.replaceFirst("\\.(table|template)$", ""))) {
        continue;
      }
      if (byRun.containsKey(path)) {
        byRun.get(path).add(table);
      } else if ((!path.startsWith("truth") || path.startsWith("truth.interaction"))
          && !path.endsWith(".live_time")
          && !path.endsWith(".runs")
          && !path.endsWith(".calibration")) {
        if (table.isCopied()) {
          copies.add(table);
        } else if (table.anchor().isEmpty()) {
          MeasuredCurve curve = table.measured();
          renamed.put(
              path,
              file.apply(
                  curve == null
                      ? table.csv().get()
                      : efficiencies.computeIfAbsent(curve, key -> key.drawn(random).csv())));
        } else {
          anchored.computeIfAbsent(path, key -> new ArrayList<>()).add(table);
        }
      }
    }
    renamed.putAll(copyFiles(copies));
    int number = 0;
    for (Map.Entry<String, List<StudyTables.Loaded>> each : anchored.entrySet()) {
      renamed.put(each.getKey(), writeAnchored("tables/anchored-" + ++number, each.getValue()));
    }
    return renamed;
  }

  /**
   * Copies files as they are. Each keeps its path from the first part that holds a mark such as
   * {energy}. Gives their new names, by the path of the field.
   */
  private Map<String, Object> copyFiles(List<StudyTables.Loaded> tables) {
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
  private Object writeAnchored(String stem, List<StudyTables.Loaded> tables) {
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
}

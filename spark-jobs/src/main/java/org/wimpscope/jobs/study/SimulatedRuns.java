package org.wimpscope.jobs.study;

import static java.util.Objects.requireNonNull;

import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.wimpscope.engine.detector.Detector;
import org.wimpscope.engine.detector.LiveTime;
import org.wimpscope.engine.detector.Run;
import org.wimpscope.engine.detector.Runs;
import org.wimpscope.jobs.study.detector.Placeholders;
import org.wimpscope.jobs.study.tables.RunTable;
import org.wimpscope.jobs.study.tables.StudyTables;
import org.wimpscope.jobs.study.yaml.Field;

/** Writes the table of runs of a simulated detector, whose energies need no calibration. */
final class SimulatedRuns {
  private final Runs runs;
  private final LiveTime live;

  /** By title: each run's cell. */
  private final Map<String, Function<Run, String>> columns = new LinkedHashMap<>();

  /** The entry is the detector's in the study. */
  SimulatedRuns(Detector detector, Field entry) {
    runs = Runs.of(detector);
    live = requireNonNull(detector.exposure().liveTime());
    columns.put(RunTable.NAME, Run::name);
    for (String column : runs.columns()) {
      if (List.of(RunTable.GAIN, RunTable.OFFSET).contains(column)
          && Placeholders.columnsOf(entry).containsKey(column)) {
        throw entry
            .get("runs")
            .error(
                "simulated energies are calibrated, so \"{"
                    + column
                    + "}\" cannot be kept; copy that column under another name");
      }
      if (!List.of(RunTable.NAME, RunTable.GAIN, RunTable.OFFSET).contains(column)) {
        columns.put(column, run -> value(run, column));
      }
    }
  }

  private String value(Run run, String column) {
    return run.values().get(runs.columns().indexOf(column));
  }

  /**
   * Gives each run the name of its own copy of a table, and gives what then stands for the table.
   *
   * @param entry as the study has it, with names in braces
   * @param read the tables that it named
   */
  String addTables(Field entry, List<StudyTables.Loaded> read, Function<String, String> copy) {
    if (read.stream().anyMatch(each -> each.isCopied() || !each.anchor().isEmpty())) {
      throw entry.error(
          "simulate cannot copy a template or a table with anchors that is named after a column of"
              + " runs; ensemble takes it");
    }
    Map<String, String> copies = new HashMap<>();
    read.forEach(
        each ->
            copies.computeIfAbsent(
                String.valueOf(each.field().plain(Map.of())), key -> copy.apply(each.csv().get())));
    String title = "table_" + columns.size();
    columns.put(
        title,
        run ->
            requireNonNull(
                copies.get(
                    String.valueOf(
                        Placeholders.filled(entry, (place, column) -> value(run, column))
                            .plain(Map.of())))));
    return "{" + title + "}";
  }

  String csv() {
    Function<Stream<String>, String> cells =
        texts ->
            texts
                .map(
                    text ->
                        text.matches("[\\w.+:/-]*") ? text : '"' + text.replace("\"", "\"\"") + '"')
                .collect(Collectors.joining(",", ",", "\n"));
    return live.periods().stream()
        .map(
            period ->
                StudyTables.row(period)
                    + cells.apply(
                        columns.values().stream().map(cell -> cell.apply(runs.of(period)))))
        .collect(
            Collectors.joining(
                "", "start,end,live_fraction" + cells.apply(columns.keySet().stream()), ""));
  }
}

package org.wimpscope.jobs.command;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.wimpscope.jobs.io.DataFile;
import org.wimpscope.jobs.io.InputException;
import org.wimpscope.jobs.io.Resources;
import org.wimpscope.jobs.io.Storage;
import org.wimpscope.jobs.report.Json;
import org.wimpscope.jobs.report.Output;
import org.wimpscope.jobs.spark.Cluster;
import org.wimpscope.jobs.study.Study;

/** One run of a command: what it works with, and the record of where its numbers came from. */
public final class Run {
  /** The version of results.json. */
  private static final int FORMAT = 1;

  final Storage storage;
  final Study study;
  final Cluster cluster;

  /** What the command adds under `run`. */
  final ObjectNode details = Json.object();

  final List<String> warnings = new ArrayList<>();
  private final Map<DataFile, String> inputs = new LinkedHashMap<>();
  private final Instant started = Instant.now();

  public Run(Storage storage, String studyFile, Cluster cluster) {
    this.storage = storage;
    this.cluster = cluster;
    study = Study.read(storage, storage.qualify(studyFile));
  }

  void addInput(DataFile file, String role) {
    inputs.put(file, role);
  }

  /** Makes the output folder, unless the command's tables would replace one of its own inputs. */
  public void prepareOutput(String folder, String command) {
    Set<String> read = new HashSet<>(study.namedFiles());
    for (String file : Output.files(folder, command)) {
      if (read.contains(file)) {
        throw InputException.in(
            file,
            "is an input of the study, and the results would replace it; choose another --out");
      }
    }
    storage.makeFolder(folder);
    // StudyTables written among the events would be read as events by the next run.
    if (read.stream()
        .anyMatch(
            source ->
                source.equals(folder)
                    || (Storage.parent(source).equals(folder)
                        && source.matches(".*/\\*(\\.csv)?")))) {
      throw InputException.in(
          folder,
          "holds the study's events, among which the results' tables would land; choose another"
              + " --out");
    }
  }

  /** The whole of results.json. All that may differ between two runs stands under `run`. */
  ObjectNode results(String command, ObjectNode body) {
    ObjectNode results = Json.object().put("format", FORMAT).put("command", command);
    results.setAll(body);
    results.putIfAbsent("warnings", Json.of(List.of()));
    ObjectNode run =
        results
            .putObject("run")
            .put("version", Resources.version())
            .put("study", Storage.display(study.path()));
    run.put("started", Instant.ofEpochSecond(started.getEpochSecond()).toString());
    run.put("seconds", Duration.between(started, Instant.now()).toMillis() / 1000.0);
    run.put("spark", cluster.version());
    run.put("files_read", 0).put("files_reused", 0).setAll(details);
    run.set("warnings", Json.of(warnings));
    run.set("settings", Json.of(study.settings()));
    study.tableFiles().keySet().forEach(file -> inputs.putIfAbsent(file, "table"));
    ArrayNode files = run.putArray("inputs");
    inputs.forEach(
        (file, role) ->
            files
                .addObject()
                .put("path", Storage.display(file.path()))
                .put("role", role)
                .put("bytes", file.length())
                .put("modified", Instant.ofEpochMilli(file.modified()).toString()));
    return results;
  }
}

package org.wimpscope.jobs.cluster;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.File;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.util.Arrays;
import org.wimpscope.jobs.Cli;
import org.wimpscope.jobs.io.Storage;
import org.wimpscope.jobs.results.Json;

/** Simulated archives that the cluster tests share. */
final class Archives {
  private Archives() {}

  /** Returns the study file of a new archive. */
  static Path simulate(Path folder, double events, String format) {
    Path truth =
        Cli.write(
            folder.resolve("truth.yaml"),
            """
            detectors:
              - {name: ge, target: Ge-76, energy_range: [5, 100]}
              - {name: si, target: Si-28, energy_range: [5, 100]}
            truth: {wimp_mass: 50, period: [2005-01-01, 2025-01-01]}
            expected_events:\s\
            """
                + events);
    Cli.results("simulate", truth, folder.resolve(format), "--format", format);
    return folder.resolve(format).resolve("study.yaml");
  }

  static JsonNode results(Path out) {
    return Json.parse(Cli.read(out.resolve("results.json")));
  }

  static JsonNode results(Storage storage, String out) throws IOException {
    return Json.parse(
        new String(storage.read(out + "/results.json", Integer.MAX_VALUE), StandardCharsets.UTF_8));
  }

  /** The number of a store's entries, while a job may be writing it. */
  static int entries(Path store) {
    File[] groups = requireNonNullElse(store.resolve("parts").toFile().listFiles(), new File[0]);
    return Arrays.stream(groups)
        .mapToInt(group -> group.list((unused, name) -> name.endsWith(".entry")).length)
        .sum();
  }

  static void touch(Path file) throws IOException {
    Files.setLastModifiedTime(
        file, FileTime.fromMillis(Files.getLastModifiedTime(file).toMillis() + 1000));
  }
}

package org.wimpscope.jobs.cluster;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.assertEquals;

import com.fasterxml.jackson.databind.JsonNode;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.wimpscope.jobs.Cli;
import org.wimpscope.jobs.Shell;
import org.wimpscope.jobs.results.History;
import org.wimpscope.jobs.results.Json;

class KillIT {
  private static final int KILLS = Integer.getInteger("wimpscope.kills", 10);

  /** Expected: the result of a run that was never disturbed. */
  @Test
  void killsLoseNothing(@TempDir Path folder) throws Exception {
    Path study = Archives.simulate(folder, 1e6, "csv");
    Path out = folder.resolve("out");
    Path store = folder.resolve("store");
    List<Path> files = Cli.files(study.resolveSibling("events"), ".csv");
    Object[] command = {Shell.LAUNCHER, "analyze", study, "--out", out, "--store", store};
    JsonNode expected = Cli.withoutRun(Cli.results("analyze", study, out));

    try (Shell first = Shell.start(folder, Map.of(), command)) {
      first.await(() -> Archives.entries(store) >= 10);
    }
    int kept = Archives.entries(store);
    long start = System.nanoTime();
    Shell.run(folder, command);
    long millis = (System.nanoTime() - start) / 1_000_000;
    assertEquals(
        kept,
        Archives.results(out).at("/run/files_reused").asInt(),
        "the next run goes on from what was done");

    Random random = new Random(20);
    for (int kill = 0; kill < KILLS; kill++) {
      for (Path file : files) {
        if (random.nextInt(4) > 0) {
          Archives.touch(file);
        }
      }
      try (Shell run = Shell.start(folder, Map.of(), command)) {
        // The first part of a run only starts Spark; the rest folds, stores and writes.
        run.process()
            .waitFor((long) (millis * (0.35 + 0.65 * random.nextDouble())), TimeUnit.MILLISECONDS);
      }
      // For the moment in which a run publishes its files, there is no results.json.
      Path last =
          out.resolve(
              Files.exists(out.resolve("results.json")) ? "results.json" : History.RESULTS_ASIDE);
      assertEquals(expected, Cli.withoutRun(Json.parse(Cli.read(last))));
      JsonNode next = Cli.results("analyze", study, out, "--store", store);
      assertEquals(expected, Cli.withoutRun(next));
      assertThat(next.at("/run/warnings")).isEmpty();
      assertEquals(files.size(), Archives.entries(store));
    }

    try (Shell one = Shell.start(folder, Map.of(), command);
        Shell other = Shell.start(folder, Map.of(), command)) {
      assertThat(one.finish(0) + other.finish(0)).doesNotContain("damaged");
    }
    assertEquals(expected, Cli.withoutRun(Archives.results(out)));
    assertEquals(
        0, Cli.results("analyze", study, out, "--store", store).at("/run/files_read").asInt());
  }
}

package org.wimpscope.jobs.cluster;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.wimpscope.jobs.Cli;
import org.wimpscope.jobs.ManyDetectors;
import org.wimpscope.jobs.Shell;

/**
 * The job jar on a master and two workers, started from plain jars. Expected: the local result,
 * exactly.
 */
class StandaloneIT {
  @TempDir static Path folder;
  private static Path text;
  private static Path parquet;
  private static Path ensemble;
  private static JsonNode expected;
  private static JsonNode expectedEnsemble;

  private Sparks sparks;
  private String url;

  @BeforeAll
  static void analyseLocally() {
    text = Archives.simulate(folder, 2e6, "csv");
    parquet = Archives.simulate(folder, 2e6, "parquet");
    expected = Cli.withoutRun(Cli.results("analyze", text, folder.resolve("local")));
    ensemble =
        Cli.write(
            folder.resolve("ensemble.yaml"),
            Cli.read(folder.resolve("truth.yaml")).replace("2000000.0", "250")
                + "\nestimators: mass\n");
    expectedEnsemble =
        Cli.withoutRun(Cli.results("ensemble", ensemble, folder.resolve("local-ensemble")));
  }

  @AfterEach
  void stop() {
    sparks.close();
  }

  private Shell submit(String mode, Object... args) throws IOException {
    return sparks.submit(Map.of(), List.of("--master", url, "--deploy-mode", mode), args);
  }

  @Test
  void theWorkersShareTheLimitsOfManyDetectors() throws Exception {
    Path work = Files.createDirectories(folder.resolve("many"));
    Path study = ManyDetectors.write(work, 24, 1);
    JsonNode local = Cli.withoutRun(Cli.results("analyze", study, work.resolve("local")));
    sparks = new Sparks(Cli.ROOT.resolve("spark-jobs/target/lib"), work);
    url = sparks.master();
    sparks.worker(url, "127.0.0.1", "first");
    sparks.worker(url, "127.0.0.1", "second");
    String log =
        submit("client", "analyze", study, "--out", work.resolve("out"), "--verbose").finish(0);
    assertThat(log.substring(log.indexOf("collect at SparkWorkers")))
        .containsPattern("Finished task .*executor 0")
        .containsPattern("Finished task .*executor 1");
    assertEquals(local, Cli.withoutRun(Archives.results(work.resolve("out"))));
  }

  /** .ci/run fetches the other Sparks into target/sparks. */
  @ParameterizedTest
  @CsvSource({"4.0,spark-jobs/target/lib", "3.5,target/sparks/3.5", "4.3,target/sparks/4.3"})
  void theJarGivesTheLocalResult(String version, String sparkHome) throws Exception {
    Path work = Files.createDirectories(folder.resolve(version));
    sparks = new Sparks(Cli.ROOT.resolve(sparkHome), work);
    url = sparks.master();
    Shell doomed = sparks.worker(url, "127.0.0.1", "first");
    sparks.worker(url, "127.0.0.1", "second");

    String submitted =
        submit("cluster", "analyze", parquet, "--out", work.resolve("cluster-mode")).finish(0);
    assertTrue(
        Files.exists(work.resolve("cluster-mode/results.json")),
        () -> submitted + Cli.files(work, "stderr").stream().map(Cli::read).toList());
    assertEquals(expected, Cli.withoutRun(Archives.results(work.resolve("cluster-mode"))));
    assertThat(Archives.results(work.resolve("cluster-mode")).at("/run/spark").asText())
        .startsWith(version);

    assertThat(Cli.files(work.resolve("cluster-mode/figures"), ".pdf")).isNotEmpty();

    submit("client", "ensemble", ensemble, "--out", work.resolve("ensemble")).finish(0);
    assertEquals(expectedEnsemble, Cli.withoutRun(Archives.results(work.resolve("ensemble"))));

    Cli.write(work.resolve("bad.csv"), "energy\n7\nseven\n");
    Path bad =
        Cli.write(
            work.resolve("bad.yaml"),
            "detectors: [{name: ge, target: Ge, energy_range: [5, 100], events: bad.csv}]");
    assertThat(submit("client", "analyze", bad, "--out", work.resolve("bad")).finish(2))
        .contains("bad.csv, line 3")
        .doesNotContain("\tat ", "INFO");

    Path source =
        Cli.write(
            parquet.resolveSibling("source.yaml"),
            Cli.read(parquet).replace("[events]", "[{path: events, format: parquet}]"));
    assertThat(Cli.read(source)).contains("format: parquet");
    submit("client", "analyze", source, "--out", work.resolve("source")).finish(0);
    assertEquals(
        expected.at("/detectors/ge/spectrum"),
        Archives.results(work.resolve("source")).at("/detectors/ge/spectrum"));

    Path store = work.resolve("store");
    Shell job =
        submit(
            "client",
            "analyze",
            text,
            "--out",
            work.resolve("client-mode"),
            "--store",
            store,
            "--verbose");
    job.await(() -> Archives.entries(store) >= 8);
    doomed.close();
    assertThat(job.finish(0)).contains("Lost executor");
    assertEquals(expected, Cli.withoutRun(Archives.results(work.resolve("client-mode"))));
  }
}

package org.wimpscope.jobs.cluster;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.wimpscope.jobs.Cli;
import org.wimpscope.jobs.Shell;

/**
 * The job jar on a master and two workers, started from plain jars. Expected: the local result,
 * exactly.
 */
class StandaloneIT {
  private static final Path JAR = Shell.BUILT.resolve("lib/wimpscope-job.jar");

  @TempDir static Path folder;
  private static Path text;
  private static Path parquet;
  private static Path ensemble;
  private static JsonNode expected;
  private static JsonNode expectedEnsemble;

  private final List<Shell> started = new ArrayList<>();
  private Path home;
  private Path work;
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
    started.forEach(Shell::close);
  }

  private Shell spark(String mainClass, Object... args) throws IOException {
    String scala =
        Cli.files(home.resolve("jars"), ".jar").stream()
                .anyMatch(jar -> jar.toString().contains("spark-core_2.12"))
            ? "2.12"
            : "2.13";
    Stream<Object> java =
        Stream.of(
            Path.of(System.getProperty("java.home"), "bin", "java"),
            "-Xmx700m",
            "@" + Cli.ROOT.resolve("conf/java-options.txt"),
            "-Dspark.master.rest.enabled=false",
            "-cp",
            home.resolve("jars") + "/*",
            "org.apache.spark.deploy." + mainClass);
    Shell shell =
        Shell.start(
            work,
            Map.of(
                "SPARK_HOME",
                home.toString(),
                "SPARK_SCALA_VERSION",
                scala,
                "SPARK_LOCAL_IP",
                "127.0.0.1",
                "SPARK_LOCAL_DIRS",
                work.toString()),
            Stream.concat(java, Arrays.stream(args)).toArray());
    started.add(shell);
    return shell;
  }

  private Shell worker(String name) throws Exception {
    Shell worker =
        spark(
            "worker.Worker",
            "--host",
            "127.0.0.1",
            "--webui-port",
            0,
            "--cores",
            1,
            "--memory",
            "2g",
            "--work-dir",
            work.resolve(name),
            url);
    worker.await(() -> worker.printed().contains("Successfully registered with master"));
    return worker;
  }

  private Shell submit(String mode, Object... args) throws IOException {
    Stream<Object> options =
        Stream.of(
            "--master",
            url,
            "--deploy-mode",
            mode,
            "--properties-file",
            Cli.ROOT.resolve("conf/spark-defaults.conf"),
            "--driver-memory",
            "1g",
            "--executor-memory",
            "1g",
            "--conf",
            "spark.ui.enabled=false",
            "--conf",
            "spark.standalone.submit.waitAppCompletion=true",
            "--class",
            "org.wimpscope.jobs.cli.Main",
            JAR);
    return spark("SparkSubmit", Stream.concat(options, Arrays.stream(args)).toArray());
  }

  /** .ci/run fetches the other Sparks into target/sparks. */
  @ParameterizedTest
  @CsvSource({"4.0,spark-jobs/target/lib", "3.5,target/sparks/3.5", "4.3,target/sparks/4.3"})
  void theJarGivesTheLocalResult(String version, String sparkHome) throws Exception {
    home = Cli.ROOT.resolve(sparkHome);
    assertTrue(Files.isDirectory(home), "run .ci/run, which fetches " + home);
    work = Files.createDirectories(folder.resolve(version));
    Shell master = spark("master.Master", "--host", "127.0.0.1", "--port", 0, "--webui-port", 0);
    Pattern address = Pattern.compile("Starting Spark master at (spark://[\\d.:]+)");
    master.await(() -> address.matcher(master.printed()).find());
    url = address.matcher(master.printed()).results().findFirst().orElseThrow().group(1);
    Shell doomed = worker("first");
    worker("second");

    String submitted =
        submit("cluster", "analyze", parquet, "--out", work.resolve("cluster-mode")).finish(0);
    assertTrue(
        Files.exists(work.resolve("cluster-mode/results.json")),
        () -> submitted + Cli.files(work, "stderr").stream().map(Cli::read).toList());
    assertEquals(expected, Cli.withoutRun(Archives.results(work.resolve("cluster-mode"))));
    assertThat(Archives.results(work.resolve("cluster-mode")).at("/run/spark").asText())
        .startsWith(version);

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

package org.wimpscope.jobs.cluster;

import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.wimpscope.jobs.Cli;
import org.wimpscope.jobs.Shell;

/**
 * Processes of one Spark, started from its plain jars and bound to 127.0.0.1. Closing it ends them.
 */
final class Sparks implements AutoCloseable {
  static final Path OWN = Shell.BUILT.resolve("lib");
  static final Path JAVA = Path.of(System.getProperty("java.home"), "bin", "java");

  private final Path home;
  private final Path work;
  private final List<Path> moreJars;
  private final List<Shell> started = new ArrayList<>();

  Sparks(Path home, Path work, Path... moreJars) {
    assertTrue(Files.isDirectory(home), "run .ci/run, which fetches " + home);
    this.home = home;
    this.work = work;
    this.moreJars = List.of(moreJars);
  }

  /** A jar of .ci/connectors.xml. */
  static Path connector(String name) {
    Path jar = Cli.ROOT.resolve("target/connectors/" + name + ".jar");
    assertTrue(Files.exists(jar), "run .ci/run, which fetches " + jar);
    return jar;
  }

  Shell start(String mainClass, Map<String, String> variables, Object... args) throws IOException {
    boolean isOld =
        Cli.files(home.resolve("jars"), ".jar").stream()
            .anyMatch(jar -> jar.toString().contains("spark-core_2.12"));
    String more = moreJars.stream().map(jar -> ":" + jar).collect(Collectors.joining());
    Map<String, String> environment =
        new HashMap<>(
            Map.of(
                "SPARK_HOME",
                home.toString(),
                "SPARK_SCALA_VERSION",
                isOld ? "2.12" : "2.13",
                "SPARK_LOCAL_IP",
                "127.0.0.1",
                "SPARK_LOCAL_DIRS",
                work.toString()));
    if (!more.isEmpty()) {
      environment.put("SPARK_DIST_CLASSPATH", more.substring(1));
    }
    environment.putAll(variables);
    String settings =
        variables.containsKey("HADOOP_CONF_DIR") ? ":" + variables.get("HADOOP_CONF_DIR") : "";
    Stream<Object> java =
        Stream.of(
            JAVA,
            "-Xmx700m",
            "-XX:TieredStopAtLevel=1",
            "@" + Cli.ROOT.resolve("conf/java-options.txt"),
            "-Dspark.master.rest.enabled=false",
            "-cp",
            home.resolve("jars") + "/*" + more + settings,
            "org.apache.spark.deploy." + mainClass);
    Shell shell =
        Shell.start(work, environment, Stream.concat(java, Arrays.stream(args)).toArray());
    started.add(shell);
    return shell;
  }

  /** Starts a standalone master, and returns its address. */
  String master() throws Exception {
    Shell master =
        start("master.Master", Map.of(), "--host", "127.0.0.1", "--port", 0, "--webui-port", 0);
    Pattern address = Pattern.compile("Starting Spark master at (spark://[\\d.:]+)");
    master.await(() -> address.matcher(master.printed()).find());
    return address.matcher(master.printed()).results().findFirst().orElseThrow().group(1);
  }

  Shell worker(String master, String host, String name) throws Exception {
    Shell worker =
        start(
            "worker.Worker",
            Map.of(),
            "--host",
            host,
            "--webui-port",
            0,
            "--cores",
            1,
            "--memory",
            "2g",
            "--work-dir",
            work.resolve(name),
            master);
    worker.await(() -> worker.printed().contains("Successfully registered with master"));
    return worker;
  }

  /** spark-submit with the project's settings, some more options, and a command of Wimpscope. */
  Shell submit(Map<String, String> variables, List<Object> options, Object... command)
      throws IOException {
    List<Object> all =
        new ArrayList<>(
            List.of(
                "--properties-file",
                Cli.ROOT.resolve("conf/spark-defaults.conf"),
                "--driver-memory",
                "1g",
                "--executor-memory",
                "1g",
                "--conf",
                "spark.ui.enabled=false",
                "--conf",
                "spark.standalone.submit.waitAppCompletion=true"));
    all.addAll(options);
    all.addAll(List.of("--class", "org.wimpscope.jobs.cli.Main", OWN.resolve("wimpscope-job.jar")));
    all.addAll(List.of(command));
    return start("SparkSubmit", variables, all.toArray());
  }

  @Override
  public void close() {
    started.forEach(Shell::close);
  }
}

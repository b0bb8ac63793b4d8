package org.wimpscope.jobs.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.fasterxml.jackson.databind.JsonNode;
import io.jhdf.HdfFile;
import io.jhdf.WritableHdfFile;
import io.jhdf.api.DatasetCreationOptions;
import java.io.File;
import java.nio.charset.StandardCharsets;
import java.nio.file.FileSystem;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.wimpscope.engine.math.VectorModule;
import org.wimpscope.engine.math.Vectors;
import org.wimpscope.jobs.Cli;
import org.wimpscope.jobs.Shell;
import org.wimpscope.jobs.format.RootWriter;
import org.wimpscope.jobs.io.Resources;
import org.wimpscope.jobs.results.Json;

class LauncherIT {
  @TempDir Path folder;

  private JsonNode results(String out) {
    return Cli.withoutRun(Json.parse(Cli.read(folder.resolve(out).resolve("results.json"))));
  }

  private Path unpack() throws Exception {
    return Files.createSymbolicLink(
        folder.resolve("wimpscope"), Shell.unpack(folder.resolve("a place")));
  }

  /** Expected: the checkout's own result, here in another zone and a locale with decimal commas. */
  @Test
  void theUnpackedArchiveRunsAnywhere() throws Exception {
    Path link = unpack();
    String printed =
        Shell.run(folder, link, "analyze", "a place/conf/demo.yaml", "--out", "my out");
    assertThat(printed).contains("WIMP mass: ").doesNotContain("INFO", "WARN", "log4j");
    assertEquals(
        Cli.withoutRun(
            Cli.results("analyze", Cli.ROOT.resolve("conf/demo.yaml"), folder.resolve("own"))),
        results("my out"));
    assertThat(Cli.files(folder.resolve("a place/lib"), ".jsa"))
        .singleElement()
        .matches(cache -> cache.toFile().length() > 0);
    carriesItsLibrariesNotices(folder.resolve("a place"));
    readsEveryFormatOnEitherPath(link);
  }

  @Test
  void figuresNeedNoFontOfTheSystem() throws Exception {
    Map<String, String> bare =
        Map.of(
            "FONTCONFIG_FILE",
            Cli.write(folder.resolve("fonts.conf"), "<fontconfig/>").toString(),
            "JAVA_OPTS",
            "-Duser.home=" + folder);
    try (Shell shell =
        Shell.start(
            folder,
            bare,
            Shell.LAUNCHER,
            "invert",
            Cli.ROOT.resolve("conf/invert.yaml"),
            "--out",
            "out")) {
      assertThat(shell.finish(0)).doesNotContain("no figures");
    }
    assertThat(folder.resolve("out/figures/speeds-ge.pdf")).isNotEmptyFile();
  }

  /** Expected: what the BSD, MIT and Eclipse licences ask of whoever hands a library on. */
  private static void carriesItsLibrariesNotices(Path archive) throws Exception {
    Path notices = archive.resolve("notices");
    String listed = Cli.read(notices.resolve("THIRD-PARTY.txt"));
    assertThat(listed).contains("spark-core", "jhdf", "echarts");
    assertThat(Cli.files(notices, "NOTICE").toString())
        .contains("spark-core", "commons-rng-core", "echarts");
    List<String> withoutOwnText = new ArrayList<>();
    Matcher library =
        Pattern.compile("(?m)^ +\\((?!.*Apache).*\\(\\S+:(\\S+):(\\S+) - ").matcher(listed);
    while (library.find()) {
      Path own = notices.resolve(library.group(1) + "-" + library.group(2) + "-jar");
      if (!Files.isDirectory(own) || !Cli.files(own, "").toString().contains("LICENSE")) {
        withoutOwnText.add(library.group(1));
      }
    }
    assertThat(withoutOwnText).contains("kryo-shaded", "zstd-jni").doesNotContain("jhdf");
    // The archive leaves it out.
    withoutOwnText.remove("leveldbjni-all");
    assertThat(Cli.read(notices.resolve("README.txt"))).contains(withoutOwnText);
    for (String licence :
        List.of("Apache-2.0", "BSD-2-Clause", "BSD-3-Clause", "EPL-2.0", "MIT", "Unicode-3.0")) {
      assertThat(notices.resolve("licenses/" + licence + ".txt")).isNotEmptyFile();
    }
    assertThat(notices.resolve("icu/LICENSE")).isNotEmptyFile();
  }

  /** Expected: the same, for the libraries that the pom puts into the job's jar. */
  @Test
  void theJobJarCarriesEachLibrarysNoticesUnderItsName() throws Exception {
    try (FileSystem jar =
        FileSystems.newFileSystem(Cli.ROOT.resolve("spark-jobs/target/lib/wimpscope-job.jar"))) {
      assertThat(Cli.files(jar.getPath("/"), ""))
          .noneMatch(
              file -> file.toString().matches("(?i)/(META-INF/)?[^/]*(licen[cs]e|notice)[^/]*"));
      Path notices = jar.getPath("/META-INF/third-party");
      assertThat(Cli.read(notices.resolve("jhdf/LICENSE"))).contains("James Mudd");
      assertThat(Cli.read(notices.resolve("pdfbox/META-INF/NOTICE"))).contains("PDFBox");
      String readme = Cli.read(notices.resolve("README.txt"));
      Stream<String> withoutPom =
          Stream.of("jhdf", "hash4j", "picocli", "fastdoubleparser", "echarts");
      Stream<String> withPom =
          Cli.files(jar.getPath("/META-INF/maven"), "pom.properties").stream()
              .map(file -> file.getParent().getFileName().toString())
              .filter(library -> !library.startsWith("wimpscope"));
      assertThat(Stream.concat(withoutPom, withPom))
          .allMatch(
              library ->
                  readme.contains("\n" + library + " ")
                      || !Cli.files(notices.resolve(library), "LICENSE").isEmpty());
      for (String licence : List.of("Apache-2.0", "LGPL-2.1-or-later", "MIT")) {
        assertThat(Cli.read(notices.resolve("licenses/" + licence + ".txt"))).isNotBlank();
      }
    }
  }

  /** The archive leaves some of Spark's jars out. Expected: the events written, and equal sums. */
  private void readsEveryFormatOnEitherPath(Path launcher) throws Exception {
    double[] energies = Vectors.tabulate(30_000, i -> 5 + i % 9973 / 128.0);
    double[] seconds = Vectors.tabulate(energies.length, i -> 1.6e9 + 1000 * i);
    Cli.write(folder.resolve("a.root"), RootWriter.of(seconds, energies, 4000, true));
    try (WritableHdfFile out = HdfFile.write(folder.resolve("a.h5"))) {
      out.putDataset("energy", energies);
    }
    Cli.write(
        folder.resolve("s.yaml"),
        """
        detectors:
          - {name: root, target: Ge, energy_range: [5, 100], events: a.root}
          - {name: hdf5, target: Ge, energy_range: [5, 100], events: a.h5}
        """);
    for (boolean isVector : List.of(true, false)) {
      Map<String, String> options = Map.of("JAVA_OPTS", "-Dwimpscope.vector=" + isVector);
      try (Shell shell =
          Shell.start(folder, options, launcher, "analyze", "s.yaml", "--out", "out")) {
        assertThat(shell.finish(0)).doesNotContain("incubator");
      }
      JsonNode found = Json.parse(Cli.read(folder.resolve("out/results.json")));
      assertEquals(
          isVector && VectorModule.isUsable() ? "vector" : "scalar",
          found.at("/run/arithmetic").asText());
      for (JsonNode detector : found.get("detectors")) {
        assertEquals(energies.length, detector.get("events").asInt());
        assertEquals(
            Vectors.sum(energies) / energies.length, detector.get("mean_energy").asDouble(), 1e-11);
      }
    }
  }

  @Test
  void badInputEndsWithStatusTwoAndOneLine() throws Exception {
    Cli.write(folder.resolve("é.csv"), "energy\n7\nseven\n".getBytes(StandardCharsets.UTF_8));
    Cli.write(
        folder.resolve("s.yaml"),
        "detectors: [{name: ge, target: Ge, energy_range: [5, 100], events: '*.csv'}]");
    try (Shell shell =
        Shell.start(
            folder, Map.of("LC_ALL", "C"), Shell.LAUNCHER, "analyze", "s.yaml", "--out", "out")) {
      assertThat(shell.finish(2).lines()).singleElement().asString().contains(".csv, line 3");
    }
  }

  /** One chunk of 200 MB cannot be unpacked in this heap. The user's own collector serves. */
  @Test
  void aTaskThatRunsOutOfMemorySaysSo() throws Exception {
    try (WritableHdfFile out = HdfFile.write(folder.resolve("a.h5"))) {
      out.putDataset(
          "energy",
          new double[25_000_000],
          DatasetCreationOptions.builder().chunkDimensions(25_000_000).shuffle().deflate().build());
    }
    Cli.write(
        folder.resolve("s.yaml"),
        "detectors: [{name: ge, target: Ge, energy_range: [5, 100], events: a.h5}]");
    Map<String, String> options = Map.of("JAVA_OPTS", "-Xmx512m -XX:+UseSerialGC");
    try (Shell shell =
        Shell.start(folder, options, Shell.LAUNCHER, "analyze", "s.yaml", "--out", "out")) {
      assertThat(shell.finish(1).lines())
          .singleElement()
          .asString()
          .contains("out of memory", "-Xmx");
    }
  }

  @Test
  void aJavaThatHadoopCannotUseIsNamedAtOnce() throws Exception {
    Path java =
        Cli.write(
            folder.resolve("jdk/bin/java"),
            "#!/bin/sh\necho 'openjdk version \"25.0.1\" 2025-10-21' >&2\n");
    assertTrue(java.toFile().setExecutable(true));
    try (Shell shell =
        Shell.start(
            folder,
            Map.of("JAVA_HOME", folder.resolve("jdk").toString()),
            Shell.LAUNCHER,
            "--version")) {
      assertThat(shell.finish(1)).contains("needs Java 17 or 21, not Java 25");
    }
  }

  /** A limit on the size of files makes writes fail as a full disk does. */
  @Test
  void aFullDiskGivesOneLineWithThePath() throws Exception {
    Shell.run(folder, Shell.LAUNCHER, "--version");
    try (Shell shell =
        Shell.start(
            folder,
            Map.of(),
            "bash",
            "-c",
            "ulimit -f 500; exec \"$@\"",
            "-",
            Shell.LAUNCHER,
            "predict",
            Cli.ROOT.resolve("conf/predict.yaml"),
            "--out",
            "out")) {
      assertThat(shell.finish(1).lines())
          .singleElement()
          .asString()
          .endsWith("out/report.html: cannot be written: File too large");
    }
    assertThat(Cli.files(folder.resolve("out"), "")).isEmpty();
  }

  @Test
  void ctrlCEndsQuietlyAndSaysHowToResume() throws Exception {
    Cli.write(
        folder.resolve("s.yaml"),
        """
        detectors: [{name: ge, target: Ge-76, energy_range: [5, 100]}, {name: si, target: Si-28, energy_range: [5, 100]}]
        truth: {wimp_mass: 50}
        expected_events: 250
        estimators: mass
        experiments: 1e7
        """);
    try (Shell shell =
        Shell.start(
            folder,
            Map.of(),
            "env",
            "--default-signal=INT",
            Shell.LAUNCHER,
            "--conf",
            "spark.master=local[1]",
            "ensemble",
            "s.yaml",
            "--out",
            "out",
            "--store",
            "kept")) {
      shell.await(() -> Files.exists(folder.resolve("kept/experiments")));
      Shell.run(folder, "bash", "-c", "kill -INT " + shell.process().pid());
      assertThat(shell.finish(130).lines().filter(line -> !line.startsWith("experiments: ")))
          .singleElement()
          .asString()
          .contains("Interrupted", "run the same command again", "kept");
    }
  }

  /**
   * The example of docs/library.md, compiled and run with the engine and its own dependencies
   * alone.
   */
  @Test
  void theEngineIsALibraryWithoutSpark() throws Exception {
    Matcher example =
        Pattern.compile("(?s)```java\n(import org.wimpscope.engine.*?)```")
            .matcher(Cli.read(Cli.ROOT.resolve("docs/library.md")));
    assertTrue(example.find());
    String classPath =
        Stream.concat(
                Stream.of(
                    Cli.ROOT
                        .resolve("engine/target/wimpscope-engine-" + Resources.version() + ".jar")
                        .toString()),
                Arrays.stream(System.getProperty("java.class.path").split(File.pathSeparator))
                    .filter(jar -> jar.matches(".*commons-(math3|rng|numbers).*")))
            .collect(Collectors.joining(File.pathSeparator));
    String printed =
        Shell.run(
            folder,
            Path.of(System.getProperty("java.home"), "bin", "java"),
            "-cp",
            classPath,
            Cli.write(folder.resolve("Example.java"), example.group(1)));
    assertEquals(50, Double.parseDouble(printed.split(" ")[0]), 5);
  }
}

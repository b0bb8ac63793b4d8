package org.wimpscope.jobs.bench;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.Callable;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.LongUnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.io.FileUtils;
import org.apache.spark.sql.SparkSession;
import org.wimpscope.engine.estimate.limits.PyhfBenchmark;
import org.wimpscope.engine.math.Digits;
import org.wimpscope.engine.math.Vectors;
import org.wimpscope.engine.physics.Times;
import org.wimpscope.engine.summary.Setup;
import org.wimpscope.engine.summary.Summary;
import org.wimpscope.jobs.Cli;
import org.wimpscope.jobs.Shell;
import org.wimpscope.jobs.spark.Cluster;
import org.wimpscope.jobs.study.data.DetectorSpec;

/** The table of docs/speed.md. Arguments: a folder for the data, then the parts to run. */
public final class Benchmark {

  private static final double EVENTS = Double.parseDouble(System.getProperty("events", "1e8"));

  private static final int ROUNDS = Integer.getInteger("rounds", 3);

  /** The launcher of the last release; empty if it could not be built. */
  private static final String RELEASE = System.getProperty("release", "");

  private static final Path RELEASE_ROOT = Path.of(RELEASE).resolve("../..").normalize();

  private final Path folder;

  private Benchmark(Path folder) {
    this.folder = folder;
  }

  public static void main(String[] args) throws Exception {
    Benchmark benchmark = new Benchmark(Files.createDirectories(Path.of(args[0]).toAbsolutePath()));
    System.out.println(
        "| work | against | Wimpscope | it | Wimpscope takes |\n|---|---|---|---|---|");
    for (String part : Arrays.copyOfRange(args, 1, args.length)) {
      switch (part) {
        case "quick" -> {
          benchmark.sums("parquet", false);
          benchmark.ensembles(true);
        }
        case "scan" -> benchmark.sums("parquet", false);
        case "parquet" -> {
          benchmark.sums(part, true);
          Path study = benchmark.archive(part, EVENTS);
          benchmark.againstRelease(study, study, "Parquet");
        }
        case "packed" -> PackedBenchmark.run(benchmark.folder, 2 * ROUNDS + 1);
        case "300", "1000" -> benchmark.detectors(Integer.parseInt(part));
        case "runs" -> benchmark.runs();
        case "growth" -> new GrowthBenchmark(benchmark.folder).run();
        case "errors" -> new ErrorsBenchmark(benchmark.folder).run(ROUNDS);
        case "observables" -> ObservablesBenchmark.run(benchmark.folder, EVENTS, ROUNDS);
        case "pyhf" -> benchmark.pyhf();
        case "archive" -> benchmark.unpacked();
        case "csv" -> benchmark.sums(part, true);
        case "windows" -> benchmark.windows();
        case "cores" -> benchmark.cores();
        case "ensemble" -> benchmark.ensembles(false);
        case "mass" -> MassBenchmark.run(2 * ROUNDS + 1);
        case "demo" -> benchmark.demos();
        case "events" -> benchmark.tenTimesTheEvents();
        case "files" -> benchmark.tenTimesTheFiles();
        case "fold" ->
            FoldBenchmark.run(
                benchmark.folder, RELEASE_ROOT.resolve("spark-jobs/target/lib/wimpscope-job.jar"));
        default -> throw new IllegalArgumentException("unknown part " + part);
      }
    }
  }

  /** Four detectors over six years. The analysis has an outage and a threshold to apply. */
  private Path archive(String format, double events) {
    String name = format + "-" + Digits.of(events);
    String detectors =
        Stream.of("Ge-76", "Si-28", "Ar-40", "Ca-40")
            .map(target -> "  - {name: " + target + ", target: " + target + ", KEYS}\n")
            .collect(Collectors.joining("", "form_factor: woods-saxon\ndetectors:\n", ""));
    if (!Files.exists(folder.resolve(name + "/study.yaml"))) {
      Path truth =
          Cli.write(
              folder.resolve("truth.yaml"),
              detectors.replace("KEYS", "energy_range: [4.9, 100]")
                  + "truth: {wimp_mass: 50}\nexpected_events: "
                  + events / 4);
      Cli.results("simulate", truth, folder.resolve(name), "--format", format);
    }
    Cli.write(
        folder.resolve("live.csv"),
        "start,end\n2020-01-01,2022-05-03T12:00Z\n2022-05-09,2026-01-01\n");
    return Cli.write(
        folder.resolve(name + ".yaml"),
        "events: "
            + name
            + "/events\n"
            + detectors.replace(
                "KEYS", "energy_range: [5, 100], live_time: live.csv, cuts: {energy: [0, 1000]}"));
  }

  @SuppressWarnings("unchecked")
  private void sums(String format, boolean withQueries) throws Exception {
    Path study = archive(format, EVENTS);
    String events = study.toString().replace(".yaml", "/events");
    List<Setup> setups = Cli.study(study).detectors().stream().map(DetectorSpec::setup).toList();
    boolean parquet = format.equals("parquet");
    // These rounds stand for a long job, in which compiling the vector path no longer counts.
    System.setProperty("wimpscope.vector", "true");

    try (Rivals engines = new Rivals()) {
      SparkSession spark = engines.spark();
      spark
          .read()
          .format(format)
          .option("header", true)
          .schema("time timestamp, energy double")
          .load(events)
          .createOrReplaceTempView("archive");

      String files =
          parquet
              ? "(SELECT detector, make_timestamp(epoch_us(time)) AS time, energy FROM"
                  + " read_parquet('"
                  + events
                  + "/*/*/*.parquet', hive_partitioning = true))"
              : "read_csv('"
                  + events
                  + "/*/*/*.csv', hive_partitioning = true, header = true, auto_detect = false,"
                  + " columns = {'time': 'TIMESTAMP', 'energy': 'DOUBLE'})";
      SqlSums duckSql = new SqlSums(setups, true);
      Map<String, Callable<List<Object[]>>> rivals = new LinkedHashMap<>();
      Race race = new Race().add("Wimpscope", () -> engines.fold(study));
      if (withQueries) {
        rivals.put(
            "Spark SQL groupBy",
            () -> engines.onSpark(new SqlSums(setups, false).query("archive")));
        rivals.put("DuckDB on our files", () -> engines.onDuck(duckSql.query(files)));
      }
      if (parquet) {
        // The cheapest query that decodes both columns: no rows are built and none are written.
        race.add(
            "Spark's bare scan",
            () ->
                spark
                    .sql("SELECT max(unix_micros(time)), sum(energy) FROM archive")
                    .collectAsList());
      }
      rivals.forEach(race::add);
      // Runs of two seconds need more rounds to warm up, and to outlast the noise.
      race.run(parquet ? 3 : 1, parquet ? 2 * ROUNDS + 1 : ROUNDS);
      if (parquet) {
        race.report("Parquet, all sums", "Wimpscope", "Spark's bare scan");
      }
      for (String rival : rivals.keySet()) {
        SqlSums.check(
            rival,
            (List<Object[]>) race.result(rival),
            (Map<String, Summary>) race.result("Wimpscope"));
        race.report((parquet ? "Parquet" : "CSV") + ", all sums", "Wimpscope", rival);
      }
    }
    System.clearProperty("wimpscope.vector");
  }

  private void windows() throws Exception {
    Path plain = archive("parquet", EVENTS);
    Path parted =
        Cli.write(
            folder.resolve("windows.yaml"),
            Cli.read(plain) + "windows: {time: month, energy: [[5, 20], [5, 50], [10, 100]]}\n");
    String work = "72 months by 3 ranges of energy";
    System.setProperty("wimpscope.vector", "true");
    try (Cluster cluster = Rivals.cluster(Rivals.CORES)) {
      new Race()
          .add("windows", () -> Rivals.fold(parted, cluster))
          .add("no windows", () -> Rivals.fold(plain, cluster))
          .run(3, 2 * ROUNDS + 1)
          .report(work + ", all sums", "windows", "no windows");
    }
    System.clearProperty("wimpscope.vector");
    new Race()
        .add("windows", analysis(parted, "4g"))
        .add("no windows", analysis(plain, "4g"))
        .run(0, ROUNDS)
        .report(work + ", from the shell", "windows", "no windows");
  }

  /** A JVM holds one Spark at a time, so each run starts its own; only the fold is timed. */
  private void cores() throws Exception {
    Path study = archive("parquet", EVENTS);
    AtomicReference<Cluster> running = new AtomicReference<>(Rivals.cluster(1));
    Race race = new Race();
    for (int cores : new int[] {Rivals.CORES, 1}) {
      race.add(
          cores + " core(s)",
          () -> {
            running.getAndSet(Rivals.cluster(cores)).close();
            return running.get().spark();
          },
          () -> Rivals.fold(study, running.get()));
    }
    race.run(4, 2 * ROUNDS + 1).report("two cores", Rivals.CORES + " core(s)", "1 core(s)");
    running.get().close();
  }

  private void ensembles(boolean isQuick) throws Exception {
    if (!RELEASE.isEmpty()) {
      new EnsembleBenchmark(folder, RELEASE, isQuick).run();
    }
  }

  /** All of `analyze` through this checkout's launcher and through the release's. */
  private void againstRelease(Path study, Path ofRelease, String work) throws Exception {
    if (!RELEASE.isEmpty()) {
      new Race()
          .add("Wimpscope", () -> analyze(Shell.LAUNCHER, study))
          .add("the release", () -> analyze(RELEASE, ofRelease))
          .run(1, 2 * ROUNDS + 1)
          .report(work + ", from the shell", "Wimpscope", "the release");
    }
  }

  private String analyze(Object launcher, Path study) throws Exception {
    return Shell.run(folder, launcher, "analyze", study, "--out", "out-" + launcher.hashCode());
  }

  private void detectors(int count) throws Exception {
    if (!RELEASE.isEmpty()) {
      new DetectorsBenchmark(folder, RELEASE).againstRelease(count);
    }
  }

  private void pyhf() throws Exception {
    String python =
        System.getProperty("python", Cli.ROOT.resolve("target/pyhf/bin/python").toString());
    if (!Files.exists(Path.of(python)) || !Files.exists(Cli.ROOT.resolve("reference-data"))) {
      System.err.println("pyhf needs reference-data/, and -Dpython=PYTHON with pyhf in JAVA_OPTS.");
      return;
    }
    double[] millis = Vectors.times(PyhfBenchmark.seconds(folder, python), 1000);
    Race.printRow("one toy of XENONnT's model", "pyhf", millis[0], millis[2], "%.3f ms");
    Race.printRow("one asymptotic limit of it", "pyhf", millis[1], millis[3], "%.3f ms");
  }

  private void demos() throws Exception {
    for (String name : List.of("conf/demo.yaml", "conf/demo-limit.yaml", "conf/demo-s1-s2.yaml")) {
      if (Files.exists(RELEASE_ROOT.resolve(name))) {
        againstRelease(Cli.ROOT.resolve(name), RELEASE_ROOT.resolve(name), name);
      }
    }
  }

  private void unpacked() throws Exception {
    Path demo = Cli.ROOT.resolve("conf/demo.yaml");
    Path unpacked = Files.createTempDirectory(folder, "archive");
    Path launcher = Shell.unpack(unpacked);
    new Race()
        .add("unpacked", () -> analyze(launcher, demo))
        .add("a checkout", () -> analyze(Shell.LAUNCHER, demo))
        .run(1, 2 * ROUNDS + 1)
        .report("the demo, from an unpacked archive", "unpacked", "a checkout");
    FileUtils.deleteDirectory(unpacked.toFile());
  }

  private Callable<String> analysis(Path study, String heap) throws Exception {
    // The first run after a build caches classes, which must not be timed.
    Shell.run(folder, Shell.LAUNCHER, "--version");
    return () -> {
      try (Shell shell =
          Shell.start(
              folder,
              Map.of("JAVA_OPTS", "-Xmx" + heap),
              Shell.LAUNCHER,
              "analyze",
              study,
              "--out",
              "out")) {
        return shell.finish(0);
      }
    };
  }

  /**
   * 10⁷ events of a WIMP and a decaying background, in a detector with so many runs over six years.
   */
  private Path withRuns(int count) {
    Path home = folder.resolve("runs-" + count);
    if (!Files.exists(home.resolve("study.yaml"))) {
      Random random = new Random(1);
      LongUnaryOperator start = run -> 1_577_836_800 + 189_388_800 * run / count;
      Cli.write(
          folder.resolve("runs.csv"),
          IntStream.range(0, count)
              .mapToObj(
                  run ->
                      start.applyAsLong(run)
                          + ","
                          + start.applyAsLong(run + 1)
                          + ","
                          + (4 + random.nextDouble())
                          + "\n")
              .collect(Collectors.joining("", "start,end,turn_on\n", "")));
      Path truth =
          Cli.write(
              folder.resolve("truth.yaml"),
              """
              detectors:
                - {name: ge, target: Ge, energy_range: [2, 50], runs: runs.csv, mass_kg: 100, resolution: 0.3,
                   efficiency: {turn_on: "{turn_on}", width: 0.5},
                   background: [{name: flat, rate: 0.4, uncertainty: 0.1, follows_efficiency: true},
                                {name: line, line: 10.4, events: 1e6, uncertainty: free, half_life_days: 271, follows_efficiency: true}]}
              truth: {wimp_mass: 30}
              expected_events: 5e6
              """);
      Cli.results("simulate", truth, home);
    }
    return home.resolve("study.yaml");
  }

  private void runs() throws Exception {
    Race race = new Race();
    for (int count : new int[] {1, 2000, 100_000}) {
      race.add(count + " run(s)", analysis(withRuns(count), "1g"));
    }
    race.run(0, ROUNDS);
    for (String many : List.of("2000 run(s)", "100000 run(s)")) {
      race.report("10⁷ events, 1 GB heap, from the shell", many, "1 run(s)");
    }
  }

  private void tenTimesTheEvents() throws Exception {
    new Race()
        .add("many", analysis(archive("parquet", 10 * EVENTS), "512m"))
        .add("a tenth of them", analysis(archive("parquet", EVENTS), "512m"))
        .run(0, ROUNDS)
        .report(
            Digits.of(10 * EVENTS) + " events, 512 MB heap, from the shell",
            "many",
            "a tenth of them");
  }

  private Path smallFiles(int files) {
    Random random = new Random(files);
    for (int file = 0; file < files; file++) {
      long day = Times.startOfYear(2020) + file / 100 * (2000L * 100 / files) * Times.DAY;
      Cli.write(
          folder.resolve("files-" + files + "/detector=d" + file % 100 + "/" + file + ".csv"),
          random
              .longs(200, day, day + 2000L * 100 / files * Times.DAY)
              .mapToObj(
                  time ->
                      Times.instant(time) + "," + (5 - 20 * Math.log(random.nextDouble())) + "\n")
              .collect(Collectors.joining("", "time,energy\n", "")));
    }
    return Cli.write(
        folder.resolve("files-" + files + ".yaml"),
        IntStream.range(0, 100)
            .mapToObj(
                i ->
                    "  - {name: d"
                        + i
                        + ", target: "
                        + (i % 2 == 0 ? "Ge-76" : "Si-28")
                        + ", energy_range: [5, 100]}\n")
            .collect(Collectors.joining("", "events: files-" + files + "\ndetectors:\n", "")));
  }

  private void tenTimesTheFiles() throws Exception {
    new Race()
        .add("many", analysis(smallFiles(10_000), "2g"))
        .add("a tenth of them", analysis(smallFiles(1000), "2g"))
        .run(0, ROUNDS)
        .report(
            "10,000 files, 100 detectors, 2 GB heap, from the shell", "many", "a tenth of them");
  }
}

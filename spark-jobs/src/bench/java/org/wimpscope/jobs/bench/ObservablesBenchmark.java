package org.wimpscope.jobs.bench;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.wimpscope.engine.math.Digits;
import org.wimpscope.engine.summary.Summary;
import org.wimpscope.jobs.Cli;

/** The counts of Parquet events in bins of S1 and S2, against the same by SQL. */
final class ObservablesBenchmark {
  /** The demo's bins are geometric: five doublings in 25 bins of S1, and six in 12 of S2. */
  private static final String COUNTS =
      "SELECT detector, CAST(floor(5 * log2(s1 / 3)) * 12 + floor(2 * log2(s2 / 300)) AS INT) AS"
          + " cell, count(*) FROM %s WHERE s1 >= 3 AND s1 < 96 AND s2 >= 300 AND s2 < 19200 GROUP"
          + " BY 1, 2";

  private ObservablesBenchmark() {}

  @SuppressWarnings("unchecked")
  static void run(Path folder, double events, int rounds) throws Exception {
    Path archive = folder.resolve("observables-" + Digits.of(events));
    Path study = archive.resolve("study.yaml");
    if (!Files.exists(study)) {
      Path truth = Cli.ROOT.resolve("conf/demo-s1-s2-truth.yaml");
      Cli.results(
          "simulate",
          truth,
          archive,
          "--format",
          "parquet",
          "--set",
          "expected_events=" + events / 2);
    }
    String files = archive.resolve("events").toString();
    try (Rivals rivals = new Rivals()) {
      rivals
          .spark()
          .read()
          .schema("s1 double, s2 double")
          .parquet(files)
          .createOrReplaceTempView("archive");
      String forDuck = "read_parquet('" + files + "/*/*/*.parquet', hive_partitioning = true)";
      Race race =
          new Race()
              .add("Wimpscope", () -> rivals.fold(study))
              .add("Spark SQL groupBy", () -> rivals.onSpark(COUNTS.formatted("archive")))
              .add("DuckDB", () -> rivals.onDuck(COUNTS.formatted(forDuck)))
              .run(2, rounds);
      Map<String, Summary> ours = (Map<String, Summary>) race.result("Wimpscope");
      for (String rival : List.of("Spark SQL groupBy", "DuckDB")) {
        for (Object[] row : (List<Object[]>) race.result(rival)) {
          double counted = ours.get((String) row[0]).cellCounts()[(Integer) row[1]];
          assertEquals(counted, ((Number) row[2]).doubleValue(), rival);
        }
        race.report("Parquet, two observables", "Wimpscope", rival);
      }
    }
  }
}

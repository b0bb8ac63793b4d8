package org.wimpscope.jobs.bench;

import java.io.PrintWriter;
import java.io.Writer;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.apache.spark.sql.SparkSession;
import org.wimpscope.engine.summary.Summary;
import org.wimpscope.jobs.Cli;
import org.wimpscope.jobs.archive.ArchivePlan;
import org.wimpscope.jobs.spark.Cluster;
import org.wimpscope.jobs.spark.FoldJob;
import org.wimpscope.jobs.spark.Progress;
import org.wimpscope.jobs.study.Study;

/** Wimpscope, Spark SQL and DuckDB in one JVM, on the same cores. */
final class Rivals implements AutoCloseable {
  static final int CORES = 2;

  private final Cluster cluster = cluster(CORES);
  private final Connection duck = DriverManager.getConnection("jdbc:duckdb:");
  private final SparkSession spark =
      SparkSession.builder()
          .sparkContext(cluster.spark().sc())
          .config("spark.sql.session.timeZone", "UTC")
          .config("spark.sql.shuffle.partitions", CORES)
          .getOrCreate();

  Rivals() throws SQLException {
    onDuck("SET threads = " + CORES + "; SET TimeZone = 'UTC'");
  }

  static Cluster cluster(int cores) {
    return new Cluster(
        "local[" + cores + "]", new Progress(new PrintWriter(Writer.nullWriter()), false));
  }

  /** What `analyze` does up to the sums: list the files, plan, fold, merge. */
  static Map<String, Summary> fold(Path studyFile, Cluster cluster) {
    Study study = Cli.study(studyFile);
    return FoldJob.of(Cli.STORAGE, study, null)
        .run(cluster, ArchivePlan.of(Cli.STORAGE, study, List.of()), FoldJob.PART_BYTES)
        .summaries();
  }

  Map<String, Summary> fold(Path studyFile) {
    return fold(studyFile, cluster);
  }

  SparkSession spark() {
    return spark;
  }

  List<Object[]> onSpark(String sql) {
    return spark.sql(sql).collectAsList().stream()
        .map(row -> IntStream.range(0, row.size()).mapToObj(row::get).toArray())
        .toList();
  }

  List<Object[]> onDuck(String sql) throws SQLException {
    List<Object[]> rows = new ArrayList<>();
    try (Statement statement = duck.createStatement()) {
      ResultSet result = statement.execute(sql) ? statement.getResultSet() : null;
      while (result != null && result.next()) {
        Object[] row = new Object[result.getMetaData().getColumnCount()];
        for (int i = 0; i < row.length; i++) {
          row[i] = result.getObject(i + 1);
        }
        rows.add(row);
      }
    }
    return rows;
  }

  @Override
  public void close() throws SQLException {
    duck.close();
    cluster.close();
  }
}

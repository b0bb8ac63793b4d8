package org.wimpscope.jobs.spark;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import org.apache.spark.TaskContext;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.functions;
import org.wimpscope.jobs.archive.ArchiveTally;
import org.wimpscope.jobs.archive.PartReader;
import org.wimpscope.jobs.archive.Pass;
import org.wimpscope.jobs.format.dataset.DatasetBatches;
import org.wimpscope.jobs.io.DataFile;
import org.wimpscope.jobs.io.Storage;
import org.wimpscope.jobs.table.Part;

/** Folds rows that a user's own Spark session holds, whatever serializer that uses. */
public final class DatasetJob {
  private static final String NAME = "the Dataset";

  private DatasetJob() {}

  /** The files that the rows' session can reach. */
  public static Storage storage(Dataset<Row> events) {
    return new Storage(
        JavaSparkContext.fromSparkContext(events.rdd().context()).hadoopConfiguration());
  }

  public static ArchiveTally fold(Dataset<Row> events, Pass pass, FoldJob job) {
    return fold(events, NAME, 0, pass, job);
  }

  /** For the table of a name, at a place among a plan's files. */
  static ArchiveTally fold(Dataset<Row> events, String name, int file, Pass pass, FoldJob job) {
    List<String> titles = List.of(events.columns());
    List<Integer> places =
        new DatasetBatches(
                name, titles, Collections.emptyIterator(), pass.columns(), pass.conventions())
            .places();
    JavaRDD<Row> rows =
        events
            .select(
                places.stream()
                    .map(place -> functions.col("`" + titles.get(place).replace("`", "``") + "`"))
                    .toArray(org.apache.spark.sql.Column[]::new))
            .javaRDD();
    byte[] merged =
        rows.mapPartitions(
                part ->
                    List.of(encode(foldPartition(part, name, file, titles, places, pass, job)))
                        .iterator())
            .treeAggregate(encode(new ArchiveTally()), DatasetJob::merge, DatasetJob::merge);
    return decode(merged);
  }

  private static ArchiveTally foldPartition(
      Iterator<Row> rows,
      String name,
      int file,
      List<String> titles,
      List<Integer> places,
      Pass pass,
      FoldJob job)
      throws IOException {
    Iterator<DatasetBatches.Cells> cells =
        new Iterator<>() {
          @Override
          public boolean hasNext() {
            return rows.hasNext();
          }

          @Override
          public DatasetBatches.Cells next() {
            Row row = rows.next();
            return place -> row.get(places.indexOf(place));
          }
        };
    Part part =
        Part.whole(new DataFile(name + "'s partition " + TaskContext.getPartitionId(), 0, 0));
    DatasetBatches table =
        new DatasetBatches(part.path(), titles, cells, pass.columns(), pass.conventions());
    ArchiveTally tally = new ArchiveTally();
    tally.add(
        file,
        1,
        part,
        pass,
        new PartReader(job.storage(), job.selections(), job.skipBadRows())
            .read(table, part, pass, pass.detectors()));
    tally.markFolded(false);
    return tally;
  }

  private static byte[] merge(byte[] a, byte[] b) {
    return encode(decode(a).merge(decode(b)));
  }

  private static byte[] encode(ArchiveTally tally) {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try {
      tally.write(new DataOutputStream(bytes));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return bytes.toByteArray();
  }

  private static ArchiveTally decode(byte[] bytes) {
    try {
      return ArchiveTally.read(new DataInputStream(new ByteArrayInputStream(bytes)));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}

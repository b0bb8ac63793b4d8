package org.wimpscope.jobs.format.orc;

import java.io.IOException;
import java.util.List;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.hive.ql.exec.vector.BytesColumnVector;
import org.apache.hadoop.hive.ql.exec.vector.ColumnVector;
import org.apache.hadoop.hive.ql.exec.vector.DecimalColumnVector;
import org.apache.hadoop.hive.ql.exec.vector.DoubleColumnVector;
import org.apache.hadoop.hive.ql.exec.vector.LongColumnVector;
import org.apache.hadoop.hive.ql.exec.vector.TimestampColumnVector;
import org.apache.hadoop.hive.ql.exec.vector.VectorizedRowBatch;
import org.apache.orc.OrcFile;
import org.apache.orc.Reader;
import org.apache.orc.RecordReader;
import org.apache.orc.TypeDescription;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.physics.Times;
import org.wimpscope.jobs.io.InputException;
import org.wimpscope.jobs.io.Storage;
import org.wimpscope.jobs.table.Batch;
import org.wimpscope.jobs.table.BatchReader;
import org.wimpscope.jobs.table.Column;
import org.wimpscope.jobs.table.ColumnBuffer;
import org.wimpscope.jobs.table.Conventions;
import org.wimpscope.jobs.table.Header;
import org.wimpscope.jobs.table.Part;

/** ORC. The reader's own time zone changes nothing; see {@link WriterZones} for the writer's. */
final class OrcBatches implements BatchReader {
  /** Spark stores its timestamps without a zone as plain µs, and marks them so. */
  private static final String SPARK_TYPE = "spark.sql.catalyst.type";

  private final Reader file;
  private final RecordReader records;
  private final TypeDescription schema;
  private final VectorizedRowBatch vectors;
  private final Batch batch;
  private final WriterZones zones;

  private OrcBatches(Reader file, Part part, List<Column> wanted, Conventions conventions)
      throws IOException {
    this.file = file;
    schema = file.getSchema();
    batch =
        new Batch(
            part.path(),
            new Header(part.path(), schema.getFieldNames(), schema.getFieldNames().size()),
            wanted,
            conventions);
    boolean[] include = new boolean[schema.getMaximumId() + 1];
    include[0] = true;
    for (ColumnBuffer column : batch.present()) {
      TypeDescription type = schema.getChildren().get(column.place());
      if (!type.getCategory().isPrimitive()) {
        throw InputException.in(
            part.path(), column.describe() + " holds lists or records, not one value a row");
      }
      include[type.getId()] = true;
    }
    records =
        file.rows(file.options().include(include).range(part.start(), part.end() - part.start()));
    vectors = schema.createRowBatch(Batch.CAPACITY);
    zones = new WriterZones(file, records);
  }

  static BatchReader open(Storage storage, Part part, List<Column> wanted, Conventions conventions)
      throws IOException {
    Reader file =
        OrcFile.createReader(
            new Path(part.path()),
            OrcFile.readerOptions(storage.configuration())
                .filesystem(storage.fileSystem(part.path()))
                .useUTCTimestamp(true));
    try {
      return new OrcBatches(file, part, wanted, conventions);
    } catch (IOException | RuntimeException e) {
      file.close();
      throw e;
    }
  }

  @Override
  public boolean next(BlockFilter filter) throws IOException {
    batch.clear();
    batch.firstRow = records.getRowNumber() + 1;
    if (!records.nextBatch(vectors)) {
      return false;
    }
    for (ColumnBuffer column : batch.present()) {
      ColumnVector vector = vectors.cols[column.place()];
      TypeDescription type = schema.getChildren().get(column.place());
      boolean isMicros = "timestamp_ntz".equals(type.getAttributeValue(SPARK_TYPE));
      boolean isReading = type.getCategory() == TypeDescription.Category.TIMESTAMP;
      if (isReading) {
        zones.reach(batch.firstRow - 1);
      }
      for (int row = 0; row < vectors.size; row++) {
        int at = vector.isRepeating ? 0 : row;
        if (!vector.noNulls && vector.isNull[at]) {
          column.setMissing(row);
        } else if (vector instanceof LongColumnVector longs) {
          setLong(column, row, longs.vector[at], type.getCategory(), isMicros);
        } else if (vector instanceof DoubleColumnVector doubles) {
          column.setNumber(row, doubles.vector[at]);
        } else if (vector instanceof TimestampColumnVector stamps) {
          long time = Math.floorDiv(stamps.time[at], 1000) * Times.SECOND + stamps.nanos[at] / 1000;
          column.setTime(row, isReading ? zones.time(time) : time);
        } else if (vector instanceof DecimalColumnVector decimals) {
          column.setNumber(
              row, decimals.vector[at].getHiveDecimal().bigDecimalValue().doubleValue());
        } else {
          BytesColumnVector text = (BytesColumnVector) vector;
          column.setText(row, text.vector[at], text.start[at], text.start[at] + text.length[at]);
        }
      }
    }
    batch.setRows(vectors.size);
    return true;
  }

  private static void setLong(
      ColumnBuffer column,
      int row,
      long value,
      TypeDescription.Category category,
      boolean isMicros) {
    if (category == TypeDescription.Category.BOOLEAN) {
      column.setFlag(row, value != 0);
    } else if (isMicros || category == TypeDescription.Category.DATE) {
      column.setTime(row, isMicros ? value : value * Times.DAY);
    } else {
      column.setInteger(row, value);
    }
  }

  @Override
  public Batch batch() {
    return batch;
  }

  @Override
  public @Nullable String note() {
    return zones.note();
  }

  @Override
  public String format() {
    return "ORC";
  }

  @Override
  public List<String> titles() {
    return schema.getFieldNames();
  }

  @Override
  public void close() throws IOException {
    try (file) {
      records.close();
    }
  }
}

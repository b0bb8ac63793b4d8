package org.wimpscope.jobs.format.parquet;

import static java.util.Objects.requireNonNull;

import java.io.Closeable;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.util.Map;
import org.apache.commons.io.output.CountingOutputStream;
import org.apache.hadoop.conf.Configuration;
import org.apache.parquet.hadoop.ParquetWriter;
import org.apache.parquet.hadoop.api.WriteSupport;
import org.apache.parquet.hadoop.metadata.CompressionCodecName;
import org.apache.parquet.io.DelegatingPositionOutputStream;
import org.apache.parquet.io.OutputFile;
import org.apache.parquet.io.PositionOutputStream;
import org.apache.parquet.io.api.Binary;
import org.apache.parquet.io.api.RecordConsumer;
import org.apache.parquet.schema.MessageType;
import org.apache.parquet.schema.MessageTypeParser;
import org.apache.parquet.schema.PrimitiveType;
import org.jspecify.annotations.Nullable;
import org.wimpscope.jobs.io.Storage;

/** Writes flat rows as Parquet to a stream. */
public final class ParquetRows implements Closeable {
  /** Small enough that many tasks can each hold one. */
  private static final long ROW_GROUP_BYTES = 16 << 20;

  /** Gives one row's fields, each between startField and endField; one left out is null. */
  @FunctionalInterface
  public interface Row {
    void writeTo(RecordConsumer consumer);
  }

  private final ParquetWriter<Row> writer;

  /** The schema is in Parquet's own notation. */
  public ParquetRows(OutputStream out, String schema, Storage storage) throws IOException {
    MessageType type = MessageTypeParser.parseMessageType(schema);
    Builder builder =
        new Builder(new Target(out), type)
            .withConf(storage.configuration())
            .withCompressionCodec(CompressionCodecName.SNAPPY)
            .withRowGroupSize(ROW_GROUP_BYTES)
            .withDictionaryEncoding(false);
    type.getColumns().stream()
        .filter(
            column ->
                column.getPrimitiveType().getPrimitiveTypeName()
                    == PrimitiveType.PrimitiveTypeName.BINARY)
        .forEach(column -> builder.withDictionaryEncoding(column.getPath()[0], true));
    writer = builder.build();
  }

  public void write(Row row) {
    try {
      writer.write(row);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  public static void put(RecordConsumer consumer, String name, int index, long value) {
    consumer.startField(name, index);
    consumer.addLong(value);
    consumer.endField(name, index);
  }

  /** NaN stands for null. */
  public static void put(RecordConsumer consumer, String name, int index, double value) {
    if (!Double.isNaN(value)) {
      consumer.startField(name, index);
      consumer.addDouble(value);
      consumer.endField(name, index);
    }
  }

  public static void put(RecordConsumer consumer, String name, int index, String value) {
    consumer.startField(name, index);
    consumer.addBinary(Binary.fromString(value));
    consumer.endField(name, index);
  }

  @Override
  public void close() throws IOException {
    writer.close();
  }

  private static final class Builder extends ParquetWriter.Builder<Row, Builder> {
    private final MessageType type;

    Builder(OutputFile file, MessageType type) {
      super(file);
      this.type = type;
    }

    @Override
    protected Builder self() {
      return this;
    }

    @Override
    @SuppressWarnings("deprecation") // Its successor is missing from the Parquet of Spark 3.5.
    protected WriteSupport<Row> getWriteSupport(Configuration configuration) {
      return new WriteSupport<>() {
        private @Nullable RecordConsumer consumer;

        @Override
        public WriteContext init(Configuration unused) {
          return new WriteContext(type, Map.of("wimpscope.origin", "simulated"));
        }

        @Override
        public void prepareForWrite(RecordConsumer given) {
          consumer = given;
        }

        @Override
        public void write(Row row) {
          RecordConsumer into = requireNonNull(consumer);
          into.startMessage();
          row.writeTo(into);
          into.endMessage();
        }
      };
    }
  }

  private record Target(OutputStream out) implements OutputFile {
    @Override
    public PositionOutputStream create(long blockSize) {
      CountingOutputStream counting = new CountingOutputStream(out);
      return new DelegatingPositionOutputStream(counting) {
        @Override
        public long getPos() {
          return counting.getByteCount();
        }

        @Override
        public void close() throws IOException {
          // The stream belongs to the caller.
          flush();
        }
      };
    }

    @Override
    public PositionOutputStream createOrOverwrite(long blockSize) {
      return create(blockSize);
    }

    @Override
    public boolean supportsBlockSize() {
      return false;
    }

    @Override
    public long defaultBlockSize() {
      return 0;
    }
  }
}

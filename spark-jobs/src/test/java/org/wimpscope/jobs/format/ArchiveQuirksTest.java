package org.wimpscope.jobs.format;

import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assertions.assertEquals;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TimeZone;
import java.util.function.BiConsumer;
import java.util.zip.GZIPOutputStream;
import org.apache.hadoop.hive.ql.exec.vector.DoubleColumnVector;
import org.apache.hadoop.hive.ql.exec.vector.TimestampColumnVector;
import org.apache.hadoop.hive.ql.exec.vector.VectorizedRowBatch;
import org.apache.orc.OrcFile;
import org.apache.orc.TypeDescription;
import org.apache.orc.Writer;
import org.apache.parquet.bytes.BytesInput;
import org.apache.parquet.compression.CompressionCodecFactory;
import org.apache.parquet.example.data.Group;
import org.apache.parquet.example.data.simple.SimpleGroup;
import org.apache.parquet.hadoop.ParquetWriter;
import org.apache.parquet.hadoop.example.ExampleParquetWriter;
import org.apache.parquet.hadoop.metadata.CompressionCodecName;
import org.apache.parquet.io.LocalOutputFile;
import org.apache.parquet.io.api.Binary;
import org.apache.parquet.schema.MessageType;
import org.apache.parquet.schema.MessageTypeParser;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.wimpscope.engine.physics.Times;
import org.wimpscope.engine.summary.Span;
import org.wimpscope.jobs.Cli;
import org.wimpscope.jobs.archive.ArchiveTally;
import org.wimpscope.jobs.spark.LocalFold;

/** What other programs leave in an archive. Expected: the rows that the test wrote. */
class ArchiveQuirksTest {
  @TempDir Path folder;

  /** Brotli's uncompressed meta-block, as RFC 7932 lays it out in section 9.2. */
  private static final class PlainBrotli
      implements CompressionCodecFactory, CompressionCodecFactory.BytesInputCompressor {
    @Override
    public BytesInput compress(BytesInput page) {
      int head = (int) (page.size() - 1) << 4 | 1 << 20;
      return BytesInput.concat(
          BytesInput.from(new byte[] {(byte) head, (byte) (head >> 8), (byte) (head >> 16)}),
          page,
          BytesInput.from(new byte[] {3}));
    }

    @Override
    public CompressionCodecName getCodecName() {
      return CompressionCodecName.BROTLI;
    }

    @Override
    public BytesInputCompressor getCompressor(CompressionCodecName name) {
      return this;
    }

    @Override
    public BytesInputDecompressor getDecompressor(CompressionCodecName name) {
      throw new UnsupportedOperationException();
    }

    @Override
    public void release() {
      // It holds nothing.
    }
  }

  private void writeParquet(String fields, int rows, BiConsumer<Group, Integer> fill)
      throws IOException {
    MessageType schema = MessageTypeParser.parseMessageType("message m { " + fields + " }");
    try (ParquetWriter<Group> writer =
        ExampleParquetWriter.builder(new LocalOutputFile(folder.resolve("e")))
            .withType(schema)
            .withCodecFactory(new PlainBrotli())
            .withCompressionCodec(CompressionCodecName.BROTLI)
            .build()) {
      for (int i = 0; i < rows; i++) {
        Group row = new SimpleGroup(schema);
        fill.accept(row, i);
        writer.write(row);
      }
    }
  }

  private ArchiveTally fold(String keys) {
    return LocalFold.of(
        Cli.write(
            folder.resolve("study.yaml"),
            "detectors: [{name: ge, target: Ge, events: e, " + keys + "}]"));
  }

  private long events(String keys) {
    return fold(keys).summaries().get("ge").events();
  }

  /** As floats, 0.7 and 0.9 lie below their decimals, and 0.1 above. */
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "energy_range: [0.7, 5]|2",
        "energy_range: [0.05, 0.9]|2",
        "energy_range: [0.9, 5]|1",
        "energy_range: [0.0007, 5], energy_unit: eV|2",
        "energy_range: [0, 5], cuts: {energy: [0.7, 0.9]}|1",
        "energy_range: [0, 5], cuts: {r: 0.1}|1",
        "energy_range: [0, 5], cuts: {r: [0.7, 1]}|2"
      })
  void aFloatAtAnEdgeStandsForTheEdge(String keys, int events) throws IOException {
    float[] values = {0.1f, 0.7f, 0.9f};
    writeParquet(
        "required float energy; required float r;",
        3,
        (row, i) -> row.append("energy", values[i]).append("r", values[i]));
    assertEquals(events, events(keys));
  }

  @Test
  void twoBytesAreAHalfFloatOnlyIfTheySaySo() throws IOException {
    writeParquet(
        "required fixed_len_byte_array(2) detector; required fixed_len_byte_array(2) energy"
            + " (FLOAT16);",
        6,
        (row, i) ->
            row.append("detector", List.of("ge", "si", "x\0").get(i % 3))
                .append("energy", Binary.fromConstantByteArray(new byte[] {0, 0x47})));
    ArchiveTally tally = fold("energy_range: [6.99, 7.01]");
    assertEquals(2, tally.summaries().get("ge").events());
    assertEquals(Map.of("si", 2L, "x", 2L), tally.unlisted());
  }

  private static byte[] gzip(String text) throws IOException {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (OutputStream out = new GZIPOutputStream(bytes)) {
      out.write(text.getBytes(StandardCharsets.UTF_8));
    }
    return bytes.toByteArray();
  }

  private void writeJoined(byte[]... pieces) {
    ByteArrayOutputStream all = new ByteArrayOutputStream();
    Arrays.stream(pieces).forEach(all::writeBytes);
    Cli.write(folder.resolve("e"), all.toByteArray());
  }

  @Test
  void gzipIsReadToItsEndOrRefused() throws IOException {
    byte[] first = gzip("energy\n7\n8");
    byte[] last = gzip(".5\n9\n");
    writeJoined(first, gzip(""), new byte[700], last, new byte[9]);
    assertEquals(2, events("energy_range: [8.2, 10]"));
    for (byte[] tail :
        List.of(
            Arrays.copyOfRange(last, 1, last.length),
            Arrays.copyOf(last, 1),
            Arrays.copyOf(last, 5),
            Arrays.copyOf(last, last.length - 2))) {
      writeJoined(first, tail);
      assertThatThrownBy(() -> events("energy_range: [5, 10]"))
          .hasMessageContaining("e: cannot be read");
    }
  }

  /** Noon in UTC is 04:00 in Los Angeles in winter, and 05:00 in summer. */
  @ParameterizedTest
  @CsvSource({
    "true,2021-01-10T12:00:00Z,2021-07-10T12:00:00Z",
    "false,2021-01-10T04:00:00Z,2021-07-10T05:00:00Z"
  })
  void sparksOrcTimesAreInstantsAndOthersAreNoted(boolean bySpark, Instant first, Instant last)
      throws IOException {
    TypeDescription schema = TypeDescription.fromString("struct<time:timestamp,energy:double>");
    TimeZone own = TimeZone.getDefault();
    TimeZone.setDefault(TimeZone.getTimeZone("America/Los_Angeles"));
    try (Writer writer =
        OrcFile.createWriter(
            new org.apache.hadoop.fs.Path(folder.resolve("e").toUri()),
            OrcFile.writerOptions(Cli.STORAGE.configuration()).setSchema(schema))) {
      if (bySpark) {
        writer.addUserMetadata("org.apache.spark.version", StandardCharsets.UTF_8.encode("4.0.0"));
      }
      VectorizedRowBatch rows = schema.createRowBatch();
      for (String time : List.of("2021-01-10T12:00:00Z", "2021-07-10T12:00:00Z")) {
        ((TimestampColumnVector) rows.cols[0])
            .set(rows.size, java.sql.Timestamp.from(Instant.parse(time)));
        ((DoubleColumnVector) rows.cols[1]).vector[rows.size++] = 7;
      }
      writer.addRowBatch(rows);
    } finally {
      TimeZone.setDefault(own);
    }
    ArchiveTally tally = fold("energy_range: [5, 10]");
    assertEquals(
        new Span(Times.of(first), Times.of(last)), tally.summaries().get("ge").eventSpan());
    assertEquals(!bySpark, tally.notes().toString().contains("America/Los_Angeles"));
  }
}

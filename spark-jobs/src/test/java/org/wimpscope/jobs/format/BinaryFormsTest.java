package org.wimpscope.jobs.format;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assertions.assertEquals;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BiConsumer;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.apache.parquet.column.ParquetProperties;
import org.apache.parquet.example.data.Group;
import org.apache.parquet.example.data.simple.NanoTime;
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
import org.junit.jupiter.params.provider.ValueSource;
import org.wimpscope.engine.physics.Times;
import org.wimpscope.engine.summary.Exclusion;
import org.wimpscope.engine.summary.Fold;
import org.wimpscope.engine.summary.FoldPlan;
import org.wimpscope.engine.summary.Summary;
import org.wimpscope.jobs.Cli;
import org.wimpscope.jobs.archive.ArchiveTally;
import org.wimpscope.jobs.io.InputException;
import org.wimpscope.jobs.spark.LocalFold;
import org.wimpscope.jobs.study.data.DetectorSpec;

/**
 * Files from Parquet's own example writer, in small pages and row groups, against the plain events.
 */
class BinaryFormsTest {
  private static final Sample SAMPLE = Sample.of(9000);

  @TempDir Path folder;

  private void write(String name, String fields, String style, BiConsumer<Group, Integer> fill)
      throws IOException {
    MessageType schema = MessageTypeParser.parseMessageType("message m { " + fields + " }");
    Files.createDirectories(folder.resolve(name).getParent());
    try (ParquetWriter<Group> writer =
        ExampleParquetWriter.builder(new LocalOutputFile(folder.resolve(name)))
            .withType(schema)
            .withDictionaryEncoding(style.contains("dictionary"))
            .withDictionaryPageSize(2000)
            .withWriterVersion(
                style.contains("v2")
                    ? ParquetProperties.WriterVersion.PARQUET_2_0
                    : ParquetProperties.WriterVersion.PARQUET_1_0)
            .withByteStreamSplitEncoding(style.contains("split"))
            .withCompressionCodec(
                style.contains("zstd")
                    ? CompressionCodecName.ZSTD
                    : style.contains("gzip")
                        ? CompressionCodecName.GZIP
                        : CompressionCodecName.SNAPPY)
            .withPageRowCountLimit(700)
            .withRowGroupSize(style.contains("whole") ? 1L << 26 : 12_000L)
            .build()) {
      for (int i = 0; i < SAMPLE.energies().length; i++) {
        Group row = new SimpleGroup(schema);
        fill.accept(row, i);
        writer.write(row);
      }
    }
  }

  private static void addTime(Group row, String type, long time) {
    if (type.startsWith("int96")) {
      row.add("time", new NanoTime(Times.day(time) + 2_440_588, time % Times.DAY * 1000));
    } else if (type.startsWith("binary")) {
      row.add("time", Times.instant(time).toString());
    } else if (type.startsWith("double")) {
      row.add("time", time / 1e6);
    } else {
      row.add(
          "time",
          type.contains("MILLIS")
              ? time / 1000
              : type.contains("NANOS")
                  ? time * 1000
                  : type.contains("MICROS") ? time : time / 1_000_000);
    }
  }

  private static void addEnergy(Group row, String type, double energy) {
    String name = type.split(" ")[1];
    int thousandths = (int) (energy * 1000);
    switch (type.split("[ (]")[0]) {
      case "double" -> row.add(name, name.endsWith("eV") ? thousandths : energy);
      case "float" -> row.add(name, (float) energy);
      case "int32" -> row.add(name, thousandths);
      case "int64" -> row.add(name, (long) thousandths);
      case "binary" -> row.add(name, Double.toString(energy));
      default ->
          row.add(
              name,
              Binary.fromConstantByteArray(ByteBuffer.allocate(4).putInt(thousandths).array()));
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "required | int64 time (TIMESTAMP(MICROS,true)) | double energy | plain",
        "optional | int64 time (TIMESTAMP(MICROS,false)) | double energy_eV | plain whole",
        "optional | int64 time (TIMESTAMP(MICROS,true)) | double energy | dictionary",
        "optional | int64 time (TIMESTAMP(MICROS,true)) | double energy | v2 zstd",
        "optional | int64 time (TIMESTAMP(MILLIS,true)) | float energy | dictionary v2",
        "required | int64 time (TIMESTAMP(NANOS,true)) | float energy | split gzip",
        "optional | int96 time | int32 energy_eV (INTEGER(32,false)) | dictionary",
        "required | int96 time | int64 energy_eV | plain",
        "optional | int64 time | int32 energy (DECIMAL(9,3)) | v2",
        "optional | double time | fixed_len_byte_array(4) energy (DECIMAL(9,3)) | plain",
        "optional | binary time (STRING) | binary energy (STRING) | v2"
      })
  void everyTypeAndEncodingGivesTheSameSums(
      String repetition, String time, String energy, String style) throws IOException {
    write(
        "e.parquet",
        "repeated int32 hits; " + repetition + " " + time + "; " + repetition + " " + energy + ";",
        style,
        (row, i) -> {
          row.add("hits", i);
          addTime(row, time, SAMPLE.times()[i]);
          addEnergy(row, energy, SAMPLE.energies()[i]);
        });
    Path study = Sample.study(folder, "e.parquet", "");
    LocalFold.assertSameSums(
        SAMPLE.expected(true), LocalFold.of(study).summaries().get("ge"), 1e-12);
    LocalFold.assertSameSums(
        SAMPLE.expected(true), LocalFold.of(study, null, 9000).summaries().get("ge"), 1e-12);
  }

  /** Expected: the same rows, sorted out by a plain loop. */
  @ParameterizedTest
  @ValueSource(strings = {"plain", "dictionary", "v2", "dictionary v2 whole"})
  void nullsCutsAndSeveralDetectorsInOneFile(String style) throws IOException {
    List<String> names = List.of("ge", "si", "other");
    IntFunction<String> detector =
        i -> i % 211 == 0 ? null : names.get(i < 4500 ? i % 3 : i / 4000 % 2);
    IntPredicate missing = i -> i % 97 == 0 && i < 6000;
    write(
        "e.parquet",
        "optional binary detector (STRING); optional int64 time (TIMESTAMP(MICROS,true)); optional"
            + " double energy; required boolean fiducial; required binary kind (STRING);",
        style,
        (row, i) -> {
          Optional.ofNullable(detector.apply(i)).ifPresent(name -> row.add("detector", name));
          row.append("time", SAMPLE.times()[i * 7 % 9000])
              .append("fiducial", i % 5 > 0)
              .append("kind", i % 7 > 0 ? "NR" : "ER");
          if (!missing.test(i)) {
            row.add("energy", SAMPLE.energies()[i]);
          }
        });
    Path study =
        Cli.write(
            folder.resolve("study.yaml"),
            """
            events: e.parquet
            bad_rows: skip
            detectors:
              - {name: ge, target: Ge-76, energy_range: [5, 100], cuts: {fiducial: true, kind: NR, energy: [6, 80]}}
              - {name: si, target: Si-28, energy_range: [2, 50]}
            """);
    ArchiveTally tally = LocalFold.of(study);
    for (DetectorSpec spec : Cli.study(study).detectors()) {
      Fold fold = new Fold(new FoldPlan(spec.setup()));
      for (int i = 0; i < 9000; i++) {
        double energy = SAMPLE.energies()[i];
        if (spec.name().equals(detector.apply(i)) && missing.test(i)) {
          fold.exclude(Exclusion.BAD_ROWS, 1);
        } else if (spec.name().equals(detector.apply(i))) {
          boolean passes =
              spec.name().equals("si") || (i % 5 > 0 && i % 7 > 0 && energy >= 6 && energy < 80);
          fold.accept(
              new double[] {energy},
              new long[] {SAMPLE.times()[i * 7 % 9000]},
              new boolean[] {passes},
              0,
              1);
        }
      }
      LocalFold.assertSameSums(fold.finish(), tally.summaries().get(spec.name()), 1e-12);
    }
    assertEquals(
        Map.of(
            "other",
            IntStream.range(0, 9000).filter(i -> "other".equals(detector.apply(i))).count()),
        tally.unlisted());
    assertEquals(43, tally.unassignedBadRows());
    assertThat(tally.badRows().get(1).message(Cli.STORAGE)).contains("e.parquet, row 98: energy");
  }

  private void writePlain(String name) throws IOException {
    write(
        name,
        "required int64 time (TIMESTAMP(MICROS,true)); required double energy;",
        "plain",
        (row, i) -> row.append("time", SAMPLE.times()[i]).append("energy", SAMPLE.energies()[i]));
  }

  /** Expected: the text file of the same rows, of which nothing can be skipped. */
  @ParameterizedTest
  @ValueSource(
      strings = {
        "energy_range: [5, 100], time_range: [2020-09-01, 2021-02-01]",
        "energy_range: [200, 300]",
        "energy_range: [0, 200], live_time: live.csv"
      })
  void rowGroupsAreSkippedYetCounted(String keys) throws IOException {
    writePlain("e.parquet");
    Cli.write(folder.resolve("e.csv"), SAMPLE.clean());
    Cli.write(folder.resolve("live.csv"), "2020-01-01,2020-05-01\n2021-10-01,2023-01-01\n");
    Function<String, ArchiveTally> fold =
        file ->
            LocalFold.of(
                Cli.write(
                    folder.resolve("study.yaml"),
                    "detectors: [{name: ge, target: Ge, events: " + file + ", " + keys + "}]"));
    ArchiveTally skipped = fold.apply("e.parquet");
    Summary read = fold.apply("e.csv").summaries().get("ge");
    assertThat(skipped.rowsUnread()).isGreaterThan(4000);
    LocalFold.assertSameSums(read, skipped.summaries().get("ge"), 1e-12);
    assertEquals(read.candidateSpan(), skipped.summaries().get("ge").candidateSpan());
  }

  @Test
  void foldersSayWhoseAndWhenAFileIs() throws IOException {
    writePlain("a/detector=g%2Fe/year=2021/e.parquet");
    writePlain("a/detector=other/e.parquet");
    Cli.write(folder.resolve("a/detector=g%2Fe/year=2019/never-opened.csv"), "garbage");
    ArchiveTally tally =
        LocalFold.of(
            Cli.write(
                folder.resolve("study.yaml"),
                "events: a\n"
                    + "detectors: [{name: g/e, target: Ge-76, energy_range: [5, 100], time_range:"
                    + " [2020-01-01, 2030-01-01]}]"));
    LocalFold.assertSameSums(SAMPLE.expected(true), tally.summaries().get("g/e"), 1e-12);
    assertEquals(Map.of("other", 9000L), tally.unlisted());
  }

  @Test
  void aFlippedBitIsAnErrorNotAnotherEnergy() throws IOException {
    writePlain("e.parquet");
    byte[] bytes = Files.readAllBytes(folder.resolve("e.parquet"));
    bytes[2000] ^= 1;
    Cli.write(folder.resolve("e.parquet"), bytes);
    assertThatThrownBy(() -> LocalFold.of(Sample.study(folder, "e.parquet", "")))
        .isInstanceOf(InputException.class)
        .hasMessageContaining("e.parquet: cannot be read");
  }
}

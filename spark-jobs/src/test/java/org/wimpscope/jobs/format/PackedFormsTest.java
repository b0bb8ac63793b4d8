package org.wimpscope.jobs.format;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;

import io.jhdf.HdfFile;
import io.jhdf.WritableHdfFile;
import io.jhdf.api.DatasetCreationOptions;
import io.jhdf.api.WritableGroup;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Random;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.apache.commons.compress.compressors.CompressorStreamFactory;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.wimpscope.engine.math.Vectors;
import org.wimpscope.engine.physics.Times;
import org.wimpscope.jobs.Cli;
import org.wimpscope.jobs.archive.ArchiveTally;
import org.wimpscope.jobs.io.InputException;
import org.wimpscope.jobs.spark.LocalFold;

/**
 * ROOT, HDF5, NumPy, xlsx and compressed text. Expected: the same events, folded straight from
 * their arrays.
 */
class PackedFormsTest {
  private static final Sample SAMPLE = Sample.of(9000);

  @TempDir Path folder;

  private static double[] seconds(Sample sample) {
    return Arrays.stream(sample.times()).mapToDouble(time -> time / 1e6).toArray();
  }

  private static byte[] npy(Sample sample, String fields) {
    String header =
        "{'descr': "
            + fields
            + ", 'fortran_order': False, 'shape': ("
            + sample.times().length
            + ",), }\n";
    ByteBuffer out =
        ByteBuffer.allocate(10 + header.length() + 13 * sample.times().length)
            .order(ByteOrder.LITTLE_ENDIAN);
    out.put("\223NUMPY\1\0".getBytes(StandardCharsets.ISO_8859_1))
        .putShort((short) header.length())
        .put(header.getBytes(StandardCharsets.US_ASCII));
    for (int i = 0; i < sample.times().length; i++) {
      out.order(ByteOrder.LITTLE_ENDIAN)
          .putLong(sample.times()[i] * 1000)
          .put((byte) 1)
          .order(ByteOrder.BIG_ENDIAN)
          .putFloat((float) sample.energies()[i]);
    }
    return out.array();
  }

  private static byte[] zip(String... namesAndTexts) throws IOException {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (ZipOutputStream out = new ZipOutputStream(bytes)) {
      for (int i = 0; i < namesAndTexts.length; i += 2) {
        out.putNextEntry(new ZipEntry(namesAndTexts[i]));
        out.write(namesAndTexts[i + 1].getBytes(StandardCharsets.UTF_8));
      }
    }
    return bytes.toByteArray();
  }

  private static byte[] workbook(Sample sample) throws IOException {
    String rows =
        sample.text(
            "<worksheet><sheetData><row r='2'><c r='B2' t='s'><v>0</v></c><c r='C2'"
                + " t='inlineStr'><is><t>energy [eV]</t></is></c></row>",
            (time, energy) ->
                "<row><c/><c s='1'><v>"
                    + (25_569 + Times.days(time))
                    + "</v></c><c><f>A1</f><v>"
                    + 1000 * energy
                    + "</v></c></row>");
    return zip(
        "xl/workbook.xml",
            "<workbook xmlns:r='r'><sheets><sheet name='Run 1' r:id='a'/></sheets></workbook>",
        "xl/_rels/workbook.xml.rels", "<all><one Id='a' Target='s.xml'/></all>",
        "xl/sharedStrings.xml", "<sst><si><r><t>ti</t></r><r><t>me</t></r></si></sst>",
        "xl/styles.xml",
            "<styles><cellXfs><xf numFmtId='0'/><xf numFmtId='22'/></cellXfs></styles>",
        "xl/s.xml", rows + "</sheetData></worksheet>");
  }

  private byte[] hdf5(Sample sample, boolean isChunked) throws IOException {
    Path file = folder.resolve("written");
    Files.deleteIfExists(file);
    DatasetCreationOptions options =
        isChunked
            ? DatasetCreationOptions.builder().chunkDimensions(700).shuffle().deflate().build()
            : DatasetCreationOptions.DEFAULT;
    try (WritableHdfFile out = HdfFile.write(file)) {
      WritableGroup settings = out.putGroup("settings");
      settings.putDataset("gains", new int[] {1, 2});
      settings.putDataset("offsets", new int[] {0, 0});
      WritableGroup events = out.putGroup("events");
      events
          .putDataset("energy", Vectors.times(sample.energies(), 1000), options)
          .putAttribute("units", "eV");
      events.putDataset("time", seconds(sample));
      events.putDataset("hits", new int[sample.times().length][2]);
    }
    return Files.readAllBytes(file);
  }

  private static byte[] compressed(String codec, byte[] text) throws Exception {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (OutputStream out =
        new CompressorStreamFactory().createCompressorOutputStream(codec, bytes)) {
      out.write(text);
    }
    return bytes.toByteArray();
  }

  private byte[] file(String form, Sample sample) throws Exception {
    return switch (form) {
      case "root", "root-zlib" ->
          RootWriter.of(seconds(sample), sample.energies(), 300, form.endsWith("zlib"));
      case "npy" -> npy(sample, "[('time', '<M8[ns]'), ('ok', '|b1'), ('energy', '>f4')]");
      case "hdf5", "hdf5-chunked" -> hdf5(sample, form.endsWith("chunked"));
      case "xlsx" -> workbook(sample);
      case "zip" -> zip("__MACOSX/._e.csv", "", "e.csv", sample.clean());
      default -> compressed(form, sample.clean().getBytes(StandardCharsets.UTF_8));
    };
  }

  private Path study(byte[] file, String keys) {
    Cli.write(folder.resolve("events.bin"), file);
    return Sample.study(folder, "events.bin", keys);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "root",
        "root-zlib",
        "npy",
        "hdf5",
        "hdf5-chunked",
        "xlsx",
        "zip",
        "bzip2",
        "xz",
        "zstd"
      })
  void everyEventIsReadOnceInPartsAndFromTheStore(String form) throws Exception {
    Path study = study(file(form, SAMPLE), "");
    for (int read = 1; read >= 0; read--) {
      ArchiveTally tally = LocalFold.of(study, folder.resolve("store"), 7000);
      LocalFold.assertSameSums(SAMPLE.expected(true), tally.summaries().get("ge"), 1e-12);
      assertEquals(read, tally.filesRead());
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "root|columns: {energy: hits}|'hits' holds lists",
        "root|dataset: other|has no tree 'other'; set `dataset` to one of 'events'",
        "hdf5|columns: {energy: hits}|does not hold one number",
        "hdf5|dataset: settings|has no column 'energy' among 'gains'",
        "hdf5|dataset: /, columns: {energy: events/energy, time: settings/gains}|differ in length",
        "xlsx|dataset: Data|has no sheet 'Data'; set `dataset` to one of 'Run 1'"
      })
  void whatCannotBeReadIsNamed(String form, String keys, String words) throws Exception {
    Path study = study(file(form, SAMPLE), keys);
    assertThatThrownBy(() -> LocalFold.of(study))
        .isInstanceOf(InputException.class)
        .hasMessageContainingAll("events.bin", words);
  }

  @Test
  void anArchiveThatUnpacksWithoutEndIsStopped() throws Exception {
    Path study =
        study(
            compressed(
                "zstd",
                ("energy\n5\n" + " ".repeat(999).concat("\n").repeat(40_000))
                    .getBytes(StandardCharsets.US_ASCII)),
            "");
    assertThatThrownBy(() -> LocalFold.of(study))
        .hasMessageContaining("unpacks to more than the limit");
  }

  /**
   * A damaged file gives its rows or a clear error. One that is cut short never gives fewer rows in
   * silence.
   */
  @ParameterizedTest
  @ValueSource(strings = {"root", "root-zlib", "npy", "xlsx", "zip", "xz"})
  void damageGivesAClearError(String form) throws Exception {
    byte[] whole = file(form, Sample.of(form.equals("root") ? 20 : 100));
    Random random = new Random(14);
    int refused = 0;
    for (int round = 0; round < 300; round++) {
      boolean isCut = round % 5 == 0;
      byte[] bytes =
          Arrays.copyOf(whole, isCut ? 8 + random.nextInt(whole.length - 8) : whole.length);
      for (int edits = isCut ? 0 : 1 + random.nextInt(3); edits > 0; edits--) {
        bytes[
                8
                    + random.nextInt(
                        Math.min(bytes.length, form.equals("npy") ? 130 : Integer.MAX_VALUE) - 8)] =
            (byte) new int[] {0, 255, 127, random.nextInt()}[random.nextInt(4)];
      }
      try {
        assertEquals(
            form.equals("root") ? 20 : 100,
            LocalFold.of(study(bytes, "")).summaries().get("ge").rows(),
            "round " + round);
        assertFalse(isCut, "round " + round);
      } catch (InputException refusal) {
        refused++;
        assertThat(refusal.getMessage())
            .contains("events.bin")
            .doesNotContain("\n", "Exception", "null", "out of bounds");
      }
    }
    assertThat(refused).isBetween(61, 300);
  }
}

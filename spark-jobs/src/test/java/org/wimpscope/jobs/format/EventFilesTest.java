package org.wimpscope.jobs.format;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assertions.assertEquals;

import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.function.BiFunction;
import java.util.stream.Stream;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.wimpscope.engine.physics.Times;
import org.wimpscope.engine.summary.Span;
import org.wimpscope.jobs.Cli;
import org.wimpscope.jobs.archive.ArchiveTally;
import org.wimpscope.jobs.spark.LocalFold;

/**
 * Event files as people write them. Expected: the same events, folded straight from their arrays.
 */
class EventFilesTest {
  private static final Sample SAMPLE = Sample.of(600);

  @TempDir Path folder;

  private ArchiveTally fold(String text, String keys, long partBytes) {
    Cli.write(folder.resolve("e.csv"), text);
    return LocalFold.of(Sample.study(folder, "e.csv", keys), null, partBytes);
  }

  private static Arguments form(String head, BiFunction<Long, Double, String> row, String keys) {
    return Arguments.of(Named.of(head.replace('\n', '/'), SAMPLE.text(head, row)), keys);
  }

  static Stream<Arguments> forms() {
    return Stream.of(
        form(
            "time,energy (in eV)\n",
            (time, energy) -> Times.instant(time) + "," + 1000 * energy,
            ""),
        form(
            "time,area_pe\n",
            (time, energy) -> Times.instant(time) + "," + 4 * energy,
            "columns: {energy: area_pe}, calibration: 0.25"),
        form(
            "time,energy [ADC]\n",
            (time, energy) -> Times.instant(time) + "," + (8 * energy + 16),
            "calibration: adc.csv"),
        form(
            "date,time,energy\n",
            (time, energy) ->
                Times.instant(time).toString().replace('T', ',').replace("Z", ",") + energy,
            ""),
        form(
            "time,note,energy\n",
            (time, energy) -> Times.instant(time) + ",\"3\\\" PMT, top\"," + energy,
            ""),
        form(
            "time,note,energy\r\n",
            (time, energy) ->
                Times.instant(time) + ",\"say \"\"a\"\"\r\n2020-05-05,b,7\n\"," + energy + "\r",
            ""));
  }

  @ParameterizedTest
  @MethodSource("forms")
  void isReadRight(String text, String keys) {
    Cli.write(folder.resolve("adc.csv"), "channel,energy\n16,0\n816,100\n");
    LocalFold.assertSameSums(
        SAMPLE.expected(true), fold(text, keys, 3000).summaries().get("ge"), 1e-12);
  }

  @Test
  void aTitleThatStartsWithANumberIsNoRow() {
    String text =
        SAMPLE.text(
            "energy list of the run:\n600 entries\nenergy [eV]\n",
            (time, energy) -> "" + 1000 * energy);
    LocalFold.assertSameSums(
        SAMPLE.expected(false), fold(text, "", 3000).summaries().get("ge"), 1e-12);
  }

  @Test
  void eachFileHasItsOwnTimeOrigin() {
    Cli.write(folder.resolve("a.csv"), "time,energy\n10,7\n");
    Cli.write(folder.resolve("b.csv"), "time,energy\n20,8\n");
    Path study =
        Cli.write(
            folder.resolve("study.yaml"),
            "detectors: [{name: ge, target: Ge, energy_range: [5, 9], time_origin: 2021-01-01,"
                + " events: [a.csv, {path: b.csv, time_origin: 2023-01-01}]}]");
    assertEquals(
        new Span(
            Times.startOfYear(2021) + 10 * Times.SECOND,
            Times.startOfYear(2023) + 20 * Times.SECOND),
        LocalFold.of(study).summaries().get("ge").eventSpan());
  }

  @Test
  void rowsTakenForCommentsAndDoubtfulNamesAreNoted() {
    assertThat(fold("run,energy\n1,7\n#2,8\n# a remark, of 2\n#3,9\n", "", 3000).notes().toString())
        .contains("2 line(s) look like rows");
    Cli.write(
        folder.resolve("e.csv"),
        "detector,energy\nKristall \u00c4,7\n".getBytes(StandardCharsets.ISO_8859_1));
    assertThat(LocalFold.of(Sample.study(folder, "e.csv", "")).notes().toString())
        .contains("is not UTF-8");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "cS1/7/8|is not in a unit of energy",
        "Energy bin center (keV),counts/7,100/8,90|is a table of bins",
        "energy,counts/5,9/6,8/7,7/8,6/9,5/10,4/11,3/12,2|its energies rise in even steps",
        "time,energy/1600000000000,7/1600000001000,8/1600000002000,9|it looks like time_unit: ms"
            + " (the rows around it are all bad too",
        "one/two/three/four/five|no rows of numbers"
      })
  void aFaultOfTheWholeFileIsNamed(String text, String words) {
    assertThatThrownBy(() -> fold(text.replace('/', '\n') + "\n", "", 3000))
        .hasMessageContainingAll("e.csv", words)
        .hasMessageNotContaining("bad_rows");
  }
}

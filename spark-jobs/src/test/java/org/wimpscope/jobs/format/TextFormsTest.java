package org.wimpscope.jobs.format;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assertions.assertEquals;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.function.LongFunction;
import java.util.stream.Stream;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.wimpscope.engine.physics.Times;
import org.wimpscope.engine.summary.Exclusion;
import org.wimpscope.engine.summary.Summary;
import org.wimpscope.jobs.Cli;
import org.wimpscope.jobs.archive.ArchiveTally;
import org.wimpscope.jobs.io.InputException;
import org.wimpscope.jobs.spark.LocalFold;

/** Every way of writing the same events must give the sums of the events themselves. */
class TextFormsTest {
  private static final Sample SAMPLE = Sample.of(300);
  private static final String CLEAN = SAMPLE.clean();

  @TempDir Path folder;

  private static Arguments form(String name, String keys, String text) {
    return Arguments.of(name, keys, text.getBytes(StandardCharsets.UTF_8));
  }

  private static Arguments dates(String pattern, String keys) {
    DateTimeFormatter format =
        DateTimeFormatter.ofPattern(pattern, Locale.US)
            .withZone(pattern.contains("X") ? ZoneOffset.ofHoursMinutes(-5, -30) : ZoneOffset.UTC);
    return form(
        pattern,
        keys,
        SAMPLE.text(
            "time;energy\n", (time, energy) -> format.format(Times.instant(time)) + ";" + energy));
  }

  private static Arguments numbers(String title, String keys, LongFunction<Object> time) {
    return form(
        title + " " + keys,
        keys,
        SAMPLE.text(title + ",energy\n", (t, energy) -> time.apply(t) + "," + energy));
  }

  private static byte[] gzip(byte[] plain) throws IOException {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (OutputStream out = new GZIPOutputStream(bytes)) {
      out.write(plain);
    }
    return bytes.toByteArray();
  }

  static Stream<Arguments> layouts() throws IOException {
    String body = CLEAN.substring(CLEAN.indexOf('\n') + 1);
    return Stream.of(
        form("clean", "", CLEAN),
        form("semicolons", "", CLEAN.replace(',', ';')),
        form("tabs", "", CLEAN.replace(',', '\t')),
        form("bars", "", CLEAN.replace(",", " | ")),
        form("runs of spaces", "", CLEAN.replace(",", "    ").replace("\n", " \n  ")),
        form(
            "spaces, and one in the time",
            "",
            "Time   Energy [keV]\n" + body.replace(",", "  ").replace('T', ' ').replace("Z", "")),
        form(
            "spaces, and one in a title",
            "",
            "Event time   Recoil energy\n" + body.replace(",", " ")),
        form("decimal commas", "", CLEAN.replace(',', ';').replace('.', ',')),
        form("decimal commas between spaces", "", CLEAN.replace(',', ' ').replace('.', ',')),
        form(
            "decimal commas in quotes",
            "",
            SAMPLE.text(
                "\"time\",\"energy\"\n",
                (t, e) -> Times.instant(t) + ",\"" + e.toString().replace('.', ',') + "\"")),
        form(
            "extra columns with quotes",
            "",
            SAMPLE.text(
                "id,note,energy,x,time\n",
                (t, e) -> "7,\"a, \"\"b\"\"\"," + e + ",," + Times.instant(t))),
        form(
            "a year before a comma",
            "",
            SAMPLE.text(
                "time,energy_eV\n",
                (t, e) ->
                    DateTimeFormatter.ofPattern("d MMM yyyy HHmm", Locale.US)
                            .withZone(ZoneOffset.UTC)
                            .format(Times.instant(t))
                        + ","
                        + Math.round(e * 1000))),
        form("CRLF", "", CLEAN.replace("\n", "\r\n")),
        form("CR", "", CLEAN.replace("\n", "\r")),
        form("no last line end", "", CLEAN.strip()),
        form("UTF-8 mark", "", "\ufeff" + CLEAN),
        Arguments.of("UTF-16 BE with mark", "", CLEAN.getBytes(StandardCharsets.UTF_16)),
        Arguments.of(
            "UTF-16 LE with mark", "", ("\ufeff" + CLEAN).getBytes(StandardCharsets.UTF_16LE)),
        Arguments.of("UTF-16 LE", "", CLEAN.getBytes(StandardCharsets.UTF_16LE)),
        Arguments.of(
            "code page",
            "columns: {energy: Énergie}",
            ("Mesuré à Modane\ntime,Énergie\n" + body).getBytes(Charset.forName("windows-1252"))),
        Arguments.of("gzip", "", gzip(CLEAN.getBytes(StandardCharsets.UTF_8))),
        Arguments.of("gzip of UTF-16", "", gzip(CLEAN.getBytes(StandardCharsets.UTF_16))),
        form("comments", "", "# run 7, 2020\n" + CLEAN.replace("5\n", "5\n  # checked\n")),
        form("titles", "", "sep=,\nRun 42\nExported,2024-01-01\nEnergy,\n\n" + CLEAN),
        form("blank rows", "", CLEAN.replace("\n", "\n\n,\n \t\n")));
  }

  static Stream<Arguments> headersAndNumbers() {
    String body = CLEAN.substring(CLEAN.indexOf('\n') + 1);
    String positions = "columns: {time: 1, energy: 2}";
    return Stream.of(
        form("separators at the ends of lines", "", CLEAN.replace("\n", ",,\n")),
        form("no header", positions, body),
        form("no header, a title", positions, "Germanium run\n" + body),
        form("header in a comment", "", "# time, energy\n" + body),
        form("header in any case", "", " TIME (UTC) , Energy (keV_ee) \n" + body),
        form(
            "row of units",
            "",
            SAMPLE.text("time,energy\nUTC,eV\n", (t, e) -> Times.instant(t) + "," + e * 1000)),
        form(
            "eV in the header",
            "",
            SAMPLE.text("time,Energy [eV]\n", (t, e) -> Times.instant(t) + "," + e * 1000)),
        form(
            "eV in the name",
            "energy_unit: eV",
            SAMPLE.text("time,energy_eV\n", (t, e) -> Times.instant(t) + "," + e * 1000)),
        form(
            "eV in the study",
            "energy_unit: eV",
            SAMPLE.text("time,energy\n", (t, e) -> Times.instant(t) + "," + e * 1000)),
        form(
            "E notation",
            "",
            SAMPLE.text(
                "time,energy\n",
                (t, e) -> Times.instant(t) + String.format(Locale.ROOT, ",%+.8E", e))),
        form(
            "D notation",
            "",
            SAMPLE.text(
                "time,energy\n",
                (t, e) ->
                    Times.instant(t) + String.format(Locale.ROOT, ",%.8E", e).replace('E', 'D'))),
        form(
            "JSON Lines",
            "",
            SAMPLE.text(
                "",
                (t, e) ->
                    "{\"x\": {\"energy\": [1]}, \"energy\": "
                        + e
                        + ", \"time\": \""
                        + Times.instant(t)
                        + "\"}")),
        form(
            "JSON Lines, ms",
            "time_unit: ms",
            SAMPLE.text("", (t, e) -> "{\"Time\":" + t / 1000 + ",\"energy\":\"" + e + "\"}")));
  }

  static Stream<Arguments> times() {
    return Stream.of(
        dates("yyyy-MM-dd'T'HH:mm:ss.SSSSSSSSSXXX", ""),
        dates("yyyy-MM-dd HH:mmXX", ""),
        dates("yyyy-MM-dd HH:mm:ss 'UTC'", ""),
        dates("yyyy/M/d H:mm", ""),
        dates("yyyyMMdd'T'HHmmss'Z'", ""),
        dates("dd.MM.yyyy HH:mm", ""),
        dates("d MMM yyyy HH:mm", ""),
        dates("dd-MMM-yyyy HH:mm:ss", ""),
        dates("MMMM d, yyyy h:mm a", ""),
        dates("EEE, dd MMM yyyy HH:mm:ss XX", ""),
        dates("dd/MM/yyyy HH:mm", ""),
        dates("M/d/yyyy h:mm:ss a", ""),
        dates("MM/dd/yyyy HH:mm", "date_order: mdy"),
        numbers("time", "", t -> t / 1_000_000),
        numbers("time", "", t -> t / 1e6),
        numbers("time", "time_unit: ms", t -> t / 1000),
        numbers("time [µs]", "", t -> t),
        numbers("time_ns", "", t -> t * 1000),
        numbers(
            "time",
            "time_unit: d, time_origin: 2020-01-01",
            t -> Times.days(t - Times.startOfYear(2020))),
        numbers(
            "time",
            "time_origin: 2021-01-01T01:00+01:00",
            t -> (t - Times.startOfYear(2021)) / 1_000_000),
        numbers("time", "time_unit: mjd", t -> 40_587 + Times.days(t)),
        numbers("MJD", "", t -> 40_587 + Times.days(t)));
  }

  @ParameterizedTest(name = "{0}")
  @MethodSource({"layouts", "headersAndNumbers", "times"})
  void givesTheCleanResult(String name, String keys, byte[] bytes) {
    Cli.write(folder.resolve("events.txt"), bytes);
    Path study = Sample.study(folder, "events.txt", keys);
    LocalFold.assertSameSums(
        SAMPLE.expected(true), LocalFold.of(study).summaries().get("ge"), 1e-12);
    LocalFold.assertSameSums(
        SAMPLE.expected(true), LocalFold.of(study, null, 997).summaries().get("ge"), 1e-12);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "",
        "energy\n",
        "Recoil energy\n",
        "# Events\n# Energy [keV]\n",
        "comma:Energie\n"
      })
  void oneColumnIsEnergiesWithoutTimes(String head) {
    boolean comma = head.startsWith("comma:");
    Cli.write(
        folder.resolve("e.dat"),
        SAMPLE.text(
            head.replace("comma:", ""),
            (time, energy) -> " " + energy.toString().replace('.', comma ? ',' : '.')));
    LocalFold.assertSameSums(
        SAMPLE.expected(false),
        LocalFold.of(Sample.study(folder, "e.dat", "")).summaries().get("ge"),
        1e-12);
  }

  @Test
  void columnsMayDifferInOrderFromFileToFile() {
    Cli.write(folder.resolve("runs/a:1.csv"), CLEAN);
    Cli.write(
        folder.resolve("runs/b.csv"),
        SAMPLE.text("energy\ttime\n", (time, energy) -> energy + "\t" + Times.instant(time)));
    Cli.write(folder.resolve("runs/empty.csv"), "");
    Cli.write(folder.resolve("runs/header-only.csv"), "time,energy\n");
    Cli.write(folder.resolve("runs/README.md"), "Not data.");
    Summary both =
        LocalFold.of(
                Sample.study(folder, "runs', 'runs/*.csv', './runs/../runs/b.csv', '**/b.csv", ""))
            .summaries()
            .get("ge");
    LocalFold.assertSameSums(SAMPLE.expected(true).merge(SAMPLE.expected(true)), both, 1e-12);
  }

  @Test
  void aNameMatchesInEitherUnicodeForm() {
    Cli.write(folder.resolve("e.csv"), "detector,energy\nGe\u0301\u00a0two,7.5\n");
    Path study =
        Cli.write(
            folder.resolve("s.yaml"),
            "events: e.csv\ndetectors: [{name: Gé two, target: Ge, energy_range: [5, 9]}]");
    assertEquals(1, LocalFold.of(study).summaries().get("Gé two").events());
  }

  static Stream<Arguments> doubts() {
    return Stream.of(
        Arguments.of(
            "time,energy\n03/04/2020,7\n05/04/2020,8\n",
            "",
            "line 2: time (column 1 'time') is '03/04/2020', which is ambiguous"),
        Arguments.of(
            "time,energy [eV]\n2020-01-01,7\n",
            "energy_unit: keV",
            "is in eV, but the study says energy_unit: keV"),
        Arguments.of("time,energy [PE]\n2020-01-01,7\n", "", "is in 'PE'"),
        Arguments.of(
            "time [ms],energy\n1600000000000,7\n",
            "time_unit: s",
            "is in ms, but the study says time_unit: s"),
        Arguments.of("energy,Energy\n1.5,2.5\n", "", "could be the energy"),
        Arguments.of(
            "time\tenergy\n2020-01-01\t1,234\n2020-01-02\t7.5\n",
            "",
            "may be a decimal one or group thousands"),
        Arguments.of("5,25\n7,5\n", "", "two whole numbers or one with a decimal comma"),
        Arguments.of("1600000000 5.5\n1600000001 7.5\n", "", "has no header"),
        Arguments.of(
            "time,pulse\n2020-01-01,7\n", "", "has no column 'energy' among 'time', 'pulse'"),
        Arguments.of("PK\3\4 workbook", "", "zip archive"),
        Arguments.of("PAR1 and then nothing of use", "", "cannot be read"),
        Arguments.of("energy\n" + "1".repeat(2_000_000), "", "longer than the limit"));
  }

  /** These stop the run even where bad rows are skipped. */
  @ParameterizedTest(name = "{2}")
  @MethodSource("doubts")
  void aDoubtIsNamedNotGuessed(String text, String keys, String message) throws IOException {
    Cli.write(folder.resolve("e.csv"), text);
    Path study = Sample.study(folder, "e.csv", keys);
    Cli.write(study, Cli.read(study) + "bad_rows: skip\n");
    assertThatThrownBy(() -> LocalFold.of(study))
        .isInstanceOf(InputException.class)
        .hasMessageContainingAll("e.csv", message);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "2021-01-01,abc | not a number", "2021-01-01,NaN | not a number",
            "2021-01-01,1e999 | not a finite", "2021-01-01, | is empty",
            "2021-01-01,5f | not a number",
        "2021-01-01,0x1p3 | not a number", "2021-02-30,7 | not a time",
            "2021-01-01,7,5 | 3 cell(s)", "2021-01-0 | 1 cell(s)", "2021-01-01,\"7 | quote",
        "1600000,7 | lands in 1970", "1600000000000,7 | outside the years", "'#N/A,7' | not a time"
      })
  void aBadRowStopsTheRunOrIsCounted(String row, String cause) {
    List<String> lines = new ArrayList<>(CLEAN.lines().toList());
    lines.add(250, row);
    Cli.write(folder.resolve("e.csv"), String.join("\r\n", lines));
    Path study = Sample.study(folder, "e.csv", "");
    assertThatThrownBy(() -> LocalFold.of(study, null, 1000))
        .isInstanceOf(InputException.class)
        .hasMessageContainingAll("e.csv, line 251: ", cause);
    Cli.write(study, Cli.read(study) + "bad_rows: skip\n");
    ArchiveTally tally = LocalFold.of(study, null, 1000);
    Summary expected = SAMPLE.expected(true);
    expected.exclude(Exclusion.BAD_ROWS, 1);
    LocalFold.assertSameSums(expected, tally.summaries().get("ge"), 1e-12);
    assertThat(tally.badRows().get(0).message(Cli.STORAGE)).contains("line 251", cause);
  }

  @Test
  void aCutOffFileIsNoticed() throws IOException {
    Cli.write(folder.resolve("e.csv"), CLEAN + "2022-03-0");
    assertThatThrownBy(() -> LocalFold.of(Sample.study(folder, "e.csv", "")))
        .hasMessageContaining("line 302: the last line is cut off");
    Cli.write(
        folder.resolve("e.csv"), Arrays.copyOf(gzip(CLEAN.getBytes(StandardCharsets.UTF_8)), 900));
    assertThatThrownBy(() -> LocalFold.of(Sample.study(folder, "e.csv", "")))
        .isInstanceOf(InputException.class)
        .hasMessageContaining("cannot be read");
  }
}

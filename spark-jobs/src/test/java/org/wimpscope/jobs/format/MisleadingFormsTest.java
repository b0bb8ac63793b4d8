package org.wimpscope.jobs.format;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assertions.assertEquals;

import io.jhdf.HdfFile;
import io.jhdf.WritableHdfFile;
import io.jhdf.api.WritableGroup;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Map;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.wimpscope.engine.physics.Times;
import org.wimpscope.jobs.Cli;
import org.wimpscope.jobs.table.Column;
import org.wimpscope.jobs.table.Conventions;

/** Files whose stored numbers are not simply their events. */
class MisleadingFormsTest {
  @TempDir Path folder;

  private Path hdf5(String name, Object values, Map<String, Object> attributes) {
    Path file = folder.resolve("a.h5");
    try (WritableHdfFile out = HdfFile.write(file)) {
      attributes.forEach(out.putDataset(name, values)::putAttribute);
    }
    return file;
  }

  /** Expected: num2date of cftime. */
  @ParameterizedTest
  @CsvSource({
    "hours since 0001-01-01 00:00:00,standard,17704380,h since 0000-12-30T00:00:00Z",
    "hours since 1-1-1 00:00:0.0,Gregorian,17704380,h since 0000-12-30T00:00:00Z",
    "hours since 0001-01-01,proleptic_gregorian,17704332,h since 0001-01-01T00:00:00Z",
    "minutes since 2020-9-13 9:5:0,standard,175,min since 2020-09-13T09:05:00Z",
    "seconds since 2020-9-13 5:0:0 -06:00,standard,3600,s since 2020-09-13T11:00:00Z"
  })
  void aCfTimeCountsFromItsOriginAndSaysSo(String unit, String calendar, int stored, String words) {
    WholeTable table =
        ReadTable.of(
            hdf5("time", new int[] {stored}, Map.of("units", unit, "calendar", calendar)),
            ReadTable.TIME);
    assertEquals(
        Instant.parse("2020-09-13T12:00:00Z"), Times.instant(table.goodRows().get(0).times()[0]));
    assertThat(table.description()).contains(words).doesNotContain("1970");
  }

  /** Expected: −25536 is 40000 without its sign. */
  @Test
  void anUnsignedAttributeActsOnValuesAndOnTheFillValue() {
    WholeTable table =
        ReadTable.of(
            hdf5(
                "energy",
                new short[] {-25536, -1},
                Map.of("_Unsigned", "true", "scale_factor", 0.0005, "_FillValue", (short) -1)),
            ReadTable.ENERGY);
    assertEquals(20, table.rows().get(0).numbers()[0], 1e-12);
    assertThatThrownBy(table::goodRows).hasMessageContainingAll("row 2", "is empty");
  }

  private Path lists(int... ends) {
    Path file = folder.resolve(ends.length + "-" + ends[0] + ".lh5");
    try (WritableHdfFile out = HdfFile.write(file)) {
      WritableGroup hits = out.putGroup("hits");
      hits.putDataset("evtid", ends);
      WritableGroup energy = hits.putGroup("energy");
      energy.putDataset("cumulative_length", ends);
      energy.putDataset("flattened_data", new double[] {2, 3, 4});
    }
    return file;
  }

  @ParameterizedTest
  @CsvSource({
    "hits,energy",
    "hits,energy/flattened_data",
    "hits/energy,flattened_data",
    "hits/energy/flattened_data,flattened_data"
  })
  void theEntriesOfListsAreNoEvents(String dataset, String column) {
    for (Path file : new Path[] {lists(1, 3), lists(0, 2, 3)}) {
      assertThatThrownBy(
              () ->
                  ReadTable.of(
                      file,
                      Conventions.NONE.with(null, dataset),
                      ReadTable.ENERGY.choose(new Column.Choice(column, 0))))
          .hasMessageContaining("a list for each event");
    }
  }

  @Test
  void listsOfOneEntryAreAColumn() {
    Conventions entries = Conventions.NONE.with(null, "hits/energy/flattened_data");
    assertThat(ReadTable.numbers(ReadTable.of(lists(1, 2, 3), entries, ReadTable.ENERGY)))
        .containsExactly(2, 3, 4);
  }

  /** The energies 2 and 3, then a row of some cells, in a table with so many rows of totals. */
  private WholeTable sheet(String lastRow, int totalsRows) throws IOException {
    Map<String, String> entries =
        Map.of(
            "xl/workbook.xml",
            "<workbook><sheet name='S' id='r'/></workbook>",
            "xl/_rels/workbook.xml.rels",
            "<all><Relationship Id='r' Target='worksheets/s.xml'/></all>",
            "xl/worksheets/_rels/s.xml.rels",
            "<all><Relationship Type='relationships/table' Target='../tables/t.xml'/></all>",
            "xl/tables/t.xml",
            "<table ref='A1:B4' totalsRowCount='" + totalsRows + "'/>",
            "xl/worksheets/s.xml",
            "<sheet><row><c t='str'><v>n</v></c><c t='str'><v>energy</v></c></row>"
                + "<row><c><v>1</v></c><c><v>2</v></c></row>"
                + "<row><c><v>1</v></c><c><v>3</v></c></row><row>"
                + lastRow
                + "</row></sheet>");
    Path file = folder.resolve("a.xlsx");
    try (ZipOutputStream out = new ZipOutputStream(Files.newOutputStream(file))) {
      for (Map.Entry<String, String> entry : entries.entrySet()) {
        out.putNextEntry(new ZipEntry(entry.getKey()));
        out.write(entry.getValue().getBytes(StandardCharsets.UTF_8));
      }
    }
    return ReadTable.of(file, ReadTable.ENERGY);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "<c><v>2</v></c><c><v>5</v></c>|1",
        "<c t='str'><v>Total</v></c><c><f>SUM(B2:B3)</f><v>5</v></c>|0",
        "<c><f si='0'>SUBTOTAL(9,A$2:A3)</f><v>2</v></c><c><f si='0'/><v>5</v></c>|0"
      })
  void totalsAreNoEvent(String lastRow, int totalsRows) throws IOException {
    WholeTable table = sheet(lastRow, totalsRows);
    assertThat(ReadTable.numbers(table)).containsExactly(2, 3);
    assertThat(table.description()).contains("without the totals in row 4");
  }

  @ParameterizedTest
  @CsvSource({
    "<c><v>1</v></c><c><f>SUM(A2:A3)</f><v>5</v></c>",
    "<c><f>SUM(A2:A3)</f><v>2</v></c><c><v>5</v></c>"
  })
  void anEventBesideOrFromASumStays(String lastRow) throws IOException {
    assertThat(ReadTable.numbers(sheet(lastRow, 0))).containsExactly(2, 3, 5);
  }

  @ParameterizedTest
  @CsvSource({"51,1", "2,20000"})
  void aQuotedCellBeyondTheLimitIsNamed(int lines, int length) {
    String cell = ("5," + "x".repeat(length) + "\n").repeat(lines);
    for (int before : new int[] {0, 300}) {
      Path file =
          Cli.write(
              folder.resolve("a.csv"),
              "energy,note\n" + "2,a\n".repeat(before) + "3,\"" + cell + "\"\n4,a\n");
      assertThatThrownBy(() -> ReadTable.of(file, ReadTable.ENERGY))
          .hasMessageContainingAll("line " + (before + 2), "limit of 50 line breaks or 16384");
    }
  }

  @Test
  void aStrayQuoteSpoilsOnlyItsLine() {
    Path file =
        Cli.write(
            folder.resolve("a.csv"), "energy,note\n3,\"x\n" + "2,a\n".repeat(60) + "4,\"b\"\n");
    assertThat(ReadTable.of(file, ReadTable.ENERGY).rows())
        .hasSize(62)
        .filteredOn(row -> row.problem() != null)
        .hasSize(1);
  }
}

package org.wimpscope.jobs.format;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTimeoutPreemptively;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.Random;
import java.util.function.ObjIntConsumer;
import java.util.stream.Stream;
import org.wimpscope.engine.physics.Times;
import org.wimpscope.jobs.Cli;
import org.wimpscope.jobs.io.DataFile;
import org.wimpscope.jobs.io.InputException;
import org.wimpscope.jobs.table.Batch;
import org.wimpscope.jobs.table.Column;
import org.wimpscope.jobs.table.Conventions;
import org.wimpscope.jobs.table.Part;

/** Checks the files that a script in src/test/python wrote, against the events that it lists. */
record WrittenTables(Path folder, List<String[]> events) {
  private static final List<Column> WANTED =
      List.of(
          Column.energy(Column.Need.REQUIRED),
          Column.time(Column.Need.OPTIONAL),
          Column.detector());

  /** A line of the manifest. The refusal is a pattern, and empty if the file must be read. */
  record Entry(String name, int rows, List<String> columns, String refusal, double tolerance) {
    @Override
    public String toString() {
      return name;
    }
  }

  private static List<String[]> lines(Path file) {
    return Cli.read(file).lines().map(line -> line.split("\t", -1)).toList();
  }

  static WrittenTables in(Path folder) {
    return new WrittenTables(folder, lines(folder.resolve("expected.tsv")));
  }

  Stream<Entry> entries() {
    return lines(folder.resolve("manifest.tsv")).stream()
        .map(
            cells ->
                new Entry(
                    cells[0],
                    Integer.parseInt(cells[1]),
                    List.of(cells[2].split(" ")),
                    cells[3],
                    Double.parseDouble(cells[4])));
  }

  /** Reads a file in three parts, shows each row, and counts them. */
  private static int read(Path path, Entry entry, ObjIntConsumer<Batch> check) {
    DataFile file = Cli.STORAGE.file(path.toUri().toString());
    Conventions conventions =
        entry.columns.contains("duration")
            ? Conventions.NONE.withTimeOrigin(Times.startOfYear(2020))
            : Conventions.NONE;
    int[] rows = {0};
    for (Part part : Part.split(file, file.length() / 3 + 1)) {
      Formats.read(
          Cli.STORAGE,
          part,
          WANTED,
          conventions,
          table -> {
            while (table.next((extremes, count) -> false)) {
              for (int row = 0; row < table.batch().rows(); row++, rows[0]++) {
                if (table.batch().problem(row) != null) {
                  throw InputException.in(file.path(), table.batch().problem(row).cause());
                }
                check.accept(table.batch(), row);
              }
            }
            return table;
          });
    }
    return rows[0];
  }

  void assertReadOrRefused(Entry entry) {
    Path file = folder.resolve(entry.name);
    if (!entry.refusal.isEmpty()) {
      assertThatThrownBy(() -> read(file, entry, (batch, row) -> {}))
          .isInstanceOf(InputException.class)
          .message()
          .containsPattern("(?i)" + entry.refusal);
      return;
    }
    Iterator<String[]> expected = events.iterator();
    assertEquals(
        entry.rows,
        read(file, entry, (batch, row) -> assertSame(entry, expected.next(), batch, row)));
  }

  private static void assertSame(Entry entry, String[] event, Batch batch, int row) {
    assertEquals(
        Double.parseDouble(event[entry.columns.contains("fine") ? 1 : 0]),
        batch.column(0).numbers()[row],
        entry.tolerance);
    if (entry.columns.contains("time") || entry.columns.contains("duration")) {
      assertEquals(Long.parseLong(event[2]) * Times.SECOND, batch.column(1).times()[row]);
    }
    if (entry.columns.contains("detector")) {
      assertEquals(event[3], batch.column(2).names().get(batch.column(2).labels()[row]));
    }
  }

  /**
   * A file that is cut short never gives fewer rows in silence. One with some wrong bytes gives its
   * rows or a clear error, within seconds and without running out of memory.
   */
  void assertSurvivesDamage(Entry entry, Path scratch, int rounds) throws IOException {
    byte[] whole = Files.readAllBytes(folder.resolve(entry.name));
    Random random = new Random(27);
    Path file = scratch.resolve(entry.name);
    for (int round = 0; round < rounds; round++) {
      boolean isCut = round % 10 == 0;
      byte[] bytes =
          Arrays.copyOf(whole, isCut ? 8 + random.nextInt(whole.length - 16) : whole.length);
      for (int edits = isCut ? 0 : 1 + random.nextInt(3); edits > 0; edits--) {
        bytes[8 + random.nextInt(bytes.length - 8)] =
            (byte) new int[] {0, 255, 127, random.nextInt()}[random.nextInt(4)];
      }
      Files.write(file, bytes);
      String where = entry + ", round " + round;
      assertTimeoutPreemptively(
          Duration.ofSeconds(30),
          () -> {
            try {
              int rows = read(file, entry, (batch, row) -> {});
              assertTrue(!isCut || rows == entry.rows, where);
            } catch (InputException refusal) {
              assertThat(refusal.getMessage())
                  .as(where)
                  .contains(entry.name)
                  .doesNotContain("\n", "Exception", "null", "out of bounds");
            }
          },
          where);
    }
  }
}

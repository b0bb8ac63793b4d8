package org.wimpscope.jobs.format;

import java.nio.file.Path;
import java.util.List;
import org.wimpscope.jobs.Cli;
import org.wimpscope.jobs.table.Column;
import org.wimpscope.jobs.table.Conventions;

/** Reads a small file as the tables of a study are read. */
final class ReadTable {
  static final Column ENERGY = Column.energy(Column.Need.REQUIRED);
  static final Column TIME = Column.time(Column.Need.REQUIRED);

  private ReadTable() {}

  static WholeTable of(Path file, Conventions conventions, Column... columns) {
    return WholeTable.read(
        Cli.STORAGE, Cli.STORAGE.file(file.toUri().toString()), List.of(columns), conventions);
  }

  static WholeTable of(Path file, Column... columns) {
    return of(file, Conventions.NONE, columns);
  }

  /** Those of its first column. */
  static double[] numbers(WholeTable table) {
    return table.goodRows().stream().mapToDouble(row -> row.numbers()[0]).toArray();
  }
}

package org.wimpscope.jobs.study.data;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.analysis.Observation;
import org.wimpscope.engine.detector.LiveTime;
import org.wimpscope.engine.physics.Times;
import org.wimpscope.engine.summary.Exclusion;
import org.wimpscope.engine.summary.Summary;
import org.wimpscope.jobs.format.Formats;
import org.wimpscope.jobs.format.WholeTable;
import org.wimpscope.jobs.io.InputException;
import org.wimpscope.jobs.io.Storage;
import org.wimpscope.jobs.study.tables.BinnedColumns;
import org.wimpscope.jobs.study.tables.ColumnsReader;
import org.wimpscope.jobs.study.tables.Cut;
import org.wimpscope.jobs.study.tables.ErrorColumn;
import org.wimpscope.jobs.study.tables.TableEntry;
import org.wimpscope.jobs.study.yaml.Field;
import org.wimpscope.jobs.table.BatchReader;
import org.wimpscope.jobs.table.Column;
import org.wimpscope.jobs.table.Conventions;
import org.wimpscope.jobs.table.Part;
import org.wimpscope.jobs.table.RateUnit;

/** Where a detector's table of bins is, and which of its rows are that detector's. */
record BinnedSource(Field detector, TableEntry entry, Conventions conventions) {
  /** The rows that are left so far, and the count of all others. */
  static final class Rows {
    final WholeTable table;
    final Summary exclusions;
    final List<String> bad = new ArrayList<>();
    final List<WholeTable.Row> kept = new ArrayList<>();
    private final boolean skipsBad;

    private Rows(WholeTable table, int energyBins, boolean skipsBad) {
      this.table = table;
      this.skipsBad = skipsBad;
      exclusions = new Summary(energyBins);
    }

    /** Stops the run, unless bad rows are skipped. */
    void reject(WholeTable.Row row, String cause) {
      InputException error = table.error(row, cause);
      if (!skipsBad || (row.problem() != null && row.problem().isFatal())) {
        throw error;
      }
      bad.add(String.valueOf(error.getMessage()));
      exclusions.exclude(Exclusion.BAD_ROWS, 1);
    }

    boolean has(int column) {
      return table.present().get(column);
    }

    /** The bins are described in words, of which the first are shown. */
    Binned.Read read(Observation observation, String kind, List<String> bins) {
      String first = String.join(" | ", bins.subList(0, Math.min(WholeTable.SHOWN, bins.size())));
      return new Binned.Read(
          observation,
          bad,
          table.file(),
          bins.size()
              + " "
              + kind
              + " in "
              + Storage.display(table.file().path())
              + "\n    "
              + table.description()
              + "\n    starts: "
              + first);
    }
  }

  /** The study's choice of a column: in the table's entry, or under the detector's `columns`. */
  Field chosen(String role) {
    Field own = entry.keys().get("columns").get(role);
    return own.isAbsent() ? detector.get("columns").get(role) : own;
  }

  /** Refuses roles that neither the table nor a cut has. */
  void allow(String... roles) {
    List<String> all = new ArrayList<>(List.of(roles));
    all.add("detector");
    all.addAll(detector.get("cuts").entries().keySet());
    detector.get("columns").allowing(all);
    entry.keys().get("columns").allowing(all);
  }

  /** Empty ones if it has no header. */
  List<String> titles(Storage storage) {
    return requireNonNullElse(
        Formats.read(
            storage,
            Part.whole(storage.file(entry.path())),
            List.of(),
            entry.conventions(conventions),
            BatchReader::titles),
        List.of());
  }

  /** True if the study cuts on the energy, and no column is called so. */
  boolean lacksEnergyColumn() {
    Column energy = Column.energy(Column.Need.REQUIRED).choose(new Column.Choice("energy", 0));
    return !detector.get("cuts").get("energy").isAbsent()
        && chosen("energy").isAbsent()
        && titles(entry.field().home().storage()).stream().noneMatch(energy::isCalled);
  }

  Column choose(Column column) {
    return chosen(column.role()).is("none")
        ? BinnedColumns.ignored(column)
        : column.choose(ColumnsReader.choice(chosen(column.role())));
  }

  /**
   * The good rows that are this detector's and pass its cuts. Other detectors' rows count as cut.
   */
  Rows read(Storage storage, DetectorSpec spec, List<Column> wanted, boolean skipBadRows) {
    return read(storage, spec, wanted, skipBadRows, row -> false);
  }

  /** The same, but some rows are known to lie outside the energy range, and need not be sound. */
  Rows read(
      Storage storage,
      DetectorSpec spec,
      List<Column> wanted,
      boolean skipBadRows,
      Predicate<WholeTable.Row> isOutside) {
    List<Column> columns = new ArrayList<>(wanted.stream().map(this::choose).toList());
    boolean isNarrowed = requireNonNull(spec.binned()).lacksEnergyColumn();
    List<Cut> cuts =
        spec.cuts().stream()
            .filter(
                cut -> !(isNarrowed && cut instanceof Cut.Range && cut.column().equals("energy")))
            .toList();
    for (Cut cut : cuts) {

      columns.add(
          choose(
              Column.of(cut.column(), cut.kind(), Column.Need.REQUIRED)
                  .choose(new Column.Choice(cut.column(), 0))));
    }
    boolean isNamed =
        !chosen("detector").is("none")
            && spec.cuts().stream().noneMatch(cut -> cut.column().equals("detector"));
    columns.add(
        isNamed
            ? choose(Column.detector())
            : Column.of("detector", Column.Kind.LABEL, Column.Need.OPTIONAL));
    WholeTable table = entry.read(columns, entry.conventions(conventions));
    int label = columns.size() - 1;
    Set<String> names =
        table.rows().stream()
            .map(row -> row.labels().get(label))
            .filter(name -> !name.isEmpty())
            .collect(Collectors.toCollection(TreeSet::new));
    if (names.size() > 1 && !names.contains(spec.name())) {
      throw InputException.in(
          table.file().path(),
          "no row names the detector "
              + InputException.quote(spec.name())
              + ", but there are "
              + names.stream()
                  .limit(10)
                  .map(InputException::quote)
                  .collect(Collectors.joining(", ")));
    }
    for (int c = 0; c < cuts.size(); c++) {
      int index = wanted.size() + c;
      if (cuts.get(c) instanceof Cut.Text cut) {
        cut.doubt(table, index).ifPresent(entry.field()::warn);
      }
    }
    Rows rows = new Rows(table, spec.setup().bins().count(), skipBadRows);
    for (WholeTable.Row row : table.rows()) {
      String name = row.labels().get(label);
      if (names.size() > 1 && !name.isEmpty() && !name.equals(spec.name())) {
        rows.exclusions.exclude(Exclusion.CUTS, 1);
      } else if (isOutside.test(row)) {
        rows.exclusions.exclude(Exclusion.ENERGY_RANGE, 1);
      } else if (row.problem() != null) {
        rows.reject(row, row.problem().cause());
      } else if (IntStream.range(0, cuts.size())
          .allMatch(c -> cuts.get(c).passes(row, wanted.size() + c))) {
        rows.kept.add(row);
      } else {
        rows.exclusions.exclude(Exclusion.CUTS, 1);
      }
    }
    return rows;
  }

  /** That of a column of rates, which is counts/day/kg/keV unless another is stated. */
  RateUnit rateUnit(WholeTable table, int column) {
    return entry.unit(
        table,
        column,
        BinnedSource::rateUnit,
        "a rate for a mass and a time, such as counts/day/kg/keV");
  }

  private static @Nullable RateUnit rateUnit(String written) {
    RateUnit unit = written.isEmpty() ? RateUnit.USUAL : RateUnit.parse(written);
    return unit == null || unit.kg() == null || unit.days() == null ? null : unit;
  }

  /** A column's errors must be in its own unit. */
  static void checkSameUnit(WholeTable table, int value, int error) {
    ErrorColumn.checkUnit(table, error, table.units().get(value));
  }

  @Nullable Double binDays() {
    return detector.get("bin_days").orNull(each -> each.between(1e-6, 20_000));
  }

  static void checkSpan(WholeTable table, List<LiveTime.Period> periods) {
    if (!periods.isEmpty()
        && Times.days(periods.get(periods.size() - 1).end() - periods.get(0).start())
            > 366 * LiveTime.MAX_YEARS) {
      throw InputException.in(
          table.file().path(),
          "the time span exceeds the limit of " + LiveTime.MAX_YEARS + " years");
    }
  }

  static String words(LiveTime.Period period) {
    return Times.instant(period.start()) + " to " + Times.instant(period.end());
  }
}

package org.wimpscope.jobs.study.data;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.wimpscope.engine.analysis.Observation;
import org.wimpscope.engine.detector.Detector;
import org.wimpscope.engine.math.Digits;
import org.wimpscope.jobs.format.WholeTable;
import org.wimpscope.jobs.io.InputException;
import org.wimpscope.jobs.io.Storage;
import org.wimpscope.jobs.study.tables.BinnedColumns;
import org.wimpscope.jobs.table.Column;
import org.wimpscope.jobs.table.RateUnit;

/** A table of the modulation's amplitudes with their errors, in bins of energy. */
record AmplitudesTable(BinnedSource source) implements Binned {
  private static final int LOW = 0;
  private static final int HIGH = 1;
  private static final int AMPLITUDE = 2;
  private static final int ERROR = 3;
  private static final int UP = 4;
  private static final int DOWN = 5;

  /** Edges that were rounded may be off by this share of a bin's width. */
  private static final double ROUNDING = 1e-6;

  private static final List<Column> ALL =
      List.of(
          BinnedColumns.required(BinnedColumns.LOW),
          BinnedColumns.required(BinnedColumns.HIGH),
          BinnedColumns.required(
              BinnedColumns.number("amplitude", "amplitude modulationamplitude sm")),
          BinnedColumns.number("error", "error err amplitudeerror stat uncertainty sigma"),
          BinnedColumns.number(
              "error_up", "errorup errorplus errplus statplus uppererror amplitudeuppererror"),
          BinnedColumns.number(
              "error_down",
              "errordown errorminus errminus statminus lowererror amplitudelowererror"));

  AmplitudesTable {
    source.allow(ALL.stream().map(Column::role).toArray(String[]::new));
    if (!source.chosen("error").isAbsent()) {
      Stream.of("error_up", "error_down")
          .map(source::chosen)
          .filter(each -> !each.isAbsent())
          .findFirst()
          .ifPresent(
              each -> {
                throw each.error("cannot go with the column `error`");
              });
    }
  }

  @Override
  public boolean lacksEnergyColumn() {
    return source.lacksEnergyColumn();
  }

  @Override
  public String key() {
    return "amplitudes";
  }

  /**
   * Four columns without a header stand in their order. A chosen error leaves the others unread.
   */
  private List<Column> columns(Storage storage) {
    boolean isInOrder =
        ALL.stream().allMatch(column -> source.chosen(column.role()).isAbsent())
            && source.titles(storage).equals(List.of("", "", "", ""));
    boolean hasOne = !source.chosen("error").isAbsent();
    boolean hasTwo =
        !source.chosen("error_up").isAbsent() || !source.chosen("error_down").isAbsent();
    return IntStream.range(0, ALL.size())
        .mapToObj(
            c ->
                isInOrder && c <= ERROR
                    ? BinnedColumns.at(ALL.get(c), c + 1)
                    : (hasOne && c > ERROR) || (hasTwo && c == ERROR)
                        ? BinnedColumns.ignored(ALL.get(c))
                        : ALL.get(c))
        .toList();
  }

  /** Bins that are not wholly within the energy range are excluded, and may have empty cells. */
  @Override
  public Read read(Storage storage, DetectorSpec detector, boolean skipBadRows) {
    List<Column> columns = columns(storage);
    Detector physics = detector.setup().detector();
    Set<Long> outside =
        source.read(storage, detector, columns.subList(LOW, AMPLITUDE), true).kept.stream()
            .filter(row -> isOutside(row.numbers()[LOW], row.numbers()[HIGH], physics))
            .map(WholeTable.Row::number)
            .collect(Collectors.toSet());
    BinnedSource.Rows rows =
        source.read(storage, detector, columns, skipBadRows, row -> outside.contains(row.number()));
    WholeTable table = rows.table;
    List<Integer> errors = rows.has(UP) && rows.has(DOWN) ? List.of(UP, DOWN) : List.of(ERROR);
    if (!rows.has(errors.get(0))) {
      throw InputException.in(
          table.file().path(),
          "amplitudes need an error, or error_up and error_down; name them under `columns`");
    }
    errors.forEach(column -> BinnedSource.checkSameUnit(table, AMPLITUDE, column));
    RateUnit unit = source.rateUnit(table, AMPLITUDE);
    rows.kept.sort(Comparator.comparingDouble(row -> row.numbers()[LOW]));
    List<Observation.AmplitudeBin> bins = new ArrayList<>();
    for (WholeTable.Row row : rows.kept) {
      double[] cells = row.numbers();
      double width = cells[HIGH] - cells[LOW];
      double factor = unit.toUsual(1) / (unit.kev() == null ? width : 1);
      double error =
          factor * errors.stream().mapToDouble(c -> Math.abs(cells[c])).sum() / errors.size();
      double start = bins.isEmpty() ? physics.low() : bins.get(bins.size() - 1).high();
      if (!(width > 0 && error > 1e-100 && error < 1e100)) {
        rows.reject(row, width > 0 ? "its error must be above 0" : "the bin has no width");
      } else if (cells[LOW] < start - ROUNDING * width) {
        throw table.error(
            row,
            "this bin overlaps another, so their events would count twice; if the table holds"
                + " several series, choose one with `cuts`");
      } else {
        bins.add(
            new Observation.AmplitudeBin(
                Math.max(start, cells[LOW]),
                Math.min(physics.high(), cells[HIGH]),
                factor * cells[AMPLITUDE],
                error));
      }
    }
    if (bins.isEmpty()) {
      throw InputException.in(
          table.file().path(), "none of its bins lies wholly within energy_range");
    }
    return rows.read(
        Observation.ofAmplitudes(detector.setup(), bins, rows.exclusions),
        "amplitudes",
        bins.stream()
            .map(
                bin ->
                    Digits.of(bin.low())
                        + " to "
                        + Digits.of(bin.high())
                        + " keV, "
                        + Digits.of(bin.amplitude())
                        + " ± "
                        + Digits.of(bin.error())
                        + " counts/day/kg/keV")
            .toList());
  }

  private static boolean isOutside(double low, double high, Detector detector) {
    double slack = ROUNDING * (high - low);
    return high > low && (low + slack < detector.low() || high - slack > detector.high());
  }
}

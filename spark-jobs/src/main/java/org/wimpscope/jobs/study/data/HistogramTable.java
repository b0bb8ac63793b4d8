package org.wimpscope.jobs.study.data;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.wimpscope.engine.analysis.Observation;
import org.wimpscope.engine.detector.Detector;
import org.wimpscope.engine.math.Digits;
import org.wimpscope.engine.summary.Exclusion;
import org.wimpscope.jobs.format.WholeTable;
import org.wimpscope.jobs.io.InputException;
import org.wimpscope.jobs.io.Storage;
import org.wimpscope.jobs.study.tables.BinEdges;
import org.wimpscope.jobs.study.tables.BinnedColumns;
import org.wimpscope.jobs.study.tables.Calibration;
import org.wimpscope.jobs.table.Column;
import org.wimpscope.jobs.table.Header;
import org.wimpscope.jobs.table.Heading;
import org.wimpscope.jobs.table.RateUnit;

/** A measured spectrum: counts, or rates with errors, in bins of energy. */
public record HistogramTable(BinnedSource source) implements Binned {
  private static final int LOW = 0;
  private static final int HIGH = 1;
  private static final int CENTRE = 2;
  private static final int COUNT = 3;
  private static final int RATE = 4;
  private static final int ERROR = 5;
  private static final int WIDTH = 6;

  private static final List<Column> ALL =
      List.of(
          BinnedColumns.LOW,
          BinnedColumns.HIGH,
          BinnedColumns.CENTRE,
          BinnedColumns.COUNT,
          BinnedColumns.RATE,
          BinnedColumns.ERROR,
          BinnedColumns.WIDTH);

  public HistogramTable {
    source.allow("low", "high", "energy", "count", "rate", "error", "width");
  }

  @Override
  public boolean lacksEnergyColumn() {
    return source.lacksEnergyColumn();
  }

  @Override
  public String key() {
    return "histogram";
  }

  /** Without a header: the centre or both edges, then a count, or a rate and its error. */
  private List<Column> columns(Storage storage, DetectorSpec detector) {
    List<String> titles = source.titles(storage);
    List<Column> columns = new ArrayList<>(ALL);
    if (titles.isEmpty()
        || !titles.stream().allMatch(String::isEmpty)
        || ALL.stream().anyMatch(column -> !source.chosen(column.role()).isAbsent())) {
      // A choice of one kind leaves the other unread, however its title reads.
      for (int[] rivals :
          new int[][] {
            {CENTRE, LOW}, {CENTRE, HIGH}, {LOW, CENTRE}, {COUNT, RATE}, {RATE, COUNT}
          }) {
        if (!source.chosen(ALL.get(rivals[0]).role()).isAbsent()) {
          columns.set(rivals[1], BinnedColumns.ignored(ALL.get(rivals[1])));
        }
      }
      if (source.chosen("rate").isAbsent()
          && titles.stream()
              .noneMatch(
                  title ->
                      BinnedColumns.COUNT.isCalled(title) || BinnedColumns.RATE.isCalled(title))) {
        // This word says too little to tell bins from events, but here they are known to be bins.
        columns.set(COUNT, BinnedColumns.number("count", "data"));
      }
      if (source.chosen("error").isAbsent()
          && hasOthersError(
              titles, source.choose(columns.get(COUNT)), source.choose(BinnedColumns.RATE))) {
        columns.set(ERROR, BinnedColumns.ignored(BinnedColumns.ERROR));
      }
      if (titles.stream()
          .noneMatch(
              title -> BinnedColumns.CENTRE.isCalled(title) || BinnedColumns.LOW.isCalled(title))) {
        titles.stream()
            .filter(title -> Heading.of(title).isUncalibrated() && source.chosen("low").isAbsent())
            .findFirst()
            .ifPresent(
                title ->
                    columns.set(CENTRE, BinnedColumns.CENTRE.choose(new Column.Choice(title, 0))));
      }
      return columns;
    }
    if (titles.size() < 2 || titles.size() > 4) {
      throw InputException.in(
          source.entry().path(),
          "has "
              + titles.size()
              + " column(s) and no header; name them under `columns`, such as {energy: 1, count:"
              + " 2}");
    }
    List<WholeTable.Row> rows =
        source.read(
                storage,
                detector,
                List.of(
                    BinnedColumns.at(BinnedColumns.COUNT, 1),
                    BinnedColumns.at(BinnedColumns.RATE, 2)),
                true)
            .kept;
    boolean hasEdges =
        titles.size() == 4
            || (titles.size() == 3
                && rows.size() > 1
                && IntStream.range(1, rows.size())
                    .allMatch(i -> rows.get(i).numbers()[0] == rows.get(i - 1).numbers()[1]));
    List<Integer> roles = new ArrayList<>(hasEdges ? List.of(LOW, HIGH) : List.of(CENTRE));
    roles.addAll(titles.size() - roles.size() == 1 ? List.of(COUNT) : List.of(RATE, ERROR));
    roles.forEach(
        role -> columns.set(role, BinnedColumns.at(ALL.get(role), roles.indexOf(role) + 1)));
    return columns;
  }

  /** Bins that are not wholly within the energy range are excluded. */
  @Override
  public Read read(Storage storage, DetectorSpec detector, boolean skipBadRows) {
    // A hole would leave a bin without its events, so no row may be skipped.
    BinnedSource.Rows rows = source.read(storage, detector, columns(storage, detector), false);
    boolean hasEdges = rows.has(LOW) && rows.has(HIGH);
    if ((!hasEdges && !rows.has(CENTRE)) || (!rows.has(COUNT) && !rows.has(RATE))) {
      throw InputException.in(
          rows.table.file().path(),
          "a histogram needs low and high, or energy; and count, or rate with error. Name them"
              + " under `columns`");
    }
    rows.kept.sort(Comparator.comparingDouble(row -> row.numbers()[hasEdges ? LOW : CENTRE]));
    BinEdges read = new BinEdges(rows.table, rows.kept);
    Calibration calibration = detector.calibration();
    double[] edges =
        Arrays.stream(
                hasEdges
                    ? read.ofEnds(LOW, HIGH)
                    : rows.has(WIDTH) ? read.ofWidths(CENTRE, WIDTH) : read.ofCentres(CENTRE))
            .map(edge -> calibration == null ? edge : calibration.kev(edge))
            .toArray();
    Detector physics = detector.setup().detector();
    int value = rows.has(COUNT) ? COUNT : RATE;
    List<HistogramCounts.Bin> inside = new ArrayList<>();
    for (int i = 0; i < rows.kept.size(); i++) {
      WholeTable.Row row = rows.kept.get(i);
      double slack = 1e-6 * (edges[i + 1] - edges[i]);
      if (edges[i] + slack < physics.low() || edges[i + 1] - slack > physics.high()) {
        rows.exclusions.exclude(Exclusion.ENERGY_RANGE, 1);
      } else {
        inside.add(
            new HistogramCounts.Bin(
                row,
                Math.max(edges[i], physics.low()),
                Math.min(edges[i + 1], physics.high()),
                row.numbers()[value],
                rows.has(ERROR) ? row.numbers()[ERROR] : Double.NaN));
      }
    }
    if (inside.isEmpty()) {
      throw InputException.in(
          rows.table.file().path(), "none of its bins lies wholly within energy_range");
    }
    BinnedSource.checkSameUnit(rows.table, value, ERROR);
    boolean isWritten =
        !rows.table.units().get(value).isEmpty() || !source.entry().keys().get("unit").isAbsent();
    RateUnit unit =
        source
            .entry()
            .unit(
                rows.table,
                value,
                RateUnit::parse,
                "one of counts, such as events, events/keV or events/(tonne year keV)");
    List<Observation.EnergyBin> bins =
        new HistogramCounts(rows.table, inside, physics.exposure().total())
            .in(isWritten || value == COUNT ? unit : null);
    return rows.read(
        Observation.ofHistogram(detector.setup(), bins, rows.exclusions),
        "energy bins",
        bins.stream()
            .map(
                bin ->
                    Digits.of(bin.low())
                        + " to "
                        + Digits.of(bin.high())
                        + " keV, "
                        + Digits.of(bin.count())
                        + " events")
            .toList());
  }

  /**
   * An error belongs to the value before it, as in HEPData; one that follows another value is not
   * the count's.
   */
  private static boolean hasOthersError(List<String> titles, Column count, Column rate) {
    Header header = new Header("", titles, titles.size());
    int error = header.matches(BinnedColumns.ERROR).stream().findFirst().orElse(-1);
    int value =
        Stream.of(count, rate)
            .flatMap(each -> header.matches(each).stream())
            .findFirst()
            .orElse(error);
    return IntStream.range(value + 1, error)
        .mapToObj(titles::get)
        .anyMatch(title -> title.matches("(?i).*(background|bkg|expected|signal|model|fit).*"));
  }
}

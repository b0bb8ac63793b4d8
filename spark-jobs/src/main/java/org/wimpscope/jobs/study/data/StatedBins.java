package org.wimpscope.jobs.study.data;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.analysis.Instrument;
import org.wimpscope.engine.analysis.Observation;
import org.wimpscope.engine.detector.DataKind;
import org.wimpscope.engine.detector.Selection;
import org.wimpscope.engine.math.Digits;
import org.wimpscope.engine.simulate.EventModel;
import org.wimpscope.engine.summary.Exclusion;
import org.wimpscope.engine.summary.Summary;
import org.wimpscope.jobs.format.WholeTable;
import org.wimpscope.jobs.io.DataFile;
import org.wimpscope.jobs.io.InputException;
import org.wimpscope.jobs.io.Storage;
import org.wimpscope.jobs.study.tables.BinEdges;
import org.wimpscope.jobs.study.tables.BinnedColumns;
import org.wimpscope.jobs.study.tables.StudyTables;
import org.wimpscope.jobs.study.tables.TableEntry;
import org.wimpscope.jobs.study.yaml.Field;
import org.wimpscope.jobs.table.Column;
import org.wimpscope.jobs.table.Conventions;
import org.wimpscope.jobs.table.Heading;
import org.wimpscope.jobs.table.RateUnit;

/**
 * A counting experiment's one count, or the net rates of a spectrum without its background. Their
 * bins and errors are part of the detector, so they are read with the study.
 *
 * @param events by bin
 * @param outside the rows of its table that do not lie within the energy range
 */
public record StatedBins(
    String key, DataFile file, String description, DataKind kind, double[] events, int outside)
    implements Binned {
  private static final List<String> OF_OTHER_DATA =
      List.of(
          "events",
          "counts",
          "rates",
          "amplitudes",
          "runs",
          "time_range",
          "cuts",
          "columns",
          "calibration",
          "dataset",
          "bin_days",
          "rows",
          "energy_step",
          "energy_unit");

  private static final int LOW = 0;
  private static final int HIGH = 1;
  private static final int CENTRE = 2;
  private static final int VALUE = 3;
  private static final int ERROR = 4;
  private static final List<Column> COLUMNS =
      List.of(
          BinnedColumns.LOW,
          BinnedColumns.HIGH,
          BinnedColumns.CENTRE,
          BinnedColumns.required(
              BinnedColumns.number(
                  "rate",
                  "rate netrate net residual residuals dru drde netevents events netcounts counts"
                      + " count value")),
          BinnedColumns.required(BinnedColumns.ERROR));

  /** Null if the detector has other data. The kg days are null if the study does not give them. */
  public static @Nullable StatedBins of(
      Field detector,
      Supplier<Selection.Range> range,
      StudyTables tables,
      @Nullable Double kgDays) {
    List<String> given =
        Stream.of("counted", "net_rates", "histogram")
            .filter(key -> !detector.get(key).isAbsent())
            .toList();
    if (given.isEmpty() || (given.get(0).equals("histogram") && !isSubtracted(detector))) {
      return null;
    }
    String key = given.get(0);
    detector.refuse(
        Stream.concat(OF_OTHER_DATA.stream(), given.stream().skip(1)).toList(),
        "cannot go with " + key);
    Field field = detector.get(key);
    if (key.equals("counted")) {
      return new StatedBins(
          key,
          field.home().storage().file(field.file()),
          "counted",
          new DataKind(false, List.of(range.get().low(), range.get().high()), List.of()),
          new double[] {(double) field.whole(0, (long) EventModel.MAX_EVENTS)},
          0);
    }
    if (key.equals("histogram")) {
      field.warn(
          "some of its bins are negative, so it is taken as `net_rates`, with normal errors; state"
              + " it under that key");
    }
    if (kgDays == null) {
      throw field.error("net rates need the detector's exposure");
    }
    return ofTable(key, TableEntry.of(field), range.get(), tables, kgDays);
  }

  /** True for a histogram with errors and a negative bin, which no count can give. */
  private static boolean isSubtracted(Field detector) {
    if (!detector.get("observables").isAbsent()
        || OF_OTHER_DATA.stream().anyMatch(key -> !detector.get(key).isAbsent())) {
      return false;
    }
    TableEntry entry = TableEntry.of(detector.get("histogram"));
    try {
      return WholeTable.read(
              entry.field().home().storage(),
              entry.file(),
              entry.choose(COLUMNS, VALUE),
              entry.conventions(Conventions.NONE))
          .goodRows()
          .stream()
          .anyMatch(row -> row.numbers()[VALUE] < 0);
    } catch (InputException otherTable) {
      // The histogram's own reader says what is wrong with it, if anything is.
      return false;
    }
  }

  private static StatedBins ofTable(
      String key, TableEntry entry, Selection.Range range, StudyTables tables, double kgDays) {
    WholeTable table = tables.read(entry, COLUMNS, VALUE, Conventions.NONE);
    boolean hasEdges = table.present().get(LOW) && table.present().get(HIGH);
    if (!hasEdges && !table.present().get(CENTRE)) {
      throw InputException.in(
          table.file().path(), "net rates need the columns low and high, or energy");
    }
    List<WholeTable.Row> rows = new ArrayList<>(table.goodRows());
    rows.sort(Comparator.comparingDouble(row -> row.numbers()[hasEdges ? LOW : CENTRE]));
    double[] edges =
        hasEdges
            ? new BinEdges(table, rows).ofEnds(LOW, HIGH)
            : new BinEdges(table, rows).ofCentres(CENTRE);
    int[] inside =
        IntStream.range(0, rows.size())
            .filter(
                i -> {
                  double slack = 1e-6 * (edges[i + 1] - edges[i]);
                  return edges[i] + slack >= range.low() && edges[i + 1] - slack <= range.high();
                })
            .toArray();
    if (inside.length == 0) {
      throw InputException.in(
          table.file().path(), "none of its bins lies wholly within energy_range");
    }
    BinnedSource.checkSameUnit(table, VALUE, ERROR);
    RateUnit unit = unit(entry, table);
    IntToDoubleFunction size =
        i ->
            unit.toUsual(1)
                * (unit.kg() == null ? 1 : kgDays)
                * (unit.kev() == null ? 1 : edges[i + 1] - edges[i]);
    for (int i : inside) {
      if (!(rows.get(i).numbers()[ERROR] > 0)) {
        throw table.error(rows.get(i), "the error must be above 0");
      }
    }
    DataKind kind =
        new DataKind(
            false,
            IntStream.rangeClosed(inside[0], inside[inside.length - 1] + 1)
                .mapToObj(i -> Math.max(range.low(), Math.min(range.high(), edges[i])))
                .toList(),
            Arrays.stream(inside)
                .mapToObj(i -> size.applyAsDouble(i) * rows.get(i).numbers()[ERROR])
                .toList());
    return new StatedBins(
        key,
        table.file(),
        inside.length
            + " bins of net rates in "
            + Storage.display(table.file().path())
            + "\n    "
            + table.description(),
        kind,
        Arrays.stream(inside)
            .mapToDouble(i -> size.applyAsDouble(i) * rows.get(i).numbers()[VALUE])
            .toArray(),
        rows.size() - inside.length);
  }

  /** Without a unit, it is counts/day/kg/keV unless the title speaks of events. */
  private static RateUnit unit(TableEntry entry, WholeTable table) {
    boolean areEvents =
        Heading.of(table.titles().get(VALUE)).words().stream()
            .anyMatch(word -> word.matches("events|counts?"));
    return entry.unit(
        table,
        VALUE,
        written -> {
          RateUnit unit =
              written.isEmpty() && !areEvents ? RateUnit.USUAL : RateUnit.parse(written);
          return unit == null || (unit.kg() == null) != (unit.days() == null) ? null : unit;
        },
        "one of counts, such as events or counts/day/kg/keV");
  }

  @Override
  public Read read(Storage storage, DetectorSpec detector, boolean skipBadRows) {
    Summary exclusions = Summary.of(detector.setup());
    exclusions.exclude(Exclusion.ENERGY_RANGE, outside);
    return new Read(
        Observation.ofStatedBins(new Instrument(detector.setup()), events, exclusions),
        List.of(),
        file,
        description
            + (kind.isNet()
                ? "\n    starts: "
                    + Digits.of(events[0], 4)
                    + " ± "
                    + Digits.of(kind.netErrors().get(0), 4)
                : ": " + Digits.of(events[0]))
            + " events");
  }
}

package org.wimpscope.jobs.study.detector;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SortedMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.BiFunction;
import java.util.function.IntToDoubleFunction;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.detector.Background;
import org.wimpscope.engine.detector.CellTable;
import org.wimpscope.engine.detector.GridResponse;
import org.wimpscope.engine.detector.Observables;
import org.wimpscope.engine.math.Digits;
import org.wimpscope.engine.math.Vectors;
import org.wimpscope.engine.physics.Deposit;
import org.wimpscope.jobs.study.data.CellFile;
import org.wimpscope.jobs.study.data.Grid;
import org.wimpscope.jobs.study.tables.AnchoredTables;
import org.wimpscope.jobs.study.tables.NumberedEntries;
import org.wimpscope.jobs.study.tables.StudyTables;
import org.wimpscope.jobs.study.tables.TableEntry;
import org.wimpscope.jobs.study.yaml.Field;

/**
 * Reads the tables of a detector that records observables.
 *
 * @param kgDays null if the study does not give the exposure
 */
public record GridReader(
    Grid grid, StudyTables tables, AnchoredTables anchored, @Nullable Double kgDays) {
  /** The keys that describe a recorded energy. */
  private static final List<String> OF_ENERGIES =
      List.of(
          "energy_range",
          "energy_unit",
          "energy_step",
          "calibration",
          "bins",
          "spectrum",
          "counts",
          "counted",
          "net_rates",
          "rates",
          "amplitudes");

  private static final List<String> IN_RESPONSE = List.of("efficiency", "quenching", "resolution");

  /** Refuses the keys that belong to the other kind of detector. */
  static void checkKeys(Field detector) {
    if (detector.get("observables").isAbsent()) {
      detector.refuse(
          List.of("response", "electron_response", "recoil_range", "electron_range"),
          "goes with `observables`, which name its bins");
      if (!SignalReader.isNone(detector)) {
        detector
            .get("signal")
            .refuse(List.of("template"), "goes with `observables`, which name its bins");
      }
      return;
    }
    detector.refuse(
        OF_ENERGIES,
        "cannot go with `observables`; cuts on them choose bins, and recoil_range cuts the true"
            + " energy");
    detector.refuse(
        IN_RESPONSE, "cannot go with `observables`, since it is part of the `response`");
    detector
        .get("uncertainty")
        .refuse(
            List.of("energy_scale", "threshold", "quenching", "resolution"),
            "cannot go with `observables`; give the `response` at some `anchors` instead");
    boolean hasMatrix =
        !detector.get("response").isAbsent() || !detector.get("electron_response").isAbsent();
    if (!SignalReader.isNone(detector)
        && hasMatrix == SignalReader.isOfTemplates(detector.get("signal"))) {
      throw detector
          .get("observables")
          .error("need either a `response` or a `signal` of templates");
    }
    if (detector.get("response").isAbsent()) {
      detector.refuse(
          List.of("recoil_range", "recoil_efficiency"),
          "goes with a `response`, not with a ready `signal`");
    }
    if (detector.get("electron_response").isAbsent()) {
      detector.refuse(List.of("electron_range"), "goes with an `electron_response`");
    }
  }

  public static String responseKey(Deposit deposit) {
    return deposit == Deposit.NUCLEAR ? "response" : "electron_response";
  }

  /** The reader gives rows for the bins that the cuts keep. */
  private CellTable table(Field field, BiFunction<Field, Map<String, Double>, double[][]> reader) {
    AtomicLong numbers = new AtomicLong();
    BiFunction<Field, Map<String, Double>, double[][]> counted =
        (entry, anchor) -> {
          double[][] rows = reader.apply(entry, anchor);
          MatrixFile.checkSize(field, numbers.addAndGet((long) rows.length * grid.cells().length));
          return rows;
        };
    AnchoredTables.Read<double[][]> read = anchored.read(field, counted);
    return new CellTable(
        read.stated(),
        read.varied().stream()
            .map(each -> new CellTable.Variation(each.nuisance(), each.anchors(), each.tables()))
            .toList(),
        AnchoredTables.grid(field, read, counted));
  }

  private CellFile cells(Field entry, Map<String, Double> anchor) {
    CellFile read = CellFile.read(TableEntry.of(entry), grid.whole());
    tables.addCopied(
        entry,
        read.file(),
        read.description()
            + "; "
            + Digits.of(read.unit().toUsual(Vectors.sum(read.values())), 4)
            + (read.unit().isCount() ? " events" : " events/(kg day)")
            + " in all",
        anchor,
        read.values());
    return read;
  }

  Background.Template background(Field field) {
    Set<Boolean> areRates = new HashSet<>();
    CellTable table =
        table(
            field,
            (entry, anchor) -> {
              CellFile read = cells(entry, anchor);
              areRates.add(!read.unit().isCount());
              return new double[][] {
                Vectors.times(grid.crop(read.values()), read.unit().toUsual(1))
              };
            });
    if (areRates.size() > 1) {
      throw field.error("its tables have different units");
    }
    if (Vectors.sum(table.stated()[0]) == 0 && !table.variations().isEmpty()) {
      throw field.error("the stated template is empty, so its anchors have nothing to change");
    }
    return new Background.Template(table, areRates.contains(true));
  }

  /**
   * By the bins that the cuts keep, in the unit of its values: those of a stated template; null if
   * it has none.
   */
  double @Nullable [] variances(Field field) {
    TableEntry entry = TableEntry.of(anchored.stated(field));
    double[] all = CellFile.variances(entry, grid.whole(), anchored.ignoring());
    if (all != null) {
      tables.addCopied(
          anchored.stated(field), entry.file(), "its statistical errors", Map.of(), all);
    }
    return all == null ? null : grid.crop(all);
  }

  /** Of a stated template, with the bins that the cuts remove. */
  double total(Field field) {
    CellFile read = CellFile.read(TableEntry.of(anchored.stated(field)), grid.whole());
    return read.unit().toUsual(Vectors.sum(read.values()));
  }

  /** Of a control region. */
  static GridResponse withoutSignal(Observables grid) {
    GridResponse.Matrix none =
        new GridResponse.Matrix(
            null, new double[] {1, 2}, new CellTable(new double[2][grid.cells()], List.of()));
    return new GridResponse.Matrices(
        grid,
        Arrays.stream(Deposit.values())
            .map(each -> new GridResponse.Recording(each, List.of(none), 1, 2))
            .toList());
  }

  GridResponse.Matrix matrix(@Nullable String element, Field field) {
    List<double[]> energies = new ArrayList<>();
    CellTable chances =
        table(
            field,
            (entry, anchor) -> {
              MatrixFile read = MatrixFile.read(entry, grid, tables, anchor);
              energies.add(read.energies());
              if (!Arrays.equals(energies.get(0), read.energies())) {
                throw field.error(
                    "the axes do not match: the energies at "
                        + anchor
                        + " are not those of the stated response");
              }
              return read.rows();
            });
    if (Arrays.stream(chances.stated()).allMatch(row -> Vectors.sum(row) == 0)) {
      throw field.error("records nothing in the chosen bins");
    }
    return new GridResponse.Matrix(element, energies.get(0), chances);
  }

  static GridResponse.Recording recording(
      Deposit deposit, List<GridResponse.Matrix> matrices, Field range) {
    DoubleSummaryStatistics energies =
        matrices.stream()
            .flatMapToDouble(each -> Arrays.stream(each.energies()))
            .summaryStatistics();
    IntToDoubleFunction end =
        i ->
            range.isAbsent() || range.pair().get(i).isAbsent()
                ? i * DetectorReader.MAX_ENERGY
                : range.pair().get(i).between(0, DetectorReader.MAX_ENERGY);
    return range.checked(
        () ->
            new GridResponse.Recording(
                deposit,
                matrices,
                Math.max(energies.getMin(), end.applyAsDouble(0)),
                Math.min(energies.getMax(), end.applyAsDouble(1))));
  }

  GridResponse signals(Field field) {
    field.refuse(List.of("spectrum", "line", "rate", "recoil"), "cannot go with a template");
    Field template = field.get("template");
    SortedMap<Double, Field> masses = SignalReader.masses(field, template);
    MatrixFile.checkSize(template, (long) masses.size() * grid.cells().length);
    double crossSection = SignalReader.crossSection(field);
    CellTable rates =
        table(
            template,
            (entry, anchor) ->
                masses.values().stream()
                    .map(
                        mass -> {
                          CellFile read =
                              cells(
                                  AnchoredTables.filled(
                                      entry, Map.of(NumberedEntries.MASS, mass.text())),
                                  anchor);
                          if (read.unit().isCount() && kgDays == null) {
                            throw template.error(
                                "holds events, so the detector needs the `exposure` that they are"
                                    + " for");
                          }
                          return Vectors.times(
                              grid.crop(read.values()),
                              (read.unit().isCount()
                                      ? 1 / requireNonNull(kgDays)
                                      : read.unit().toUsual(1))
                                  / crossSection);
                        })
                    .toArray(double[][]::new));
    return new GridResponse.Signals(grid.kept(), List.copyOf(masses.keySet()), rates);
  }
}

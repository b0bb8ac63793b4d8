package org.wimpscope.jobs.study.data;

import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.analysis.Observation;
import org.wimpscope.jobs.io.DataFile;
import org.wimpscope.jobs.io.Storage;
import org.wimpscope.jobs.study.tables.TableEntry;
import org.wimpscope.jobs.study.yaml.Field;
import org.wimpscope.jobs.table.Conventions;

/** A table of bins that takes the place of a detector's events. */
public sealed interface Binned
    permits CountsTable, RatesTable, HistogramTable, GridHistogram, AmplitudesTable, StatedBins {
  /**
   * What was read.
   *
   * @param summary in words: how many bins there are, and the first as they were understood
   */
  record Read(Observation observation, List<String> badRows, DataFile file, String summary) {}

  /** Its key in the study file. */
  String key();

  Read read(Storage storage, DetectorSpec detector, boolean skipBadRows);

  /**
   * True if its bins are known by their ends alone, so that a cut on the energy narrows its range.
   */
  default boolean lacksEnergyColumn() {
    return false;
  }

  /** Null if the detector has events instead. */
  static @Nullable Binned of(Field detector, Conventions conventions) {
    List<String> given =
        Stream.of("counts", "rates", "histogram", "amplitudes")
            .filter(key -> !detector.get(key).isAbsent())
            .toList();
    if (given.isEmpty() || given.contains("histogram") || given.contains("amplitudes")) {
      detector.refuse(List.of("bin_days"), "goes with counts or rates");
    }
    if (given.isEmpty()) {
      return null;
    }
    String key = given.get(0);
    detector.refuse(
        Stream.concat(Stream.of("events", "rows", "energy_step"), given.stream().skip(1)).toList(),
        "cannot go with " + key);
    detector.refuse(
        switch (key) {
          case "histogram" -> List.of("time_range");
          case "amplitudes" -> List.of("time_range", "live_time", "runs", "calibration");
          default -> List.of("live_time", "runs", "calibration");
        },
        "cannot go with " + key);
    if (key.equals("histogram") || key.equals("amplitudes")) {
      detector.get("cuts").refuse(List.of("time"), "cannot go with " + key);
    }
    BinnedSource source = new BinnedSource(detector, TableEntry.of(detector.get(key)), conventions);
    return switch (key) {
      case "counts" -> new CountsTable(source);
      case "rates" -> new RatesTable(source);
      case "amplitudes" -> new AmplitudesTable(source);
      default -> new HistogramTable(source);
    };
  }
}

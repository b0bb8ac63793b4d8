package org.wimpscope.jobs.study;

import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.analysis.Observation;
import org.wimpscope.jobs.format.WholeTable;
import org.wimpscope.jobs.io.Storage;
import org.wimpscope.jobs.table.Conventions;

/** A table of bins that takes the place of a detector's events. */
public sealed interface Binned permits CountsTable, RatesTable, HistogramTable {
  /**
   * What was read.
   *
   * @param summary in words: how many bins there are, and the first as they were understood
   */
  record Read(Observation observation, List<String> badRows, WholeTable table, String summary) {}

  /** Its key in the study file. */
  String key();

  Read read(Storage storage, DetectorSpec detector, boolean skipBadRows);

  /** Null if the detector has events instead. */
  static @Nullable Binned of(Field detector, Conventions conventions) {
    List<String> given =
        Stream.of("counts", "rates", "histogram")
            .filter(key -> !detector.get(key).isAbsent())
            .toList();
    if (given.isEmpty() || given.contains("histogram")) {
      refuse(detector, List.of("bin_days"), "goes with counts or rates");
    }
    if (given.isEmpty()) {
      return null;
    }
    String key = given.get(0);
    refuse(
        detector,
        Stream.concat(Stream.of("events", "calibration", "energy_step"), given.stream().skip(1))
            .toList(),
        "cannot go with " + key);
    refuse(
        detector,
        List.of(key.equals("histogram") ? "time_range" : "live_time"),
        "cannot go with " + key);
    BinnedSource source = new BinnedSource(detector, TableEntry.of(detector.get(key)), conventions);
    return switch (key) {
      case "counts" -> new CountsTable(source);
      case "rates" -> new RatesTable(source);
      default -> new HistogramTable(source);
    };
  }

  private static void refuse(Field detector, List<String> keys, String cause) {
    for (String key : keys) {
      if (!detector.get(key).isAbsent()) {
        throw detector.get(key).error(cause);
      }
    }
  }
}

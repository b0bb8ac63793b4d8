package org.wimpscope.jobs.archive;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import java.io.IOException;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.BooleanSupplier;
import org.wimpscope.engine.summary.Fold;
import org.wimpscope.engine.summary.FoldPlan;
import org.wimpscope.jobs.format.Formats;
import org.wimpscope.jobs.io.InputException;
import org.wimpscope.jobs.io.Storage;
import org.wimpscope.jobs.table.BatchReader;
import org.wimpscope.jobs.table.Part;

/** Reads parts of files within one task, and keeps the detectors' tables from one to the next. */
public final class PartReader {
  private final Storage storage;
  private final Map<String, Selection> selections;
  private final boolean skipBadRows;
  private final Map<String, FoldPlan> plans = new HashMap<>();

  public PartReader(Storage storage, Map<String, Selection> selections, boolean skipBadRows) {
    this.storage = storage;
    this.selections = selections;
    this.skipBadRows = skipBadRows;
  }

  public Selection selection(String detector) {
    return requireNonNull(selections.get(detector));
  }

  public boolean skipsBadRows() {
    return skipBadRows;
  }

  /** Folds the rows of some of a pass's detectors; the others' rows are only counted. */
  public PartResult read(Part part, Pass pass, Set<String> wanted) {
    PartResult result =
        Formats.read(
            storage,
            part,
            pass.columns(),
            pass.conventions(),
            table -> read(table, part, pass, wanted));
    return result == null ? new PartResult() : result;
  }

  /** Checks a part's first batch, and says whose the rows are and how they are read. */
  public String preview(Part part, Pass pass) {
    String how =
        Formats.read(
            storage,
            part,
            pass.columns(),
            pass.conventions(),
            table -> {
              Router router = new Router(this, table.batch(), part, pass, pass.detectors());
              if (table.next((extremes, rows) -> false)) {
                router.route();
              }
              String whose =
                  pass.folder() != null
                      ? "of " + pass.folder() + ", which is not listed: only counted"
                      : router.finish().hasLabels
                          ? "shared by their detector column"
                          : "of " + String.join(", ", new TreeSet<>(pass.owners()));
              boolean undated =
                  pass.layout() != null && !table.batch().column(Pass.TIME).isPresent();
              return whose + "\n    " + table.describe() + (undated ? "; no time column" : "");
            });
    return how == null ? "empty" : how;
  }

  boolean knows(String detector) {
    return selections.containsKey(detector);
  }

  /** The same from a table that is open already. */
  public PartResult read(BatchReader table, Part part, Pass pass, Set<String> wanted)
      throws IOException {
    Router router = new Router(this, table.batch(), part, pass, wanted);
    while (table.next(router::skips)) {
      router.route();
    }
    PartResult result = router.finish();
    result.note = requireNonNullElse(table.note(), "");
    return result;
  }

  Fold newFold(String detector) {
    Selection selection = selection(detector);
    return new Fold(
        plans.computeIfAbsent(
            detector, key -> new FoldPlan(selection.setup(), selection.timeRange())));
  }

  /** Stops the run for a bad row, unless such rows are skipped. */
  void meet(BadRow row, boolean isFatal, BooleanSupplier areAllBad) {
    if (isFatal || !skipBadRows) {
      throw new InputException(
          row.message(storage)
              + (isFatal
                  ? ""
                  : areAllBad.getAsBoolean()
                      ? " (the rows around it are all bad too, so the fault is in the file or in"
                          + " how it is read)"
                      : " (`bad_rows: skip` would count such rows and go on)"));
    }
  }
}

package org.wimpscope.jobs.archive;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.BooleanSupplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.wimpscope.engine.summary.Fold;
import org.wimpscope.engine.summary.FoldPlan;
import org.wimpscope.jobs.format.Formats;
import org.wimpscope.jobs.format.WholeTable;
import org.wimpscope.jobs.io.InputException;
import org.wimpscope.jobs.io.Storage;
import org.wimpscope.jobs.study.tables.Layout;
import org.wimpscope.jobs.table.Arithmetic;
import org.wimpscope.jobs.table.BatchReader;
import org.wimpscope.jobs.table.Column;
import org.wimpscope.jobs.table.Header;
import org.wimpscope.jobs.table.Heading;
import org.wimpscope.jobs.table.Part;

/** Reads parts of files within one task, and keeps the detectors' tables from one to the next. */
public final class PartReader {
  private final Storage storage;
  private final Map<String, RowSelection> selections;
  private final boolean skipBadRows;
  private final boolean isMuchWork;
  private final Map<String, FoldPlan> plans = new HashMap<>();

  public PartReader(Storage storage, Map<String, RowSelection> selections, boolean skipBadRows) {
    this(storage, selections, skipBadRows, false);
  }

  /** See {@link FoldPlan} for the last argument. */
  public PartReader(
      Storage storage,
      Map<String, RowSelection> selections,
      boolean skipBadRows,
      boolean isMuchWork) {
    this.isMuchWork = isMuchWork;
    this.storage = storage;
    this.selections = selections;
    this.skipBadRows = skipBadRows;
  }

  public RowSelection selection(String detector) {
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

  /**
   * Brings a result that an earlier release stored up to date, from the file's titles alone. False
   * if that release may have dropped a factor or a logarithm from one of them.
   */
  public boolean review(PartResult older, Part part, Pass pass) {
    List<String> titles;
    try {
      titles =
          requireNonNullElse(
              Formats.read(storage, part, List.of(), pass.conventions(), BatchReader::titles),
              List.of());
    } catch (InputException unreadable) {
      // The sums are all that is left of it.
      return true;
    }
    Header header = new Header(part.path(), titles, titles.size());
    List<String> unread = new ArrayList<>(titles);
    for (Column column : pass.columns()) {
      Column.Choice choice = column.chosen();
      (choice != null && choice.position() > 0
              ? List.of(choice.position() - 1)
              : header.matches(column))
          .stream().filter(place -> place < titles.size()).forEach(place -> unread.set(place, ""));
    }
    older.unreadTitles.addAll(UnreadColumns.suspect(unread));
    older.isOlder = false;
    return titles.stream()
        .map(Heading::of)
        .noneMatch(
            each -> each.arithmetic() != Arithmetic.NONE || each.unit().matches(".*[\\d/].*"));
  }

  /**
   * What a part's first batch shows.
   *
   * @param how whose the rows are and how they are read
   * @param named the detectors that have rows in it
   * @param note empty if there is none
   * @param unread the titles of the columns that the pass does not read
   */
  public record Preview(
      String how, String firstRows, Set<String> named, String note, List<String> unread) {}

  /** Checks a part's first batch. */
  public Preview preview(Part part, Pass pass) {
    Preview preview =
        Formats.read(
            storage, part, pass.columns(), pass.conventions(), table -> preview(table, part, pass));
    return preview == null ? new Preview("empty", "", Set.of(), "", List.of()) : preview;
  }

  private Preview preview(BatchReader table, Part part, Pass pass) throws IOException {
    Router router = new Router(this, table.batch(), part, pass, pass.detectors());
    if (table.next((extremes, rows) -> false)) {
      refuseBins(table, part, pass);
      router.route();
    }
    PartResult result = router.finish();
    String whose =
        pass.folder() != null
            ? "of " + pass.folder() + ", which is not listed: only counted"
            : result.hasLabels
                ? "shared by their detector column"
                : "of " + String.join(", ", new TreeSet<>(pass.owners()));
    boolean undated = pass.layout() != null && !table.batch().column(Pass.TIME).isPresent();
    return new Preview(
        whose + "\n    " + table.describe() + (undated ? "; no time column" : ""),
        table.firstRows(WholeTable.SHOWN),
        result.hasLabels ? result.labels.keySet() : result.rows > 0 ? pass.owners() : Set.of(),
        note(table, result),
        pass.layout() == null ? List.of() : table.unreadTitles());
  }

  private static void refuseBins(BatchReader table, Part part, Pass pass) {
    Layout layout = pass.layout();
    String sign =
        layout == null || layout.areEvents() || part.start() > 0
            ? null
            : BinnedSigns.of(table, layout.energy());
    if (sign != null) {
      throw InputException.in(
          part.path(), sign + ". If each row is an event all the same, set `rows: events`");
    }
  }

  boolean knows(String detector) {
    return selections.containsKey(detector);
  }

  /** The same from a table that is open already. */
  public PartResult read(BatchReader table, Part part, Pass pass, Set<String> wanted)
      throws IOException {
    Router router = new Router(this, table.batch(), part, pass, wanted);
    for (boolean isFirst = true; table.next(router::skips); isFirst = false) {
      if (isFirst) {
        refuseBins(table, part, pass);
      }
      router.route();
    }
    PartResult result = router.finish();
    result.note = note(table, result);
    result.unreadTitles.addAll(UnreadColumns.suspect(table.unreadTitles()));
    return result;
  }

  private static String note(BatchReader table, PartResult result) {
    return Stream.of(requireNonNullElse(table.note(), ""), result.note)
        .filter(each -> !each.isEmpty())
        .collect(Collectors.joining("; "));
  }

  Fold newFold(String detector) {
    RowSelection selection = selection(detector);
    return new Fold(
        plans.computeIfAbsent(
            detector,
            key ->
                FoldPlan.ofArchive(
                    selection.setup(), selection.timeRange(), isMuchWork, selection.windows())));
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

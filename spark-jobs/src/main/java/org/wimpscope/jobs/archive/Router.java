package org.wimpscope.jobs.archive;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.summary.Exclusion;
import org.wimpscope.engine.summary.Fold;
import org.wimpscope.engine.summary.Span;
import org.wimpscope.jobs.io.InputException;
import org.wimpscope.jobs.study.Calibration;
import org.wimpscope.jobs.study.Cut;
import org.wimpscope.jobs.table.Batch;
import org.wimpscope.jobs.table.BatchReader;
import org.wimpscope.jobs.table.ColumnBuffer;
import org.wimpscope.jobs.table.Part;

/** Takes the rows of one part, batch by batch, to their detectors' folds. Every row is counted. */
final class Router {
  /** One detector's fold. */
  private record Lane(
      String name,
      Fold fold,
      List<Cut> cuts,
      @Nullable Calibration calibration,
      List<BadRow> badRows) {}

  private static final int MANY_ROWS = 3;

  private final PartReader reader;
  private final Batch batch;
  private final Part part;
  private final Pass pass;
  private final Set<String> wanted;
  private final PartResult result = new PartResult();
  private final @Nullable ColumnBuffer labels;

  /**
   * The lanes of each group of rows: of each label, or of the one group of a file without labels.
   */
  private final List<List<Lane>> groups = new ArrayList<>();

  private long[] groupRows = new long[1];
  private final int[] groupOfRow = new int[Batch.CAPACITY];
  private final int[] order = new int[Batch.CAPACITY];
  private final double[] energies = new double[Batch.CAPACITY];
  private final double[] calibrated = new double[Batch.CAPACITY];
  private final long[] times = new long[Batch.CAPACITY];
  private final boolean[] passes = new boolean[Batch.CAPACITY];

  Router(PartReader reader, Batch batch, Part part, Pass pass, Set<String> wanted) {
    this.reader = reader;
    this.batch = batch;
    this.part = part;
    this.pass = pass;
    this.wanted = wanted;
    ColumnBuffer last = pass.byLabel() ? batch.column(pass.columns().size() - 1) : null;
    labels = last != null && last.isPresent() ? last : null;
    result.hasLabels = labels != null;
    if (labels == null) {
      if (pass.isOrphan()) {
        throw InputException.in(
            part.path(),
            "is shared by several detectors, but has no `detector` column and lies in no"
                + " detector=NAME folder; name the column under `columns`, or list the file under"
                + " one detector");
      }
      groups.add(lanes(pass.owners()));
    }
  }

  private List<Lane> lanes(Collection<String> names) {
    List<Lane> lanes = new ArrayList<>();
    for (String name : names) {
      if (wanted.contains(name)) {
        Selection selection = reader.selection(name);
        if (!hasTimes() && !selection.timeRange().equals(Span.ALL)) {
          throw InputException.in(
              part.path(), "has no time column, so time_range cannot be applied");
        }
        lanes.add(
            new Lane(
                name,
                reader.newFold(name),
                selection.cuts(),
                selection.calibration(),
                new ArrayList<>()));
      }
    }
    return lanes;
  }

  private boolean hasTimes() {
    return batch.column(Pass.TIME).isPresent();
  }

  private void addGroupsOfNewLabels() {
    while (labels != null && groups.size() < labels.names().size()) {
      groups.add(lanes(List.of(labels.names().get(groups.size()))));
    }
    if (groupRows.length < groups.size()) {
      groupRows = Arrays.copyOf(groupRows, 2 * groups.size());
    }
  }

  /** See {@link BatchReader.BlockFilter}. */
  boolean skips(Batch extremes, long rows) {
    addGroupsOfNewLabels();
    if (labels != null && labels.labels()[0] != labels.labels()[1]) {
      return false;
    }
    int group = labels == null ? 0 : labels.labels()[0];
    List<Lane> lanes = groups.get(group);
    if (!lanes.isEmpty() && pass.conventions().isCalibrated()) {
      return false;
    }
    if (!lanes.isEmpty()) {
      double[] energy = extremes.column(Pass.ENERGY).numbers();
      long[] time = extremes.column(Pass.TIME).times();
      Span span = hasTimes() ? new Span(time[0], time[1]) : null;
      List<@Nullable Exclusion> verdicts = new ArrayList<>();
      lanes.forEach(
          lane ->
              verdicts.add(lane.fold.verdict(energy[0], energy[1], span, !lane.cuts.isEmpty())));
      if (verdicts.contains(null)) {
        return false;
      }
      for (int i = 0; i < lanes.size(); i++) {
        lanes.get(i).fold.excludeBlock(requireNonNull(verdicts.get(i)), span, rows);
      }
    }
    groupRows[group] += rows;
    result.rows += rows;
    result.rowsUnread += rows;
    return true;
  }

  /** Folds the batch as it now stands. */
  void route() {
    int rows = batch.rows();
    result.rows += rows;
    addGroupsOfNewLabels();
    if (!batch.hasProblems() && (labels == null || isUniform(labels.labels(), rows))) {
      int group = labels == null ? 0 : labels.labels()[0];
      groupRows[group] += rows;
      for (Lane lane : groups.get(group)) {
        fold(
            lane,
            batch.column(Pass.ENERGY).numbers(),
            batch.column(Pass.TIME).times(),
            null,
            0,
            rows);
      }
    } else {
      sortAndFold(rows);
    }
  }

  private static boolean isUniform(int[] values, int count) {
    return Arrays.equals(values, 0, count - 1, values, 1, count);
  }

  /** A counting sort puts each group's good rows side by side. */
  private void sortAndFold(int rows) {
    int[] ends = new int[groups.size() + 1];
    for (int row = 0; row < rows; row++) {
      int group = labels == null ? 0 : labels.labels()[row];
      Batch.Problem problem = batch.problem(row);
      if (problem != null) {
        reject(row, group, problem);
        groupOfRow[row] = ColumnBuffer.NO_LABEL;
      } else {
        groupOfRow[row] = group;
        ends[group + 1]++;
      }
    }
    for (int group = 0; group < groups.size(); group++) {
      groupRows[group] += ends[group + 1];
      ends[group + 1] += ends[group];
    }
    if (pass.layout() == null) {
      return;
    }
    double[] allEnergies = batch.column(Pass.ENERGY).numbers();
    long[] allTimes = batch.column(Pass.TIME).times();
    for (int row = 0; row < rows; row++) {
      if (groupOfRow[row] >= 0) {
        int at = ends[groupOfRow[row]]++;
        order[at] = row;
        energies[at] = allEnergies[row];
        times[at] = allTimes.length > 0 ? allTimes[row] : 0;
      }
    }
    for (int group = 0; group < groups.size(); group++) {
      for (Lane lane : groups.get(group)) {
        fold(lane, energies, times, order, group == 0 ? 0 : ends[group - 1], ends[group]);
      }
    }
  }

  /** True if every row of a sizeable batch is bad, which skipping would not mend. */
  private boolean isHopeless() {
    return batch.rows() >= MANY_ROWS
        && IntStream.range(0, batch.rows()).allMatch(row -> batch.problem(row) != null);
  }

  private void reject(int row, int group, Batch.Problem problem) {
    BadRow bad =
        new BadRow(
            part.path(), batch.hasLines() ? part.start() : -1, batch.place(row), problem.cause());
    // The name in a broken row may itself be cut or shifted, so only a known one is believed.
    if (labels != null
        && (group == ColumnBuffer.NO_LABEL
            || (problem.isBroken() && !reader.knows(labels.names().get(group))))) {
      reader.meet(bad, problem.isFatal(), this::isHopeless);
      result.unassigned++;
      list(result.unassignedExamples, bad);
      return;
    }
    groupRows[group]++;
    for (Lane lane : groups.get(group)) {
      reader.meet(bad, problem.isFatal(), this::isHopeless);
      lane.fold.exclude(Exclusion.BAD_ROWS, 1);
      list(lane.badRows, bad);
    }
  }

  private static void list(List<BadRow> examples, BadRow row) {
    if (examples.size() < BadRow.LISTED) {
      examples.add(row);
    }
  }

  /** `source` gives the batch's row behind each entry; null if they are the same. */
  private void fold(
      Lane lane, double[] asRead, long[] time, int @Nullable [] source, int from, int to) {
    Calibration calibration = lane.calibration;
    double[] energy = calibration == null ? asRead : calibrated;
    for (int at = from; calibration != null && at < to; at++) {
      calibrated[at] = calibration.kev(asRead[at]);
    }
    if (!lane.cuts.isEmpty()) {
      Arrays.fill(passes, from, to, true);
    }
    for (int c = 0; c < lane.cuts.size(); c++) {
      if (lane.cuts.get(c) instanceof Cut.Range range && range.column().equals("energy")) {
        applyRange(range, energy, null, from, to);
      } else {
        applyCut(lane.cuts.get(c), batch.column(Pass.FIRST_CUT + c), source, from, to);
      }
    }
    lane.fold.accept(
        energy, hasTimes() ? time : null, lane.cuts.isEmpty() ? null : passes, from, to);
  }

  private void applyCut(Cut cut, ColumnBuffer column, int @Nullable [] source, int from, int to) {
    if (cut instanceof Cut.Text text) {
      int label = column.names().indexOf(text.value());
      int[] values = column.labels();
      for (int at = from; at < to; at++) {
        passes[at] &= values[source == null ? at : source[at]] == label;
      }
      return;
    }
    applyRange((Cut.Range) cut, column.numbers(), source, from, to);
  }

  private void applyRange(
      Cut.Range range, double[] values, int @Nullable [] source, int from, int to) {
    for (int at = from; at < to; at++) {
      double value = values[source == null ? at : source[at]];
      passes[at] &= value >= range.low() && value < range.high();
    }
  }

  PartResult finish() {
    for (int group = 0; group < groups.size(); group++) {
      if (groupRows[group] > 0) {
        if (labels != null) {
          result.labels.put(labels.names().get(group), groupRows[group]);
        }
        groups
            .get(group)
            .forEach(
                lane ->
                    result.sections.put(
                        lane.name, new PartResult.Section(lane.fold.finish(), lane.badRows)));
      }
    }
    return result;
  }
}

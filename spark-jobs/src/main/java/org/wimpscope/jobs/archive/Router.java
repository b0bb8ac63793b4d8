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
import org.wimpscope.engine.summary.Span;
import org.wimpscope.jobs.io.InputException;
import org.wimpscope.jobs.table.Batch;
import org.wimpscope.jobs.table.BatchReader;
import org.wimpscope.jobs.table.ColumnBuffer;
import org.wimpscope.jobs.table.Part;

/** Takes the rows of one part, batch by batch, to their detectors' folds. Every row is counted. */
final class Router {
  private static final int MANY_ROWS = 3;

  /** Skipping such rows would leave a sum too large. */
  private static final Batch.Problem NEGATIVE_WEIGHT =
      new Batch.Problem(
          "a weight must be a number from 0 up; sum negative ones into a table with an `error`"
              + " column",
          true,
          false);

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

  private final long[] times = new long[Batch.CAPACITY];
  private final Lane.Scratch scratch = new Lane.Scratch();

  Router(PartReader reader, Batch batch, Part part, Pass pass, Set<String> wanted) {
    this.reader = reader;
    this.batch = batch;
    this.part = part;
    this.pass = pass;
    this.wanted = wanted;
    ColumnBuffer last = pass.byLabel() ? batch.column(pass.columns().size() - 1) : null;
    labels = last != null && last.hasValues() ? last : null;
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
        RowSelection selection = reader.selection(name);
        if (!hasTimes() && !selection.timeRange().equals(Span.ALL)) {
          throw InputException.in(
              part.path(), "has no time column, so time_range cannot be applied");
        }
        if (!hasTimes() && selection.hasTimeWindows()) {
          throw InputException.in(
              part.path(), "has no time column, so windows.time cannot be applied");
        }
        String doubt = CutsOnAxes.doubt(selection, batch, part.path());
        result.note = doubt == null ? result.note : doubt;
        lanes.add(new Lane(selection, reader.newFold(name), batch, pass.weight()));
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

    if (!lanes.isEmpty()) {
      double[] energy = extremes.column(Pass.ENERGY).numbers();
      long[] time = extremes.column(Pass.TIME).times();
      Span span = hasTimes() ? new Span(time[0], time[1]) : null;
      List<@Nullable Exclusion> verdicts = new ArrayList<>();
      lanes.forEach(lane -> verdicts.add(lane.verdict(energy[0], energy[1], span)));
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
    for (int row = 0; pass.weight() >= 0 && row < rows; row++) {
      if (!(batch.column(pass.weight()).numbers()[row] >= 0)) {
        batch.report(row, NEGATIVE_WEIGHT);
      }
    }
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

  private void fold(
      Lane lane, double[] energy, long[] time, int @Nullable [] source, int from, int to) {
    lane.accept(energy, hasTimes() ? time : null, source, from, to, scratch);
  }

  PartResult finish() {
    for (int group = 0; group < groups.size(); group++) {
      if (groupRows[group] > 0) {
        if (labels != null) {
          result.labels.put(labels.names().get(group), groupRows[group]);
        }
        for (Lane lane : groups.get(group)) {
          result.sections.put(lane.name, lane.finish());
          if (lane.weights != null) {
            result.weights.put(lane.name, lane.weights);
          }
        }
      }
    }
    return result;
  }
}

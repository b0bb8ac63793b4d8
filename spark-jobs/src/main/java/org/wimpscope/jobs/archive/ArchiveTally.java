package org.wimpscope.jobs.archive;

import static java.util.Objects.requireNonNull;

import java.io.DataInput;
import java.io.DataOutput;
import java.io.IOException;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.NavigableSet;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.math.VectorModule;
import org.wimpscope.engine.summary.Summary;
import org.wimpscope.engine.summary.SummaryCodec;
import org.wimpscope.jobs.io.InputException;
import org.wimpscope.jobs.io.Storage;
import org.wimpscope.jobs.io.Texts;
import org.wimpscope.jobs.table.Part;

/** What some parts of an archive add up to: all that travels from tasks to the driver. */
public final class ArchiveTally {
  /** A detector column that is none would otherwise fill the results with its values. */
  private static final int MAX_UNLISTED = 100;

  private static final int MAX_NOTES = 10;

  private final Map<String, Summary> summaries = new TreeMap<>();
  private final Map<String, WeightSums> weights = new TreeMap<>();
  private final TreeMap<String, Long> unlisted = new TreeMap<>();
  private final TreeSet<BadRow> badRows = new TreeSet<>(BadRow.IN_FILE_ORDER);
  private final TreeSet<String> notes = new TreeSet<>();
  private final BitSet filesRead = new BitSet();
  private final TreeSet<String> arithmetic = new TreeSet<>();
  final FilePrints prints = new FilePrints();
  final Map<String, CutEffects> cutEffects = new TreeMap<>();
  private final UnreadColumns unreadColumns = new UnreadColumns();

  /** The detectors with stored sums from before the hours of cuts were kept. */
  private final Set<String> withoutEffects = new TreeSet<>();

  private long unlistedRows;
  private long unassigned;
  private long rowsUnread;

  /** Takes over the summaries of a part of the file at a place among a plan's files. */
  public void add(int file, int files, Part part, Pass pass, PartResult result) {
    Set<String> takers = result.takers(pass);
    for (String name : takers) {
      PartResult.Section section = requireNonNull(result.sections.get(name));
      prints.add(name, file, section, !result.hasLabels, (long) files * takers.size());
      merge(name, section.summary());
      if (result.weights.containsKey(name)) {
        weights.merge(name, result.weights.get(name), WeightSums::plus);
      }
      badRows.addAll(section.badRows());
      CutEffects effects = section.effects();
      if (effects == null) {
        withoutEffects.add(name);
      } else if (!effects.removed.isEmpty()) {
        merge(name, effects);
      }
    }
    unreadColumns.add(file, result.unreadTitles, takers);
    Set<String> claimed = pass.claimed();
    if (claimed != null) {
      Map<String, Long> rows =
          pass.folder() == null ? result.labels : Map.of(pass.folder(), result.rows);
      rows.forEach(
          (name, count) -> {
            if (!claimed.contains(name) && count > 0) {
              unlisted.merge(name, count, Long::sum);
              unlistedRows += count;
            }
          });
      unassigned += result.unassigned;
      badRows.addAll(result.unassignedExamples);
    }
    rowsUnread += result.rowsUnread;
    if (!result.note.isEmpty()) {
      notes.add(Storage.display(part.path()) + ": " + result.note);
    }
    trim();
  }

  private void merge(String name, Summary summary) {
    try {
      requireNonNull(summaries.merge(name, summary, Summary::merge)).packed();
    } catch (IllegalArgumentException tooLong) {
      throw new InputException(
          "detector " + InputException.quote(name) + ": " + tooLong.getMessage(), tooLong);
    }
  }

  private void merge(String name, CutEffects effects) {
    cutEffects.computeIfAbsent(name, key -> new CutEffects()).merge(effects);
  }

  public ArchiveTally merge(ArchiveTally other) {
    other.cutEffects.forEach(this::merge);
    withoutEffects.addAll(other.withoutEffects);
    unreadColumns.merge(other.unreadColumns);
    other.summaries.forEach(this::merge);
    other.weights.forEach((name, sums) -> weights.merge(name, sums, WeightSums::plus));
    other.unlisted.forEach((name, count) -> unlisted.merge(name, count, Long::sum));
    badRows.addAll(other.badRows);
    notes.addAll(other.notes);
    filesRead.or(other.filesRead);
    arithmetic.addAll(other.arithmetic);
    prints.merge(other.prints);
    unlistedRows += other.unlistedRows;
    unassigned += other.unassigned;
    rowsUnread += other.rowsUnread;
    trim();
    return this;
  }

  /** Keeping the first in sorted order gives the same lists for any order of merging. */
  private void trim() {
    keepFirst(badRows, BadRow.LISTED);
    keepFirst(notes, MAX_NOTES);
    keepFirst(unlisted.navigableKeySet(), MAX_UNLISTED);
  }

  private static void keepFirst(NavigableSet<?> sorted, int count) {
    while (sorted.size() > count) {
      sorted.pollLast();
    }
  }

  public void markRead(int file) {
    filesRead.set(file);
  }

  /** Records how this process folds. Executors may differ from the driver, and from each other. */
  public void markFolded(boolean isMuchWork) {
    arithmetic.add(VectorModule.serves(isMuchWork) ? "vector" : "scalar");
  }

  /** "vector", "scalar" or "scalar and vector"; null if nothing was folded. */
  public @Nullable String arithmetic() {
    return arithmetic.isEmpty() ? null : String.join(" and ", arithmetic);
  }

  /** Adds a remark on this run, as opposed to the data. */
  public void note(String text) {
    notes.add(text);
  }

  public Map<String, Summary> summaries() {
    return summaries;
  }

  /** Null unless a sample's events have weights. */
  public @Nullable WeightSums weights(String detector) {
    return weights.get(detector);
  }

  /** The rows of the first names that no detector takes. */
  public Map<String, Long> unlisted() {
    return unlisted;
  }

  public UnreadColumns unreadColumns() {
    return unreadColumns;
  }

  /** True if some of a detector's sums were stored without the hours of its cuts. */
  public boolean lacksCutEffects(String detector) {
    return withoutEffects.contains(detector);
  }

  public long unlistedRows() {
    return unlistedRows;
  }

  public long unassignedBadRows() {
    return unassigned;
  }

  public List<BadRow> badRows() {
    return List.copyOf(badRows);
  }

  public List<String> notes() {
    return List.copyOf(notes);
  }

  public int filesRead() {
    return filesRead.cardinality();
  }

  public long rowsUnread() {
    return rowsUnread;
  }

  public void write(DataOutput out) throws IOException {
    out.writeInt(summaries.size());
    for (Map.Entry<String, Summary> entry : summaries.entrySet()) {
      Texts.write(entry.getKey(), out);
      SummaryCodec.write(entry.getValue(), out);
    }
    Texts.writeCounts(unlisted, out);
    BadRow.write(badRows, out);
    Texts.writeAll(notes, out);
    Texts.writeAll(arithmetic, out);
    out.writeInt(filesRead());
    for (int file : filesRead.stream().toArray()) {
      out.writeInt(file);
    }
    out.writeLong(unlistedRows);
    out.writeLong(unassigned);
    out.writeLong(rowsUnread);
    prints.write(out);
    WeightSums.write(weights, out);
    unreadColumns.write(out);
    Texts.writeAll(withoutEffects, out);
    out.writeInt(cutEffects.size());
    for (Map.Entry<String, CutEffects> entry : cutEffects.entrySet()) {
      Texts.write(entry.getKey(), out);
      entry.getValue().write(out);
    }
  }

  public static ArchiveTally read(DataInput in) throws IOException {
    ArchiveTally tally = new ArchiveTally();
    for (int left = in.readInt(); left > 0; left--) {
      tally.summaries.put(Texts.read(in), SummaryCodec.read(in));
    }
    Texts.readCounts(in, tally.unlisted);
    BadRow.read(in, tally.badRows);
    Texts.readAll(in, tally.notes);
    Texts.readAll(in, tally.arithmetic);
    for (int left = in.readInt(); left > 0; left--) {
      tally.filesRead.set(in.readInt());
    }
    tally.unlistedRows = in.readLong();
    tally.unassigned = in.readLong();
    tally.rowsUnread = in.readLong();
    tally.prints.read(in);
    WeightSums.read(in, tally.weights);
    tally.unreadColumns.read(in);
    Texts.readAll(in, tally.withoutEffects);
    for (int left = in.readInt(); left > 0; left--) {
      tally.cutEffects.put(Texts.read(in), CutEffects.read(in));
    }
    return tally;
  }
}

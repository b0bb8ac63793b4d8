package org.wimpscope.jobs.archive;

import java.io.DataInput;
import java.io.DataOutput;
import java.io.EOFException;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.summary.Summary;
import org.wimpscope.engine.summary.SummaryCodec;
import org.wimpscope.jobs.io.Texts;

/** What one pass found in one part of a file. The store keeps these. */
public final class PartResult {
  /** One detector's sums, and the first of its bad rows. Older stores lack the other two. */
  public record Section(
      Summary summary,
      List<BadRow> badRows,
      @Nullable Fingerprint fingerprint,
      @Nullable CutEffects effects) {}

  /** No run's name, with which an older entry may end, starts with this byte. */
  private static final int MORE = 1;

  /** Nor with this one, before the weights of a sample. */
  private static final int WEIGHTS = 2;

  /** By the name of the section; none unless the events have weights. */
  final Map<String, WeightSums> weights = new TreeMap<>();

  final Map<String, Section> sections = new TreeMap<>();

  /** The rows of each name in the detector column, listed in the study or not. */
  final Map<String, Long> labels = new TreeMap<>();

  final List<BadRow> unassignedExamples = new ArrayList<>();

  /** Of the columns that were not read, and could bear on a result. */
  final List<String> unreadTitles = new ArrayList<>();

  /**
   * True if an earlier release stored it, which did not look at the file's titles as this one does.
   */
  boolean isOlder;

  boolean hasLabels;
  long rows;

  /** Bad rows that do not show whose they are. */
  long unassigned;

  /** A remark on the file; empty if there is none. */
  String note = "";

  /** Rows that their block's statistics ruled out. Not stored: it describes a run, not the file. */
  long rowsUnread;

  public Map<String, Section> sections() {
    return sections;
  }

  /** Takes over the sections of an earlier reading that this one lacks. */
  public void keep(PartResult old) {
    old.sections.forEach(sections::putIfAbsent);
    old.weights.forEach(weights::putIfAbsent);
  }

  public boolean isOlder() {
    return isOlder;
  }

  /** The detectors of a pass that have rows here. */
  public Set<String> takers(Pass pass) {
    if (hasLabels) {
      return pass.detectors().stream().filter(labels::containsKey).collect(Collectors.toSet());
    }
    return rows == 0 ? Set.of() : pass.owners();
  }

  /** False if reading the part again in this pass would stop the run. */
  public boolean isAcceptable(Pass pass, boolean skipBadRows) {
    boolean clean =
        unassigned == 0
            && takers(pass).stream()
                .map(sections::get)
                .allMatch(each -> each == null || each.badRows().isEmpty());
    return (clean || skipBadRows) && (hasLabels || rows == 0 || !pass.isOrphan());
  }

  public void write(DataOutput out) throws IOException {
    out.writeLong(rows);
    out.writeBoolean(hasLabels);
    Texts.writeCounts(labels, out);
    out.writeLong(unassigned);
    BadRow.write(unassignedExamples, out);
    Texts.write(note, out);
    out.writeInt(sections.size());
    for (Map.Entry<String, Section> section : sections.entrySet()) {
      Texts.write(section.getKey(), out);
      SummaryCodec.write(section.getValue().summary(), out);
      BadRow.write(section.getValue().badRows(), out);
    }
    for (Section section : sections.values()) {
      Fingerprint.write(section.fingerprint(), out);
    }
    out.writeByte(MORE);
    Texts.writeAll(unreadTitles, out);
    for (Section section : sections.values()) {
      CutEffects effects = section.effects();
      out.writeBoolean(effects != null);
      if (effects != null) {
        effects.write(out);
      }
    }
    if (!weights.isEmpty()) {
      out.writeByte(WEIGHTS);
      WeightSums.write(weights, out);
    }
  }

  public static PartResult read(DataInput in) throws IOException {
    PartResult result = new PartResult();
    result.rows = in.readLong();
    result.hasLabels = in.readBoolean();
    Texts.readCounts(in, result.labels);
    result.unassigned = in.readLong();
    BadRow.read(in, result.unassignedExamples);
    result.note = Texts.read(in);
    for (int left = in.readInt(); left > 0; left--) {
      String name = Texts.read(in);
      Section section = new Section(SummaryCodec.read(in), new ArrayList<>(), null, null);
      BadRow.read(in, section.badRows());
      result.sections.put(name, section);
    }
    result.isOlder = true;
    try {
      for (Map.Entry<String, Section> each : result.sections.entrySet()) {
        each.setValue(
            new Section(
                each.getValue().summary(), each.getValue().badRows(), Fingerprint.read(in), null));
      }
      if (in.readByte() == MORE) {
        result.isOlder = false;
        Texts.readAll(in, result.unreadTitles);
        for (Map.Entry<String, Section> each : result.sections.entrySet()) {
          Section own = each.getValue();
          each.setValue(
              new Section(
                  own.summary,
                  own.badRows,
                  own.fingerprint,
                  in.readBoolean() ? CutEffects.read(in) : null));
        }
        if (in.readByte() == WEIGHTS) {
          WeightSums.read(in, result.weights);
        }
      }
    } catch (EOFException older) {
      // The entry was checked whole, so it ends here because it has no more, as from an earlier
      // release.
    }
    return result;
  }
}

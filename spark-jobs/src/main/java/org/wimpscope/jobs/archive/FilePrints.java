package org.wimpscope.jobs.archive;

import java.io.DataInput;
import java.io.DataOutput;
import java.io.IOException;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.summary.Exclusion;
import org.wimpscope.engine.summary.Span;
import org.wimpscope.engine.summary.Summary;
import org.wimpscope.jobs.io.Texts;

/** The fingerprint of each detector's events in each file of a plan. */
final class FilePrints {
  /** With many files and detectors the samples shrink, so that all have about this many hashes. */
  private static final long HASHES = 4_000_000;

  private static final int MIN_SAMPLE = 4;

  /**
   * One detector's events in one file.
   *
   * @param outline a hash of their spectrum, which serves where a store's entry has no fingerprint
   * @param dead the rows that fell in dead time
   * @param takesAll true if no detector column chose its rows
   */
  record Print(
      long events,
      long dead,
      boolean takesAll,
      long outline,
      Span span,
      int sample,
      @Nullable Fingerprint fingerprint) {
    Print merge(Print other) {
      int size = Math.min(sample, other.sample);
      return new Print(
          events + other.events,
          dead + other.dead,
          takesAll || other.takesAll,
          outline + other.outline,
          span.join(other.span),
          size,
          fingerprint == null || other.fingerprint == null
              ? null
              : fingerprint.merge(other.fingerprint).thinned(size));
    }
  }

  /** By detector, then by the file's place in the plan. */
  final Map<String, TreeMap<Integer, Print>> prints = new TreeMap<>();

  /** `peers` is about the number of prints that the whole archive will have. */
  void add(String detector, int file, PartResult.Section section, boolean takesAll, long peers) {
    Summary summary = section.summary();
    double[] cells = summary.cellCounts();
    long events = 0;
    long outline = 0;
    for (int cell = 0; cell < cells.length; cell++) {
      long count = (long) cells[cell];
      if (count > 0) {
        events += count;
        outline += count * Fingerprint.mix(cell + 1L);
      }
    }
    int sample = (int) Math.max(MIN_SAMPLE, Math.min(Fingerprint.SAMPLE, HASHES / peers));
    Fingerprint print = section.fingerprint();
    long dead = summary.excluded(Exclusion.DEAD_TIME);
    if (events + dead > 0) {
      add(
          detector,
          file,
          new Print(
              events,
              dead,
              takesAll,
              outline,
              summary.eventSpan(),
              sample,
              print == null ? null : print.thinned(sample)));
    }
  }

  private void add(String detector, int file, Print print) {
    prints.computeIfAbsent(detector, key -> new TreeMap<>()).merge(file, print, Print::merge);
  }

  /** By detector and file, those with events. */
  Map<String, Map<Integer, Print>> withEvents() {
    Map<String, Map<Integer, Print>> all = new TreeMap<>();
    prints.forEach((detector, files) -> all.put(detector, new TreeMap<>(files)));
    all.values().forEach(files -> files.values().removeIf(print -> print.events == 0));
    return all;
  }

  void merge(FilePrints other) {
    other.prints.forEach(
        (detector, files) -> files.forEach((file, print) -> add(detector, file, print)));
  }

  void write(DataOutput out) throws IOException {
    out.writeInt(prints.size());
    for (Map.Entry<String, TreeMap<Integer, Print>> detector : prints.entrySet()) {
      Texts.write(detector.getKey(), out);
      out.writeInt(detector.getValue().size());
      for (Map.Entry<Integer, Print> file : detector.getValue().entrySet()) {
        Print print = file.getValue();
        out.writeInt(file.getKey());
        out.writeLong(print.events);
        out.writeLong(print.dead);
        out.writeBoolean(print.takesAll);
        out.writeLong(print.outline);
        out.writeLong(print.span.first());
        out.writeLong(print.span.last());
        out.writeInt(print.sample);
        Fingerprint.write(print.fingerprint, out);
      }
    }
  }

  void read(DataInput in) throws IOException {
    for (int detectors = in.readInt(); detectors > 0; detectors--) {
      String detector = Texts.read(in);
      for (int files = in.readInt(); files > 0; files--) {
        add(
            detector,
            in.readInt(),
            new Print(
                in.readLong(),
                in.readLong(),
                in.readBoolean(),
                in.readLong(),
                new Span(in.readLong(), in.readLong()),
                in.readInt(),
                Fingerprint.read(in)));
      }
    }
  }
}

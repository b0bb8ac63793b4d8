package org.wimpscope.jobs.archive;

import static java.util.Objects.requireNonNull;

import java.io.DataInput;
import java.io.DataOutput;
import java.io.IOException;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import org.wimpscope.engine.analysis.Warnings;
import org.wimpscope.jobs.io.DataFile;
import org.wimpscope.jobs.io.Storage;
import org.wimpscope.jobs.io.Texts;
import org.wimpscope.jobs.study.Study;
import org.wimpscope.jobs.study.UnusedColumn;
import org.wimpscope.jobs.study.data.DetectorSpec;
import org.wimpscope.jobs.table.Bearing;

/** The columns of event files that no detector's pass reads, and that could bear on a result. */
public final class UnreadColumns {
  private static final int MAX_TITLES = 50;

  /** The files, by their place in the plan, and the detectors that take rows of them. */
  private record Where(BitSet files, Set<String> detectors) {}

  private final TreeMap<String, Where> byTitle = new TreeMap<>();

  static List<String> suspect(List<String> titles) {
    return titles.stream()
        .filter(title -> Bearing.of(title, "events") != null)
        .limit(MAX_TITLES)
        .toList();
  }

  public void add(int file, List<String> titles, Set<String> detectors) {
    for (String title : detectors.isEmpty() ? List.<String>of() : suspect(titles)) {
      where(title).files.set(file);
      where(title).detectors.addAll(detectors);
    }
  }

  private Where where(String title) {
    return byTitle.computeIfAbsent(title, key -> new Where(new BitSet(), new TreeSet<>()));
  }

  void merge(UnreadColumns other) {
    other.byTitle.forEach(
        (title, where) -> {
          where(title).files.or(where.files);
          where(title).detectors.addAll(where.detectors);
        });
  }

  /** The files are those of the plan; a place beyond them is that of a table of Spark's. */
  public void warn(Storage storage, Study study, List<DataFile> files, Warnings warnings) {
    byTitle.forEach(
        (title, where) -> {
          Bearing bearing = requireNonNull(Bearing.of(title));
          List<DetectorSpec> takers =
              study.detectors().stream()
                  .filter(each -> where.detectors.contains(each.name()))
                  .filter(each -> !study.unused().accountsFor(each, title))
                  .filter(
                      each ->
                          bearing != Bearing.LIVE_TIME
                              || each.stated().exposure().liveTime() == null)
                  .toList();
          if (!takers.isEmpty()
              && (where.files.length() > files.size()
                  || !UnusedColumn.isNeutral(
                      storage,
                      where.files.stream().mapToObj(files::get).toList(),
                      takers.get(0).layout().conventions(),
                      title))) {
            takers.forEach(
                each -> warnings.add(each.name(), UnusedColumn.warning("events", title)));
          }
        });
  }

  void write(DataOutput out) throws IOException {
    out.writeInt(byTitle.size());
    for (Map.Entry<String, Where> each : byTitle.entrySet()) {
      Texts.write(each.getKey(), out);
      Texts.writeAll(each.getValue().detectors, out);
      byte[] files = each.getValue().files.toByteArray();
      out.writeInt(files.length);
      out.write(files);
    }
  }

  void read(DataInput in) throws IOException {
    for (int left = in.readInt(); left > 0; left--) {
      Where where = where(Texts.read(in));
      Texts.readAll(in, where.detectors);
      byte[] files = new byte[in.readInt()];
      in.readFully(files);
      where.files.or(BitSet.valueOf(files));
    }
  }
}

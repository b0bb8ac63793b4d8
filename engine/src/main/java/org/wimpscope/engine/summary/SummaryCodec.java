package org.wimpscope.engine.summary;

import java.io.DataInput;
import java.io.DataOutput;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;

/** A {@link Summary} as bytes: the layout of docs/store-format.md, used between tasks as well. */
public final class SummaryCodec {
  /** Added to the number of bins, these say which further views follow, in this order. */
  private static final int WITH_PHASES = 1 << 16;

  private static final int WITH_MONTHS = 1 << 17;
  private static final int WITH_WINDOWS = 1 << 18;
  private static final int WITH_RUNS = 1 << 19;

  private SummaryCodec() {}

  public static void write(Summary summary, DataOutput out) throws IOException {
    int bins =
        summary.bins
            + (summary.phases.isEmpty() ? 0 : WITH_PHASES)
            + (summary.months.isEmpty() ? 0 : WITH_MONTHS)
            + (summary.windowSums.isEmpty() ? 0 : WITH_WINDOWS)
            + (summary.runs.isEmpty() ? 0 : WITH_RUNS);
    out.writeInt(summary.isGrid ? -bins : bins);
    if (summary.isGrid) {
      out.writeInt(summary.cells.length);
    }
    out.writeLong(summary.undated);
    for (Span span : List.of(summary.events, summary.candidates)) {
      out.writeLong(span.first());
      out.writeLong(span.last());
    }
    for (long rows : summary.excluded) {
      out.writeLong(rows);
    }
    writeCounts(summary.cells, out);
    out.writeInt(summary.windows.size());
    for (Map.Entry<Integer, double[]> window : summary.windows.entrySet()) {
      out.writeInt(window.getKey());
      for (double sum : window.getValue()) {
        out.writeBoolean(sum != 0);
        if (sum != 0) {
          out.writeDouble(sum);
        }
      }
    }
    write(summary.days, out);
    if (!summary.phases.isEmpty()) {
      write(summary.phases, out);
    }
    if (!summary.months.isEmpty()) {
      write(summary.months, out);
    }
    if (!summary.windowSums.isEmpty()) {
      summary.windowSums.write(out);
    }
    if (!summary.runs.isEmpty()) {
      out.writeInt(summary.runs.size());
      for (Map.Entry<Long, Long> run : summary.runs.entrySet()) {
        out.writeLong(run.getKey());
        writeVarint(run.getValue(), out);
      }
    }
  }

  private static void write(Map<Integer, DayCounts> view, DataOutput out) throws IOException {
    out.writeInt(view.size());
    for (Map.Entry<Integer, DayCounts> each : view.entrySet()) {
      out.writeInt(each.getKey());
      writeCounts(each.getValue().copy(), out);
    }
  }

  public static Summary read(DataInput in) throws IOException {
    int bins = in.readInt();
    Summary summary = new Summary(Math.abs(bins) % WITH_PHASES, bins < 0 ? in.readInt() : 0);
    summary.undated = in.readLong();
    summary.events = new Span(in.readLong(), in.readLong());
    summary.candidates = new Span(in.readLong(), in.readLong());
    for (int i = 0; i < summary.excluded.length; i++) {
      summary.excluded[i] = in.readLong();
    }
    readCounts(in, summary.cells);
    for (int windows = in.readInt(); windows > 0; windows--) {
      double[] sums = new double[2 * summary.bins * BinSums.SIZE];
      summary.windows.put(in.readInt(), sums);
      for (int i = 0; i < sums.length; i++) {
        sums[i] = in.readBoolean() ? in.readDouble() : 0;
      }
    }
    read(in, summary::daysOf);
    if ((Math.abs(bins) & WITH_PHASES) != 0) {
      read(in, summary::phasesOf);
    }
    if ((Math.abs(bins) & WITH_MONTHS) != 0) {
      read(in, summary::monthsOf);
    }
    if ((Math.abs(bins) & WITH_WINDOWS) != 0) {
      summary.windowSums.read(in);
    }
    for (int left = (Math.abs(bins) & WITH_RUNS) == 0 ? 0 : in.readInt(); left > 0; left--) {
      summary.runs.put(in.readLong(), readVarint(in));
    }
    return summary.packed();
  }

  private static void read(DataInput in, IntFunction<long[]> view) throws IOException {
    for (int left = in.readInt(); left > 0; left--) {
      readCounts(in, view.apply(in.readInt()));
    }
  }

  /** Pairs of (step to the next count that is not 0, that count), ended by a step of 0. */
  private static void writeCounts(long[] counts, DataOutput out) throws IOException {
    int previous = -1;
    for (int i = 0; i < counts.length; i++) {
      if (counts[i] != 0) {
        writeVarint(i - previous, out);
        writeVarint(counts[i], out);
        previous = i;
      }
    }
    writeVarint(0, out);
  }

  private static void readCounts(DataInput in, long[] counts) throws IOException {
    int index = -1;
    for (long step = readVarint(in); step != 0; step = readVarint(in)) {
      index += (int) step;
      counts[index] = readVarint(in);
    }
  }

  private static void writeVarint(long value, DataOutput out) throws IOException {
    long rest = value;
    while (rest >= 0x80) {
      out.writeByte((int) (rest & 0x7F) | 0x80);
      rest >>>= 7;
    }
    out.writeByte((int) rest);
  }

  private static long readVarint(DataInput in) throws IOException {
    long value = 0;
    for (int shift = 0; ; shift += 7) {
      int next = in.readUnsignedByte();
      value |= (long) (next & 0x7F) << shift;
      if (next < 0x80) {
        return value;
      }
    }
  }
}

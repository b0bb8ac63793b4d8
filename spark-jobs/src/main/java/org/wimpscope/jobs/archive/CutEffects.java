package org.wimpscope.jobs.archive;

import java.io.DataInput;
import java.io.DataOutput;
import java.io.IOException;
import java.util.Map;
import java.util.TreeMap;
import org.roaringbitmap.RoaringBitmap;
import org.wimpscope.engine.physics.Times;
import org.wimpscope.jobs.io.Texts;

/**
 * The hours in which a detector has events, and those in which each of its cuts removed a row of
 * its energy range. Hours count from {@link Times#MIN}. Those of parts merge.
 */
public final class CutHours {
  static final long HOUR = Times.DAY / 24;

  final RoaringBitmap withEvents = new RoaringBitmap();

  /** By the cut's column. */
  final Map<String, RoaringBitmap> removed = new TreeMap<>();

  /** Adds times to a set of hours. In a sorted file most lie in the hour of the one before. */
  static final class Marker {
    private final RoaringBitmap hours;
    private long from;
    private long to;

    Marker(RoaringBitmap hours) {
      this.hours = hours;
    }

    void add(long time) {
      if (time < from || time >= to) {
        int hour = (int) ((time - Times.MIN) / HOUR);
        hours.add(hour);
        from = start(hour);
        to = from + HOUR;
      }
    }
  }

  static long start(long hour) {
    return Times.MIN + hour * HOUR;
  }

  RoaringBitmap of(String cut) {
    return removed.computeIfAbsent(cut, key -> new RoaringBitmap());
  }

  CutHours merge(CutHours other) {
    withEvents.or(other.withEvents);
    other.removed.forEach((cut, hours) -> of(cut).or(hours));
    return this;
  }

  void write(DataOutput out) throws IOException {
    write(withEvents, out);
    out.writeInt(removed.size());
    for (Map.Entry<String, RoaringBitmap> each : removed.entrySet()) {
      Texts.write(each.getKey(), out);
      write(each.getValue(), out);
    }
  }

  private static void write(RoaringBitmap hours, DataOutput out) throws IOException {
    hours.runOptimize();
    hours.serialize(out);
  }

  static CutHours read(DataInput in) throws IOException {
    CutHours hours = new CutHours();
    hours.withEvents.deserialize(in);
    for (int left = in.readInt(); left > 0; left--) {
      hours.of(Texts.read(in)).deserialize(in);
    }
    return hours;
  }
}

package org.wimpscope.jobs.archive;

import java.io.DataInput;
import java.io.DataOutput;
import java.io.IOException;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import org.roaringbitmap.RoaringBitmap;
import org.wimpscope.engine.physics.Times;
import org.wimpscope.jobs.io.Texts;

/**
 * What a detector's cuts did: the hours in which it has events, and those in which each cut removed
 * a row of its energy range. Hours count from {@link Times#MIN}. Those of parts merge.
 */
public final class CutEffects {
  static final long HOUR = Times.DAY / 24;

  final RoaringBitmap withEvents = new RoaringBitmap();

  /** By the cut's column. */
  final Map<String, RoaringBitmap> removed = new TreeMap<>();

  /** The columns of the cuts that removed a row without a time. */
  final Set<String> removedUndated = new TreeSet<>();

  /** By the cut's column: those of its texts that some row has. */
  final Map<String, Set<String>> textsMet = new TreeMap<>();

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

  Set<String> textsOf(String cut) {
    return textsMet.computeIfAbsent(cut, key -> new TreeSet<>());
  }

  CutEffects merge(CutEffects other) {
    removedUndated.addAll(other.removedUndated);
    other.textsMet.forEach((cut, texts) -> textsOf(cut).addAll(texts));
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
      out.writeBoolean(removedUndated.contains(each.getKey()));
      Texts.writeAll(textsOf(each.getKey()), out);
    }
  }

  private static void write(RoaringBitmap hours, DataOutput out) throws IOException {
    hours.runOptimize();
    hours.serialize(out);
  }

  static CutEffects read(DataInput in) throws IOException {
    CutEffects effects = new CutEffects();
    effects.withEvents.deserialize(in);
    for (int left = in.readInt(); left > 0; left--) {
      String cut = Texts.read(in);
      effects.of(cut).deserialize(in);
      if (in.readBoolean()) {
        effects.removedUndated.add(cut);
      }
      Texts.readAll(in, effects.textsOf(cut));
    }
    return effects;
  }
}

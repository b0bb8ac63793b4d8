package org.wimpscope.engine.ensemble;

import java.io.DataInput;
import java.io.DataOutput;
import java.io.IOException;
import java.util.Map;
import java.util.TreeMap;
import org.wimpscope.engine.estimate.Interval;

/** Counts of values in buckets 0.2% wide. Integer counts, so the order of merging cannot matter. */
final class Quantiles {
  private static final double LOG_WIDTH = 0.002;

  /** Lifts the logarithm of every positive double above 0, so that a key's sign is the value's. */
  private static final double LOG_OFFSET = 750;

  private final TreeMap<Integer, Long> buckets = new TreeMap<>();

  void add(double value) {
    int size =
        value == 0 ? 0 : (int) Math.round((Math.log(Math.abs(value)) + LOG_OFFSET) / LOG_WIDTH);
    buckets.merge(value < 0 ? -size : size, 1L, Long::sum);
  }

  void merge(Quantiles other) {
    other.buckets.forEach((key, count) -> buckets.merge(key, count, Long::sum));
  }

  long count() {
    return buckets.values().stream().mapToLong(Long::longValue).sum();
  }

  /** The value below which a share of the values lies; NaN if there are none. */
  double at(double share) {
    double rank = Math.min(1, share) * (double) count();
    long seen = 0;
    for (Map.Entry<Integer, Long> bucket : buckets.entrySet()) {
      seen += bucket.getValue();
      if ((double) seen >= rank) {
        return value(bucket.getKey());
      }
    }
    return Double.NaN;
  }

  private static double value(int key) {
    return Integer.signum(key) * Math.exp(Math.abs(key) * LOG_WIDTH - LOG_OFFSET);
  }

  /** The counts in equal bins of a range, after those below it and before those above. */
  long[] histogram(Interval range, int bins) {
    long[] counts = new long[bins + 2];
    buckets.forEach(
        (key, count) -> {
          double place = Math.floor(bins * (value(key) - range.low()) / range.width());
          counts[(int) Math.max(0, Math.min(bins + 1, place + 1))] += count;
        });
    return counts;
  }

  void write(DataOutput out) throws IOException {
    out.writeInt(buckets.size());
    for (Map.Entry<Integer, Long> bucket : buckets.entrySet()) {
      out.writeInt(bucket.getKey());
      out.writeLong(bucket.getValue());
    }
  }

  void read(DataInput in) throws IOException {
    for (int left = in.readInt(); left > 0; left--) {
      buckets.put(in.readInt(), in.readLong());
    }
  }
}

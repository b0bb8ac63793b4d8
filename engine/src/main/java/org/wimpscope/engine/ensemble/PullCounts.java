package org.wimpscope.engine.ensemble;

import java.io.DataInput;
import java.io.DataOutput;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/** A histogram of pulls, with one bin for all beyond each end. */
final class PullCounts {
  private static final double END = 6;
  private static final int BINS = 48;
  private static final double WIDTH = 2 * END / BINS;

  private final long[] counts = new long[BINS + 2];

  void add(double pull) {
    counts[(int) Math.max(0, Math.min(BINS + 1, Math.floor((pull + END) / WIDTH) + 1))]++;
  }

  void merge(PullCounts other) {
    Arrays.setAll(counts, bin -> counts[bin] + other.counts[bin]);
  }

  long count() {
    return Arrays.stream(counts).sum();
  }

  /** The lower edge of a bin. */
  private static double edge(int bin) {
    return bin == 0
        ? Double.NEGATIVE_INFINITY
        : bin > BINS + 1 ? Double.POSITIVE_INFINITY : (bin - 1) * WIDTH - END;
  }

  /** The pull below which a share lies, as if each bin were filled evenly. There must be some. */
  double at(double share) {
    double rank = share * (double) count();
    int bin = 0;
    for (; (double) counts[bin] < rank; bin++) {
      rank -= (double) counts[bin];
    }
    return bin > BINS ? Double.POSITIVE_INFINITY : edge(bin) + WIDTH * rank / (double) counts[bin];
  }

  List<Spread.Bin> bins() {
    return IntStream.range(0, counts.length)
        .mapToObj(bin -> new Spread.Bin(edge(bin), edge(bin + 1), counts[bin]))
        .toList();
  }

  void write(DataOutput out) throws IOException {
    for (long count : counts) {
      out.writeLong(count);
    }
  }

  void read(DataInput in) throws IOException {
    for (int bin = 0; bin < counts.length; bin++) {
      counts[bin] = in.readLong();
    }
  }
}

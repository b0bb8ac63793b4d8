package org.wimpscope.jobs.archive;

import java.io.DataInput;
import java.io.DataOutput;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What tells one detector's events in a file from those in another. Each event has a hash, which
 * does not depend on the file's format. Fingerprints of parts merge.
 *
 * @param sum of all hashes: equal for the same events in any order
 * @param lowest the lowest hashes in rising order: a sample on which files agree where they overlap
 * @param ends the hashes that are lower than all before them, or all after them. If one file ends
 *     with the events that another starts with, both have the lowest hash of those here
 * @param crowding the chance that an unrelated event has the hash of one of these
 */
public record Fingerprint(long sum, long[] lowest, long[] ends, double crowding) {
  public static final int SAMPLE = 128;

  /** David Stafford's 13th mixer, as in Java's SplittableRandom. */
  public static long mix(long value) {
    long z = (value ^ (value >>> 30)) * 0xBF58476D1CE4E5B9L;
    z = (z ^ (z >>> 27)) * 0x94D049BB133111EBL;
    return z ^ (z >>> 31);
  }

  Fingerprint merge(Fingerprint other) {
    return new Fingerprint(
        sum + other.sum,
        union(lowest, other.lowest),
        union(ends, other.ends),
        Math.min(1, crowding + other.crowding));
  }

  /** The same with a sample of at most some hashes. */
  Fingerprint thinned(int most) {
    return lowest.length <= most
        ? this
        : new Fingerprint(sum, Arrays.copyOf(lowest, most), ends, crowding);
  }

  long[] sample() {
    return union(lowest, ends);
  }

  /** In rising order, each once. */
  static long[] union(long[] some, long[] others) {
    long[] all = Arrays.copyOf(some, some.length + others.length);
    System.arraycopy(others, 0, all, some.length, others.length);
    Arrays.sort(all);
    int kept = 0;
    for (long each : all) {
      if (kept == 0 || each != all[kept - 1]) {
        all[kept++] = each;
      }
    }
    return Arrays.copyOf(all, kept);
  }

  static void write(@Nullable Fingerprint print, DataOutput out) throws IOException {
    out.writeBoolean(print != null);
    if (print != null) {
      out.writeLong(print.sum);
      for (long[] hashes : List.of(print.lowest, print.ends)) {
        out.writeInt(hashes.length);
        for (long hash : hashes) {
          out.writeLong(hash);
        }
      }
      out.writeDouble(print.crowding);
    }
  }

  static @Nullable Fingerprint read(DataInput in) throws IOException {
    return in.readBoolean()
        ? new Fingerprint(in.readLong(), hashes(in), hashes(in), in.readDouble())
        : null;
  }

  private static long[] hashes(DataInput in) throws IOException {
    long[] hashes = new long[in.readInt()];
    for (int i = 0; i < hashes.length; i++) {
      hashes[i] = in.readLong();
    }
    return hashes;
  }
}

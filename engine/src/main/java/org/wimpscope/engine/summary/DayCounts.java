package org.wimpscope.engine.summary;

import java.util.Arrays;

/**
 * Counts by energy, for the days or months of a year or the phases of a block. Small counts can be
 * packed into bytes.
 */
final class DayCounts {
  private long[] wide;
  private byte[] packed = new byte[0];

  DayCounts(int size) {
    wide = new long[size];
  }

  int size() {
    return wide.length + packed.length;
  }

  long at(int index) {
    return packed.length > 0 ? packed[index] : wide[index];
  }

  /** The counts to add to, until they are packed. */
  long[] open() {
    if (packed.length > 0) {
      wide = copy();
      packed = new byte[0];
    }
    return wide;
  }

  long[] copy() {
    long[] counts = new long[size()];
    Arrays.setAll(counts, this::at);
    return counts;
  }

  void pack() {
    if (wide.length > 0 && Arrays.stream(wide).allMatch(count -> count <= Byte.MAX_VALUE)) {
      packed = new byte[wide.length];
      for (int i = 0; i < packed.length; i++) {
        packed[i] = (byte) wide[i];
      }
      wide = new long[0];
    }
  }
}

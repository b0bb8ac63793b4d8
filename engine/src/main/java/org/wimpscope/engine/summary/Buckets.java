package org.wimpscope.engine.summary;

import java.util.Arrays;

/**
 * The events of one calendar year, or those without a time, that wait to be summed. Each energy bin
 * has a bucket, so that its sums can stay in registers whatever the order of the events.
 */
final class Buckets {
  /** A multiple of every vector's length. A bucket's factors then fit the nearest cache. */
  static final int FULL = 256;

  /** Buckets start small, since many detectors have few events. */
  private static final int FIRST = 16;

  /** The start of the year. */
  final long start;

  final boolean isDated;

  /** Of all bins, since they were last moved to the summary. */
  final double[] sums;

  double[] energies = new double[0];
  long[] times = new long[0];

  /** By bin, where its next event goes. */
  private final int[] next;

  private final long[] emptied;
  private int capacity;

  Buckets(int bins, long start, boolean isDated) {
    this.start = start;
    this.isDated = isDated;
    sums = new double[bins * BinSums.SIZE];
    next = new int[bins];
    emptied = new long[bins];
    resize(FIRST);
  }

  private void resize(int size) {
    capacity = size;
    energies = new double[next.length * size];
    times = new long[energies.length];
    Arrays.setAll(next, this::from);
  }

  /** A bin's events are the entries [from, to). */
  int from(int bin) {
    return bin * capacity;
  }

  int to(int bin) {
    return next[bin];
  }

  /** True if the bucket is then full, and must be emptied. */
  boolean add(int bin, double energy, long time) {
    int at = next[bin]++;
    energies[at] = energy;
    times[at] = time;
    return isLastPlace(at);
  }

  private boolean isLastPlace(int at) {
    return ((at + 1) & (capacity - 1)) == 0;
  }

  /** Adds the first `count` events, and empties the buckets that fill. */
  void addAll(int[] bins, double[] newEnergies, long[] newTimes, int count, Terms terms) {
    for (int i = addUntilFull(bins, newEnergies, newTimes, 0, count);
        i < count;
        i = addUntilFull(bins, newEnergies, newTimes, i + 1, count)) {
      makeRoom(bins[i], terms);
    }
  }

  /**
   * Returns the event that filled a bucket, or the end. Without a call, the loop keeps to
   * registers.
   */
  private int addUntilFull(int[] bins, double[] newEnergies, long[] newTimes, int from, int end) {
    for (int i = from; i < end; i++) {
      if (add(bins[i], newEnergies[i], newTimes[i])) {
        return i;
      }
    }
    return end;
  }

  /** The events that a bin has taken so far. */
  long taken(int bin) {
    return emptied[bin] + to(bin) - from(bin);
  }

  /** Empties a full bucket; or all of them, to make them larger. */
  void makeRoom(int bin, Terms terms) {
    if (capacity < FULL) {
      emptyAll(terms);
      resize(4 * capacity);
    } else {
      empty(bin, terms);
    }
  }

  void emptyAll(Terms terms) {
    for (int bin = 0; bin < next.length; bin++) {
      if (to(bin) > from(bin)) {
        empty(bin, terms);
      }
    }
  }

  private void empty(int bin, Terms terms) {
    terms.add(this, bin);
    emptied[bin] += to(bin) - from(bin);
    next[bin] = from(bin);
  }
}

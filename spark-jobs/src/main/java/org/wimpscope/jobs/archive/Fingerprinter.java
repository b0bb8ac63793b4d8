package org.wimpscope.jobs.archive;

import java.util.Arrays;
import java.util.stream.LongStream;
import org.apache.commons.math3.util.ArithmeticUtils;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.physics.Times;
import org.wimpscope.engine.summary.Span;
import org.wimpscope.engine.summary.Summary;

/**
 * Makes the {@link Fingerprint} of events as they pass. Stores keep it, so the hash must not
 * change.
 */
final class Fingerprinter {
  /** In µs. A time just below a whole second belongs to it, as a rounded copy would have it. */
  private static final long SLACK = 1005;

  private static final long GOLDEN = 0x9E3779B97F4A7C15L;

  /** Without times the energies alone tell events apart, so more of them are looked at. */
  private static final int LEARNED_WITHOUT_TIMES = 8000;

  private long[] hashes = new long[0];
  private long sum;
  private long[] lowest = new long[0];
  private long bar = Long.MAX_VALUE;
  private long least = Long.MAX_VALUE;
  private final LongStream.Builder leading = LongStream.builder();

  /** In rising order. */
  private long[] trailing = new long[0];

  private long lastSecond = Long.MIN_VALUE;

  /** Events in the same second as the one before. */
  private long ties;

  /** From the first events: their energies, and the step of the clock in seconds. */
  private float[] firstEnergies = new float[0];

  private long tick;

  /** Counted from before any time, which spares the division a correction of its sign. */
  private static long second(long time) {
    return (time - Times.MIN + SLACK) / Times.SECOND;
  }

  /**
   * An event is its energy in single precision and its second: what a copy in another format keeps.
   */
  void add(double[] energies, long @Nullable [] times, int count) {
    if (firstEnergies.length < (times == null ? LEARNED_WITHOUT_TIMES : 1)) {
      learn(energies, times, count);
    }
    if (hashes.length < count) {
      hashes = new long[count];
    }
    long[] all = hashes;
    long last = lastSecond;
    int tied = 0;
    for (int i = 0; i < count; i++) {
      long second = times == null ? -1 : second(times[i]);
      tied += second == last ? 1 : 0;
      last = second;
      all[i] = second * GOLDEN + Float.floatToRawIntBits((float) energies[i]);
    }
    // Apart, since the compiler can vectorise this loop.
    for (int i = 0; i < count; i++) {
      all[i] = Fingerprint.mix(all[i]);
    }
    long total = 0;
    long lowestHere = Long.MAX_VALUE;
    for (int i = 0; i < count; i++) {
      total += all[i];
      lowestHere = Math.min(lowestHere, all[i]);
    }
    sum += total;
    ties += tied;
    lastSecond = last;
    if (lowestHere < bar) {
      keepLowest(count);
    }
    keepTrailing(count, lowestHere);
  }

  private void keepLowest(int count) {
    LongStream.Builder below = LongStream.builder();
    for (int i = 0; i < count; i++) {
      if (hashes[i] < bar) {
        below.add(hashes[i]);
        if (hashes[i] < least) {
          least = hashes[i];
          leading.add(least);
        }
      }
    }
    lowest = Fingerprint.union(lowest, below.build().toArray());
    if (lowest.length >= Fingerprint.SAMPLE) {
      lowest = Arrays.copyOf(lowest, Fingerprint.SAMPLE);
      bar = lowest[lowest.length - 1];
    }
  }

  /** Walks back from the last event, and gathers the minima at the end of the array of hashes. */
  private void keepTrailing(int count, long lowestHere) {
    int first = count;
    long limit = Long.MAX_VALUE;
    for (int i = count - 1; limit > lowestHere; i--) {
      if (hashes[i] < limit) {
        limit = hashes[i];
        hashes[--first] = limit;
      }
    }
    int kept = 0;
    while (kept < trailing.length && trailing[kept] < lowestHere) {
      kept++;
    }
    trailing = Arrays.copyOf(trailing, kept + count - first);
    System.arraycopy(hashes, first, trailing, kept, count - first);
  }

  private void learn(double[] energies, long @Nullable [] times, int count) {
    int known = firstEnergies.length;
    firstEnergies = Arrays.copyOf(firstEnergies, known + count);
    for (int i = 0; i < count; i++) {
      firstEnergies[known + i] = (float) energies[i];
      tick = times == null ? 0 : ArithmeticUtils.gcd(tick, second(times[i]) - second(times[0]));
    }
  }

  /** The chance that two events have one energy. */
  private double sameEnergy() {
    float[] sorted = firstEnergies;
    int count = sorted.length;
    Arrays.sort(sorted);
    long pairs = 0;
    for (int i = 1, run = 0; i < count; i++) {
      run = sorted[i] == sorted[i - 1] ? run + 1 : 0;
      pairs += run;
    }
    return (pairs + 1) / (count * (count - 1.0) / 2 + 1);
  }

  Fingerprint finish(Summary summary) {
    double events = (double) summary.events();
    double crowding = 0;
    if (events > 0) {
      Span span = summary.eventSpan();
      double ticks =
          tick == 0 ? 1 : 1 + (double) (span.last() - span.first()) / Times.SECOND / (double) tick;
      // Events in a tick of the clock: on average, or in bursts.
      crowding =
          Math.min(
              1, sameEnergy() * Math.max(events / ticks, (double) ties / (events - (double) ties)));
    }
    return new Fingerprint(
        sum, lowest, Fingerprint.union(leading.build().toArray(), trailing), crowding);
  }
}

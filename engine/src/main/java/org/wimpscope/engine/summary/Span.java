package org.wimpscope.engine.summary;

import java.io.Serializable;
import org.wimpscope.engine.physics.Times;

/** The first and the last of some times, both included; see {@link Times}. */
public record Span(long first, long last) implements Serializable {
  public static final Span EMPTY = new Span(Long.MAX_VALUE, Long.MIN_VALUE);
  public static final Span ALL = new Span(Times.MIN, Times.MAX);

  public boolean isEmpty() {
    return last < first;
  }

  public Span join(Span other) {
    return new Span(Math.min(first, other.first), Math.max(last, other.last));
  }

  /** Of the first times, at least one. */
  static Span of(long[] times, int count) {
    long first = times[0];
    long last = times[count - 1];
    // Negative if a time lies outside these two, which in a sorted archive none does.
    long outside = 0;
    for (int i = 0; i < count; i++) {
      outside |= (times[i] - first) | (last - times[i]);
    }
    for (int i = 0; outside < 0 && i < count; i++) {
      first = Math.min(first, times[i]);
      last = Math.max(last, times[i]);
    }
    return new Span(first, last);
  }
}

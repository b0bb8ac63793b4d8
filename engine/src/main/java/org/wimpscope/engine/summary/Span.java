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
}

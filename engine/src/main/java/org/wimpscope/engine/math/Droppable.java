package org.wimpscope.engine.math;

import java.lang.ref.SoftReference;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * As {@link Lazy}, but a full heap may drop the value, which is then worked out again. Thread-safe.
 */
public final class Droppable<T> implements Supplier<T> {
  private final Supplier<T> work;
  private @Nullable SoftReference<T> kept;

  public Droppable(Supplier<T> work) {
    this.work = work;
  }

  @Override
  public synchronized T get() {
    T value = kept == null ? null : kept.get();
    if (value == null) {
      value = work.get();
      kept = new SoftReference<>(value);
    }
    return value;
  }
}

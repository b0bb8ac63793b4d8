package org.wimpscope.engine.estimate;

import java.io.Serializable;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Function;

/** An estimate, or the reason why there is none. */
public sealed interface Outcome<T> extends Serializable {
  /** An estimate that could be made. */
  record Known<T>(T value) implements Outcome<T> {}

  /** One that could not; the reason is fit to show to a user. */
  record Unavailable<T>(String reason) implements Outcome<T> {}

  static <T> Outcome<T> of(T value) {
    return new Known<>(value);
  }

  static <T> Outcome<T> unavailable(String reason) {
    return new Unavailable<>(reason);
  }

  default <R> Outcome<R> flatMap(Function<T, Outcome<R>> next) {
    return this instanceof Known<T> known
        ? next.apply(known.value())
        : unavailable(((Unavailable<T>) this).reason());
  }

  default <R> Outcome<R> map(Function<T, R> next) {
    return flatMap(value -> of(next.apply(value)));
  }

  default Optional<T> optional() {
    return this instanceof Known<T> known ? Optional.of(known.value()) : Optional.empty();
  }

  default void ifKnown(Consumer<T> action) {
    optional().ifPresent(action);
  }

  default boolean isKnown() {
    return this instanceof Known<T>;
  }

  /** The estimate, for callers to whom its absence is an error. */
  default T get() {
    if (this instanceof Unavailable<T> missing) {
      throw new IllegalStateException(missing.reason());
    }
    return optional().orElseThrow();
  }
}

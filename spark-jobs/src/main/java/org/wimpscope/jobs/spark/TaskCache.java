package org.wimpscope.jobs.spark;

import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.Supplier;

/**
 * Keeps the last few costly models in an executor, whose tasks come in order of the model they
 * need.
 */
final class TaskCache {
  private static final int SIZE = 3;
  private static final Map<String, Object> RECENT = new LinkedHashMap<>();

  private TaskCache() {}

  /** The key must be unique to a run and a model. */
  static synchronized <T> T get(String key, Class<T> type, Supplier<T> maker) {
    Object value = RECENT.computeIfAbsent(key, unused -> maker.get());
    if (RECENT.size() > SIZE) {
      RECENT.remove(RECENT.keySet().iterator().next());
    }
    return type.cast(value);
  }
}

package org.wimpscope.engine.math;

import java.lang.ref.WeakReference;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;

/** Keeps one copy of what is equal, as the tables of a thousand like detectors are. */
public final class Shared {
  /** From so many entries on, those that nobody uses any more are cleared out. */
  private static final int PURGED_FROM = 256;

  private static final Map<Object, WeakReference<Object>> KNOWN = new ConcurrentHashMap<>();

  private Shared() {}

  /** What is in use under an equal key, or else a new one. The key must not refer to it. */
  public static <T> T of(Class<T> type, Object key, Supplier<T> make) {
    WeakReference<Object> entry = KNOWN.get(List.of(type, key));
    Object known = entry == null ? null : entry.get();
    if (known == null) {
      if (KNOWN.size() >= PURGED_FROM) {
        KNOWN.values().removeIf(each -> each.refersTo(null));
      }
      known = make.get();
      KNOWN.put(List.of(type, key), new WeakReference<>(known));
    }
    return type.cast(known);
  }

  /** An equal table that is in use already, or else this one. Nobody may change it afterwards. */
  public static double[] table(double[] table) {
    double[] known = of(double[].class, Arrays.hashCode(table), () -> table);
    return Arrays.equals(known, table) ? known : table;
  }
}

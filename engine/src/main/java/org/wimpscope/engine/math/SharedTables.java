package org.wimpscope.engine.math;

import java.lang.ref.WeakReference;
import java.util.Arrays;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/** Keeps one copy of tables that are equal, as those of a thousand like detectors are. */
public final class SharedTables {
  private static final int PURGED_FROM = 20_000;
  private static final Map<Integer, WeakReference<double[]>> KNOWN = new ConcurrentHashMap<>();

  private SharedTables() {}

  /** An equal table that is in use already, or else this one. Nobody may change it afterwards. */
  public static double[] of(double[] table) {
    int hash = Arrays.hashCode(table);
    WeakReference<double[]> entry = KNOWN.get(hash);
    double[] known = entry == null ? null : entry.get();
    if (known != null && Arrays.equals(known, table)) {
      return known;
    }
    if (KNOWN.size() >= PURGED_FROM) {
      KNOWN.clear();
    }
    KNOWN.put(hash, new WeakReference<>(table));
    return table;
  }
}

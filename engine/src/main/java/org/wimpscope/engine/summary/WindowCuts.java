package org.wimpscope.engine.summary;

import java.io.Serializable;
import java.util.Arrays;
import java.util.List;

/**
 * Where one detector's events are parted for windows. Any window is some of the stretches between
 * these times, in one of these ranges.
 *
 * @param times rising from {@link Times#MIN}; each starts a stretch
 * @param ranges each the ends of a range of energy in keV; the first is the detector's own
 */
public record WindowCuts(long[] times, List<List<Double>> ranges) implements Serializable {
  /** The index of the stretch that holds a time. */
  public int stretchOf(long time) {
    int found = Arrays.binarySearch(times, time);
    return found >= 0 ? found : -found - 2;
  }

  /** The first time after it. */
  long endOf(int stretch) {
    return stretch + 1 < times.length ? times[stretch + 1] : Long.MAX_VALUE;
  }
}

package org.wimpscope.engine.detector;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class LiveTimeTest {
  /** Expected: each period cut by a plain loop. */
  @Test
  void partsOfPartsHoldTheRightPeriods() {
    Random random = new Random(4);
    List<LiveTime.Period> all =
        IntStream.range(0, 12)
            .mapToObj(i -> new LiveTime.Period(5L * i, 5L * i + 1 + random.nextInt(5), 0.5))
            .toList();
    for (int trial = 0; trial < 2000; trial++) {
      long[] cuts = random.longs(4, -3, 64).toArray();
      LiveTime part = new LiveTime(all).within(cuts[0], cuts[1]).within(cuts[2], cuts[3]);
      List<LiveTime.Period> expected = new ArrayList<>();
      for (LiveTime.Period period : all) {
        long start = Math.max(period.start(), Math.max(cuts[0], cuts[2]));
        long end = Math.min(period.end(), Math.min(cuts[1], cuts[3]));
        if (start < end) {
          expected.add(new LiveTime.Period(start, end, 0.5));
        }
      }
      assertEquals(expected, part.periods());
      long time = random.nextInt(64);
      assertEquals(
          expected.stream()
              .filter(each -> each.start() <= time && time < each.end())
              .findAny()
              .orElse(null),
          part.periodAt(time));
    }
  }
}

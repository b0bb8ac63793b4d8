package org.wimpscope.engine.estimate;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.List;
import org.junit.jupiter.api.Test;

/** Expected: read off the values by hand. */
class ScanTest {
  private final Scan scan =
      new Scan(new double[] {-1, 0.2, -1, 0.2, 0.9, -1, 0.2}, place -> place + 0.5);

  @Test
  void onlyShallowGapsBetweenPiecesAreBridged() {
    double open = Double.NEGATIVE_INFINITY;
    assertEquals(
        List.of(new Interval(open, 0.5), new Interval(1.5, 2.5), new Interval(4.5, 5.5)),
        scan.intervals(0));
    assertEquals(List.of(new Interval(open, 2.5), new Interval(4.5, 5.5)), scan.intervals(0.5));
    assertEquals(List.of(new Interval(open, 5.5)), scan.intervals(1));
  }

  @Test
  void theLowestDipsComeFirst() {
    assertArrayEquals(new int[] {4, 0}, Scan.dips(new double[] {2, 5, 3, 4, 1}, 2));
  }
}

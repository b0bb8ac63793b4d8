package org.wimpscope.jobs;

import java.nio.file.Path;
import java.util.function.DoubleUnaryOperator;

/** Writes histograms whose counts are just what a formula expects. */
public final class ExactHistogram {
  private ExactHistogram() {}

  /** From 2 to 50 keV in bins of 0.5 keV, by the midpoint rule on the events per keV. */
  public static void write(Path file, DoubleUnaryOperator perKev) {
    StringBuilder text = new StringBuilder("low,high,count\n");
    for (double low = 2; low < 50; low += 0.5) {
      double events = 0;
      for (int i = 0; i < 100; i++) {
        events += 0.005 * perKev.applyAsDouble(low + 0.005 * (i + 0.5));
      }
      text.append(low)
          .append(',')
          .append(low + 0.5)
          .append(',')
          .append(Math.round(events))
          .append('\n');
    }
    Cli.write(file, text.toString());
  }
}

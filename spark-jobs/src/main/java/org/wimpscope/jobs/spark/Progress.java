package org.wimpscope.jobs.spark;

import java.io.PrintWriter;
import java.util.function.DoubleSupplier;

/** How far a long job is: a bar in a terminal, and otherwise a plain line now and then. */
public final class Progress {
  /** A job that is over by then shows nothing. */
  private static final double QUIET_SECONDS = 3;

  private static final double SECONDS_BETWEEN_LINES = 10;
  private static final int WIDTH = 30;

  private final PrintWriter out;
  private final boolean isTerminal;
  private final DoubleSupplier seconds;
  private String what = "";
  private int total;
  private int done;
  private double started;
  private double shown = Double.NEGATIVE_INFINITY;

  public Progress(PrintWriter out, boolean isTerminal) {
    this(out, isTerminal, () -> System.nanoTime() / 1e9);
  }

  Progress(PrintWriter out, boolean isTerminal, DoubleSupplier seconds) {
    this.out = out;
    this.isTerminal = isTerminal;
    this.seconds = seconds;
  }

  synchronized void start(String job, int tasks) {
    what = job;
    total = tasks;
    done = 0;
    started = seconds.getAsDouble();
    shown = Double.NEGATIVE_INFINITY;
  }

  synchronized void advance() {
    double elapsed = seconds.getAsDouble() - started;
    if (++done >= total
        || elapsed < QUIET_SECONDS
        || (!isTerminal && elapsed - shown < SECONDS_BETWEEN_LINES)) {
      return;
    }
    shown = elapsed;
    long left = Math.round(elapsed * (total - done) / done);
    String state =
        100L * done / total
            + "%, about "
            + (left < 120 ? left + " s" : left / 60 + " min")
            + " left";
    int filled = (int) ((long) WIDTH * done / total);
    out.print(
        isTerminal
            ? "\r"
                + what
                + " ["
                + "#".repeat(filled)
                + " ".repeat(WIDTH - filled)
                + "] "
                + state
                + "\033[K"
            : what + ": " + state + "\n");
    out.flush();
  }

  synchronized void finish() {
    if (isTerminal && shown > 0) {
      out.print("\r\033[K");
      out.flush();
    }
    total = 0;
  }
}

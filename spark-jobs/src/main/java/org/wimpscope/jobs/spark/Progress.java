package org.wimpscope.jobs.spark;

import java.io.PrintWriter;
import java.util.Timer;
import java.util.TimerTask;
import java.util.function.DoubleSupplier;
import org.jspecify.annotations.Nullable;

/** How far a command is: a bar in a terminal, and otherwise a plain line now and then. */
public final class Progress {
  /** A job that is over by then writes no plain line. */
  private static final double QUIET_SECONDS = 3;

  private static final double SECONDS_BETWEEN_LINES = 10;
  private static final long MILLIS_BETWEEN_BARS = 200;
  private static final int WIDTH = 30;

  private final PrintWriter out;
  private final boolean isTerminal;
  private final DoubleSupplier seconds;
  private @Nullable Timer timer;
  private String what = "starting";
  private int total;
  private int done;
  private int frame;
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

  /** In a terminal, keeps a bar moving from now on, also while no task ends. */
  public synchronized void show() {
    if (isTerminal && timer == null) {
      timer = new Timer("progress", true);
      timer.schedule(
          new TimerTask() {
            @Override
            public void run() {
              tick();
            }
          },
          0,
          MILLIS_BETWEEN_BARS);
    }
  }

  /** Clears the bar, so that other text can follow. */
  public synchronized void hide() {
    if (timer != null) {
      timer.cancel();
      timer = null;
      print("\r\033[K");
    }
  }

  synchronized void tick() {
    if (timer == null) {
      return;
    }
    boolean isKnown = done > 0 && done < total;
    String bar =
        isKnown
            ? "#".repeat((int) ((long) WIDTH * done / total))
            : " ".repeat(frame++ % WIDTH) + "#";
    print(
        "\r"
            + what
            + " ["
            + bar
            + " ".repeat(WIDTH - bar.length())
            + "] "
            + (isKnown ? state() : "")
            + "\033[K");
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
    if (++done < total
        && !isTerminal
        && elapsed >= QUIET_SECONDS
        && elapsed - shown >= SECONDS_BETWEEN_LINES) {
      shown = elapsed;
      print(what + ": " + state() + "\n");
    }
  }

  synchronized void finish() {
    start("working", 0);
  }

  private String state() {
    long left = Math.round((seconds.getAsDouble() - started) * (total - done) / done);
    return 100L * done / total
        + "%, about "
        + (left < 120 ? left + " s" : left / 60 + " min")
        + " left";
  }

  private void print(String text) {
    out.print(text);
    out.flush();
  }
}

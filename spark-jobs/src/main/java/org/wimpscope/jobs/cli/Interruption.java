package org.wimpscope.jobs.cli;

import java.io.PrintWriter;
import org.jspecify.annotations.Nullable;
import org.wimpscope.jobs.io.Storage;

/** Ends a run that a signal stops, such as Ctrl-C, with one line. Java sets the exit status. */
final class Interruption {
  private static volatile boolean isFinished;
  private static volatile boolean hasHappened;
  private static volatile @Nullable String store;

  private Interruption() {}

  static void watch(PrintWriter err) {
    Runtime.getRuntime()
        .addShutdownHook(
            new Thread(
                () -> {
                  if (!isFinished) {
                    hasHappened = true;
                    err.println(
                        (Boolean.getBoolean("wimpscope.terminal") ? "\n" : "")
                            + "Interrupted."
                            + (store == null
                                ? ""
                                : " To resume, run the same command again: what was done is kept in"
                                    + " "
                                    + Storage.display(store)));
                  }
                }));
  }

  static void resumesFrom(String folder) {
    store = folder;
  }

  /** True once failures are only the echo of the signal. */
  static boolean hasHappened() {
    return hasHappened;
  }

  static void finish() {
    isFinished = true;
  }
}

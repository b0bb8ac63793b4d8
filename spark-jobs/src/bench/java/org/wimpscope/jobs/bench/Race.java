package org.wimpscope.jobs.bench;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.Callable;

/**
 * Contenders run in turn, round after round, so that a slow minute of the machine hits them all.
 */
final class Race {
  private final Map<String, Callable<?>> contenders = new LinkedHashMap<>();
  private final Map<String, List<Double>> seconds = new HashMap<>();
  private final Map<String, Callable<?>> preparations = new HashMap<>();
  private final Map<String, Object> results = new HashMap<>();

  Race add(String name, Callable<?> work) {
    return add(name, () -> null, work);
  }

  /** The preparation is not timed. */
  Race add(String name, Callable<?> preparation, Callable<?> work) {
    preparations.put(name, preparation);
    contenders.put(name, work);
    return this;
  }

  Race run(int warmUps, int rounds) throws Exception {
    for (int round = -warmUps; round < rounds; round++) {
      for (Map.Entry<String, Callable<?>> contender : contenders.entrySet()) {
        preparations.get(contender.getKey()).call();
        long start = System.nanoTime();
        results.put(contender.getKey(), contender.getValue().call());
        double elapsed = (System.nanoTime() - start) / 1e9;
        System.err.printf(
            Locale.ROOT, "  round %d, %s: %.2f s%n", round + 1, contender.getKey(), elapsed);
        if (round >= 0) {
          seconds.computeIfAbsent(contender.getKey(), key -> new ArrayList<>()).add(elapsed);
        }
      }
    }
    return this;
  }

  Object result(String name) {
    return results.get(name);
  }

  double median(String name) {
    List<Double> sorted = seconds.get(name).stream().sorted().toList();
    return (sorted.get(sorted.size() / 2) + sorted.get((sorted.size() - 1) / 2)) / 2;
  }

  /** Prints a table's row: both medians, and ours over theirs. */
  void report(String work, String ours, String theirs) {
    printRow(work, theirs, median(ours), median(theirs), "%.2f s");
  }

  static void printRow(String work, String against, double ours, double theirs, String format) {
    System.out.printf(
        Locale.ROOT,
        "| %s | %s | " + format + " | " + format + " | %.2f times its time, %.2f times faster |%n",
        work,
        against,
        ours,
        theirs,
        ours / theirs,
        theirs / ours);
  }
}

package org.wimpscope.jobs.release;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.wimpscope.engine.math.Digits;
import org.wimpscope.engine.math.Tails;
import org.wimpscope.jobs.Cli;

/**
 * What a release wrote for one study. A line holds a key, its value and, for a number, how far it
 * may move. A number that may move freely is not written, and the word "number" stands for it.
 */
record Pin(List<Line> lines) {
  static final String ANY_NUMBER = "number";
  private static final String SIGMAS = "σ";

  /** Without a tolerance, the value must stay as it is. */
  record Line(String key, String value, String tolerance) {
    static Line of(String key, String value, Tolerances tolerances) {
      if (Double.isNaN(number(value))) {
        return new Line(key, value, "");
      }
      double tolerance = tolerances.of(key);
      if (Double.isNaN(tolerance)) {
        return new Line(key, ANY_NUMBER, "");
      }
      boolean isCount = value.matches("-?\\d+") && tolerance < 0.5;
      return new Line(
          key,
          value,
          isCount || tolerance == 0
              ? ""
              : Digits.of(tolerance, 2) + (tolerances.isInSigmas(key) ? SIGMAS : ""));
    }

    boolean accepts(String now) {
      if (value.equals(ANY_NUMBER)) {
        return !Double.isNaN(number(now));
      }
      double distance =
          tolerance.endsWith(SIGMAS)
              ? sigmas(number(now)) - sigmas(number(value))
              : number(now) - number(value);
      return now.equals(value)
          || Math.abs(distance)
              <= (tolerance.isEmpty() ? 0 : number(tolerance.replace(SIGMAS, "")));
    }
  }

  /** Of many numbers of one kind that say little, the first is enough. */
  static Pin of(Map<String, String> sample, Tolerances tolerances) {
    Set<String> kinds = new HashSet<>();
    return new Pin(
        sample.entrySet().stream()
            .map(each -> Line.of(each.getKey(), each.getValue(), tolerances))
            .filter(
                line ->
                    kinds.add(
                            line.key
                                .replaceAll("/\\d+", "")
                                .replaceFirst("^/(detectors|targets)/[^/]+", "/$1"))
                        || (!Double.isNaN(number(line.value))
                            && !line.key.matches(
                                "/targets.*|.*/(published|spectrum|excluded)/.*|.*#")))
            .toList());
  }

  static Pin read(Path file) {
    return new Pin(
        Cli.read(file)
            .lines()
            .map(line -> (line + "\t").split("\t", -1))
            .map(cells -> new Line(cells[0], cells[1], cells[2]))
            .toList());
  }

  void write(Path file) {
    Cli.write(
        file,
        lines.stream()
            .map(
                line ->
                    line.key
                        + "\t"
                        + line.value
                        + (line.tolerance.isEmpty() ? "" : "\t" + line.tolerance)
                        + "\n")
            .collect(Collectors.joining()));
  }

  List<String> differences(Map<String, String> found) {
    List<String> differences = new ArrayList<>();
    for (Line line : lines) {
      String now = found.getOrDefault(line.key, "missing");
      if (!line.accepts(now)) {
        differences.add(line.key + " was " + line.value + ", and is " + now + "\n");
      }
    }
    return differences;
  }

  private static double sigmas(double p) {
    return !(p >= 0 && p <= 1) ? Double.NaN : Tails.sigmasOfLog(Math.log(Math.max(1e-300, p) / 2));
  }

  static double number(String text) {
    return text.matches("-?\\d+(\\.\\d*)?([eE][+-]?\\d+)?") ? Double.parseDouble(text) : Double.NaN;
  }
}

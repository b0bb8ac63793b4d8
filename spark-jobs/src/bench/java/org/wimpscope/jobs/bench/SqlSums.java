package org.wimpscope.jobs.bench;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.wimpscope.engine.physics.Nuclide;
import org.wimpscope.engine.physics.Times;
import org.wimpscope.engine.summary.BinSums;
import org.wimpscope.engine.summary.EnergyBins;
import org.wimpscope.engine.summary.Setup;
import org.wimpscope.engine.summary.Summary;

/**
 * The fold's 32 sums for each detector, year and energy bin, with its range and live time, in SQL.
 * The contenders are spared the cell and day counts, which Wimpscope makes as well.
 */
record SqlSums(List<Setup> setups, boolean isDuckDb) {
  private String number(double value) {
    return isDuckDb ? "CAST('" + value + "' AS DOUBLE)" : value + "D";
  }

  private String byDetector(ToDoubleFunction<Setup> value) {
    return setups.stream()
        .map(
            each ->
                " WHEN '" + each.detector().name() + "' THEN " + number(value.applyAsDouble(each)))
        .collect(Collectors.joining("", "CASE detector", " END"));
  }

  private static Nuclide nuclide(Setup setup) {
    return setup.nucleus().effective();
  }

  /**
   * The detectors must share their bins, live time and cycle, and use Woods-Saxon's form factor.
   */
  String query(String source) {
    Setup first = setups.get(0);
    EnergyBins bins = first.bins();
    Function<IntFunction<String>, String> byBin =
        value ->
            IntStream.range(0, bins.count())
                .mapToObj(n -> " WHEN q < " + number(bins.high(n)) + " THEN " + value.apply(n))
                .collect(Collectors.joining("", "CASE", " END"));
    String live =
        first.detector().exposure().liveTime().periods().stream()
            .map(each -> "t >= " + each.start() + " AND t < " + each.end())
            .collect(Collectors.joining(" OR "));
    List<String> sums = new ArrayList<>();
    for (String factor : List.of("1", "c", "s", "c*c", "c*s")) {
      for (int power = 0;
          power < (factor.equals("1") ? 5 : factor.length() == 1 ? 4 : 3);
          power++) {
        sums.add(factor + "*x".repeat(power));
      }
    }
    sums.addAll(
        List.of(
            "w/r",
            "w",
            "w*r",
            "w*q",
            "w*q*r",
            "w*w/q",
            "w*w/r",
            "w*w",
            "w*w*r",
            "w*w*q",
            "w*w*w*w/(q*q)",
            "w*w*w*w",
            "w*w*w*w*q*q"));
    return "WITH events AS (SELECT detector, year(time) AS y, "
        + (isDuckDb ? "epoch_us" : "unix_micros")
        + "(time) AS t, energy AS q FROM "
        + source
        + "), "
        + "selected AS (SELECT detector, y, q, sqrt(q) AS r, "
        + byBin.apply(Integer::toString)
        + " AS bin, q - "
        + byBin.apply(n -> number(bins.centre(n)))
        + " AS x, "
        + "(t - "
        + first.cycle().peak()
        + ") * "
        + number(first.cycle().omega() / Times.DAY)
        + " AS angle, "
        + "sqrt(q) * "
        + byDetector(each -> nuclide(each).momentum(1))
        + " AS p, "
        + byDetector(each -> Math.sqrt(1.44 * Math.pow(nuclide(each).massNumber(), 2.0 / 3) - 5))
        + " AS radius "
        + "FROM events WHERE q >= "
        + number(first.detector().low())
        + " AND q < "
        + number(first.detector().high())
        + " AND ("
        + live
        + ")), spheres AS (SELECT *, p * radius AS z FROM selected), forms AS (SELECT *, 3 *"
        + " (sin(z) - z * cos(z)) / (z * z * z) AS f FROM spheres), terms AS (SELECT detector, y,"
        + " bin, q, r, x, cos(angle) AS c, sin(angle) AS s, exp(p * p) / (f * f) AS w FROM forms)"
        + " SELECT detector, y, bin, "
        + sums.stream()
            .map(each -> "CAST(sum(" + each + ") AS DOUBLE)")
            .collect(Collectors.joining(", "))
        + " FROM terms GROUP BY detector, y, bin";
  }

  /** Throws unless a query's rows are our sums, to the 1e-9 that its plain summation allows. */
  static void check(String contender, List<Object[]> rows, Map<String, Summary> ours) {
    double events = 0;
    for (Object[] row : rows) {
      BinSums sums =
          ours.get((String) row[0])
              .binSums(((Number) row[1]).intValue())
              .get(((Number) row[2]).intValue());
      events += (Double) row[3];
      for (int k = 0; k < BinSums.SIZE; k++) {
        double scale =
            k < BinSums.WEIGHT ? sums.count() + sums.get(BinSums.POWER + 4) : sums.get(k);
        assertEquals(sums.get(k), (Double) row[3 + k], 1e-9 * scale, contender + ", sum " + k);
      }
    }
    assertEquals(ours.values().stream().mapToLong(Summary::events).sum(), events, contender);
  }
}

package org.wimpscope.jobs.report;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Which tables each command writes, by the name of their CSV file. */
final class ResultTables {
  private static final String DETECTOR = "detectors/:detector/";

  /** Pairs of a table's name and a path of {@link ResultTable#collect}. */
  private static final Map<String, List<String>> PATHS =
      Map.of(
          "analyze",
          List.of(
              "spectrum", DETECTOR + "spectrum/*",
              "mass-curve", "mass/curve/*",
              "published-mass", "published/mass/*",
              "published-mass-by-year", "years/:year/published/mass/*",
              "moments", DETECTOR + "moments/:order",
              "target-moments", "targets/:target/moments/:order",
              "published-moments", DETECTOR + "published/moments/:order",
              "published-moments-by-year", DETECTOR + "years/:year/published/moments/:order",
              "velocity", DETECTOR + "velocity/points/*",
              "target-velocity", "targets/:target/velocity/points/*",
              "published-velocity", DETECTOR + "published/velocity/points/*",
              "published-slopes", DETECTOR + "published/slopes/*",
              "halo-tests", DETECTOR + "halos/:halo",
              "rate", DETECTOR + "modulation/rate/*",
              "dead-periods", DETECTOR + "modulation/dead_periods/*",
              "modulation-bins", DETECTOR + "modulation/bins/*",
              "eta", DETECTOR + "modulation/eta/*",
              "published-eta", DETECTOR + "published/modulation/eta/*",
              "phase-scan", DETECTOR + "published/modulation/phase_scan/*"),
          "simulate",
          List.of("detectors", "detectors/:detector", "spectrum", DETECTOR + "spectrum/*"),
          "ensemble",
          List.of(),
          "predict",
          List.of(
              "detectors", "detectors/:detector",
              "spectrum", DETECTOR + "spectrum/*",
              "through-year", DETECTOR + "through_year/*",
              "halo", "halo/velocity/*",
              "profile", "profile/curve/*",
              "forecast", "forecast/*"),
          "invert",
          List.of(
              "velocity", DETECTOR + "velocity/*",
              "velocity-without-threshold", DETECTOR + "without_threshold/velocity/*",
              "moments", DETECTOR + "moments/:order",
              "moments-without-threshold", DETECTOR + "without_threshold/moments/:order"));

  private ResultTables() {}

  static Map<String, ResultTable> of(JsonNode results) {
    String command = results.path("command").asText();
    List<String> paths = requireNonNull(PATHS.get(command));
    Map<String, ResultTable> tables = new LinkedHashMap<>();
    for (int i = 0; i < paths.size(); i += 2) {
      tables.put(paths.get(i), new ResultTable().collect(results, paths.get(i + 1)));
    }
    if (command.equals("analyze")) {
      addAnalysis(results, tables);
    } else if (command.equals("ensemble")) {
      tables.put(
          "estimators", within(results, "grid/*", "estimators/:estimator", "wimp_mass", "events"));
      tables.put("tests", within(results, "grid/*", "tests/:test", "wimp_mass", "events"));
    } else if (command.equals("predict")) {
      tables.put(
          "published-forecast",
          within(results, "forecast/*", "published/*", "wimp_mass", "upper_energy"));
    }
    return tables;
  }

  /** The matches of a path within each match of another, with some of the outer one's values. */
  private static ResultTable within(
      JsonNode results, String outerPath, String innerPath, String... carried) {
    ResultTable table = new ResultTable();
    ResultTable.visit(
        results,
        outerPath,
        (unused, outer) ->
            ResultTable.visit(
                outer,
                innerPath,
                (keys, inner) -> {
                  Map<String, JsonNode> row = new LinkedHashMap<>();
                  Arrays.stream(carried)
                      .filter(outer::has)
                      .forEach(key -> row.put(key, outer.get(key)));
                  row.putAll(keys);
                  table.add(row, inner);
                }));
    return table;
  }

  private static void addAnalysis(JsonNode results, Map<String, ResultTable> tables) {
    ResultTable rows = new ResultTable();
    ResultTable modulation = new ResultTable();
    ResultTable halos = new ResultTable();
    ResultTable correlations = new ResultTable();
    ResultTable scan = new ResultTable();
    ResultTable jointScan = new ResultTable();
    ResultTable.visit(
        results,
        "detectors/:detector",
        (keys, detector) -> {
          rows.add(
              keys,
              pick(
                  detector,
                  "target",
                  "rows_read",
                  "events",
                  "time_bins",
                  "excluded",
                  "live_days",
                  "exposure_kg_days",
                  "mean_energy"));
          modulation.add(
              keys,
              pick(
                  detector.path("modulation"),
                  "fraction",
                  "amplitude",
                  "p_value",
                  "peak_day",
                  "trend_degree",
                  "period_scan",
                  "unavailable"));
          addScan(scan, keys, detector.at("/modulation/period_scan"));
          JsonNode points = detector.at("/velocity/points");
          ResultTable.visit(
              detector,
              "halos/:halo/expected/:point",
              (more, value) ->
                  halos.add(
                      keys,
                      Json.object()
                          .put("halo", requireNonNull(more.get("halo")).asText())
                          .put(
                              "speed",
                              points
                                  .path(requireNonNull(more.get("point")).asInt() - 1)
                                  .path("speed")
                                  .asDouble())
                          .put("value", value.asDouble())));
          JsonNode covariance = detector.at("/velocity/covariance");
          for (int i = 0; i < points.size(); i++) {
            for (int j = 0; j < points.size(); j++) {
              JsonNode a = points.get(i);
              JsonNode b = points.get(j);
              correlations.add(
                  keys,
                  Json.object()
                      .put("speed", a.path("speed").asDouble())
                      .put("other_speed", b.path("speed").asDouble())
                      .put(
                          "correlation",
                          covariance.get(i).get(j).asDouble()
                              / (a.path("error").asDouble() * b.path("error").asDouble())));
            }
          }
        });
    addScan(jointScan, Map.of(), results.at("/modulation/period_scan"));
    tables.put("rows", rows);
    tables.put("modulation", modulation);
    tables.put("halo-curves", halos);
    tables.put("velocity-correlations", correlations);
    tables.put("period-scan", scan);
    tables.put("joint-period-scan", jointScan);
  }

  private static void addScan(ResultTable table, Map<String, JsonNode> keys, JsonNode scan) {
    for (int i = 0; i < scan.path("chi2").size(); i++) {
      table.add(
          keys,
          Json.object()
              .put("period_days", scan.path("periods_days").get(i).asDouble())
              .put("chi2", scan.path("chi2").get(i).asDouble()));
    }
  }

  private static JsonNode pick(JsonNode node, String... keys) {
    Map<String, JsonNode> picked = new LinkedHashMap<>();
    Arrays.stream(keys).filter(node::has).forEach(key -> picked.put(key, node.get(key)));
    return Json.of(picked);
  }
}

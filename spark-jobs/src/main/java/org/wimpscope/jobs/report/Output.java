package org.wimpscope.jobs.report;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.apache.commons.text.StringEscapeUtils;
import org.apache.commons.text.StringSubstitutor;
import org.jspecify.annotations.Nullable;
import org.wimpscope.jobs.io.Resources;
import org.wimpscope.jobs.io.Storage;

/** Writes a command's results into its folder. */
public final class Output {
  private static final String ECHARTS =
      "/META-INF/resources/webjars/echarts/5.3.1/dist/echarts.min.js";
  private static final String PAGE = "/org/wimpscope/report/";

  private Output() {}

  /** results.json comes last, so where it is new, everything is. */
  public static void write(Storage storage, String folder, JsonNode results) {
    Map<String, ResultTable> tables = ResultTables.of(results);
    tables.forEach(
        (name, table) -> {
          String path = Storage.resolve(folder, name + ".csv");
          if (!table.isEmpty()) {
            storage.write(path, table.csv());
          } else if (storage.status(path) != null) {
            storage.delete(path);
          }
        });
    storage.write(Storage.resolve(folder, "report.html"), page(results, tables));
    storage.write(Storage.resolve(folder, "results.json"), Json.pretty(results));
  }

  /** The files that {@link #write} may replace or remove for a command. */
  public static List<String> files(String folder, String command) {
    return ResultTables.of(Json.object().put("command", command)).keySet().stream()
        .map(name -> Storage.resolve(folder, name + ".csv"))
        .toList();
  }

  /** Those about the data, then those about the run. */
  public static List<String> warnings(JsonNode results) {
    List<String> all = new ArrayList<>();
    results.path("warnings").forEach(each -> all.add(each.asText()));
    results.at("/run/warnings").forEach(each -> all.add(each.asText()));
    return all;
  }

  private static String page(JsonNode results, Map<String, ResultTable> tables) {
    String command = results.path("command").asText();
    ObjectNode data = Json.object().put("command", command);
    ObjectNode shown = data.putObject("tables");
    tables.forEach((name, table) -> shown.set(name, table.json()));
    data.set(
        "interval68",
        results.at("/mass/interval_68").isArray() ? results.at("/mass/interval_68") : null);
    data.set(
        "interval95",
        results.at("/mass/interval_95").isArray() ? results.at("/mass/interval_95") : null);
    ObjectNode reasons =
        data.putObject("reasons").put("mass", reason("No mass", results.path("mass")));
    ObjectNode speeds = reasons.putObject("speeds");
    ObjectNode modulation = reasons.putObject("modulation");
    results
        .path("detectors")
        .properties()
        .forEach(
            detector -> {
              speeds.put(
                  detector.getKey(), reason("No speeds", detector.getValue().path("velocity")));
              modulation.put(
                  detector.getKey(), reason("No fit", detector.getValue().path("modulation")));
            });
    String study = results.at("/run/study").asText();
    Map<String, String> parts =
        Map.of(
            "title", escape(command + " " + study.substring(study.lastIndexOf('/') + 1)),
            "version",
                escape(
                    results.at("/run/version").asText()
                        + ", "
                        + results.at("/run/started").asText()),
            "answers",
                Answers.of(results).stream()
                    .map(
                        each ->
                            "<dt>"
                                + escape(each.topic())
                                + "</dt><dd>"
                                + escape(each.text())
                                + "</dd>")
                    .collect(Collectors.joining("\n")),
            "warnings",
                warnings(results).stream()
                    .map(each -> "<li>" + escape(each) + "</li>")
                    .collect(Collectors.joining()),
            "settings", escape(Json.pretty(results.at("/run/settings"))),
            // Within a script element only "<" can end the data early.
            "data", Json.compact(data).replace("<", "\\u003c"),
            "style", Resources.text(PAGE + "report.css"),
            "echarts", Resources.text(ECHARTS),
            "script",
                Resources.text(PAGE + "plots.js")
                    + Resources.text(PAGE + "sections.js")
                    + Resources.text(PAGE + "page.js"));
    return new StringSubstitutor(parts)
        .setDisableSubstitutionInValues(true)
        .replace(Resources.text(PAGE + "report.html"));
  }

  private static String escape(String text) {
    return StringEscapeUtils.escapeXml10(text);
  }

  private static @Nullable String reason(String lead, JsonNode result) {
    return result.has("unavailable")
        ? lead + ": " + result.path("unavailable").asText() + "."
        : null;
  }
}

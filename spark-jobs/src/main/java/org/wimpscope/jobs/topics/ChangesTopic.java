package org.wimpscope.jobs.topics;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.apache.commons.lang3.StringUtils;
import org.wimpscope.engine.math.Digits;
import org.wimpscope.engine.math.Vectors;
import org.wimpscope.jobs.report.Answer;
import org.wimpscope.jobs.report.Plot;
import org.wimpscope.jobs.report.Plot.Axis;
import org.wimpscope.jobs.report.ResultTable;
import org.wimpscope.jobs.report.Rounding;
import org.wimpscope.jobs.report.Section;
import org.wimpscope.jobs.report.Topic;
import org.wimpscope.jobs.report.Trace;
import org.wimpscope.jobs.results.AnalyzeResults;
import org.wimpscope.jobs.results.Changes;
import org.wimpscope.jobs.results.History;

/** What changed since the last run, and the headline numbers of all runs. */
public final class ChangesTopic implements Topic<AnalyzeResults> {
  /** The summary names so many files of each kind, and settings; results.json has all. */
  private static final int NAMED = 5;

  private static final int LONGEST_VALUE = 60;

  private static List<JsonNode> runs(AnalyzeResults results) {
    History history = results.history();
    return history == null ? List.of() : history.runs();
  }

  @Override
  public List<Answer> answers(AnalyzeResults results) {
    Changes changes = results.history() == null ? null : results.history().changes();
    return changes == null ? List.of() : lines(changes, NAMED);
  }

  private static List<String> words(Changes.Files files, int named) {
    List<String> ofFiles = new ArrayList<>();
    for (Map.Entry<String, List<String>> each :
        List.of(
            Map.entry("came", files.added()),
            Map.entry("changed", files.changed()),
            Map.entry("went", files.removed()))) {
      if (!each.getValue().isEmpty()) {
        ofFiles.add(
            each.getValue().size()
                + " "
                + each.getKey()
                + " ("
                + listed(each.getValue(), ", ", named)
                + ")");
      }
    }
    return ofFiles;
  }

  /** With at most so many names in a list. */
  public static List<Answer> lines(Changes changes, int named) {
    List<String> ofFiles = words(changes.files(), named);
    List<String> ofRuns = changes.runs() == null ? List.of() : words(changes.runs(), named);
    List<String> settings =
        changes.settings().stream()
            .map(each -> each.key() + words(each, ChangesTopic::asWritten))
            .toList();
    List<String> numbers = changes.numbers().stream().map(each -> moved(each, changes)).toList();
    if (ofFiles.isEmpty() && ofRuns.isEmpty() && settings.isEmpty() && numbers.isEmpty()) {
      return List.of(new Answer("Changes", "none since the run of " + changes.since() + "."));
    }
    List<Answer> lines =
        new ArrayList<>(
            List.of(
                new Answer(
                    "Files since " + changes.since(),
                    listed(ofFiles, "; ", Integer.MAX_VALUE) + "."),
                new Answer("Settings", listed(settings, "; ", named) + "."),
                new Answer("Numbers", listed(numbers, "; ", Integer.MAX_VALUE) + ".")));
    if (!ofRuns.isEmpty()) {
      lines.add(1, new Answer("Changed runs", listed(ofRuns, "; ", Integer.MAX_VALUE) + "."));
    }
    return lines;
  }

  private static String listed(List<String> all, String between, int named) {
    return all.isEmpty()
        ? "the same"
        : all.stream()
                .limit(named)
                .map(each -> each.replaceAll("\\p{Cc}", "?"))
                .collect(Collectors.joining(between))
            + (all.size() > named ? between + "and " + (all.size() - named) + " more" : "");
  }

  private static String words(Changes.Change change, Function<JsonNode, String> value) {
    return " from "
        + (change.before() == null ? "none" : value.apply(change.before()))
        + " to "
        + (change.after() == null ? "none" : value.apply(change.after()));
  }

  private static String asWritten(JsonNode value) {
    return StringUtils.abbreviate(
        value.isTextual() ? value.asText() : value.toString(), LONGEST_VALUE);
  }

  private static String moved(Changes.Change change, Changes changes) {
    Double limitMass = changes.limitMass();
    boolean isLimit = change.key().equals("limit");
    String name =
        isLimit && limitMass != null
            ? "limit at " + Digits.of(limitMass) + " GeV"
            : change.key().replace("_p_value", "'s p").replace('_', ' ');
    String share = "";
    if (change.before() != null
        && change.after() != null
        && (isLimit || change.key().equals("mass"))) {
      double percent = 100 * (change.after().asDouble() / change.before().asDouble() - 1);
      String unit = isLimit ? changes.limitUnit() : "GeV";
      share =
          unit == null
              ? " (in different units)"
              : " " + unit + " (" + (percent > 0 ? "+" : "") + Digits.of(percent, 2) + "%)";
    }
    return name
        + words(
            change,
            value ->
                value.isIntegralNumber()
                    ? Rounding.count(value.asLong())
                    : value.isNumber() ? Digits.of(value.asDouble(), 3) : asWritten(value))
        + share;
  }

  @Override
  public List<ResultTable<AnalyzeResults>> tables() {
    return List.of(new ResultTable<>(History.TABLE, (results, rows) -> rows.addAll(runs(results))));
  }

  @Override
  public List<Section> sections(AnalyzeResults results) {
    List<JsonNode> runs = runs(results);
    return runs.size() < 2
        ? List.of()
        : List.of(
            Section.of(
                "History",
                "The "
                    + runs.size()
                    + " runs that wrote to this folder, since "
                    + runs.get(0).path("started").asText()
                    + ". The limit is the lowest of each run. What never changed is not drawn.",
                plot(runs, "limit", Labels.crossSection(results.crossSectionKind())),
                plot(runs, "significance", Axis.linear("significance (σ)")),
                plot(runs, "mass", Axis.linear(Labels.MASS)),
                plot(runs, "events", Axis.linear("events"))));
  }

  /** Empty if the number never changed. */
  private static Plot plot(List<JsonNode> runs, String key, Axis axis) {
    double[] values =
        Vectors.tabulate(runs.size(), i -> runs.get(i).path(key).asDouble(Double.NaN));
    // A shorter axis would get ticks between the runs.
    Axis run = Axis.linear("run").between(0, Math.max(6, runs.size() + 1));
    Plot plot = new Plot("The " + key + " of each run", History.TABLE, run, axis);
    return Arrays.stream(values).distinct().count() < 2
        ? plot
        : plot.add(
            Trace.line(key, Vectors.tabulate(runs.size(), i -> i + 1), values)
                .with(Trace.Style.MARKS));
  }
}

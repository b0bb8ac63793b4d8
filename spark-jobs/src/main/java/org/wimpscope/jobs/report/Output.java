package org.wimpscope.jobs.report;

import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.commons.text.StringEscapeUtils;
import org.apache.commons.text.StringSubstitutor;
import org.wimpscope.jobs.io.Resources;
import org.wimpscope.jobs.results.CommandResults;
import org.wimpscope.jobs.results.Document;
import org.wimpscope.jobs.results.Json;
import org.wimpscope.jobs.results.RunRecord;
import org.wimpscope.jobs.study.FigureSettings;

/** Writes a command's results into its folder. */
public final class Output {
  private static final String ECHARTS =
      "/META-INF/resources/webjars/echarts/5.3.1/dist/echarts.min.js";
  private static final String PAGE = "/org/wimpscope/report/";

  /** What page.js draws. */
  private record Drawing(
      List<List<List<String>>> summaryTables,
      String chooser,
      List<Section> sections,
      int notDrawn) {}

  /** More would make the page too large to open; the rest stand in the tables. */
  private static final int MAX_CHOICES = 100;

  private Output() {}

  /** See {@link OutputFolder#publish} for `tablesOf`. */
  public static <R extends CommandResults> void write(
      OutputFolder folder,
      Report<R> report,
      Document<R> document,
      FigureSettings settings,
      Function<String, List<String>> tablesOf,
      Consumer<String> warn) {
    DataPackage contents = new DataPackage(report.command(), document.found().crossSectionKind());
    for (ResultTable<R> table : report.tables()) {
      Map<String, String> types = table.types(document.found());
      if (!types.isEmpty()) {
        folder.add(
            table.file(), out -> table.write(document.found(), List.copyOf(types.keySet()), out));
        contents.add(table.name(), types);
      }
    }
    List<Section> sections = report.sections(document.found());
    List<String> figures =
        new MainFigures(sections, settings, document.assumptions()).addTo(folder, warn);
    folder.publish(
        report.command(),
        contents.json(figures),
        page(report, document, sections),
        out -> Json.write(document, out),
        tablesOf);
  }

  private static <R extends CommandResults> String page(
      Report<R> report, Document<R> document, List<Section> sections) {
    RunRecord run = document.run();
    Drawing drawing = drawing(report, document.found(), sections);
    Map<String, String> parts =
        Map.of(
            "title",
            escape(
                report.command() + " " + run.study().substring(run.study().lastIndexOf('/') + 1)),
            "version",
            escape(run.version() + ", " + run.started()),
            "answers",
            report.answers(document.found()).stream()
                .map(each -> tag("dt", each.topic()) + tag("dd", each.text()))
                .collect(Collectors.joining("\n")),
            "warnings",
            document.allWarnings().stream()
                .map(each -> tag("li", each))
                .collect(Collectors.joining()),
            "assumptions",
            escape(Json.pretty(document.assumptions())),
            "settings",
            escape(Json.pretty(run.settings())),
            // Within a script element only "<" can end the data early.
            "data",
            Json.compact(drawing).replace("<", "\\u003c"),
            "style",
            Resources.text(PAGE + "report.css"),
            "echarts",
            Resources.text(ECHARTS),
            "script",
            Stream.of("numbers.js", "axes.js", "plots.js", "page.js")
                .map(name -> Resources.text(PAGE + name))
                .collect(Collectors.joining()));
    return new StringSubstitutor(parts)
        .setDisableSubstitutionInValues(true)
        .replace(Resources.text(PAGE + "report.html"));
  }

  private static <R> Drawing drawing(Report<R> report, R results, List<Section> sections) {
    List<String> all =
        sections.stream().map(Section::choice).filter(Objects::nonNull).distinct().toList();
    Set<String> drawn = Set.copyOf(all.subList(0, Math.min(all.size(), MAX_CHOICES)));
    return new Drawing(
        report.summaryTables(results).stream().map(SummaryTable::rows).toList(),
        report.chooser(),
        sections.stream()
            .filter(each -> each.choice() == null || drawn.contains(each.choice()))
            .toList(),
        all.size() - drawn.size());
  }

  private static String tag(String name, String text) {
    return "<" + name + ">" + escape(text) + "</" + name + ">";
  }

  private static String escape(String text) {
    return StringEscapeUtils.escapeXml10(text);
  }
}

package org.wimpscope.jobs.command;

import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.function.UnaryOperator;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.wimpscope.jobs.format.TemplateFiles;
import org.wimpscope.jobs.io.DataFile;
import org.wimpscope.jobs.io.Storage;
import org.wimpscope.jobs.results.Json;
import org.wimpscope.jobs.table.Column;
import org.wimpscope.jobs.table.StoredTemplate;

/** The keys of a detector that records observables, where templates or the columns show one. */
final class ObservablesDraft {
  private static final List<Pattern> SIGNALS =
      List.of(
          Pattern.compile("(?i)c?s1(\\W.*|_area.*|_pe)?"),
          Pattern.compile("(?i)c?s2(\\W.*|_area.*|_pe)?"));

  /** More templates than this are hardly all backgrounds. */
  private static final int MAX_LISTED = 10;

  static final String RESPONSE =
      "    response: fill-in  # a table with a row for each true energy, or templates named with"
          + " {energy}\n";

  static final String EXPOSURE = "    # exposure: 1.5 tonne years\n";

  private ObservablesDraft() {}

  /** Null unless the titles hold an S1 and an S2, and no energy. */
  static @Nullable String ofColumns(List<String> titles) {
    List<String> signals =
        SIGNALS.stream()
            .flatMap(
                signal ->
                    titles.stream()
                        .filter(signal.asMatchPredicate())
                        .min(Comparator.comparing(title -> title.toLowerCase(Locale.ROOT)))
                        .stream())
            .toList();
    if (signals.size() < SIGNALS.size()
        || titles.stream()
            .anyMatch(
                title ->
                    Column.energy(Column.Need.OPTIONAL).isCalled(title)
                        || title.matches("(?i).*(energy|kev).*"))) {
      return null;
    }
    return "    observables:  # CHECK: the columns, with the edges of the response's bins\n"
        + signals.stream()
            .map(
                title ->
                    "      "
                        + Json.compact(title)
                        + ": {from: fill-in, to: fill-in, bins: fill-in}\n")
            .collect(Collectors.joining())
        + RESPONSE
        + EXPOSURE
        + "    # background: [{name: er, template: er.csv, uncertainty: 0.1}]\n";
  }

  /** From templates in HDF5, and the titles of the events' columns. */
  static String ofTemplates(
      Storage storage,
      List<DataFile> templates,
      List<String> titles,
      UnaryOperator<String> relative) {
    DataFile first = templates.get(0);
    StoredTemplate axes =
        TemplateFiles.read(storage, first, TemplateFiles.datasets(storage, first).get(0));
    StringBuilder text = new StringBuilder("    observables: [");
    text.append(
            axes.names().stream()
                .map(
                    name ->
                        titles.stream()
                            .filter(title -> !name.isEmpty() && title.startsWith(name))
                            .min(Comparator.comparingInt(String::length))
                            .map(Json::compact)
                            .orElse(
                                titles.isEmpty() && !name.isEmpty()
                                    ? Json.compact(name)
                                    : "fill-in"))
                .collect(Collectors.joining(", ")))
        .append("]  # CHECK: the events' columns, in the order of the templates' axes\n")
        .append(RESPONSE)
        .append(EXPOSURE)
        .append(
            "    background:  # CHECK: remove what is no background; add `unit` if a template is"
                + " for each exposure\n");
    for (DataFile file : templates.subList(0, Math.min(MAX_LISTED, templates.size()))) {
      List<String> datasets = TemplateFiles.datasets(storage, file);
      for (String dataset : datasets.subList(0, Math.min(MAX_LISTED, datasets.size()))) {
        text.append("      - {name: ")
            .append(
                Json.compact(
                    file.name().replaceFirst("\\.\\w+$", "")
                        + (datasets.size() > 1 ? " " + dataset : "")))
            .append(", template: {file: ")
            .append(Json.compact(relative.apply(file.path())))
            .append(", dataset: ")
            .append(Json.compact(dataset))
            .append("}, uncertainty: fill-in}\n");
      }
    }
    return text
        + (templates.size() > MAX_LISTED
            ? "      # and " + (templates.size() - MAX_LISTED) + " more files\n"
            : "");
  }
}

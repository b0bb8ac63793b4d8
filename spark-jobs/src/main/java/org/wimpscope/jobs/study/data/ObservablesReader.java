package org.wimpscope.jobs.study.data;

import static java.util.Objects.requireNonNullElse;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.wimpscope.engine.detector.Observables;
import org.wimpscope.engine.math.Vectors;
import org.wimpscope.jobs.format.TemplateFiles;
import org.wimpscope.jobs.format.WholeTable;
import org.wimpscope.jobs.io.InputException;
import org.wimpscope.jobs.io.Storage;
import org.wimpscope.jobs.study.tables.AnchoredTables;
import org.wimpscope.jobs.study.tables.ColumnsReader;
import org.wimpscope.jobs.study.tables.NumberedEntries;
import org.wimpscope.jobs.study.tables.StudyTables;
import org.wimpscope.jobs.study.tables.TableEntry;
import org.wimpscope.jobs.study.yaml.Field;
import org.wimpscope.jobs.table.Column;
import org.wimpscope.jobs.table.Conventions;
import org.wimpscope.jobs.table.Heading;
import org.wimpscope.jobs.table.StoredTemplate;

/** Reads a detector's `observables`: columns with their edges, or columns alone. */
public record ObservablesReader(StudyTables tables, AnchoredTables anchored) {
  private static final Pattern LOW = Pattern.compile("low|lower|lo|start|min|left");
  private static final Pattern HIGH = Pattern.compile("high|higher|upper|hi|end|stop|max|right");

  public Observables read(Field detector) {
    Field field = detector.get("observables");
    List<Observables.Axis> axes = new ArrayList<>();
    if (field.isMap()) {
      field
          .entries()
          .forEach(
              (name, edges) ->
                  axes.add(edges.checked(() -> new Observables.Axis(name, edges(edges)))));
    } else {
      StoredTemplate first = firstTemplate(detector);
      if (first.edges().size() != field.items().size()) {
        throw field.error(
            "the axes do not match: it lists "
                + field.items().size()
                + " column(s), but the templates have "
                + first.edges().size());
      }
      field
          .items()
          .forEach(
              name ->
                  axes.add(
                      field.checked(
                          () ->
                              new Observables.Axis(name.text(), first.edges().get(axes.size())))));
    }
    if (axes.stream()
            .map(Observables.Axis::name)
            .filter(name -> !Set.of("time", "detector").contains(name))
            .distinct()
            .count()
        < axes.size()) {
      throw field.error("each needs a name of its own, other than time and detector");
    }
    return field.checked(() -> new Observables(axes));
  }

  private double[] edges(Field field) {
    if (field.isList()) {
      return field.items().stream().mapToDouble(Field::number).toArray();
    }
    if (!field.hasKeys()) {
      return fromTable(TableEntry.of(field));
    }
    field.allowing("from", "to", "bins", "spacing");
    boolean isGeometric =
        field.get("spacing").or(false, each -> each.word("equal", "geometric").equals("geometric"));
    double from = isGeometric ? field.get("from").positive() : field.get("from").number();
    double to = field.get("to").number();
    int bins = (int) field.get("bins").whole(1, Observables.MAX_CELLS);
    return Vectors.tabulate(
        bins + 1,
        i ->
            i == bins
                ? to
                : isGeometric
                    ? from * Math.pow(to / from, (double) i / bins)
                    : from + (to - from) * i / bins);
  }

  /** The place from 1 of the one title with such a word; 0 if there is none, or several. */
  private static int titled(List<String> titles, Pattern word) {
    int[] found =
        IntStream.range(0, titles.size())
            .filter(
                i -> Heading.of(titles.get(i)).words().stream().anyMatch(word.asMatchPredicate()))
            .toArray();
    return found.length == 1 ? found[0] + 1 : 0;
  }

  /** The columns of both edges of a row's bin, if a table's titles or its entry name them. */
  static List<Column> ends(TableEntry entry, List<String> titles) {
    List<Column> columns = new ArrayList<>();
    for (String role : List.of("low", "high")) {
      int place = titled(titles, role.equals("low") ? LOW : HIGH);
      Column.Choice choice = ColumnsReader.choice(entry.keys().get("columns").get(role));
      if (choice != null || place > 0) {
        columns.add(
            Column.of(role, Column.Kind.NUMBER, Column.Need.REQUIRED)
                .choose(requireNonNullElse(choice, new Column.Choice("", place))));
      }
    }
    return columns.size() == 2 ? columns : List.of();
  }

  /** A row for each edge, or for each bin with both of its edges. */
  private double[] fromTable(TableEntry entry) {
    entry.keys().get("columns").allowing("low", "high");
    List<String> titles = entry.titles();
    List<Column> ends = ends(entry, titles);
    if (ends.isEmpty() && titles.size() != 1) {
      throw InputException.in(
          entry.path(),
          "a table of edges has one column, or two for the ends of each bin; name those, as in"
              + " {file: ..., columns: {low: 1, high: 2}}");
    }
    WholeTable table =
        entry.read(
            ends.isEmpty() ? List.of(CellFile.at(1)) : ends, entry.conventions(Conventions.NONE));
    List<WholeTable.Row> rows = table.goodRows();
    DoubleStream.Builder edges = DoubleStream.builder();
    for (int i = 0; i < rows.size(); i++) {
      double[] row = rows.get(i).numbers();
      if (i > 0
          && row.length > 1
          && !(Math.abs(row[0] - rows.get(i - 1).numbers()[1]) <= 0.02 * (row[1] - row[0]))) {
        throw table.error(rows.get(i), "each bin must start where the one below ends");
      }
      Arrays.stream(row, 0, i + 1 == rows.size() ? row.length : 1).forEach(edges);
    }
    double[] all = edges.build().toArray();
    tables.addCopied(entry.field(), table.file(), table.description(), Map.of(), all);
    return all;
  }

  private StoredTemplate firstTemplate(Field detector) {
    Field response = detector.get("response");
    List<Field> entries =
        new ArrayList<>(response.hasKeys() ? response.entries().values() : response.items());
    entries.add(detector.get("signal").get("template"));
    detector.get("background").items().stream()
        .filter(Field::hasKeys)
        .forEach(each -> entries.add(each.get("template")));
    entries.add(detector.get("histogram"));
    Storage storage = detector.home().storage();
    for (Field each : entries.stream().filter(entry -> !entry.isAbsent()).toList()) {
      Field entry = anchored.stated(each);
      for (String mark : List.of(NumberedEntries.ENERGY, NumberedEntries.MASS)) {
        entry =
            NumberedEntries.has(entry, mark)
                ? NumberedEntries.find(entry, mark).values().iterator().next()
                : entry;
      }
      TableEntry table = TableEntry.of(entry);
      if (TemplateFiles.mayHold(storage, table.file())) {
        return TemplateFiles.read(
            storage, table.file(), table.conventions(Conventions.NONE).dataset());
      }
    }
    throw detector
        .get("observables")
        .error(
            "a list of columns takes its edges from a template in HDF5, and there is none; give"
                + " them, as in {s2: [80, 140, 200]}");
  }
}

package org.wimpscope.jobs.validation;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.PrintStream;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.wimpscope.jobs.Cli;
import org.wimpscope.jobs.io.InputException;
import org.yaml.snakeyaml.Yaml;

/**
 * bin/validate: runs the studies that docs/validation.yaml lists, and writes their tables into
 * docs/validation.md.
 */
public final class Validate {
  private static final Pattern FIGURE = Pattern.compile("\\{([^{}]+)}");

  private final Path root;
  private final Ensembles ensembles;
  private final PrintStream out;
  private final List<String> outliers = new ArrayList<>();
  private int judged;

  /** Finished experiments are kept in a work folder, which must serve this build alone. */
  Validate(Path root, Path work, PrintStream out) {
    this.root = root;
    this.out = out;
    ensembles = new Ensembles(root.resolve("conf/coverage"), work, out);
  }

  /** The arguments are the project's folder, the work folder, and any sections or tables. */
  public static void main(String[] args) {
    try {
      new Validate(Path.of(args[0]), Path.of(args[1]), System.out)
          .run(List.of(args).subList(2, args.length));
    } catch (IllegalArgumentException e) {
      System.err.println("error: " + e.getMessage());
      System.exit(2);
    }
  }

  /** One table of the page; each of its rows is a text with {@link Figure}s in braces. */
  record Table(String section, String name, String head, List<String> rows) {
    String start() {
      return "<!-- bin/validate " + name + " -->\n\n";
    }
  }

  /** A row is repeated for each entry of its `for`, with $1 and so on in place of its words. */
  static List<Table> tables(Path root) {
    JsonNode spec =
        new ObjectMapper()
            .valueToTree(new Yaml().load(Cli.read(root.resolve("docs/validation.yaml"))));
    List<Table> tables = new ArrayList<>();
    for (Map.Entry<String, JsonNode> section : spec.properties()) {
      for (Map.Entry<String, JsonNode> table : section.getValue().properties()) {
        List<String> rows = new ArrayList<>();
        for (JsonNode row : table.getValue().path("rows")) {
          if (row.isTextual()) {
            rows.add(row.asText());
          }
          for (JsonNode entry : row.path("for")) {
            String[] words = entry.asText().split("; ");
            rows.add(
                Pattern.compile("\\$(\\d)")
                    .matcher(row.path("row").asText())
                    .replaceAll(
                        each ->
                            Matcher.quoteReplacement(words[Integer.parseInt(each.group(1)) - 1])));
          }
        }
        tables.add(
            new Table(
                section.getKey(), table.getKey(), table.getValue().path("head").asText(), rows));
      }
    }
    return tables;
  }

  static Stream<Figure> figures(Table table) {
    return table.rows.stream()
        .flatMap(row -> FIGURE.matcher(row).results())
        .map(each -> Figure.parse(each.group(1)));
  }

  /** The tables of some sections or names; all if there are none. */
  void run(List<String> wanted) {
    List<Table> tables = tables(root);
    for (String name : wanted) {
      if (tables.stream().noneMatch(each -> each.section.equals(name) || each.name.equals(name))) {
        throw new IllegalArgumentException(
            "there is no section or table '"
                + name
                + "'; the sections are "
                + tables.stream().map(Table::section).distinct().collect(Collectors.joining(", ")));
      }
    }
    for (Table table : tables) {
      if (wanted.isEmpty() || wanted.contains(table.section) || wanted.contains(table.name)) {
        try {
          write(table);
        } catch (InputException unreadable) {
          out.println("The table " + table.name + " is left as it was: " + unreadable.getMessage());
        }
      }
    }
    outliers.forEach(each -> out.println("outside: " + each));
    out.printf(
        Locale.ROOT,
        "%d of %d figures lie more than two Monte Carlo errors from their nominal values; chance"
            + " alone gives up to about %.0f.%n",
        outliers.size(),
        judged,
        0.0455 * judged);
  }

  private void write(Table table) {
    StringBuilder text = new StringBuilder("| " + table.head + " |\n");
    text.append("|---".repeat(table.head.split(" \\| ", -1).length)).append("|\n");
    for (String row : table.rows) {
      text.append("| ")
          .append(
              FIGURE.matcher(row).replaceAll(each -> Matcher.quoteReplacement(cell(each.group(1)))))
          .append(" |\n");
    }
    Path file = root.resolve("docs/validation.md");
    String page = Cli.read(file);
    int start = page.indexOf(table.start());
    if (start < 0) {
      throw new IllegalArgumentException(file + " lacks the line " + table.start().strip());
    }
    int from = start + table.start().length();
    Cli.write(
        file,
        page.substring(0, from) + text + page.substring(from).replaceFirst("\\A(\\|.*\\n)*", ""));
    out.println("Wrote the table " + table.name + ".");
  }

  private String cell(String text) {
    Figure figure = Figure.parse(text);
    List<List<Figure.Value>> parts = figure.measure(ensembles);
    for (List<Figure.Value> part : parts) {
      judged += (int) part.stream().filter(Figure.Value::isJudged).count();
      part.stream().filter(Figure.Value::isOutside).forEach(each -> outliers.add(each.toString()));
    }
    return parts.stream().map(figure::format).collect(Collectors.joining(" / "));
  }
}

package org.wimpscope.jobs.release;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.TextNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.IntStream;
import org.wimpscope.jobs.Cli;

/** What a command wrote, as keys and values: results.json, and the cells of its CSV tables. */
final class Outputs {
  /** A list up to this long is pinned whole; a longer one by its length, ends and middle. */
  private static final int SHORT_LIST = 5;

  /** Their values differ between any two runs, so only their presence is pinned. */
  private static final String OF_THE_RUN =
      "/run/(version|study|started|seconds|spark|inputs/\\d+/(path|modified|bytes))"
          + "|history\\.csv:(started|version)";

  /** Words for people, which may change. */
  private static final String PROSE = ".*[/:_](unavailable|reason|advice|caveat)";

  private final Map<String, String> values = new LinkedHashMap<>();
  private final boolean isSampled;

  private Outputs(boolean isSampled) {
    this.isSampled = isSampled;
  }

  /** Every key in a folder of results, or the sample of them that a pin keeps. */
  static Map<String, String> of(Path folder, boolean isSampled) throws IOException {
    Outputs outputs = new Outputs(isSampled);
    outputs.add("", new ObjectMapper().readTree(folder.resolve("results.json").toFile()));
    for (Path table : Cli.files(folder, ".csv")) {
      if (table.getParent().equals(folder)) {
        outputs.addTable(table.getFileName().toString(), Files.readAllLines(table));
      }
    }
    return outputs.values;
  }

  private Iterable<Integer> indices(int size, int wholeUpTo) {
    return isSampled && size > wholeUpTo
        ? new TreeSet<>(Set.of(0, size / 2, size - 1))
        : IntStream.range(0, size).boxed().toList();
  }

  private void add(String key, JsonNode node) {
    if (key.matches("(/run|/windows/\\d+)?/warnings|/published/caveats")) {
      // Warnings are prose for people, and may be reworded.
      values.put(key, node.getNodeType().toString());
    } else if (node.isArray()) {
      values.put(key + "/#", Integer.toString(node.size()));
      indices(node.size(), SHORT_LIST).forEach(i -> add(key + "/" + i, node.get(i)));
    } else if (node.isObject()) {
      node.properties().forEach(entry -> add(key + "/" + entry.getKey(), entry.getValue()));
    } else {
      boolean varies = key.matches(OF_THE_RUN) || (key.matches(PROSE) && node.isTextual());
      values.put(key, (varies ? TextNode.valueOf("*") : node).toString());
    }
  }

  /** The tables repeat results.json, so one row of each shows that its columns are in place. */
  private void addTable(String name, List<String> lines) {
    String comma = ",(?=(?:[^\"]*\"[^\"]*\")*[^\"]*$)";
    String[] titles = lines.get(0).split(comma, -1);
    String[] cells = lines.get(1).split(comma, -1);
    for (int column = 0; column < titles.length; column++) {
      boolean isReason = (":" + titles[column]).matches(PROSE) && cells[column].contains(" ");
      String key = name + ":" + titles[column];
      values.put(key, isReason || key.matches(OF_THE_RUN) ? "*" : cells[column]);
    }
  }
}

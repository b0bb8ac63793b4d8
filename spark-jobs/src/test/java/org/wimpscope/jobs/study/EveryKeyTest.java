package org.wimpscope.jobs.study;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.assertNotEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.wimpscope.jobs.Cli;
import org.wimpscope.jobs.results.Json;

/**
 * No key may be accepted and then ignored. For each key of the schema, every-key/changes.txt has a
 * study in which another value changes some result, earns a warning or is refused. The results' own
 * copies of the study do not count.
 */
class EveryKeyTest {
  private static final Path RESOURCES = Cli.ROOT.resolve("spark-jobs/src/test/resources");
  private static final Map<List<String>, Seen> BEFORE = new HashMap<>();

  @TempDir static Path folder;

  /** The last of the settings is the change, and the others hold before it too. */
  record Change(String key, String command, String study, List<String> settings, String outcome) {
    @Override
    public String toString() {
      return key;
    }
  }

  private record Seen(int status, JsonNode results, List<String> figures, String warnings) {}

  static Stream<Change> changes() {
    return Cli.read(RESOURCES.resolve("every-key/changes.txt"))
        .lines()
        .filter(line -> !line.isBlank() && !line.startsWith("#"))
        .map(line -> line.split(" \\| ", -1))
        .map(
            cells ->
                new Change(
                    cells[0].strip(),
                    cells[1].split(" ")[0],
                    cells[1].split(" ")[1],
                    List.of(cells[2].replaceAll("(^|; )d\\.", "$1detectors.1.").split("; ")),
                    cells.length > 3 ? cells[3] : "changes"));
  }

  /** A key of a definition starts with that one's name and a colon. */
  private static void addKeys(JsonNode node, String above, Set<String> keys) {
    if (node.isArray()) {
      node.forEach(each -> addKeys(each, above, keys));
    }
    for (Map.Entry<String, JsonNode> entry : node.properties()) {
      if (entry.getKey().equals("properties")) {
        entry.getValue().properties().stream()
            .filter(each -> !each.getValue().isBoolean())
            .forEach(
                each -> {
                  keys.add(above + each.getKey());
                  addKeys(each.getValue(), above + each.getKey() + ".", keys);
                });
      } else if (entry.getKey().equals("definitions")) {
        entry
            .getValue()
            .properties()
            .forEach(each -> addKeys(each.getValue(), each.getKey() + ":", keys));
      } else {
        addKeys(entry.getValue(), above, keys);
      }
    }
  }

  @Test
  void everyKeyOfTheSchemaHasAChange() {
    Set<String> keys = new TreeSet<>();
    addKeys(Json.parse(Cli.read(Cli.ROOT.resolve("conf/study.schema.json"))), "", keys);
    assertThat(changes().map(Change::key)).containsExactlyInAnyOrderElementsOf(keys);
    assertThat(changes())
        .allSatisfy(
            each ->
                assertThat("." + each.settings.get(each.settings.size() - 1))
                    .as("it changes that very key")
                    .contains("." + each.key.replaceFirst(".*[.:]", "") + "="));
  }

  @BeforeAll
  static void copyInputs() throws IOException {
    for (String source : List.of("release-2/studies", "release-3/studies", "every-key")) {
      for (Path file : Cli.files(RESOURCES.resolve(source), "")) {
        Cli.write(folder.resolve(file.getFileName().toString()), Files.readAllBytes(file));
      }
    }
    try (ZipOutputStream zip =
        new ZipOutputStream(Files.newOutputStream(folder.resolve("all.zip")))) {
      for (String name :
          List.of(
              "dated.csv",
              "few.csv",
              "live.csv",
              "runs.csv",
              "efficiency-low.csv",
              "efficiency-high.csv")) {
        zip.putNextEntry(new ZipEntry(name));
        zip.write(Files.readAllBytes(folder.resolve(name)));
      }
    }
  }

  private static Seen run(Change change, int settings) {
    Path out = folder.resolve("out");
    Cli.STORAGE.delete(Cli.STORAGE.qualify(out.toString()));
    List<Object> arguments =
        new ArrayList<>(
            List.of(change.command, folder.resolve(change.study + ".yaml"), "--out", out));
    change.settings.subList(0, settings).forEach(each -> arguments.addAll(List.of("--set", each)));
    Cli run = Cli.run(arguments.toArray());
    if (run.status() != 0) {
      return new Seen(run.status(), null, List.of(), run.err());
    }
    ObjectNode results = (ObjectNode) Json.parse(Cli.read(out.resolve("results.json")));
    String warnings = results.path("warnings").toString();
    return new Seen(
        0,
        results.without(List.of("run", "assumptions", "warnings")),
        Cli.files(out, ".svg").stream().map(Cli::read).toList(),
        warnings);
  }

  @Tag("slow")
  @ParameterizedTest
  @MethodSource("changes")
  void anotherValueShows(Change change) {
    int count = change.settings.size();
    Seen before =
        BEFORE.computeIfAbsent(
            Stream.concat(
                    Stream.of(change.command, change.study),
                    change.settings.stream().limit(count - 1))
                .toList(),
            key -> run(change, count - 1));
    Seen after = run(change, count);
    assertThat(List.of(before.status, after.status))
        .as("%s then %s", before.warnings, after.warnings)
        .isEqualTo(
            switch (change.outcome) {
              case "is refused" -> List.of(0, 2);
              case "ends a refusal" -> List.of(2, 0);
              default -> List.of(0, 0);
            });
    if (change.outcome.equals("changes")) {
      assertTrue(
          !after.results.equals(before.results) || !after.figures.equals(before.figures),
          "nothing changed");
    } else if (change.outcome.equals("changes the warnings")) {
      assertNotEquals(before.warnings, after.warnings);
    } else {
      assertThat(change.outcome).isIn("is refused", "ends a refusal");
    }
  }
}

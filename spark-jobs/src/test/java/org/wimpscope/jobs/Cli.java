package org.wimpscope.jobs;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.wimpscope.jobs.cli.Main;
import org.wimpscope.jobs.io.Storage;
import org.wimpscope.jobs.results.Json;
import org.wimpscope.jobs.spark.HadoopSettings;
import org.wimpscope.jobs.study.Study;

/** Runs commands as a user would, but within the test's own process. */
public record Cli(int status, String out, String err) {
  public static final Path ROOT = Path.of("..").toAbsolutePath().normalize();
  public static final Storage STORAGE = HadoopSettings.storage();

  public static Cli run(Object... args) {
    StringWriter out = new StringWriter();
    StringWriter err = new StringWriter();
    int status =
        Main.run(
            new PrintWriter(out),
            new PrintWriter(err),
            Arrays.stream(args).map(Object::toString).toArray(String[]::new));
    int option = Arrays.asList(args).indexOf("--out");
    assertThat(err.toString()).doesNotContain("could not be drawn");
    if (status == 0 && option >= 0) {
      assertEveryColumnIsDescribed(Path.of(args[option + 1].toString(), "datapackage.json"));
    }
    return new Cli(status, out.toString(), err.toString());
  }

  /**
   * Columns follow from the results, so every run of every test looks for one without words or a
   * unit.
   */
  private static void assertEveryColumnIsDescribed(Path dataPackage) {
    if (Files.isRegularFile(dataPackage)) {
      for (JsonNode table : Json.parse(read(dataPackage)).path("resources")) {
        for (JsonNode field : table.at("/schema/fields")) {
          String column = table.path("path").asText() + ": " + field;
          assertTrue(field.has("description"), column);
          assertTrue(
              field.has("unit") || !field.path("type").asText().matches("number|integer"), column);
        }
      }
    }
  }

  /** Runs a command that must succeed, and returns its results.json. */
  public static JsonNode results(String command, Path study, Path out, Object... more) {
    Cli run =
        run(Stream.concat(Stream.of(command, study, "--out", out), Arrays.stream(more)).toArray());
    assertEquals(0, run.status, run.err);
    return Json.parse(read(out.resolve("results.json")));
  }

  /** Checks that the input was blamed in one line that holds some words. */
  public void assertRefused(String... words) {
    assertEquals(2, status, err);
    assertThat(err.lines()).hasSize(1);
    assertThat(err).contains(words);
  }

  /** All that must be equal in two runs on the same input. */
  public static JsonNode withoutRun(JsonNode results) {
    return ((com.fasterxml.jackson.databind.node.ObjectNode) results.deepCopy()).without("run");
  }

  public static Path write(Path file, String text) {
    return write(file, text.getBytes(StandardCharsets.UTF_8));
  }

  public static Path write(Path file, byte[] bytes) {
    try {
      Files.createDirectories(file.getParent());
      return Files.write(file, bytes);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  public static String read(Path file) {
    try {
      return Files.readString(file);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** The files below a folder whose names end in some text, in order. */
  public static List<Path> files(Path folder, String ending) {
    try (Stream<Path> all = Files.walk(folder)) {
      return all.filter(file -> Files.isRegularFile(file) && file.toString().endsWith(ending))
          .sorted()
          .toList();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  public static Study study(Path file) {
    return Study.read(STORAGE, STORAGE.qualify(file.toString()));
  }
}

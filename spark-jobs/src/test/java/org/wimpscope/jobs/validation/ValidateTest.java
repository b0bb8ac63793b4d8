package org.wimpscope.jobs.validation;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assertions.assertEquals;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.PrintStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.wimpscope.jobs.Cli;

class ValidateTest {
  private static final String STUDY =
      """
      detectors:
        - {name: ge, target: Ge-76, energy_range: [5, 100]}
        - {name: si, target: Si-28, energy_range: [5, 100]}
      expected_events: [2, 2000]
      truth: {wimp_mass: 50%s}
      estimators: [mass]
      experiments: 200
      seed: 5
      """;

  @TempDir Path folder;

  private String run(String... wanted) {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    new Validate(folder, folder.resolve("work"), new PrintStream(out, true, StandardCharsets.UTF_8))
        .run(List.of(wanted));
    return out.toString(StandardCharsets.UTF_8);
  }

  /** Expected: the figures of `ensemble`; and a wrong energy scale, which cannot cover. */
  @Test
  void itWritesWhatAnEnsembleGivesResumesAndNamesWhatDoesNotCover() throws IOException {
    Path study = Cli.write(folder.resolve("conf/coverage/right.yaml"), STUDY.formatted(""));
    Cli.write(
        folder.resolve("conf/coverage/wrong.yaml"),
        STUDY.formatted(", detectors: {ge: {quenching: 0.8}}"));
    Cli.write(
        folder.resolve("docs/validation.yaml"),
        """
        mass:
          both:
            head: file | covers | none with two events
            rows:
              - {row: "$1 | {cover68 mass $1 events=2000 digits=1} | {none mass $1 events=2 digits=1}", for: [right, wrong]}
        """);
    Path page =
        Cli.write(
            folder.resolve("docs/validation.md"),
            "Before.\n\n<!-- bin/validate both -->\n\n| old |\n\nAfter.\n");
    assertThat(run("mass"))
        .contains("outside: wrong at 50 GeV and 2000 events, mass", "1 of 2 figures");
    double covered =
        Cli.results("ensemble", study, folder.resolve("out"))
            .at("/grid/1/estimators/mass/coverage_68")
            .asDouble();
    String written = Cli.read(page);
    assertThat(written)
        .startsWith(
            "Before.\n\n"
                + "<!-- bin/validate both -->\n\n"
                + "| file | covers | none with two events |\n"
                + "|---|---|---|\n")
        .containsPattern(
            String.format(Locale.ROOT, "right \\| %.1f \\| [1-9]\\d\\.\\d ", 100 * covered))
        .contains("| wrong | **")
        .endsWith(" |\n\nAfter.\n");
    assertThat(run()).doesNotContain("Running");
    Files.delete(Cli.files(folder.resolve("work"), ".trials").get(0));
    assertThat(run("both")).containsOnlyOnce("Running");
    assertEquals(written, Cli.read(page));
    assertThatThrownBy(() -> run("limits")).hasMessageContaining("the sections are mass");
  }

  @Test
  void thePageHasEveryTableAndEveryStudyIsInOne() {
    String page = Cli.read(Cli.ROOT.resolve("docs/validation.md"));
    List<Validate.Table> tables = Validate.tables(Cli.ROOT);
    tables.forEach(
        table -> assertThat(page).contains(table.start() + "| " + table.head() + " |\n"));
    Path studies = Cli.ROOT.resolve("conf/coverage");
    assertThat(
            tables.stream()
                .flatMap(Validate::figures)
                .map(figure -> studies.resolve(figure.study() + ".yaml").normalize()))
        .allMatch(Files::isRegularFile)
        .containsAll(Cli.files(studies, ".yaml"));
  }
}

package org.wimpscope.jobs.format;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.assertEquals;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.stream.Collectors;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.lifecycle.AfterContainer;
import net.jqwik.api.lifecycle.BeforeContainer;
import org.wimpscope.engine.summary.Exclusion;
import org.wimpscope.engine.summary.Summary;
import org.wimpscope.jobs.Cli;
import org.wimpscope.jobs.io.InputException;
import org.wimpscope.jobs.spark.LocalFold;

/**
 * Damaged input must give a right answer or a clear error: any other exception fails these tests.
 */
class MangledTextTest {
  private static final String STUDY =
      """
      events: [e.csv]
      detectors:
        - &first
          name: ge
          target: Ge-76
          energy_range: [5, 100]
          columns: {time: 1, energy: energy}
          cuts: {energy: [6, 90]}
          quenching: lindhard
          efficiency: eff.csv
          live_time: live.csv
          time_origin: 1970-01-01
          mass_kg: 1.5
        - {<<: *first, name: nai, target: NaI, quenching: {Na: 0.3, I: 0.09}}
      bins: {count: 5, first_width: 4, spacing: geometric}
      modulation: {trend: 2, period_days: 365.25, peak: 2000-06-02T12:00Z}
      truth:
        wimp_mass: [10, 50]
        halo: {model: shifted-maxwellian, v0: 220, cutoff: 700, streams: [{fraction: 0.1, speed: 300, dispersion: 20}]}
        profile: {model: evans, halo_speed: 170}
        period: [2020-01-01, 2026-01-01]
      experiments: 100
      """;
  private static final List<String> PIECES =
      List.of(
          ",", ";", "\t", " ", "\n", "\r", "\"", "'", "#", "-", ".", "e", "0", "9", "\0", "é", "[",
          "]", "{", "}", ":", "&a", "*a", "!!", "~", "NaN", "1e400", "-1", "/", "%", "\ufeff");

  private static Path folder;

  @BeforeContainer
  static void makeFolder() throws IOException {
    folder = Files.createTempDirectory("mangled");
    Cli.write(folder.resolve("eff.csv"), "energy,efficiency\n0,0.1\n100,0.9\n");
    Cli.write(folder.resolve("live.csv"), "start,end\n2020-01-01,2023-01-01\n");
  }

  @AfterContainer
  static void removeFolder() {
    Cli.STORAGE.delete(Cli.STORAGE.qualify(folder.toString()));
  }

  private static String mangle(String text, Random random, int from) {
    StringBuilder mangled = new StringBuilder(text);
    for (int edits = 1 + random.nextInt(4); edits > 0 && mangled.length() > from; edits--) {
      int at = from + random.nextInt(mangled.length() - from);
      mangled.replace(
          at,
          Math.min(mangled.length(), at + random.nextInt(4)),
          random.nextInt(4) == 0 ? "" : PIECES.get(random.nextInt(PIECES.size())));
    }
    return mangled.toString();
  }

  /** An internal failure that was wrapped as unreadable input would hide behind a clear message. */
  private static void assertClear(InputException refusal) {
    assertThat(refusal.getMessage())
        .contains(folder.getFileName().toString())
        .doesNotContain("\n", "Exception");
    assertThat(refusal.getCause()).isNull();
  }

  @Property(tries = 1500, seed = "4")
  void anyTextGivesSumsOrAClearError(@ForAll long seed) {
    Random random = new Random(seed);
    Sample sample = Sample.of(1 + random.nextInt(8));
    String clean =
        switch (random.nextInt(4)) {
          case 0 -> sample.clean();
          case 1 -> sample.clean().replace(',', ' ');
          case 2 -> sample.text("", (time, energy) -> energy.toString());
          default ->
              sample.text(
                  "",
                  (time, energy) ->
                      "{\"time\": " + time / 1_000_000 + ", \"energy\": " + energy + "}");
        };
    String text = mangle(clean, random, 0);
    Cli.write(folder.resolve("e.csv"), text);
    try {
      Summary summary =
          LocalFold.of(Sample.study(folder, "e.csv", ""), null, 10 + random.nextInt(200))
              .summaries()
              .get("ge");
      assertThat(summary == null ? 0 : summary.rows()).isLessThanOrEqualTo(text.lines().count());
    } catch (InputException refusal) {
      assertClear(refusal);
    }
  }

  /** Expected: a count of the lines, and the rows that a strict pattern accepts. */
  @Property(tries = 600, seed = "5")
  void skippingLosesNoRowAndKeepsEveryGoodOne(@ForAll long seed) {
    Random random = new Random(seed);
    String clean = Sample.of(40).clean();
    String text = mangle(clean, random, clean.indexOf('\n') + 1);
    Cli.write(folder.resolve("e.csv"), text);
    Path study = Sample.study(folder, "e.csv", "");
    Cli.write(study, Cli.read(study) + "bad_rows: skip\n");
    try {
      Summary summary = LocalFold.of(study, null, 50 + random.nextInt(2000)).summaries().get("ge");
      assertEquals(
          text.lines().skip(1).filter(line -> !line.matches("[ \t,;\"]*|[ \t]*#.*")).count(),
          summary.rows(),
          text);
      Set<String> untouched = clean.lines().skip(1).collect(Collectors.toSet());
      assertThat(summary.rows() - summary.excluded(Exclusion.BAD_ROWS))
          .isGreaterThanOrEqualTo(text.lines().filter(untouched::contains).count());
    } catch (InputException refusal) {
      assertClear(refusal);
    }
  }

  @Property(tries = 2000, seed = "6")
  void anyStudyIsReadOrRefusedClearly(@ForAll long seed) {
    Path file = Cli.write(folder.resolve("mangled.yaml"), mangle(STUDY, new Random(seed), 0));
    try {
      assertThat(Cli.study(file).detectors()).isNotEmpty();
    } catch (InputException refusal) {
      assertThat(refusal.getMessage())
          .doesNotContain("\n", "Exception")
          .containsPattern("mangled|\\.csv");
    }
  }
}

package org.wimpscope.jobs.store;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.wimpscope.jobs.Cli;
import org.wimpscope.jobs.archive.ArchiveTally;
import org.wimpscope.jobs.spark.LocalFold;

class StoreTest {
  private static final long PART_BYTES = 1500;

  @TempDir Path folder;

  /** An archive and a study that can be changed step by step. */
  private static final class World {
    private final Path folder;
    private final Random random;
    private final Map<String, String> settings =
        new TreeMap<>(Map.of("ge", "energy_range: [5, 100]", "si", "energy_range: [5, 100]"));
    private String general = "";
    private long clock = 1_700_000_000_000L;

    World(Path folder, long seed) {
      this.folder = folder;
      random = new Random(seed);
      live("2020-01-01,2020-12-01");
      file("first.csv", 1);
    }

    void live(String periods) {
      Cli.write(folder.resolve("live.csv"), "start,end\n" + periods + "\n");
    }

    /** Always of the same length, so that only its time tells a new version from the old. */
    void file(String name, int month) {
      List<String> detectors = name.contains("ge") ? List.of("ge") : List.of("ge", "si", "xe");
      String rows =
          IntStream.range(0, 60)
              .mapToObj(
                  i ->
                      String.format(
                          Locale.ROOT,
                          "%s,2020-%02d-%02dT12:00:00Z,%07.3f\n",
                          detectors.get(i % detectors.size()),
                          month,
                          1 + i % 28,
                          110 * random.nextDouble()))
              .collect(Collectors.joining("", "detector,time,energy\n", ""));
      try {
        Files.setLastModifiedTime(
            Cli.write(folder.resolve("a").resolve(name), rows), FileTime.fromMillis(clock++));
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
    }

    Path study() {
      StringBuilder text = new StringBuilder("events: a\n" + general + "\ndetectors:\n");
      settings.forEach(
          (name, keys) ->
              text.append(
                  "  - {name: "
                      + name
                      + ", target: "
                      + name.toUpperCase(Locale.ROOT).charAt(0)
                      + name.charAt(1)
                      + ", live_time: live.csv, "
                      + keys
                      + "}\n"));
      return Cli.write(folder.resolve("study.yaml"), text.toString());
    }

    /** Expected: the same archive read without a store. */
    ArchiveTally incremental() {
      ArchiveTally stored = LocalFold.of(study(), folder.resolve("store"), PART_BYTES);
      ArchiveTally full = LocalFold.of(study(), null, PART_BYTES);
      assertEquals(full.summaries().keySet(), stored.summaries().keySet());
      assertEquals(full.unlisted(), stored.unlisted());
      full.summaries()
          .forEach(
              (name, summary) ->
                  LocalFold.assertSameSums(summary, stored.summaries().get(name), 0));
      return stored;
    }

    <T> T pick(List<T> choices) {
      return choices.get(random.nextInt(choices.size()));
    }

    void change() throws IOException {
      String name = pick(List.of("1.csv", "2.csv", "ge-3.csv", "ge-4.csv"));
      switch (random.nextInt(8)) {
        case 0, 1, 2 -> file(name, 1 + random.nextInt(12));
        case 3 -> Files.deleteIfExists(folder.resolve("a").resolve(name));
        case 4 ->
            live(
                pick(
                    List.of(
                        "2020-01-01,2021-01-01",
                        "2020-01-10,2020-05-09\n2020-05-20,2020-12-01",
                        "2020-01-01,2020-07-15")));
        case 5 ->
            general =
                pick(
                    List.of(
                        "",
                        "form_factor: none",
                        "bins: {count: 3}",
                        "modulation: {period_days: 30}",
                        "modulation: {peak: 2001-01-01}"));
        case 6 -> settings.remove("xe");
        default ->
            settings.put(
                pick(List.of("ge", "xe")),
                "energy_range: "
                    + pick(
                        List.of(
                            "[5, 100]",
                            "[6, 100]",
                            "[5, 100], cuts: {energy: [0, 50]}",
                            "[5, 100], cuts: {energy: [0, 60]}",
                            "[0, 1], energy_unit: eV",
                            "[5, 100], time_range: [2020-01-15, 2020-10-01]")));
      }
    }
  }

  @Property(tries = 25, seed = "8")
  void incrementalEqualsFullAfterAnyChanges(@ForAll long seed) throws IOException {
    Path own = Files.createTempDirectory("store");
    try {
      World world = new World(own, seed);
      for (int step = 0; step < 14; step++) {
        world.change();
        world.incremental();
      }
      assertEquals(0, world.incremental().filesRead());
    } finally {
      Cli.STORAGE.delete(Cli.STORAGE.qualify(own.toString()));
    }
  }

  @Test
  void onlyWhatAChangeTouchesIsRead() {
    World world = new World(folder, 1);
    world.file("ge-march.csv", 3);
    assertEquals(2, world.incremental().filesRead());
    world.file("ge-december.csv", 12);
    world.live("2020-01-01,2020-02-10\n2020-02-10,2020-12-01\n2020-12-05,2021-06-01");
    assertEquals(1, world.incremental().filesRead(), "a growing live time");
    world.general = "wimp_mass: 50\nmodulation: {trend: 1}\nbins: {per_window: 2}\nbad_rows: skip";
    world.settings.put(
        "ge",
        "energy_range: [5, 100], efficiency: 0.5, background: 1, quenching: lindhard, mass_kg: 2");
    assertEquals(0, world.incremental().filesRead(), "settings of the estimators");
    world.settings.put("si", "energy_range: [7, 100]");
    assertEquals(1, world.incremental().filesRead(), "a detector that has rows in one file");
    world.live("2020-01-01,2020-03-10\n2020-03-12,2020-12-01\n2020-12-05,2021-06-01");
    assertEquals(1, world.incremental().filesRead(), "an outage in March");
  }

  @Test
  void aSkippedRowStillStopsAStrictRun() {
    World world = new World(folder, 1);
    Cli.write(
        folder.resolve("a/bad.csv"),
        "detector,time,energy\nge,2020-01-05,7.5\nge,2020-01-05,oops\n");
    world.general = "bad_rows: skip";
    world.incremental();
    assertThat(world.incremental().badRows()).hasSize(1);
    world.general = "";
    assertThatThrownBy(() -> LocalFold.of(world.study(), folder.resolve("store"), PART_BYTES))
        .hasMessageContaining("bad.csv, line 3");
  }

  @Test
  void aDamagedEntryIsRefoldedWithAWarning() throws IOException {
    World world = new World(folder, 1);
    world.incremental();
    Path entry = Cli.files(folder.resolve("store"), ".entry").get(0);
    byte[] good = Files.readAllBytes(entry);
    byte[] flipped = good.clone();
    flipped[good.length / 2] ^= 4;
    for (byte[] damaged :
        List.of(
            flipped,
            Arrays.copyOf(good, good.length / 2),
            new byte[0],
            Files.readAllBytes(Cli.files(folder.resolve("store"), ".entry").get(1)))) {
      Cli.write(entry, damaged);
      assertThat(world.incremental().notes()).singleElement().asString().contains("damaged");
      assertArrayEquals(unsigned(good), unsigned(Files.readAllBytes(entry)));
      assertEquals(0, world.incremental().filesRead());
    }
  }

  /** Without the run's name, and the checksum that covers it. */
  private static byte[] unsigned(byte[] entry) {
    return Arrays.copyOf(entry, entry.length - 36 - Integer.BYTES);
  }

  @Test
  void aNewerFormatIsRefused() {
    World world = new World(folder, 1);
    Cli.write(folder.resolve("store/FORMAT"), "wimpscope store format 2\n");
    Cli.run(
            "analyze",
            world.study(),
            "--out",
            folder.resolve("out"),
            "--store",
            folder.resolve("store"))
        .assertRefused("store format 2", "newer release");
  }

  @Test
  void runsAtOnceLeaveTheStoreWhole() {
    World world = new World(folder, 1);
    IntStream.range(0, 30).forEach(i -> world.file(i + ".csv", 1 + i % 11));
    Path study = world.study();
    List<CompletableFuture<ArchiveTally>> runs =
        IntStream.range(0, 4)
            .mapToObj(
                i ->
                    CompletableFuture.supplyAsync(
                        () -> LocalFold.of(study, folder.resolve("store"), PART_BYTES),
                        task -> new Thread(task).start()))
            .toList();
    runs.forEach(run -> assertThat(run.join().notes()).isEmpty());
    assertEquals(0, world.incremental().filesRead());
  }

  @Test
  void addingOneFileToAThousandReadsOneAndPruningRemovesTheOld() throws IOException {
    World world = new World(folder, 1);
    IntStream.range(1, 1000).forEach(i -> world.file("ge-" + i + ".csv", 1 + i % 11));
    Path out = folder.resolve("out");
    Path store = folder.resolve("store");
    assertEquals(
        1000,
        Cli.results("analyze", world.study(), out, "--store", store).at("/run/files_read").asInt());
    world.file("new.csv", 2);
    JsonNode grown = Cli.results("analyze", world.study(), out, "--store", store);
    assertEquals(
        List.of(1, 1000),
        List.of(grown.at("/run/files_read").asInt(), grown.at("/run/files_reused").asInt()));
    assertEquals(Cli.withoutRun(Cli.results("analyze", world.study(), out)), Cli.withoutRun(grown));
    Files.delete(folder.resolve("a/ge-7.csv"));
    assertEquals(
        1,
        Cli.results("analyze", world.study(), out, "--store", store, "--prune")
            .at("/run/entries_pruned")
            .asInt());
    assertThat(Cli.files(store, ".entry")).hasSize(1000);
  }
}

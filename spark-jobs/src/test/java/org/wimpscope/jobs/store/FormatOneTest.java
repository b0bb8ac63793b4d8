package org.wimpscope.jobs.store;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNull;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.time.YearMonth;
import java.util.List;
import java.util.Set;
import java.util.zip.CRC32C;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.wimpscope.engine.ensemble.EnsembleTally;
import org.wimpscope.engine.math.Vectors;
import org.wimpscope.engine.physics.Times;
import org.wimpscope.engine.summary.Exclusion;
import org.wimpscope.engine.summary.PhaseSlots;
import org.wimpscope.engine.summary.Setup;
import org.wimpscope.engine.summary.Summary;
import org.wimpscope.jobs.Cli;
import org.wimpscope.jobs.archive.Fingerprint;
import org.wimpscope.jobs.archive.PartReader;
import org.wimpscope.jobs.archive.Pass;
import org.wimpscope.jobs.io.DataFile;
import org.wimpscope.jobs.spark.FoldJob;
import org.wimpscope.jobs.spark.LocalFold;
import org.wimpscope.jobs.study.Study;
import org.wimpscope.jobs.table.Part;

/**
 * Commit 7524d09 wrote the store in src/test/resources/store-format-1 from the files beside it, and
 * cc4748e wrote release-2/store from the same files, and 80baf80 release-3/store. Every later
 * release must open all. Never write them again.
 */
class FormatOneTest {
  private static final Path KEPT = Cli.ROOT.resolve("spark-jobs/src/test/resources/store-format-1");

  /** The file as it was when the entry was made. It does not exist, so reading it would fail. */
  private static final Part PART =
      Part.whole(new DataFile("file:/archive/events.csv", 243, 1_700_000_000_000L));

  private static Store open(Path kept, Path copy) throws IOException {
    for (Path file : Cli.files(kept.resolve("store"), "")) {
      Cli.write(copy.resolve(kept.resolve("store").relativize(file)), Files.readAllBytes(file));
    }
    return Store.open(Cli.STORAGE, Cli.STORAGE.qualify(copy.toString()));
  }

  /** Expected: events.csv, counted by hand and folded afresh. */
  @ParameterizedTest
  @CsvSource({"store-format-1,false", "release-2,true"})
  void aPartOpensWithoutItsFile(String release, boolean hasFingerprints, @TempDir Path copy)
      throws IOException {
    Study study = Cli.study(KEPT.resolve("study.yaml"));
    PartReader reader =
        new PartReader(Cli.STORAGE, FoldJob.of(Cli.STORAGE, study, null).selections(), true);
    Pass pass = Pass.over(study.detectors(), Set.of(), true).get(0);
    StoredParts.Fetched fetched =
        new StoredParts(
                open(KEPT.resolveSibling(release), copy),
                reader,
                org.junit.jupiter.api.Assertions::fail)
            .fetch(PART, pass);
    assertNull(fetched.refolded());
    Summary ge = fetched.result().sections().get("ge").summary();
    assertEquals(
        List.of(3L, 1L, 1L, 1L),
        List.of(
            ge.events(),
            ge.excluded(Exclusion.ENERGY_RANGE),
            ge.excluded(Exclusion.DEAD_TIME),
            ge.excluded(Exclusion.BAD_ROWS)));
    Fingerprint stored = fetched.result().sections().get("ge").fingerprint();
    if (hasFingerprints) {
      Part whole =
          Part.whole(Cli.STORAGE.file(Cli.STORAGE.qualify(KEPT.resolve("events.csv").toString())));
      assertThat(stored)
          .usingRecursiveComparison()
          .isEqualTo(reader.read(whole, pass, pass.detectors()).sections().get("ge").fingerprint());
    } else {
      assertNull(stored);
    }
    LocalFold.of(KEPT.resolve("study.yaml"))
        .summaries()
        .forEach(
            (name, summary) ->
                LocalFold.assertSameSums(
                    summary, fetched.result().sections().get(name).summary(), 1e-12));
  }

  /** Expected: 80baf80 took "10 eV" for eV. Its entries end after their fingerprints. */
  @ParameterizedTest
  @CsvSource({"energy [10 eV],1", "energy [eV],0"})
  void anOlderEntryIsReadAgainOnlyIfItsUnitWasMisread(
      String title, int reread, @TempDir Path folder) throws IOException {
    Cli.write(folder.resolve("e.csv"), title + ",weight\n7000,3\n");
    Path study =
        Cli.write(
            folder.resolve("s.yaml"),
            "detectors: [{name: ge, target: Ge, energy_range: [5, 100], events: e.csv}]\n"
                + "figures: false\n");
    Path store = folder.resolve("store");
    LocalFold.of(study, store, FoldJob.PART_BYTES);
    Path entry = Cli.files(store, ".entry").get(0);
    byte[] bytes = Files.readAllBytes(entry);
    // The mark, the list of one title of six letters, and empty hours come before the run's name.
    int added = 1 + (4 + 4 + 6) + (1 + 8 + 4);
    ByteBuffer older = ByteBuffer.allocate(bytes.length - added);
    older.put(bytes, 0, bytes.length - added - 40).put(bytes, bytes.length - 40, 36);
    CRC32C checksum = new CRC32C();
    checksum.update(older.array(), 0, older.position());
    Cli.write(entry, older.putInt((int) checksum.getValue()).array());

    for (int expected : new int[] {reread, 0}) {
      JsonNode results = Cli.results("analyze", study, folder.resolve("out"), "--store", store);
      assertEquals(expected, results.at("/run/files_read").asInt());
      assertThat(results.at("/run/warnings")).isEmpty();
      assertThat(results.path("warnings").toString()).contains("'weight' of its events");
    }
    assertEquals(bytes.length - (reread == 1 ? 0 : 36 + 8 + 4), Files.size(entry));
  }

  /** Expected: events.csv, counted by hand. */
  @Test
  void countsByMonthPhaseAndWindowOpen(@TempDir Path copy) throws IOException {
    Path release = KEPT.resolveSibling("release-3");
    Study study = Cli.study(release.resolve("stored.yaml"));
    PartReader reader =
        new PartReader(Cli.STORAGE, FoldJob.of(Cli.STORAGE, study, null).selections(), true);
    StoredParts.Fetched fetched =
        new StoredParts(open(release, copy), reader, org.junit.jupiter.api.Assertions::fail)
            .fetch(PART, Pass.over(study.detectors(), Set.of(), true).get(0));
    assertNull(fetched.refolded());
    Summary ge = fetched.result().sections().get("ge").summary();
    Setup setup = study.detectors().get(0).setup();
    assertEquals(1, Vectors.sum(ge.coarseCounts(YearMonth.of(2020, 3))));
    int slot = PhaseSlots.of(setup.cycle(), Times.of(Instant.parse("2020-03-01T10:00:00Z")));
    assertThat(ge.phaseCounts(new int[] {slot, slot + 1}, 0, 3)).containsExactly(1, 0);
    long[] years = {Times.startOfYear(2020), Times.startOfYear(2021)};
    assertEquals(2, ge.windowSums().addTo(new Summary(1), years[0], years[1], 0).events());
    assertEquals(1, ge.windowSums().addTo(new Summary(1), years[0], years[1], 1).events());
  }

  /** Expected: the entry's bytes, decoded with Python's struct as docs/store-format.md says. */
  @Test
  void aBlockOfToysOpens(@TempDir Path copy) throws IOException {
    String key = "toys 0.2.0 1 c01c5985c30bd728dd2ecbf55ef6ca284ac27005a88389601d581ae36aada038\n";
    assertEquals(
        List.of(6, 9.443043045653093e-31),
        open(KEPT.resolveSibling("release-3"), copy)
            .load(
                Store.Shelf.TOYS,
                key,
                in -> List.of(in.readInt(), in.readDouble()),
                org.junit.jupiter.api.Assertions::fail)
            .content());
  }

  /**
   * Expected: the four trials that the tally was made from: 9, 10, 12 and none, each ± 1.5, of a
   * true 10.
   */
  @Test
  void anEnsemblesTallyOpens(@TempDir Path copy) throws IOException {
    EnsembleTally.Performance mass =
        open(KEPT, copy)
            .load(
                Store.Shelf.EXPERIMENTS,
                "example\n",
                EnsembleTally::read,
                org.junit.jupiter.api.Assertions::fail)
            .content()
            .estimators()
            .get("mass");
    assertEquals(
        List.of(10.0, 10.0, 0.5, 0.75, 0.25),
        List.of(
            mass.truth(), mass.median(), mass.coverage68(), mass.coverage95(), mass.unavailable()));
    assertEquals(1.0 / 3, mass.bias(), 1e-15);
  }
}

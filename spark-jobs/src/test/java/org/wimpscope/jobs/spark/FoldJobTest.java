package org.wimpscope.jobs.spark;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.fasterxml.jackson.databind.JsonNode;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.wimpscope.jobs.Cli;
import org.wimpscope.jobs.archive.ArchivePlan;
import org.wimpscope.jobs.io.DataFile;
import org.wimpscope.jobs.store.Store;
import org.wimpscope.jobs.study.Study;
import org.wimpscope.jobs.table.Part;

class FoldJobTest {
  /** Expected: one task for each 64 MiB on a cluster, and four for each stated core. */
  @ParameterizedTest
  @CsvSource({",8192,128", ",256,64", "2,8192,8", "100,8192,400"})
  void theArchiveAndTheSettingsFixTheTasks(Integer cores, int mebibytes, int tasks) {
    List<FoldJob.Unit> units =
        IntStream.range(0, mebibytes)
            .mapToObj(
                i ->
                    new FoldJob.Unit(
                        i, mebibytes, Part.whole(new DataFile("f" + i, 768 << 10, 0)), null))
            .toList();
    List<FoldJob.Work> packed = FoldJob.pack(units, cores, 4 << 20);
    assertEquals(tasks, packed.size());
    assertEquals(units, packed.stream().flatMap(work -> work.units().stream()).toList());
  }

  /** Expected: what Spark itself gives. */
  @Test
  void aSmallArchiveGivesTheSameResultsWithoutSpark(@TempDir Path folder) {
    Path study = Cli.ROOT.resolve("conf/demo-limit.yaml");
    JsonNode here = Cli.results("analyze", study, folder.resolve("a"));
    JsonNode onSpark = Cli.results("analyze", study, folder.resolve("b"), "--master", "local[2]");

    assertTrue(here.at("/run/spark").isNull());
    assertFalse(onSpark.at("/run/spark").isNull());
    assertEquals(Cli.withoutRun(onSpark), Cli.withoutRun(here));
  }

  /** Spark may keep the result of either attempt. Expected: the two files, and then none. */
  @Test
  void aSecondAttemptAtATaskDoesNotCountTheFirstOnesEntriesAsReused(@TempDir Path folder) {
    Cli.write(folder.resolve("a/1.csv"), "energy\n6\n7\n");
    Cli.write(folder.resolve("a/2.csv"), "energy\n8\n");
    Path file =
        Cli.write(
            folder.resolve("study.yaml"),
            "detectors: [{name: ge, target: Ge, energy_range: [5, 100], events: a}]");
    Study study = Cli.study(file);
    Path store = folder.resolve("store");
    FoldJob job =
        FoldJob.of(
            Cli.STORAGE, study, Store.open(Cli.STORAGE, Cli.STORAGE.qualify(store.toString())));
    FoldJob.Work work =
        new FoldJob.Work(
            FoldJob.units(ArchivePlan.of(Cli.STORAGE, study, List.of()), FoldJob.PART_BYTES));

    assertEquals(2, job.fold(work, false).filesRead());
    assertEquals(2, job.fold(work, false).filesRead());
    assertEquals(0, LocalFold.of(file, store, FoldJob.PART_BYTES).filesRead());
  }
}

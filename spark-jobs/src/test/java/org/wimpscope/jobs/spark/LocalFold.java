package org.wimpscope.jobs.spark;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;

import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import org.wimpscope.engine.physics.Times;
import org.wimpscope.engine.summary.BinSums;
import org.wimpscope.engine.summary.Exclusion;
import org.wimpscope.engine.summary.Summary;
import org.wimpscope.jobs.Cli;
import org.wimpscope.jobs.archive.ArchivePlan;
import org.wimpscope.jobs.archive.ArchiveTally;
import org.wimpscope.jobs.store.Store;
import org.wimpscope.jobs.study.Study;

/** The work of the Spark tasks, done in the calling thread: fast enough for thousands of cases. */
public final class LocalFold {
  private LocalFold() {}

  public static ArchiveTally of(Path study) {
    return of(study, null, FoldJob.PART_BYTES);
  }

  public static ArchiveTally of(Path studyFile, Path store, long partBytes) {
    Study study = Cli.study(studyFile);
    FoldJob job =
        FoldJob.of(
            Cli.STORAGE,
            study,
            store == null ? null : Store.open(Cli.STORAGE, Cli.STORAGE.qualify(store.toString())));
    return job.fold(
        new FoldJob.Work(FoldJob.units(ArchivePlan.of(Cli.STORAGE, study, List.of()), partBytes)),
        false);
  }

  /** Counts must be equal, and sums within a share of their size. */
  public static void assertSameSums(Summary expected, Summary actual, double tolerance) {
    assertArrayEquals(expected.cellCounts(), actual.cellCounts());
    assertEquals(expected.years(), actual.years());
    assertEquals(expected.undated(), actual.undated());
    for (Exclusion reason : Exclusion.values()) {
      assertEquals(expected.excluded(reason), actual.excluded(reason), reason.name());
    }
    int[] days =
        IntStream.rangeClosed(
                Times.day(Times.startOfYear(2019)), Times.day(Times.startOfYear(2027)))
            .toArray();
    for (int bin = 0; bin < expected.binSums().size(); bin++) {
      assertArrayEquals(
          expected.dayCounts(days, bin, bin + 1), actual.dayCounts(days, bin, bin + 1));
      BinSums want = expected.binSums().get(bin);
      BinSums have = actual.binSums().get(bin);
      for (int k = 0; k < BinSums.SIZE; k++) {
        double scale =
            k < BinSums.WEIGHT ? want.count() + want.get(BinSums.POWER + 4) : want.get(k);
        assertEquals(want.get(k), have.get(k), tolerance * scale, "sum " + k + " of bin " + bin);
      }
    }
  }
}

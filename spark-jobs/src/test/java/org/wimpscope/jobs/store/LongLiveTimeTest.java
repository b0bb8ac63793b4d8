package org.wimpscope.jobs.store;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.nio.file.Path;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.wimpscope.jobs.Cli;
import org.wimpscope.jobs.archive.ArchiveTally;
import org.wimpscope.jobs.spark.FoldJob;
import org.wimpscope.jobs.spark.LocalFold;

class LongLiveTimeTest {
  @TempDir Path folder;

  /**
   * Periods of 50 s in every minute, from 10⁹ s on; one may end early. Returns the files read and
   * the events.
   */
  private List<Long> run(int periods, int shortened) {
    Cli.write(
        folder.resolve("live.csv"),
        IntStream.range(0, periods)
            .mapToObj(
                i ->
                    (1_000_000_000 + 60 * i)
                        + ","
                        + (1_000_000_000 + 60 * i + (i == shortened ? 10 : 50))
                        + "\n")
            .collect(Collectors.joining("", "start,end\n", "")));
    ArchiveTally tally =
        LocalFold.of(
            Cli.write(
                folder.resolve("study.yaml"),
                "detectors: [{name: ge, target: Ge, energy_range: [5, 9], events: e.csv, live_time:"
                    + " live.csv}]"),
            folder.resolve("store"),
            FoldJob.PART_BYTES);
    return List.of((long) tally.filesRead(), tally.summaries().get("ge").events());
  }

  /** Expected: the events lie 20 s into the periods 10, 1,000 and 2,000. */
  @Test
  void onlyAChangeAmongAFilesEventsHasItReadAgain() {
    Cli.write(folder.resolve("e.csv"), "time,energy\n1000000620,7\n1000060020,7\n1000120020,7\n");
    assertEquals(List.of(1L, 3L), run(3000, -1));
    assertEquals(List.of(0L, 3L), run(3500, 5));
    for (int period : List.of(10, 1000, 2000)) {
      assertEquals(List.of(1L, 2L), run(3500, period));
    }
  }
}

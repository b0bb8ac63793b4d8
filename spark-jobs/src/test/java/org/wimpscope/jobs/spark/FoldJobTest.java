package org.wimpscope.jobs.spark;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.wimpscope.jobs.io.DataFile;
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
}

package org.wimpscope.jobs.archive;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.assertEquals;

import com.fasterxml.jackson.databind.JsonNode;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.wimpscope.engine.physics.Times;
import org.wimpscope.jobs.Cli;
import org.wimpscope.jobs.spark.FoldJob;
import org.wimpscope.jobs.spark.LocalFold;
import org.wimpscope.jobs.study.Study;
import org.wimpscope.jobs.table.Part;

/** Expected: how the files were put together. */
class CopiesTest {
  private record Event(long time, double energy) {}

  @TempDir Path folder;

  /** In order of time, over some seconds; the energies in steps of some keV. */
  private static List<Event> draw(long seed, int count, double seconds, double step) {
    Random random = new Random(seed);
    return random
        .doubles(count)
        .sorted()
        .mapToObj(
            share ->
                new Event(
                    Times.startOfYear(2021) + (long) (share * seconds * Times.SECOND),
                    6 + step * Math.floor(-5 * Math.log(1 - 0.99 * random.nextDouble()) / step)))
        .toList();
  }

  private void write(String name, String head, List<Event> events, Function<Event, String> row) {
    Cli.write(
        folder.resolve("e/" + name),
        events.stream().map(row).collect(Collectors.joining("\n", head, "\n")));
  }

  private void write(String name, List<Event> events, boolean withTimes) {
    write(
        name,
        withTimes ? "time,energy\n" : "energy\n",
        events,
        each -> (withTimes ? Times.instant(each.time) + "," : "") + each.energy);
  }

  private Path study(String top) {
    return Cli.write(
        folder.resolve("study.yaml"),
        top + "\ndetectors: [{name: ge, target: Ge, energy_range: [5, 100], events: e}]");
  }

  private List<String> judge(Path store, long partBytes) {
    Path file = study("");
    return new Copies(
            LocalFold.of(file, store, partBytes),
            ArchivePlan.of(Cli.STORAGE, Cli.study(file), List.of()).paths())
        .judge(Study.Duplicates.WARN);
  }

  @Test
  void aCopyIsKnownInAnotherOrderFormatAndPrecisionAndFromTheStore() {
    List<Event> events = new ArrayList<>(draw(1, 3000, 1e7, 1e-9));
    write("a.csv", events, true);
    Collections.shuffle(events, new Random(2));
    write(
        "backup/b.jsonl",
        "",
        events,
        each ->
            "{\"time\": \""
                + Times.instant(each.time / 1000 * 1000)
                + "\", \"energy\": "
                + (float) each.energy
                + "}");
    for (int run = 0; run < 2; run++) {
      assertThat(judge(folder.resolve("store"), 20_000))
          .singleElement()
          .asString()
          .contains("a.csv and ", "b.jsonl hold the same 3000 event(s) of detector 'ge'");
    }
  }

  @Test
  void theStudySaysWhatACopyMeans() {
    write("a.csv", draw(1, 30, 1e7, 1e-3), false);
    write("b.csv", draw(1, 30, 1e7, 1e-3), false);
    Path out = folder.resolve("out");
    Cli.run("analyze", study(""), "--out", out).assertRefused("a.csv", "b.csv", "duplicates: warn");
    JsonNode warned = Cli.results("analyze", study("duplicates: warn"), out);
    assertEquals(60, warned.at("/detectors/ge/events").asInt());
    assertThat(warned.at("/warnings").toString()).contains("hold the same 30");
    assertThat(Cli.results("analyze", study("duplicates: ignore"), out).at("/warnings").toString())
        .doesNotContain("the same 30");
  }

  @ParameterizedTest
  @CsvSource({
    "0,20001,20000,40000,true",
    "0,20300,20000,40000,true",
    "0,40000,9000,11000,true",
    "0,24000,20000,40000,false",
    "0,20000,10,20010,true"
  })
  void anOverlapIsNoticed(int from, int to, int otherFrom, int otherTo, boolean withTimes) {
    List<Event> events = draw(3, 40_000, 3e7, 1e-9);
    write("a.csv", events.subList(from, to), withTimes);
    write("b.csv", events.subList(otherFrom, otherTo), withTimes);
    assertThat(judge(null, 300_000)).singleElement().asString().contains("share some events");
  }

  /** The last rows are digitised so coarsely that many events are equal by chance. */
  @ParameterizedTest
  @CsvSource({
    "2000,3600,1e-9,true",
    "2000,3600,0.01,true",
    "2000,60,0.1,true",
    "5,1e7,0.1,false",
    "300,1,1e-3,false",
    "2000,1,1e-5,false",
    "2000,1,1,false"
  })
  void channelsThatCoverTheSameHoursAreNoCopies(
      int count, double seconds, double step, boolean withTimes) {
    for (int channel = 0; channel < 20; channel++) {
      write(channel + ".csv", draw(1000L * channel + 17, count, seconds, step), withTimes);
    }
    assertThat(judge(null, FoldJob.PART_BYTES)).isEmpty();
  }

  @Test
  void sumsThatWereStoredWithoutFingerprintsStillShowWholeCopies() {
    write("a.csv", draw(1, 50, 1e7, 1e-3), true);
    write("b.csv", draw(2, 50, 1e7, 1e-3), true);
    write("c.csv", draw(1, 50, 1e7, 1e-3), true);
    Study study = Cli.study(study(""));
    ArchivePlan plan = ArchivePlan.of(Cli.STORAGE, study, List.of());
    PartReader reader =
        new PartReader(Cli.STORAGE, FoldJob.of(Cli.STORAGE, study, null).selections(), false);
    ArchiveTally tally = new ArchiveTally();
    for (int file = 0; file < 3; file++) {
      Part part = Part.whole(plan.entries().get(file).file());
      Pass pass = plan.entries().get(file).passes().get(0);
      PartResult result = reader.read(part, pass, pass.detectors());
      if (file < 2) {
        result.sections.replaceAll(
            (name, each) -> new PartResult.Section(each.summary(), each.badRows(), null, null));
      }
      tally.add(file, 3, part, pass, result);
    }
    Copies copies = new Copies(tally, plan.paths());
    assertEquals(2, copies.unprintedFiles());
    assertThat(copies.judge(Study.Duplicates.WARN))
        .singleElement()
        .asString()
        .contains("a.csv", "c.csv")
        .doesNotContain("b.csv");
  }
}

package org.wimpscope.jobs.bench;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.LongStream;
import org.wimpscope.jobs.Cli;
import org.wimpscope.jobs.Shell;

/** 1,000 detectors against 100, each with 300 events, a mass, and one live time of 10⁶ rows. */
final class DetectorsBenchmark {
  private static final int PERIODS = 1_000_000;
  private static final long START = 1_500_000_000;
  private static final long STEP = 150;

  private DetectorsBenchmark() {}

  static void run(Path data) throws Exception {
    Path folder = data.resolve("detectors");
    Cli.write(
        folder.resolve("live.csv"),
        LongStream.range(0, PERIODS)
            .map(i -> START + STEP * i)
            .mapToObj(start -> start + "," + (start + STEP - 10) + "\n")
            .collect(Collectors.joining("", "start,end\n", "")));
    Race race = new Race();
    for (int count : List.of(100, 1000)) {
      Path study = write(folder, count);
      race.add(
          count + " detectors",
          () -> {
            try (Shell shell =
                Shell.start(
                    folder,
                    Map.of("JAVA_OPTS", "-Xmx1g"),
                    Shell.LAUNCHER,
                    "analyze",
                    study,
                    "--out",
                    "out")) {
              return shell.finish(0);
            }
          });
    }
    Shell.run(folder, Shell.LAUNCHER, "--version");
    race.run(0, 1)
        .report(
            "1,000 detectors in a 1 GB heap; a report of "
                + Files.size(folder.resolve("out/report.html")) / 1_000_000
                + " MB",
            "1000 detectors",
            "100 detectors");
  }

  private static Path write(Path folder, int count) {
    Random random = new Random(count);
    StringBuilder study = new StringBuilder("events: " + count + ".csv\ndetectors:\n");
    StringBuilder events = new StringBuilder("detector,time,energy\n");
    for (int k = 0; k < count; k++) {
      boolean isGe = k % 2 == 0;
      study.append(
          "  - {name: d"
              + k
              + ", target: "
              + (isGe ? "Ge, mass_kg: 1" : "Si, mass_kg: 5")
              + ", energy_range: [5, 100], live_time: live.csv}\n");
      for (int i = 0; i < 300; i++) {
        double energy = 5 - (isGe ? 17 : 21) * Math.log(1 - random.nextDouble());
        events.append(
            "d"
                + k
                + ","
                + (START + STEP * random.nextInt(PERIODS) + random.nextInt(100))
                + ","
                + energy
                + "\n");
      }
    }
    Cli.write(folder.resolve(count + ".csv"), events.toString());
    return Cli.write(folder.resolve(count + ".yaml"), study.toString());
  }
}

package org.wimpscope.jobs.bench;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.stream.Stream;
import org.apache.commons.io.FileUtils;
import org.wimpscope.engine.math.Digits;
import org.wimpscope.jobs.ManyDetectors;
import org.wimpscope.jobs.Shell;

/** {@link ManyDetectors} from the shell, in a heap of 1 GB. */
record DetectorsBenchmark(Path folder, String release) {

  /** Both with and without stated backgrounds. */
  void againstRelease(int count) throws Exception {
    Shell.run(folder, release, "--version");
    Shell.run(folder, Shell.LAUNCHER, "--version");
    for (int backgrounds = 0; backgrounds <= 1; backgrounds++) {
      Path study = ManyDetectors.write(folder, count, backgrounds);
      String work = count + " detectors, " + (backgrounds > 0 ? "stated" : "no") + " backgrounds";
      Race race =
          new Race()
              .add("full", analysis(Shell.LAUNCHER, study))
              .add("brief", analysis(Shell.LAUNCHER, study, "--set", "detail=brief"))
              .add("the release", analysis(release, study))
              .run(0, 1);
      race.report(work + ", " + race.result("full"), "full", "the release");
      race.report(work + ", brief, " + race.result("brief"), "brief", "the release");
    }
  }

  /** Gives the size of its results. */
  private Callable<String> analysis(Object launcher, Path study, Object... more) {
    Object[] command =
        Stream.concat(Stream.of(launcher, "analyze", study, "--out", "out"), Stream.of(more))
            .toArray();
    return () -> {
      FileUtils.deleteDirectory(folder.resolve("out").toFile());
      try (Shell shell = Shell.start(folder, Map.of("JAVA_OPTS", "-Xmx1g"), command)) {
        shell.process().waitFor();
        shell.finish(0);
      }
      return Digits.of(Files.size(folder.resolve("out/results.json")) / 1e6, 2) + " MB";
    };
  }
}

package org.wimpscope.jobs.bench;

import java.nio.file.Path;
import java.util.concurrent.Callable;
import org.wimpscope.jobs.Cli;
import org.wimpscope.jobs.Shell;

/**
 * The studies of conf/speed through the launcher, against the release's. An experiment's time is
 * the difference between a long and a short run, so that starting Java and Spark drops out.
 */
record EnsembleBenchmark(Path folder, String release, boolean isQuick) {
  void run() throws Exception {
    Shell.run(folder, release, "--version");
    Shell.run(folder, Shell.LAUNCHER, "--version");
    double[] small = millis("small", 20_000, isQuick ? 120_000 : 500_000, Shell.LAUNCHER, release);
    report("ensemble, 250 + 250 events, mass only", "the release", small[0], small[1]);
    double[] large = millis("large", 1000, isQuick ? 4000 : 20_000, Shell.LAUNCHER, release);
    report("ensemble, 10⁶ + 10⁶ events, mass and speeds", "the release", large[0], large[1]);
    double[] blurred = millis("blurred", 1000, isQuick ? 2000 : 5000, Shell.LAUNCHER, release);
    report("ensemble, blurred, mass only", "the release", blurred[0], blurred[1]);
  }

  /** The milliseconds of one more experiment, for each launcher. */
  private double[] millis(String study, int few, int many, Object... launchers) throws Exception {
    Race race = new Race();
    for (Object launcher : launchers) {
      race.add(launcher + " few", ensemble(launcher, study, few));
      race.add(launcher + " many", ensemble(launcher, study, many));
    }
    race.run(0, 1);
    double[] each = new double[launchers.length];
    for (int i = 0; i < each.length; i++) {
      double more = race.median(launchers[i] + " many") - race.median(launchers[i] + " few");
      each[i] = 1000 * more / (many - few);
    }
    return each;
  }

  private Callable<String> ensemble(Object launcher, String study, int experiments) {
    Path file =
        Cli.write(
            folder.resolve(study + "-" + experiments + ".yaml"),
            Cli.read(Cli.ROOT.resolve("conf/speed/" + study + ".yaml"))
                .replaceAll("experiments: \\d+", "experiments: " + experiments));
    return () -> Shell.run(folder, launcher, "ensemble", file, "--out", "out");
  }

  private static void report(String work, String against, double ours, double theirs) {
    Race.printRow(work, against, ours, theirs, "%.3f ms");
  }
}

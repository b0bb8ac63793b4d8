package org.wimpscope.jobs;

import java.nio.file.Path;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Studies of many blurred detectors of two kinds, each with 300 events. */
public final class ManyDetectors {
  private static final long START = 1_577_836_800;
  private static final int SECONDS = 4 * 365 * 86_400;

  private ManyDetectors() {}

  /**
   * Without components of background the spectra fall as a WIMP's would. With some, the events are
   * those of the background alone.
   */
  public static Path write(Path folder, int count, int backgrounds) {
    String name = "detectors-" + count + "-" + backgrounds;
    Cli.write(
        folder.resolve("four-years.csv"), "start,end\n" + START + "," + (START + SECONDS) + "\n");
    String stated =
        IntStream.range(0, backgrounds)
            .mapToObj(i -> "{rate: " + 300 / (95 * 1000.0 * backgrounds) + ", uncertainty: 0.2}")
            .collect(Collectors.joining(", ", ", background: [", "]"));
    Random random = new Random(count);
    StringBuilder study = new StringBuilder("events: " + name + ".csv\ndetectors:\n");
    StringBuilder events = new StringBuilder("detector,time,energy\n");
    for (int k = 0; k < count; k++) {
      boolean isGe = k % 2 == 0;
      study.append(
          "  - {name: d%d, target: %s, exposure_kg_days: %d, energy_range: [5, 100], resolution: 0.3, live_time: four-years.csv%s}\n"
              .formatted(
                  k,
                  isGe ? "Ge" : "Si",
                  isGe || backgrounds > 0 ? 1000 : 5000,
                  backgrounds > 0 ? stated : ""));
      for (int i = 0; i < 300; i++) {
        double share = random.nextDouble();
        double energy = 5 + (backgrounds > 0 ? 95 * share : -(isGe ? 17 : 21) * Math.log1p(-share));
        events.append("d" + k + "," + (START + random.nextInt(SECONDS)) + "," + energy + "\n");
      }
    }
    Cli.write(folder.resolve(name + ".csv"), events.toString());
    return Cli.write(folder.resolve(name + ".yaml"), study.toString());
  }
}

package org.wimpscope.jobs.cli;

import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.function.DoubleConsumer;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * An archive with an upgrade and decays, drawn one WIMP at a time. It shares no code and no
 * constant with the engine: WIMPs get a velocity in three dimensions and scatter isotropically.
 */
final class NaiveRuns {
  static final double WIMP_GEV = 30;
  static final int RUNS = 52;
  static final int DAYS_A_RUN = 28;

  /** 2020-01-01, in seconds since 1970. */
  static final long START = 1_577_836_800;

  private static final double V0 = 220;
  private static final double ORBIT = 15.4;
  private static final double FASTEST = 1000;

  /** The keys of a study that say what holds here, for a detector with these runs. */
  static final String RESPONSE =
      """
      energy_range: [2, 50]
      time_unit: s
      runs: runs.csv
      resolution: "{sigma}"
      efficiency: {turn_on: "{turn_on}", width: 0.5, plateau: 0.9}
      background:
        - {name: flat, rate: 0.001, uncertainty: free, follows_efficiency: true}
        - {name: line, line: 10.4, uncertainty: free, half_life_days: 271, follows_efficiency: true}
        - {name: excess, exponential: 2, uncertainty: free, half_life_days: 200, follows_efficiency: true}
      """
          .indent(4);

  static final String LIMITS =
      "limits: {masses: [30], halo: {model: shifted-maxwellian, v0: 220, earth_speed: 231,"
          + " orbit_speed: 15.4, cutoff: 1000}}\n";

  record Run(
      int index,
      double live,
      double kg,
      double gain,
      double offset,
      double threshold,
      double turnOn,
      double sigma) {
    long start() {
      return START + 86_400L * DAYS_A_RUN * index;
    }
  }

  /** The energy is calibrated, in keV. */
  record Event(Run run, double seconds, double energy) {}

  static final List<Run> TABLE = table();

  final List<Event> events = new ArrayList<>();

  /** The signal's events in the range that the orbit adds at its peak, to first order. */
  double modulated;

  private final Random random;

  /** For one isotope, and a cross section in cm². */
  NaiveRuns(long seed, int nucleons, double crossSection) {
    random = new Random(new SplittableRandom(seed).nextLong());
    double gev = 0.9306 * nucleons;
    double reduced = WIMP_GEV * gev / (WIMP_GEV + gev);
    double onNucleus =
        crossSection
            * Math.pow(nucleons * reduced * (WIMP_GEV + 0.938272) / (WIMP_GEV * 0.938272), 2);
    for (Run run : TABLE) {
      double kgDays = run.kg * run.live * DAYS_A_RUN;
      double nuclei = 5.609589e26 / gev;
      draw(
          run,
          kgDays * nuclei * onNucleus * 0.3 / WIMP_GEV * FASTEST * 8.64e9,
          day -> scatter(run, day, nucleons, gev, reduced));
      draw(run, kgDays * 0.001 * 60, day -> keep(run, day, 60 * random.nextDouble()));
      draw(
          run,
          kgDays * 0.03,
          day -> decay(run, day, 271, 10.4 + run.sigma * random.nextGaussian()));
      draw(run, kgDays * 0.5, day -> decay(run, day, 200, -2 * Math.log(random.nextDouble())));
    }
  }

  private static List<Run> table() {
    Random random = new Random(3);
    return IntStream.range(0, RUNS)
        .mapToObj(
            i -> {
              boolean isLate = i >= RUNS / 2;
              return new Run(
                  i,
                  0.8 + 0.2 * random.nextDouble(),
                  isLate ? 140 : 100,
                  1 + 0.03 * random.nextGaussian(),
                  0.1 * random.nextGaussian(),
                  isLate ? 2.5 : 5.5,
                  (isLate ? 3 : 6) + 0.1 * random.nextGaussian(),
                  isLate ? 0.3 : 0.6);
            })
        .toList();
  }

  /** A Poisson process; each trial gets its days since the start. */
  private void draw(Run run, double trials, DoubleConsumer trial) {
    for (double at = -Math.log(random.nextDouble());
        at < trials;
        at -= Math.log(random.nextDouble())) {
      trial.accept(DAYS_A_RUN * (run.index + at / trials));
    }
  }

  private void decay(Run run, double day, double halfLife, double energy) {
    if (random.nextDouble() < Math.pow(0.5, day / halfLife)) {
      keep(run, day, energy);
    }
  }

  private void scatter(Run run, double day, int nucleons, double gev, double reduced) {
    double earth = 231 + ORBIT * Math.cos(2 * Math.PI * (day - 153.5) / 365.25);
    double spread = V0 / Math.sqrt(2);
    double along = spread * random.nextGaussian();
    double speed =
        Math.sqrt(Math.pow(along - earth, 2) - 2 * spread * spread * Math.log(random.nextDouble()));
    double recoil = 2e6 * Math.pow(reduced * speed / 299_792.458, 2) * random.nextDouble() / gev;
    double q = Math.sqrt(2e6 * gev * recoil) / 197_327;
    double x =
        q
            * Math.sqrt(
                Math.pow(1.23 * Math.cbrt(nucleons) - 0.6, 2)
                    + 7 * Math.pow(Math.PI * 0.52, 2) / 3
                    - 5 * 0.81);
    double helm =
        Math.pow(3 * (Math.sin(x) - x * Math.cos(x)) / (x * x * x), 2) * Math.exp(-0.81 * q * q);
    if (random.nextDouble() < speed / FASTEST * helm
        && keep(run, day, recoil + run.sigma * random.nextGaussian())) {
      modulated -= ORBIT * along / (spread * spread);
    }
  }

  /** True if it counts. One below the run's threshold is written down all the same. */
  private boolean keep(Run run, double day, double energy) {
    boolean triggers =
        random.nextDouble() < 0.9 && energy > run.turnOn + 0.5 * random.nextGaussian();
    if (triggers) {
      events.add(new Event(run, START + 86_400 * day, energy));
    }
    return triggers && counts(run, energy);
  }

  static boolean counts(Run run, double energy) {
    return energy >= run.threshold && energy < 50;
  }

  static String runsCsv(UnaryOperator<Run> change) {
    return TABLE.stream()
        .map(change)
        .map(
            run ->
                Stream.of(
                        run.index,
                        run.start(),
                        run.start() + 86_400L * DAYS_A_RUN,
                        run.live,
                        run.kg,
                        run.gain,
                        run.offset,
                        run.threshold,
                        run.turnOn,
                        run.sigma)
                    .map(String::valueOf)
                    .collect(Collectors.joining(",", "", "\n")))
        .collect(
            Collectors.joining(
                "",
                "run,start,end,live_fraction,mass_kg,gain,offset,threshold,turn_on,sigma\n",
                ""));
  }

  /** Of some events, with their energies before the calibration. */
  String csv(Predicate<Event> isTaken) {
    return events.stream()
        .filter(isTaken)
        .map(
            each ->
                (long) each.seconds + "," + (each.energy - each.run.offset) / each.run.gain + "\n")
        .collect(Collectors.joining("", "time,energy\n", ""));
  }
}

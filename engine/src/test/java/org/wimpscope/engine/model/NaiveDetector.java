package org.wimpscope.engine.model;

import java.util.List;
import java.util.Random;

/**
 * Sodium iodide in a shifted Maxwellian, one WIMP at a time. It shares no code and no constant with
 * the engine: WIMPs get a velocity in three dimensions and scatter isotropically.
 */
final class NaiveDetector {
  static final double WIMP_GEV = 30;
  static final double CROSS_SECTION = 1e-42;
  static final double V0 = 220;
  static final double EARTH = 232;

  /** A nucleus: its mass number, its mass in GeV, and its quenching. */
  record Kind(String element, int nucleons, double gev, double quenching) {}

  /** What becomes of one recoil: its recorded energy in keV, or NaN if it is lost. */
  @FunctionalInterface
  interface Readout {
    double record(Kind kind, double recoilKev, Random random);
  }

  private static final List<Kind> KINDS =
      List.of(new Kind("Na", 23, 21.41483, 0.3), new Kind("I", 127, 118.21077, 0.09));

  private NaiveDetector() {}

  /** Counts per kg and day between some edges, then the variance of each. */
  static double[][] rates(double[] edges, int wimps, Readout readout) {
    Random random = new Random(5);
    double[][] rates = new double[2][edges.length - 1];
    double moleculesPerKg = 1000 * 6.02214076e23 / 149.89424;
    for (Kind kind : KINDS) {
      double reduced = WIMP_GEV * kind.gev / (WIMP_GEV + kind.gev);
      double onNucleon = WIMP_GEV * 0.938272 / (WIMP_GEV + 0.938272);
      double crossSection = CROSS_SECTION * Math.pow(kind.nucleons * reduced / onNucleon, 2);
      for (int i = 0; i < wimps; i++) {
        double spread = V0 / Math.sqrt(2);
        double speed =
            Math.hypot(
                Math.hypot(spread * random.nextGaussian(), spread * random.nextGaussian()),
                spread * random.nextGaussian() - EARTH);
        double cosine = 2 * random.nextDouble() - 1;
        double recoil = 1e6 * Math.pow(reduced * speed / 299_792.458, 2) * (1 - cosine) / kind.gev;
        double flux = 0.3 / WIMP_GEV * speed * 1e5 * 86_400;
        double weight = moleculesPerKg * flux * crossSection * helm(kind, recoil) / wimps;
        double energy = readout.record(kind, recoil, random);
        for (int bin = 0; bin + 1 < edges.length; bin++) {
          if (energy >= edges[bin] && energy < edges[bin + 1]) {
            rates[0][bin] += weight;
            rates[1][bin] += weight * weight;
          }
        }
      }
    }
    return rates;
  }

  private static double helm(Kind kind, double recoilKev) {
    double q = Math.sqrt(2e6 * kind.gev * recoilKev) / 197_327;
    double c = 1.23 * Math.cbrt(kind.nucleons) - 0.6;
    double x = q * Math.sqrt(c * c + 7 * Math.PI * Math.PI * 0.52 * 0.52 / 3 - 5 * 0.81);
    return Math.pow(3 * (Math.sin(x) - x * Math.cos(x)) / (x * x * x), 2) * Math.exp(-0.81 * q * q);
  }
}

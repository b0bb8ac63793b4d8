package org.wimpscope.engine.estimate.limits;

import static java.util.Objects.requireNonNull;

import java.util.Collection;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.DoubleUnaryOperator;
import org.wimpscope.engine.estimate.ChiSquared;
import org.wimpscope.engine.estimate.Outcome;
import org.wimpscope.engine.inference.Minima;
import org.wimpscope.engine.math.Digits;
import org.wimpscope.engine.math.Tails;

/** Tests whether the WIMP of a modulation is one that the spectra allow. */
public final class AmplitudesAgainstSpectra {
  /** The half-width of a 95% region, in errors of one of its two parameters. */
  private static final double HALF_95 = Math.sqrt(-2 * Math.log(0.05));

  private static final double TOLERANCE = 1e-4;

  /** At one mass in GeV: a cross section in cm² that costs no χ², and what any other costs. */
  private record Allowed(double mass, double free, DoubleUnaryOperator cost) {
    /** The least χ² of the amplitudes and the spectra together. */
    double chi2(AmplitudeFit fit) {
      double own = fit.crossSection(mass);
      return cost.applyAsDouble(own) == 0
          ? fit.chi2(mass, own)
          : least(free, own, each -> fit.chi2(mass, each) + cost.applyAsDouble(each));
    }
  }

  private AmplitudesAgainstSpectra() {}

  /** Of a function with one valley between two points, which may lie many decades apart. */
  static double least(double from, double to, DoubleUnaryOperator function) {
    double low = Math.log(Math.max(Math.min(from, to), 1e-3 * from));
    double high = Math.log(Math.max(from, to));
    double atEnds = Math.min(function.applyAsDouble(from), function.applyAsDouble(to));
    DoubleUnaryOperator ofLog = function.compose(Math::exp);
    double[] logs = {low, (low + high) / 2, high};
    return low < high && Double.isFinite(low)
        ? Math.min(
            atEnds, ofLog.applyAsDouble(Minima.near(ofLog, logs, 1, TOLERANCE * (high - low))))
        : atEnds;
  }

  /**
   * The χ² that it costs to exceed a limit by a factor. The chance falls as (1 − confidence) to the
   * power of that factor, as it does for no events; with any background it falls faster.
   */
  static double cost(double factor, double confidence) {
    double logChance = factor * Math.log(1 - confidence);
    return logChance < Math.log(0.5) ? Math.pow(Tails.sigmasOfLog(logChance), 2) : 0;
  }

  /** With the limits in cm² by the mass in GeV, of which there must be one. */
  public static Outcome<Compatibility> withLimits(
      AmplitudeFit fit, SortedMap<Double, Double> limits, double confidence) {
    return SignalSearch.converged(
        () -> {
          double own =
              limits.keySet().stream()
                  .mapToDouble(mass -> fit.chi2(mass, fit.crossSection(mass)))
                  .min()
                  .orElseThrow();
          SortedMap<Double, Double> chi2 = new TreeMap<>();
          double free = Math.log(0.5) / Math.log(1 - confidence);
          limits.forEach(
              (mass, limit) ->
                  chi2.put(
                      mass,
                      new Allowed(mass, free * limit, each -> cost(each / limit, confidence))
                          .chi2(fit)));
          double mass = Collections.min(chi2.entrySet(), Map.Entry.comparingByValue()).getKey();
          String where = at(limits.keySet());
          List<Double> allowed =
              chi2.keySet().stream()
                  .filter(
                      each ->
                          2 * Tails.chiSquared(requireNonNull(chi2.get(each)) - own, 1)
                              >= ChiSquared.IMPLAUSIBLE)
                  .toList();
          return judged(
              fit,
              requireNonNull(chi2.get(mass)) - own,
              1,
              "the amplitudes need more than the spectra's limits allow " + where,
              "the spectra's limits allow the amplitudes "
                  + at(allowed)
                  + (allowed.size() < limits.size() ? ", and at no other mass that was tried" : ""),
              mass,
              requireNonNull(limits.get(mass)));
        });
  }

  /** With the regions of an excess. */
  public static Outcome<Compatibility> withSignal(AmplitudeFit fit, Regions regions) {
    return SignalSearch.converged(
        () -> {
          double chi2 = Double.POSITIVE_INFINITY;
          for (Regions.Slice slice : regions.region95()) {
            double middle = (slice.low() + slice.high()) / 2;
            double error = (slice.high() - middle) / HALF_95;
            chi2 =
                Math.min(
                    chi2,
                    new Allowed(slice.mass(), middle, each -> Math.pow((each - middle) / error, 2))
                        .chi2(fit));
          }
          return judged(
              fit,
              chi2 - bestChi2(fit),
              2,
              "the amplitudes are not those of the WIMP that fits the spectra",
              "the WIMP that fits the spectra gives these amplitudes",
              regions.mass(),
              regions.crossSection());
        });
  }

  private static double bestChi2(AmplitudeFit fit) {
    return fit.chi2(fit.bestMass(), fit.crossSection(fit.bestMass()));
  }

  /** Two tests share the threshold: of what the spectra add to χ², and of the whole of it. */
  private static Compatibility judged(
      AmplitudeFit fit,
      double added,
      int degrees,
      String against,
      String inFavour,
      double mass,
      double crossSection) {
    double tension = Tails.chiSquared(added, degrees);
    double whole = fit.pValueOf(bestChi2(fit) + Math.max(0, added));
    double p = Math.min(1, 2 * Math.min(tension, whole));
    String reason =
        p >= ChiSquared.IMPLAUSIBLE
            ? inFavour
            : 2 * tension < ChiSquared.IMPLAUSIBLE
                ? against
                : "no WIMP that the spectra allow fits the amplitudes";
    return new Compatibility(p, reason, mass, crossSection);
  }

  /** Some rising masses in words. */
  static String at(Collection<Double> masses) {
    List<String> all = masses.stream().map(Digits::of).toList();
    return all.size() > 5
        ? "from " + all.get(0) + " to " + all.get(all.size() - 1) + " GeV"
        : "at " + String.join(", ", all) + " GeV";
  }
}

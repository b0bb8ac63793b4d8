package org.wimpscope.engine.estimate.published;

import java.util.ArrayList;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.wimpscope.engine.estimate.Measurement;
import org.wimpscope.engine.estimate.Outcome;
import org.wimpscope.engine.estimate.Velocity;
import org.wimpscope.engine.physics.Nucleus;
import org.wimpscope.engine.summary.BinSums;
import org.wimpscope.engine.summary.EnergyBins;
import org.wimpscope.engine.summary.Setup;

/** The overlapping windows of one detector, their covariances, and f1(v) from them. */
public final class Windows {
  /** One window's logarithmic slope in 1/keV, and the energy at which it applies. */
  public record Slope(
      double low, double high, double events, double shiftedPoint, double slope, double error) {}

  private final Setup setup;
  private final Nucleus nucleus;
  private final List<BinSums> sums;
  private final List<Window> windows = new ArrayList<>();

  /** As in the thesis, the windows end with the last bin that has a slope (Shan Eq. 4.36). */
  public Windows(Setup setup, List<BinSums> sums) {
    this.setup = setup;
    this.sums = sums;
    nucleus = setup.nucleus();
    EnergyBins bins = setup.bins();
    int used = bins.count();
    while (used > 0
        && (sums.get(used - 1).count() < 2 || bins.high(used - 1) > nucleus.weightLimit())) {
      used--;
    }
    int joined = Math.min(bins.perWindow(), used);
    for (int mu = 0; mu < used + joined - 1; mu++) {
      Window.fit(bins, sums, Math.max(0, mu - joined + 1), Math.min(mu, used - 1))
          .optional()
          .filter(window -> meanCovariance(window, window) > 0)
          .ifPresent(windows::add);
    }
  }

  private double overSharedBins(Window a, Window b, IntToDoubleFunction term) {
    return IntStream.rangeClosed(Math.max(a.first(), b.first()), Math.min(a.last(), b.last()))
        .filter(n -> sums.get(n).count() > 0)
        .mapToDouble(term)
        .sum();
  }

  /** The mean energy of a bin less that of a window. */
  private double offset(int bin, Window window) {
    return setup.bins().centre(bin) + sums.get(bin).mean(BinSums.POWER + 1) - window.meanEnergy();
  }

  /** Shan Eq. 4.39. */
  private double meanCovariance(Window a, Window b) {
    return overSharedBins(
            a,
            b,
            n -> sums.get(n).count() * offset(n, a) * offset(n, b) + Window.scatter(sums.get(n)))
        / (a.count() * b.count());
  }

  /** cov(r, r), Shan Eq. 4.41. */
  private double rateCovariance(Window a, Window b) {
    return overSharedBins(a, b, n -> sums.get(n).count()) / (a.width() * b.width());
  }

  /** cov(k, k), Shan Eq. 4.44. */
  private double slopeCovariance(Window a, Window b) {
    return a.slopePerMean() * b.slopePerMean() * meanCovariance(a, b);
  }

  /** cov(r of a, k of b), Shan Eq. 4.42 and 4.45. */
  private double mixedCovariance(Window a, Window b) {
    return b.slopePerMean()
        * overSharedBins(a, b, n -> sums.get(n).count() * offset(n, b))
        / (a.width() * b.count());
  }

  public List<Slope> slopes() {
    return windows.stream()
        .map(
            w ->
                new Slope(
                    w.low(),
                    w.high(),
                    w.count(),
                    w.shiftedPoint(),
                    w.slope(),
                    Math.sqrt(slopeCovariance(w, w))))
        .toList();
  }

  /** Shan Eq. 4.46 to 4.49. As published, the normalisation's error is left out. */
  public Outcome<Velocity> velocity(double wimpMass) {
    if (windows.isEmpty()) {
      return Outcome.unavailable("no window has the two events that a slope needs");
    }
    double alpha = nucleus.alpha(wimpMass);
    double norm = 2 / (alpha * sums.stream().mapToDouble(bin -> bin.get(BinSums.WEIGHT)).sum());
    int size = windows.size();
    double[] values = new double[size];
    double[] perRate = new double[size];
    double[] perSlope = new double[size];
    for (int mu = 0; mu < size; mu++) {
      Window window = windows.get(mu);
      double energy = window.shiftedPoint();
      perSlope[mu] = -2 * norm * energy * window.rate() / nucleus.formFactorSquared(energy);
      values[mu] = perSlope[mu] * (window.slope() - nucleus.formFactorLogSlope(energy));
      perRate[mu] = values[mu] / window.rate();
    }
    double[][] covariance = new double[size][size];
    List<Velocity.Point> points = new ArrayList<>();
    for (int mu = 0; mu < size; mu++) {
      Window a = windows.get(mu);
      for (int nu = 0; nu <= mu; nu++) {
        Window b = windows.get(nu);
        covariance[mu][nu] =
            perRate[mu] * perRate[nu] * rateCovariance(a, b)
                + perSlope[mu] * perSlope[nu] * slopeCovariance(a, b)
                + perRate[mu] * perSlope[nu] * mixedCovariance(a, b)
                + perRate[nu] * perSlope[mu] * mixedCovariance(b, a);
        covariance[nu][mu] = covariance[mu][nu];
      }
      if (!Measurement.of(values[mu], covariance[mu][mu]).isKnown()) {
        return Outcome.unavailable("the events do not determine f1(v)");
      }
      points.add(
          new Velocity.Point(
              alpha * Math.sqrt(a.shiftedPoint()),
              alpha * Math.sqrt(a.low()),
              alpha * Math.sqrt(a.high()),
              values[mu],
              Math.sqrt(covariance[mu][mu])));
    }
    return Outcome.of(new Velocity(points, covariance));
  }
}

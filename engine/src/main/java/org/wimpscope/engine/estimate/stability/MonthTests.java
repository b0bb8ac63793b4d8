package org.wimpscope.engine.estimate.stability;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.wimpscope.engine.estimate.modulation.SteadyRate;
import org.wimpscope.engine.math.Poisson;
import org.wimpscope.engine.math.Tails;
import org.wimpscope.engine.math.Vectors;

/** How far each month of one detector lies from the trend and the cycle, in standard deviations. */
final class MonthTests {
  /** The spectrum is compared in up to so many parts of like events. */
  private static final int PARTS = 16;

  private static final double MIN_EXPECTED = 10;

  /** A part is never expected to fall below this share of its mean. */
  private static final double LEAST_SHARE = 0.05;

  /** One month, or a step at its start. */
  record Finding(int month, Stability.Quantity quantity, Stability.Kind kind, double sigmas) {}

  final List<Finding> findings = new ArrayList<>();
  private final MonthlyCounts data;
  private final double[] counts;

  /** Of means over a month's events. */
  private final Residuals ofMeans;

  private final double[] roots;

  MonthTests(MonthlyCounts data, SteadyRate steady) {
    this.data = data;
    counts = data.counts();
    roots = Arrays.stream(counts).map(Math::sqrt).toArray();
    ofMeans = new Residuals(steady.terms(), roots);
    addRates(steady);
    addSpectra();
    if (data.energies().length > 0) {
      addGains(EventScore.ofGain(data.energies(), data.spectrum()));
    }
  }

  /** Half an event is given away, since a count is whole. */
  private static double deviate(double count, double mean) {
    double near = count + Math.max(-0.5, Math.min(0.5, mean - count));
    return Math.signum(near - mean) * Math.sqrt(Math.max(0, Poisson.deviance(near, mean)));
  }

  private void addRates(SteadyRate steady) {
    double[] means = Arrays.stream(steady.expected()).map(mean -> Math.max(1e-9, mean)).toArray();
    double[] errors = Arrays.stream(means).map(Math::sqrt).toArray();
    Residuals residuals =
        new Residuals(steady.slopes(), Arrays.stream(errors).map(error -> 1 / error).toArray());
    double[] rest =
        residuals.of(Vectors.tabulate(counts.length, m -> deviate(counts[m], means[m])));
    for (int m = 0; m < counts.length; m++) {
      add(
          m,
          Stability.Quantity.RATE,
          residuals.pull(rest, m),
          residuals.pullOfStep(rest, errors, m));
    }
  }

  /** A step at either end is one month. */
  private void add(int month, Stability.Quantity quantity, double own, double step) {
    findings.add(new Finding(month, quantity, Stability.Kind.MONTH, own));
    if (month > 1 && month + 1 < counts.length) {
      findings.add(new Finding(month, quantity, Stability.Kind.STEP, step));
    }
  }

  private void addGains(EventScore score) {
    if (!(score.spread > 0)) {
      return;
    }
    double[] rest =
        ofMeans.of(
            Vectors.tabulate(
                counts.length,
                m -> counts[m] > 0 ? score.sum(data.spectra()[m]) / score.spread / roots[m] : 0));
    double[] before = Vectors.cumulative(counts);
    for (int m = 0; m < counts.length; m++) {
      // The trend takes up much of a step, so the months next to it decide.
      double near = before[Math.min(counts.length, m + 2)] - before[Math.max(0, m - 2)];
      add(
          m,
          Stability.Quantity.GAIN,
          score.tempered(ofMeans.pull(rest, m), counts[m]),
          score.tempered(ofMeans.pullOfStep(rest, roots, m), Math.max(1, near)));
    }
  }

  /** Each part's share of the events has a trend and a cycle of its own. */
  private void addSpectra() {
    double[] total = data.spectrum();
    double events = Vectors.sum(total);
    List<double[]> seen = new ArrayList<>();
    List<double[]> expected = new ArrayList<>();
    double[] before = Vectors.cumulative(total);
    for (int from = 0, to = 1; to <= total.length; to++) {
      if (to == total.length
          || Math.min(before[to] - before[from], events - before[to]) >= events / PARTS) {
        double[] part = sums(from, to);
        double least = LEAST_SHARE * Vectors.sum(part) / events;
        double[] rest =
            ofMeans.of(
                Vectors.tabulate(counts.length, m -> counts[m] > 0 ? part[m] / roots[m] : 0));
        seen.add(part);
        expected.add(
            Vectors.tabulate(
                counts.length, m -> Math.max(least * counts[m], part[m] - rest[m] * roots[m])));
        from = to;
      }
    }
    for (int m = 0; m < counts.length; m++) {
      findings.add(
          new Finding(
              m, Stability.Quantity.SPECTRUM, Stability.Kind.MONTH, misfit(m, seen, expected)));
    }
  }

  private double[] sums(int from, int to) {
    return Arrays.stream(data.spectra())
        .mapToDouble(each -> Arrays.stream(each, from, to).sum())
        .toArray();
  }

  /** The month's deviance, as the two-sided normal deviate that is as rare. */
  private double misfit(int month, List<double[]> seen, List<double[]> expected) {
    double deviance = 0;
    int groups = 0;
    double count = 0;
    double mean = 0;
    double left = expected.stream().mapToDouble(each -> each[month]).sum();
    for (int part = 0; part < seen.size(); part++) {
      count += seen.get(part)[month];
      mean += expected.get(part)[month];
      left -= expected.get(part)[month];
      if (mean >= MIN_EXPECTED && (left >= MIN_EXPECTED || part + 1 == seen.size())) {
        // Williams' correction, twice over, since far tails need more than the mean does.
        deviance += Poisson.deviance(count, mean) / (1 + 1 / (3 * mean));
        groups++;
        count = 0;
        mean = 0;
      }
    }
    if (groups < 2 || ofMeans.leftOf(month) == 0) {
      return 0;
    }
    double chi2 = deviance / ofMeans.leftOf(month);
    double p = Tails.chiSquared(chi2, groups - 1);
    return p > 1e-300 ? Tails.sigmasOfLog(Math.log(p / 2)) : Math.sqrt(chi2 - groups);
  }
}

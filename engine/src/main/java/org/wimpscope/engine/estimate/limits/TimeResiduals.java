package org.wimpscope.engine.estimate.limits;

import static java.util.Objects.requireNonNull;

import java.time.YearMonth;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.util.MathArrays;
import org.wimpscope.engine.detector.LiveTime;
import org.wimpscope.engine.estimate.ChiSquared;
import org.wimpscope.engine.estimate.Outcome;
import org.wimpscope.engine.estimate.folded.SpectrumFit;
import org.wimpscope.engine.math.Cholesky;
import org.wimpscope.engine.math.Poisson;
import org.wimpscope.engine.math.Tails;
import org.wimpscope.engine.math.Vectors;
import org.wimpscope.engine.physics.Cycle;

/**
 * Makes a {@link TimeTest}. Each bin of energy is scaled to its own events, so that only their
 * times count. A signal may also differ from the chosen halo's in its size and in its modulation.
 */
final class TimeResiduals {
  /** Bins of energy are joined into bands of at least so many events a step. */
  private static final double IN_A_BAND = 10;

  /** By harmonic of the year: the share by which another halo may change a signal. */
  private static final double[] SEASONAL = {0.3, 0.03};

  private final FitInTime fit;
  private final int steps;
  private final int bins;

  /** By the cosine and the sine of each harmonic, and by step: its mean, times that share. */
  private final List<double[]> waves = new ArrayList<>();

  /** The bins [from, to), with their events and what is expected of them by step. */
  private record Band(int from, int to, double[] counts, double[] means) {}

  private final List<Band> bands = new ArrayList<>();
  private double chi2;
  private int freedom;

  TimeResiduals(FitInTime fit) {
    this.fit = fit;
    steps = fit.model.steps().count();
    bins = fit.model.bins().size();
    List<LiveTime> times = Vectors.sum(fit.signal) > 0 ? fit.model.liveTimes() : List.of();
    for (int n = 1; n <= SEASONAL.length && !times.isEmpty(); n++) {
      int harmonic = n;
      waves.add(
          Vectors.tabulate(
              steps, j -> SEASONAL[harmonic - 1] * times.get(j).meanCos(Cycle.ANNUAL, harmonic)));
      waves.add(
          Vectors.tabulate(
              steps, j -> SEASONAL[harmonic - 1] * times.get(j).meanSin(Cycle.ANNUAL, harmonic)));
    }
    double[] seen = fit.model.spectrum(fit.counts);
    double[] fitted = fit.model.spectrum(fit.means);
    double[] scales = Vectors.tabulate(bins, bin -> seen[bin] / fitted[bin]);
    double[] below = Vectors.cumulative(seen);
    for (int from = 0, to = 1; to <= bins; to++) {
      if (to == bins
          || Math.min(below[to] - below[from], below[bins] - below[to]) >= IN_A_BAND * steps) {
        add(
            from,
            to,
            scales,
            Math.abs(below[to] - below[from] - Arrays.stream(fitted, from, to).sum()));
        from = to;
      }
    }
  }

  private double[] sums(double[] values, double[] factors, int from, int to) {
    return Vectors.tabulate(
        steps,
        j ->
            IntStream.range(from, to)
                .mapToDouble(bin -> factors[bin] * values[j * bins + bin])
                .sum());
  }

  /** The fit misses the band's events by some number. */
  private void add(int from, int to, double[] scales, double missed) {
    double[] counts = sums(fit.counts, Vectors.tabulate(bins, bin -> 1), from, to);
    double[] means = sums(fit.means, scales, from, to);
    double[] signal = sums(fit.signal, scales, from, to);
    // Each change is that for one standard deviation, and keeps the number of events.
    List<double[]> changes = new ArrayList<>();
    if (Vectors.sum(signal) > 0) {
      double events = Vectors.sum(signal) + missed;
      Stream.concat(
              Stream.of(signal), fit.backgrounds.stream().map(each -> sums(each, scales, from, to)))
          .filter(each -> Vectors.sum(each) > 0)
          .forEach(
              each ->
                  changes.add(
                      Vectors.times(
                          each,
                          Math.min(events / Vectors.sum(each), 1 + events / Vectors.sum(signal)))));
      waves.forEach(
          wave ->
              changes.add(
                  Vectors.times(
                      MathArrays.ebeMultiply(signal, wave), events / Vectors.sum(signal))));
      changes.forEach(
          change -> Vectors.addScaled(change, -Vectors.sum(change) / Vectors.sum(means), means));
    }
    bands.add(new Band(from, to, counts, adjusted(counts, means, changes)));
  }

  /** The means after the best sum of some changes. It adds the band's part of the χ². */
  private double[] adjusted(double[] counts, double[] means, List<double[]> changes) {
    int[] edges = SpectrumFit.joins(means);
    double[][] information = new double[changes.size()][changes.size()];
    double[] score = new double[changes.size()];
    for (int i = 0; i + 1 < edges.length && edges.length > 2; i++) {
      int from = edges[i];
      int to = edges[i + 1];
      double mean = Arrays.stream(means, from, to).sum();
      double residual = Arrays.stream(counts, from, to).sum() - mean;
      double[] slopes =
          changes.stream().mapToDouble(change -> Arrays.stream(change, from, to).sum()).toArray();
      Vectors.addOuter(information, 1 / mean, slopes);
      Vectors.addScaled(score, residual / mean, slopes);
      chi2 += residual * residual / mean;
    }
    IntStream.range(0, score.length).forEach(i -> information[i][i]++);
    double[] best = new Cholesky(information).solve(score);
    chi2 -= Vectors.dot(best, score);
    freedom += edges.length - 2;
    double[] moved = means.clone();
    IntStream.range(0, best.length).forEach(i -> Vectors.addScaled(moved, best[i], changes.get(i)));
    return Vectors.tabulate(steps, j -> Math.max(moved[j], means[j] / 2));
  }

  /** Of 1, 2, 4 and more of some things, each half over the last: the first, and the end. */
  private static List<int[]> stretches(int size) {
    List<int[]> all = new ArrayList<>();
    for (int length = 1; length < 2 * size; length *= 2) {
      for (int from = 0; from == 0 || from + length / 2 < size; from += Math.max(1, length / 2)) {
        all.add(new int[] {from, Math.min(size, from + length)});
      }
    }
    return all;
  }

  /** The χ² and the worst region each get half of the chance of a false alarm. */
  TimeTest test(double level) {
    List<int[]> inEnergy = stretches(bands.size());
    List<int[]> inTime =
        stretches(steps).stream().filter(each -> 2 * (each[1] - each[0]) <= steps + 1).toList();
    TimeTest.Region worst = null;
    for (int[] some : inEnergy) {
      double[] counts = new double[steps];
      double[] means = new double[steps];
      for (Band band : bands.subList(some[0], some[1])) {
        Vectors.addScaled(counts, 1, band.counts);
        Vectors.addScaled(means, 1, band.means);
      }
      double[] seen = Vectors.cumulative(counts);
      double[] expected = Vectors.cumulative(means);
      for (int[] during : inTime) {
        double count = seen[during[1]] - seen[during[0]];
        double mean = expected[during[1]] - expected[during[0]];
        // Against the other times, and with half an event given away, since a count is whole.
        double near = count + Math.max(-0.5, Math.min(0.5, mean - count));
        double sigmas =
            Math.sqrt(
                Math.max(
                    0,
                    Poisson.deviance(near, Math.max(1e-12, mean))
                        + Poisson.deviance(
                            Math.max(0, seen[steps] - near),
                            Math.max(1e-12, expected[steps] - mean))));
        if (worst == null || sigmas > Math.abs(worst.significance())) {
          worst = region(some, during, count, mean, Math.copySign(sigmas, count - mean));
        }
      }
    }
    Outcome<ChiSquared> goodness = ChiSquared.of(chi2, freedom);
    boolean fails =
        inEnergy.size() * inTime.size() * Tails.twoSided(requireNonNull(worst).significance())
                < level / 2
            || goodness.optional().filter(each -> each.pValue() < level / 2).isPresent();
    return new TimeTest(goodness, fails ? worst : null);
  }

  private TimeTest.Region region(
      int[] some, int[] during, double count, double mean, double sigmas) {
    List<List<YearMonth>> months = fit.model.steps().months();
    return new TimeTest.Region(
        Collections.min(months.get(during[0])).toString(),
        Collections.max(months.get(during[1] - 1)).toString(),
        fit.model.bins().edge(bands.get(some[0]).from),
        fit.model.bins().edge(bands.get(some[1] - 1).to),
        count,
        mean,
        sigmas);
  }
}

package org.wimpscope.engine.estimate.limits;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.DoubleUnaryOperator;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import org.wimpscope.engine.detector.Detector;
import org.wimpscope.engine.math.Roots;
import org.wimpscope.engine.math.Tails;
import org.wimpscope.engine.math.Vectors;

/**
 * The optimum-interval limit on one signal in detectors of unknown background. Those of one target
 * and energy range are added up, and the sums are laid end to end as one spectrum.
 */
final class IntervalLimit {
  /** Of more detectors, or sums of them, none is tried alone. */
  private static final int MAX_ALONE = 8;

  private static final double TOLERANCE = 1e-4;

  /**
   * Below this mean the calibration has steps, so a mean can be excluded where a slightly larger
   * one is not. The limit must lie above both, so a few more means are tried beyond the first that
   * is excluded.
   */
  private static final double ISLANDS_BELOW = 12;

  /** From so many events in the interval, evenly spread events stand for a spectrum. */
  private static final double SMOOTH_FROM = 100;

  private static final double ISLAND_STEP = 0.08;
  private static final int ISLAND_STEPS = 8;

  private final List<SignalTemplate> parts;
  private final double alpha;

  /** By detector: its place in the row of spectra. */
  private final int[] places;

  /**
   * The limits of which the best counts: that of all detectors, and that of each alone, which is
   * far better if the others have much background. Each of n is taken at the n-th root of the
   * confidence, which pays for the choice.
   */
  static List<IntervalLimit> choices(List<SignalTemplate> parts, double confidence) {
    Collection<List<SignalTemplate>> alone =
        parts.size() <= MAX_ALONE
            ? parts.stream().map(List::of).toList()
            : parts.stream()
                .collect(
                    Collectors.groupingBy(
                        IntervalLimit::kind, LinkedHashMap::new, Collectors.toList()))
                .values();
    List<List<SignalTemplate>> sets =
        new ArrayList<>(alone.size() <= MAX_ALONE ? alone : List.of());
    if (alone.size() > 1) {
      sets.add(parts);
    }
    return sets.stream()
        .map(set -> new IntervalLimit(set, Math.pow(confidence, 1.0 / sets.size())))
        .toList();
  }

  private static List<Object> kind(SignalTemplate part) {
    Detector detector = part.detector().detector();
    return List.of(
        detector.target().components(),
        detector.low(),
        detector.high(),
        part.detector().cuts(),
        detector.gridCells() > 0 ? detector.name() : "");
  }

  private IntervalLimit(List<SignalTemplate> parts, double confidence) {
    this.parts = parts;
    alpha = 1 - confidence;
    Map<Object, Integer> known = new HashMap<>();
    places =
        parts.stream()
            .map(IntervalLimit::kind)
            .mapToInt(key -> known.computeIfAbsent(key, unknown -> known.size()))
            .toArray();
  }

  /** The limit on the strength, from each detector's cells. */
  double of(Function<SearchedDetector, double[]> cells) {
    double[] counts =
        inRow(
            part -> {
              double[] signal = part.detector().inDataBins(part.cells()[0]);
              double[] recorded = part.detector().inDataBins(cells.apply(part.detector()));
              for (int i = 0; i < recorded.length; i++) {
                recorded[i] = signal[i] > 0 ? Math.rint(recorded[i]) : 0;
              }
              return recorded;
            });
    Found nominal = find(inRow(SignalTemplate::inDataBins), counts);
    long uncertain =
        parts.stream().filter(part -> part.sizeError() > 0 || part.distortions() > 0).count();
    return uncertain == 0 ? nominal.strength : widened(nominal, counts, uncertain);
  }

  /**
   * Adds the uncertain sizes and shapes of the signal to the counting error, in quadrature. The
   * best interval may lie in whichever detector is furthest off, so several make each count for
   * more.
   */
  private double widened(Found nominal, double[] counts, long uncertain) {
    double share = 1 - Math.pow(1 - alpha, 1.0 / (double) uncertain);
    double sigmas = Math.max(0, Tails.sigmasOfLog(Math.log(share)));
    ToDoubleFunction<Function<SignalTemplate, double[]>> loss =
        signal -> Math.max(0, Math.log(find(inRow(signal), counts).strength / nominal.strength));
    double bySize =
        loss.applyAsDouble(
            part -> Vectors.times(part.inDataBins(), Math.max(0, 1 - sigmas * part.sizeError())));
    // Either change of a shape opens a gap somewhere. So half of its effect is a bias, and adds as
    // it is.
    double eitherWay = Tails.sigmasOfLog(Math.log(share / 2));
    double byShape = 0;
    for (int p = 0;
        p < parts.stream().mapToInt(SignalTemplate::distortions).max().orElseThrow();
        p++) {
      int distortion = p;
      double worse =
          DoubleStream.of(-eitherWay, eitherWay)
              .map(
                  each -> {
                    Function<SignalTemplate, double[]> shifted =
                        part -> part.inDataBins(distortion, each);
                    return Math.max(loss.applyAsDouble(shifted), biasBy(shifted, nominal));
                  })
              .max()
              .orElseThrow();
      byShape = Math.hypot(byShape, worse);
    }
    double byCounts = sigmas / Math.sqrt(nominal.inInterval);
    return nominal.strength
        * Math.exp(Math.hypot(byCounts, Math.hypot(bySize, byShape / 2)) - byCounts + byShape / 2);
  }

  /**
   * How far too low the limit comes out, as a logarithm, if the true signal is another than the one
   * assumed. The data cannot show it, since they may be shifted already.
   */
  private double biasBy(Function<SignalTemplate, double[]> truth, Found nominal) {
    if (nominal.inInterval < SMOOTH_FROM) {
      return 0;
    }
    double[] assumed = inRow(SignalTemplate::inDataBins);
    ToDoubleFunction<double[]> limit =
        signal -> {
          double[] below = Vectors.cumulative(Vectors.times(signal, nominal.strength));
          return find(
                  assumed,
                  Vectors.tabulate(
                      signal.length,
                      i -> assumed[i] > 0 ? Math.rint(below[i + 1]) - Math.rint(below[i]) : 0))
              .strength;
        };
    return Math.log(limit.applyAsDouble(assumed) / limit.applyAsDouble(inRow(truth)));
  }

  /** Every second spectrum is turned round, so that an interval can span two quiet upper ends. */
  private double[] inRow(Function<SignalTemplate, double[]> byBin) {
    List<double[]> sums = new ArrayList<>();
    for (int k = 0; k < places.length; k++) {
      double[] next = byBin.apply(parts.get(k));
      if (places[k] == sums.size()) {
        sums.add(new double[next.length]);
      }
      for (int i = 0; i < next.length; i++) {
        sums.get(places[k])[places[k] % 2 == 0 ? i : next.length - 1 - i] += next[i];
      }
    }
    return sums.size() == 1 ? sums.get(0) : sums.stream().flatMapToDouble(Arrays::stream).toArray();
  }

  /** A limit, and the events that it expects in the optimum interval. */
  private record Found(double strength, double inInterval) {}

  private Found find(double[] signal, double[] counts) {
    double total = Vectors.sum(signal);
    if (!(total > 0)) {
      return new Found(Double.POSITIVE_INFINITY, 1);
    }
    Gaps gaps = Gaps.of(signal, counts);
    double mean = meanExcluded(gaps, alpha);
    return new Found(mean / total, mean * gaps.optimum(mean).share());
  }

  /** The mean of the whole signal from which it would leave such gaps less often than alpha. */
  static double meanExcluded(Gaps gaps, double alpha) {
    double start = Math.max(-0.99 * Math.log(alpha), gaps.leastMean());
    DoubleUnaryOperator margin =
        mean -> GapCalibration.margin(gaps.optimum(mean).chance(mean), mean, alpha);
    double first = Roots.above(margin, start, Math.sqrt(start), TOLERANCE);
    for (int step = ISLAND_STEPS; first < ISLANDS_BELOW && step > 0; step--) {
      if (margin.applyAsDouble(first + step * ISLAND_STEP) < 0) {
        return Roots.above(margin, first + step * ISLAND_STEP, ISLAND_STEP, TOLERANCE);
      }
    }
    return first;
  }
}

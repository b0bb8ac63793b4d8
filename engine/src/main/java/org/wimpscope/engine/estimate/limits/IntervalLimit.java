package org.wimpscope.engine.estimate.limits;

import java.math.BigDecimal;
import java.math.MathContext;
import java.math.RoundingMode;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.DoubleUnaryOperator;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.wimpscope.engine.detector.Detector;
import org.wimpscope.engine.inference.Scan;
import org.wimpscope.engine.math.Tails;
import org.wimpscope.engine.math.Vectors;

/**
 * The optimum-interval limit on one signal in detectors of unknown background. Those of one target
 * and energy range are added up, and the sums are laid end to end as one spectrum.
 */
final class IntervalLimit {
  /** A detector with less than this share of a like one's signal could only spoil their sum. */
  private static final double TOO_SMALL_TO_ADD = 0.05;

  private static final double LEAST_WEIGHT = 1e-6;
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
   * All detectors together, and each sum and each detector alone, which is far better if the others
   * have much background. Some together get as much of their weight as they add to their largest
   * part, and the parts share the rest by their signals.
   */
  static List<IntervalLimit> options(List<SignalTemplate> parts, double confidence, double weight) {
    List<List<SignalTemplate>> sums = sums(parts);
    List<IntervalLimit> options = new ArrayList<>();
    if (!parts.isEmpty()) {
      double signal = SignalTemplate.events(parts);
      List<List<SignalTemplate>> alone =
          sums.size() > 1 ? sums : parts.stream().map(List::of).toList();
      double added =
          parts.size() == 1
              ? 0
              : 1 - alone.stream().mapToDouble(SignalTemplate::events).max().orElseThrow() / signal;
      options.add(
          new IntervalLimit(
              sums,
              confidence(confidence, parts.size() == 1 ? weight : weight * added / (1 + added))));
      for (List<SignalTemplate> each :
          parts.size() == 1 ? List.<List<SignalTemplate>>of() : alone) {
        options.addAll(
            options(each, confidence, weight / (1 + added) * SignalTemplate.events(each) / signal));
      }
    }
    return options;
  }

  /**
   * That of an option. Weights are rounded down to two digits, so that options share calibrations.
   */
  static double confidence(double overall, double weight) {
    double bounded = Math.max(LEAST_WEIGHT, weight * (1 + LEAST_WEIGHT));
    return Math.pow(
        overall, new BigDecimal(bounded, new MathContext(2, RoundingMode.DOWN)).doubleValue());
  }

  /** The largest comes first, so that no small one parts two others in the row. */
  private static List<List<SignalTemplate>> sums(List<SignalTemplate> parts) {

    Map<List<Object>, Double> largest = new HashMap<>();
    Map<List<Object>, List<SignalTemplate>> sums = new LinkedHashMap<>();
    for (SignalTemplate each :
        parts.stream().sorted(Comparator.comparingDouble(one -> -one.events())).toList()) {
      boolean isSmall =
          each.events()
              < TOO_SMALL_TO_ADD * largest.computeIfAbsent(kind(each), key -> each.events());
      sums.computeIfAbsent(List.of(kind(each), isSmall), key -> new ArrayList<>()).add(each);
    }
    return List.copyOf(sums.values());
  }

  /** The lowest limit of some options, from each detector's cells. */
  static double best(List<IntervalLimit> options, Function<SearchedDetector, double[]> cells) {
    double best = Double.POSITIVE_INFINITY;
    for (IntervalLimit each : options) {
      // With no events at all, its limit would be −ln α of them.
      if (-Math.log(each.alpha) < best * SignalTemplate.events(each.parts)) {
        best = Math.min(best, each.of(cells, best));
      }
    }
    return best;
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

  private IntervalLimit(List<List<SignalTemplate>> sums, double confidence) {
    parts = sums.stream().flatMap(List::stream).toList();
    alpha = 1 - confidence;
    places =
        IntStream.range(0, sums.size())
            .flatMap(i -> sums.get(i).stream().mapToInt(each -> i))
            .toArray();
  }

  /** The limit on the strength; infinite if it cannot be below another. */
  private double of(Function<SearchedDetector, double[]> cells, double other) {
    double[] counts =
        inRow(
            part -> {
              double[] seen = part.detector().inDataBins(part.cells()[0]);
              double[] recorded = part.detector().inDataBins(cells.apply(part.detector()));
              for (int i = 0; i < recorded.length; i++) {
                recorded[i] = seen[i] > 0 ? Math.rint(recorded[i]) : 0;
              }
              return recorded;
            });
    double[] signal = inRow(SignalTemplate::inDataBins);
    double mean = other * Vectors.sum(signal);
    if (Double.isFinite(mean) && mean > 0 && margin(Gaps.of(signal, counts), mean, alpha) < 0) {
      return Double.POSITIVE_INFINITY;
    }
    Found nominal = find(signal, counts);
    long uncertain =
        parts.stream().filter(part -> part.sizeError() > 0 || part.systematics() > 0).count();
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
        p < parts.stream().mapToInt(SignalTemplate::systematics).max().orElseThrow();
        p++) {
      int systematic = p;
      double worse =
          DoubleStream.of(-eitherWay, eitherWay)
              .map(
                  each -> {
                    Function<SignalTemplate, double[]> shifted =
                        part -> part.inDataBins(systematic, each);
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
    DoubleUnaryOperator margin = mean -> margin(gaps, mean, alpha);
    double first =
        margin.applyAsDouble(start) >= 0
            ? start
            : Scan.firstCrossing(margin, start, Math.sqrt(start), TOLERANCE);
    for (int step = ISLAND_STEPS; first < ISLANDS_BELOW && step > 0; step--) {
      if (margin.applyAsDouble(first + step * ISLAND_STEP) < 0) {
        return Scan.firstCrossing(margin, first + step * ISLAND_STEP, ISLAND_STEP, TOLERANCE);
      }
    }
    return first;
  }

  /** Above 0 if a mean of the whole signal is excluded. */
  private static double margin(Gaps gaps, double mean, double alpha) {
    return GapCalibration.margin(gaps.optimum(mean).chance(mean), mean, alpha);
  }
}

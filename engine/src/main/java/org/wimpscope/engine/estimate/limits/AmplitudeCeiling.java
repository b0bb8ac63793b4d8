package org.wimpscope.engine.estimate.limits;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.wimpscope.engine.estimate.ChiSquared;
import org.wimpscope.engine.fit.Parameter;
import org.wimpscope.engine.math.Digits;
import org.wimpscope.engine.math.Tails;
import org.wimpscope.engine.math.Vectors;
import org.wimpscope.engine.model.Fineness;
import org.wimpscope.engine.model.RangeModel;

/**
 * The largest amplitudes that any halo allows a WIMP of one mass. The modulated part of η̃ cannot
 * exceed its mean, which the spectra bound at some speeds, and η̃ never rises with the speed.
 */
public final class AmplitudeCeiling {
  /** A range that owes less than this share to slower WIMPs than any bound holds for is bounded. */
  private static final double ONLY_TAIL = 1e-3;

  /** A detector is taken to be as far off as this, in standard deviations. */
  private static final double PULL = 2;

  private final double mass;

  /** By the speed in km/s: the least bound there or below. */
  private final TreeMap<Double, Double> bounds = new TreeMap<>();

  /** For a mass in GeV and at least one bound on η̃ in 1/day, by the speed in km/s. */
  public AmplitudeCeiling(double mass, SortedMap<Double, Double> ofSpectra) {
    this.mass = mass;
    ofSpectra.forEach(
        (speed, bound) ->
            bounds.put(
                speed, bounds.isEmpty() ? bound : Math.min(bound, bounds.lastEntry().getValue())));
  }

  /** By range, in the unit of the amplitudes; infinite where slower WIMPs would do. */
  public double[] of(AmplitudeSearch.Source source) {
    RangeModel ranges = source.ranges();
    double slowest = bounds.firstKey();
    double[] all = largest(source, speed -> 1);
    double[] unbounded = largest(source, speed -> speed < slowest ? 1 : 0);
    double[] most =
        largest(source, speed -> bounds.floorEntry(Math.max(speed, slowest)).getValue());
    double size =
        source.gain()
            * ranges.factors().stream()
                .mapToDouble(each -> each.at(PULL))
                .reduce(1, (a, b) -> a * b);
    return Vectors.tabulate(
        all.length,
        i -> unbounded[i] > ONLY_TAIL * all[i] ? Double.POSITIVE_INFINITY : size * most[i]);
  }

  /** Over the shapes that the detector's uncertainties allow. */
  private double[] largest(AmplitudeSearch.Source source, DoubleUnaryOperator etaTilde) {
    double[][] shapes =
        source
            .ranges()
            .signals(mass, speed -> speed < Fineness.TOP_SPEED ? etaTilde.applyAsDouble(speed) : 0);
    double[] most = shapes[0].clone();
    List<Parameter> parameters = source.systematics().parameters();
    for (int p = 0; p < parameters.size(); p++) {
      for (double pull : new double[] {-PULL, PULL}) {
        double[] values = new double[parameters.size()];
        values[p] = parameters.get(p).clamp(pull);
        double[] moved = source.systematics().morphing().at(values, i -> shapes[i]);
        Arrays.setAll(most, i -> Math.max(most[i], moved[i]));
      }
    }
    return most;
  }

  private double pValue(List<Amplitudes> all, double confidence) {
    // For each bounded range: the size of its amplitude and its ceiling, in errors.
    List<double[]> pairs = new ArrayList<>();
    for (Amplitudes each : all) {
      double[] values = each.inErrors(each.values());
      double[] ceilings = each.inErrors(of(each.source()));
      IntStream.range(0, values.length)
          .filter(i -> Double.isFinite(ceilings[i]))
          .forEach(i -> pairs.add(new double[] {Math.abs(values[i]), ceilings[i]}));
    }
    DoubleUnaryOperator chi2 =
        factor ->
            AmplitudesAgainstSpectra.cost(factor, confidence)
                + pairs.stream()
                    .mapToDouble(pair -> Math.pow(Math.max(0, pair[0] - factor * pair[1]), 2))
                    .sum();
    return Tails.chiSquared(AmplitudesAgainstSpectra.least(0.1, 1e4, chi2), pairs.size() + 1);
  }

  /** Some amplitudes against the ceilings of some rising masses, of which there must be one. */
  public static Compatibility test(
      List<AmplitudeCeiling> ceilings, List<Amplitudes> all, double confidence) {
    SortedMap<Double, Double> chances = new TreeMap<>();
    ceilings.forEach(each -> chances.put(each.mass, each.pValue(all, confidence)));
    Map<Boolean, List<Double>> allowed =
        chances.keySet().stream()
            .collect(
                Collectors.partitioningBy(
                    mass -> requireNonNull(chances.get(mass)) >= ChiSquared.IMPLAUSIBLE));
    List<String> words = new ArrayList<>();
    allowed.forEach(
        (isAllowed, masses) -> {
          if (!masses.isEmpty()) {
            words.add(
                (isAllowed
                        ? "the spectra's bounds on η̃ leave room for the amplitudes at "
                        : "no halo gives the amplitudes at ")
                    + masses.stream().map(Digits::of).collect(Collectors.joining(", "))
                    + " GeV");
          }
        });
    Map.Entry<Double, Double> best =
        Collections.max(chances.entrySet(), Map.Entry.comparingByValue());
    return new Compatibility(best.getValue(), String.join("; ", words), best.getKey(), null);
  }

  public double mass() {
    return mass;
  }
}

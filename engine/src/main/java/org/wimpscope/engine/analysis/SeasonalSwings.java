package org.wimpscope.engine.analysis;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.util.MathArrays;
import org.wimpscope.engine.detector.Detector;
import org.wimpscope.engine.detector.Runs;
import org.wimpscope.engine.detector.Uncertainty;
import org.wimpscope.engine.estimate.ChiSquared;
import org.wimpscope.engine.estimate.Measurement;
import org.wimpscope.engine.estimate.Outcome;
import org.wimpscope.engine.estimate.modulation.CycleFit;
import org.wimpscope.engine.estimate.modulation.JointCycle;
import org.wimpscope.engine.estimate.modulation.Margins;
import org.wimpscope.engine.estimate.modulation.ModulationClaim;
import org.wimpscope.engine.math.Cholesky;
import org.wimpscope.engine.math.Digits;
import org.wimpscope.engine.math.Tails;
import org.wimpscope.engine.math.Vectors;
import org.wimpscope.engine.model.MeasuredSpectrum;

/**
 * Fits swings of the gain, the threshold and the rate to the amplitudes of the ranges of energy.
 */
final class SeasonalSwings {
  /** The share to which a measured spectrum says what a swing does to a range. */
  private static final double ROUGHNESS = 0.1;

  /** A swing that takes less of a claim's χ² is not blamed for its fall. */
  private static final double LEAST_LOSS = 0.5;

  /**
   * One range of one detector, in units of the amplitude's error.
   *
   * @param gain the amplitude from a swing of all the gain; and so for a keV of the threshold, for
   *     all of the threshold, and for all of the rate
   * @param turnOn in keV
   */
  private record Range(
      DetectorEstimates detector,
      int index,
      double error,
      double amplitude,
      double gain,
      double shift,
      double stretch,
      double rate,
      double turnOn) {}

  /**
   * The amplitudes that one standard deviation of each of some swings gives, and the words for
   * them.
   */
  private record Rival(List<double[]> swings, Supplier<String> words) {
    Rival weighted(double[] weights) {
      return new Rival(
          swings.stream().map(each -> MathArrays.ebeMultiply(each, weights)).toList(), words);
    }

    /** The amplitudes of the swings that fit some others best. */
    double[] fitted(double[] amplitudes) {
      double[][] information =
          IntStream.range(0, swings.size())
              .mapToObj(
                  a ->
                      Vectors.tabulate(
                          swings.size(),
                          b -> Vectors.dot(swings.get(a), swings.get(b)) + (a == b ? 1 : 0)))
              .toArray(double[][]::new);
      double[] sizes =
          new Cholesky(information)
              .solve(swings.stream().mapToDouble(each -> Vectors.dot(each, amplitudes)).toArray());
      double[] sum = new double[amplitudes.length];
      IntStream.range(0, sizes.length)
          .forEach(i -> Vectors.addScaled(sum, sizes[i], swings.get(i)));
      return sum;
    }

    /** aᵀ C⁻¹ b, for the covariance C = 1 + Σ s sᵀ of amplitudes beside the swings s. */
    double beside(double[] a, double[] b) {
      return Vectors.dot(a, b) - Vectors.dot(a, fitted(b));
    }

    /** The χ² that a signal of free size gains beside them. */
    double gain(double[] signal, double[] seen) {
      return Math.pow(Math.max(0, beside(signal, seen)), 2) / beside(signal, signal);
    }
  }

  private final List<Range> ranges = new ArrayList<>();
  private final double[] measured;

  /** The function gives a range's amplitude in counts a day. */
  SeasonalSwings(List<DetectorEstimates> detectors, Function<CycleFit, Measurement> amplitude) {
    for (DetectorEstimates detector : detectors) {
      if (detector.observation() instanceof EventObservation events
          && events.detector().gridCells() == 0) {
        MeasuredSpectrum spectrum = events.measured.get();
        List<Outcome<JointCycle>> cycles = detector.cyclesByRange();
        double turnOn = spectrum.turnOn();
        for (int i :
            IntStream.range(0, cycles.size()).filter(bin -> cycles.get(bin).isKnown()).toArray()) {
          Measurement found = amplitude.apply(cycles.get(i).get().fit());
          double unit = 1 / (found.error() * events.timedLiveTime().get().liveDays());
          ranges.add(
              new Range(
                  detector,
                  i,
                  found.error(),
                  found.value() / found.error(),
                  unit * spectrum.byGain(i, i + 1),
                  unit * spectrum.byShift(i, i + 1),
                  unit * spectrum.byStretch(i, i + 1),
                  unit * spectrum.events(i, i + 1),
                  turnOn));
        }
      }
    }
    measured = column(Range::amplitude);
  }

  private double[] column(ToDoubleFunction<Range> value) {
    return ranges.stream().mapToDouble(value).toArray();
  }

  Outcome<Margins> margins() {
    return ranges.isEmpty()
        ? Outcome.unavailable("they need single events with energies and times")
        : Outcome.of(new Margins(ofGain(), fit(Range::shift), fit(Range::rate)));
  }

  private Outcome<Margins.Swing> fit(ToDoubleFunction<Range> effect) {
    double[] unit = column(effect);
    double information = Vectors.dot(unit, unit);
    double best = Vectors.dot(unit, measured) / information;
    return information > 0
        ? Outcome.of(
            new Margins.Swing(
                best,
                1 / Math.sqrt(information),
                ChiSquared.of(
                    Math.max(0, Vectors.dot(measured, measured) - best * best * information),
                    unit.length - 1)))
        : Outcome.unavailable("no stated efficiency changes with the energy");
  }

  /** A turn-on may stay where it is recorded, or move with the energies; the better fit counts. */
  private Outcome<Margins.Swing> ofGain() {
    return Stream.of(fit(Range::gain), fit(each -> each.gain + each.stretch))
        .filter(Outcome::isKnown)
        .max(Comparator.comparingDouble(each -> Math.abs(each.get().value()) / each.get().error()))
        .orElseGet(() -> fit(Range::gain));
  }

  /** The gain, the threshold, and both together. */
  private List<Rival> rivals() {
    Map<DetectorEstimates, double[]> known = new HashMap<>();
    Function<Range, double[]> sizes =
        each ->
            known.computeIfAbsent(
                each.detector,
                key ->
                    new double[] {
                      ofGain(key.observation().detector()),
                      stated(key.observation().detector(), Uncertainty.Quantity.THRESHOLD)
                    });
    List<double[]> gain =
        List.of(
            column(each -> each.gain * sizes.apply(each)[0]),
            column(each -> each.stretch * sizes.apply(each)[0]));
    // An uncertain threshold stretches the turn-on, but a drift may as well shift it by as much.
    List<double[]> threshold =
        List.of(
            column(each -> each.stretch * sizes.apply(each)[1]),
            column(each -> each.shift * each.turnOn * sizes.apply(each)[1]));
    return List.of(
        new Rival(
            gain,
            () ->
                "a gain that swings by "
                    + Digits.of(100 * Math.abs(ofGain().get().value()), 2)
                    + "%"),
        new Rival(
            threshold,
            () ->
                "a threshold that swings by "
                    + Digits.of(Math.abs(fit(Range::shift).get().value()), 2)
                    + " keV"),
        new Rival(
            Stream.concat(gain.stream(), threshold.stream()).toList(),
            () -> "a swing of the gain and the threshold together"));
  }

  /** The largest of any of its runs. */
  private static double stated(Detector detector, Uncertainty.Quantity quantity) {
    return Runs.of(detector).configurations().stream()
        .mapToDouble(
            each ->
                Math.sqrt(
                    each.uncertainty().all().stream()
                        .filter(effect -> effect.quantity() == quantity)
                        .mapToDouble(effect -> Math.pow(effect.nuisance().size(), 2))
                        .sum()))
        .max()
        .orElseThrow();
  }

  /**
   * Gains that follow the seasons may have been given upside down, so their own swing counts too.
   */
  private static double ofGain(Detector detector) {
    Runs runs = detector.response().runs();
    return Math.hypot(
        stated(detector, Uncertainty.Quantity.ENERGY_SCALE),
        runs == null ? 0 : runs.swingOfGain(requireNonNull(detector.exposure().liveTime())));
  }

  /** By range: what takes a rival's own roughness into the errors. */
  private double[] weights(Rival rival) {
    return Arrays.stream(rival.fitted(measured))
        .map(each -> 1 / Math.hypot(1, ROUGHNESS * each))
        .toArray();
  }

  /**
   * In words, a swing that fits the amplitudes, and would take a cycle of the whole rate with some
   * χ² below 3 σ.
   */
  Optional<String> ofRate(double chi2) {
    double[] rate = column(Range::rate);
    return rivals().stream()
        .filter(
            rival -> {
              double left =
                  chi2
                      / (1
                          + rival.swings.stream()
                                  .mapToDouble(each -> Math.pow(Vectors.dot(rate, each), 2))
                                  .sum()
                              / Vectors.dot(rate, rate));
              double[] weights = weights(rival);
              double[] seen = MathArrays.ebeMultiply(measured, weights);
              return chi2 - left > LEAST_LOSS
                  && Tails.chiSquared(left, 2) >= ModulationClaim.SIGNIFICANT
                  && !ChiSquared.isImplausible(
                      ChiSquared.of(rival.weighted(weights).beside(seen, seen), seen.length));
            })
        .findFirst()
        .map(SeasonalSwings::words);
  }

  /**
   * The same for a WIMP, which must keep some χ² of what it gains.
   *
   * @param wimp its amplitudes in counts a day, by range
   */
  Optional<String> ofWimp(Function<DetectorEstimates, double[]> wimp, double gain, double needed) {
    Map<DetectorEstimates, double[]> known = new HashMap<>();
    double[] signal =
        column(each -> known.computeIfAbsent(each.detector, wimp)[each.index] / each.error);
    double alone =
        Math.pow(Math.max(0, Vectors.dot(signal, measured)), 2) / Vectors.dot(signal, signal);
    return rivals().stream()
        .filter(
            rival -> {
              double[] weights = weights(rival);
              double lost =
                  alone
                      - rival
                          .weighted(weights)
                          .gain(
                              MathArrays.ebeMultiply(signal, weights),
                              MathArrays.ebeMultiply(measured, weights));
              return lost > LEAST_LOSS && Math.max(gain, alone) - lost < needed;
            })
        .findFirst()
        .map(SeasonalSwings::words);
  }

  private static String words(Rival rival) {
    return rival.words.get()
        + " with the seasons fits as well, and its uncertainty allows that; show with a calibration"
        + " that it does not";
  }
}

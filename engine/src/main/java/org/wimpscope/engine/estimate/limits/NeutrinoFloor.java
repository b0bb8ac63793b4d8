package org.wimpscope.engine.estimate.limits;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.annotation.JsonUnwrapped;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.wimpscope.engine.estimate.Outcome;
import org.wimpscope.engine.math.Vectors;
import org.wimpscope.engine.model.DetectorModel;

/**
 * The cross section below which neutrinos begin to hide a WIMP, after O'Hare (arXiv:2109.03116).
 * The cross section that stands out by 3 σ falls as 1/exposure at first, and then as its square
 * root. The floor is where the neutrinos' uncertainty makes it fall more slowly than that.
 *
 * @param mass in GeV
 */
public record NeutrinoFloor(double mass, @JsonUnwrapped Outcome<Crossing> crossing) {
  /** Exposures are tried in steps of this factor, from one that gives the fewest neutrinos. */
  private static final double STEP = 1.5;

  private static final double FEWEST_EVENTS = 0.5;
  private static final int MOST_STEPS = 60;

  /** 3 σ at one mass. */
  private static final double GAIN = 9;

  /** Rounding must not pass for a crossing where nothing is uncertain. */
  private static final double SQUARE_ROOT = 0.5 - 1e-3;

  /**
   * Where the fall slows.
   *
   * @param exposure a multiple of the stated one
   */
  public record Crossing(double crossSection, double exposure, double neutrinoEvents) {}

  /** At some masses, for detectors with exposures whose only backgrounds are neutrinos. */
  public static List<NeutrinoFloor> of(
      List<DetectorModel> models, LimitSettings settings, List<Double> masses) {
    double events =
        models.stream()
            .mapToDouble(each -> Vectors.sum(each.backgrounds().expected(kgDays(each))))
            .sum();
    if (!(events > 0)) {
      return List.of();
    }
    double[] growths =
        Vectors.tabulate(MOST_STEPS, step -> FEWEST_EVENTS / events * Math.pow(STEP, step));
    List<List<SearchedDetector>> grown =
        Arrays.stream(growths)
            .mapToObj(
                growth ->
                    SearchedDetector.of(
                        models.stream()
                            .map(
                                each ->
                                    new SearchedDetector.Source(
                                        each, kgDays(each), kgDays(each), growth))
                            .toList(),
                        settings))
            .toList();
    List<Outcome<Crossing>> crossings =
        SignalTemplates.inBatches(grown.get(0), masses.stream().map(Hypothesis::inHalo).toList())
            .stream()
            .flatMap(
                some ->
                    SignalTemplates.of(grown.get(0), some).parallelStream()
                        .map(signal -> crossing(signal, grown, growths, events))
                        .toList()
                        .stream())
            .toList();
    return IntStream.range(0, masses.size())
        .mapToObj(i -> new NeutrinoFloor(masses.get(i), crossings.get(i)))
        .toList();
  }

  private static double kgDays(DetectorModel model) {
    return requireNonNull(model.setup().detector().exposure().total());
  }

  private static Outcome<Crossing> crossing(
      List<SignalTemplate> signal,
      List<List<SearchedDetector>> grown,
      double[] growths,
      double events) {
    double[] logs = new double[growths.length];
    double before = 1;
    for (int step = 0; step < logs.length; step++) {
      List<SearchedDetector> detectors = grown.get(step);
      SignalModel model =
          SignalModel.of(
              IntStream.range(0, signal.size())
                  .mapToObj(k -> new SignalTemplate(detectors.get(k), signal.get(k).cells()))
                  .toList());
      logs[step] = Math.log(ExcessTest.eventsToGain(GAIN, model) / model.perStrength());
      if (!Double.isFinite(logs[step])) {
        return Outcome.unavailable("no signal of this mass stands out from the neutrinos");
      }
      // The power by which it falls, half a step back.
      double power = step == 0 ? 1 : (logs[step - 1] - logs[step]) / Math.log(STEP);
      if (power < SQUARE_ROOT) {
        double place = Math.max(0, step - 0.5 - (0.5 - power) / (before - power));
        double growth = growths[0] * Math.pow(STEP, place);
        return Outcome.of(
            new Crossing(Math.exp(Vectors.interpolate(logs, place)), growth, growth * events));
      }
      before = power;
    }
    return Outcome.unavailable(
        "the neutrinos never hide it: they are too well known, or too unlike it");
  }
}

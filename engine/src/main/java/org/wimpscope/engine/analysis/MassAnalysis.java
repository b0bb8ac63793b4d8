package org.wimpscope.engine.analysis;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.estimate.Acceptance;
import org.wimpscope.engine.estimate.ChiSquared;
import org.wimpscope.engine.estimate.Interval;
import org.wimpscope.engine.estimate.Outcome;
import org.wimpscope.engine.estimate.RecoilSpectrum;
import org.wimpscope.engine.estimate.mass.MassFit;
import org.wimpscope.engine.math.Digits;
import org.wimpscope.engine.math.Vectors;
import org.wimpscope.engine.model.DetectorModel;
import org.wimpscope.engine.physics.Cycle;
import org.wimpscope.engine.physics.Halo;
import org.wimpscope.engine.physics.SpeedDistribution;
import org.wimpscope.engine.physics.Wimp;

/** The fitted mass as a result, with what a user must know before trusting it. */
final class MassAnalysis {
  /** A systematic shift is worth a warning from this share of the statistical error. */
  private static final double NOTABLE = 0.3;

  /** About how much the annual modulation changes the shape of a spectrum. */
  private static final double SEASONAL_SHAPE = 0.05;

  /** Enough events that the fit of an expected spectrum uses its finest bins. */
  private static final double MANY_EVENTS = 1e9;

  private MassAnalysis() {}

  static Results.Mass describe(MassFit fit, List<Observation> observations, Warnings warnings) {
    List<Observation> used =
        observations.stream()
            .filter(each -> each.spectrum().isKnown() && each.events() > 0)
            .toList();
    Interval interval = fit.interval68();
    Interval wider = fit.interval95();
    Outcome<ChiSquared> goodness = fit.goodnessOfFit();
    if (wider != null && wider.isOpen()) {
      warnings.add(
          "the mass's "
              + (interval != null && interval.isOpen() ? "68%" : "95%")
              + " interval is open: the data set no limit on one side");
    }
    List<String> others =
        fit.pieces95().stream()
            .filter(piece -> !piece.equals(wider))
            .map(MassAnalysis::words)
            .toList();
    if (!others.isEmpty()) {
      warnings.add(
          "the mass's 95% region is in pieces; also not excluded: " + String.join(", ", others));
    }
    goodness
        .optional()
        .filter(ChiSquared::isImplausible)
        .ifPresent(
            test ->
                warnings.add(
                    "no mass makes the targets' speeds agree (p = "
                        + Digits.of(test.pValue(), 2)
                        + "), so the mass and its intervals should not be trusted: check"
                        + " backgrounds, efficiencies and energy scales"));
    Double shift = fit.value().optional().map(mass -> isotopeShift(mass, used)).orElse(null);
    if (shift != null && interval != null && Math.abs(shift) > NOTABLE * interval.width() / 2) {
      warnings.add(
          "taking each natural element as one nucleus shifts the mass by about "
              + Digits.of(shift, 2)
              + " GeV, which its intervals do not include");
    }
    if (seasonsDiffer(used)) {
      warnings.add(
          "the detectors ran in different seasons and so saw different speeds; with this many"
              + " events that can shift the mass by more than its error");
    }
    return new Results.Mass(
        fit.value().map(Results.Value::new),
        interval,
        wider,
        fit.pieces68(),
        fit.pieces95(),
        goodness,
        shift,
        used.stream().map(Observation::name).toList(),
        fit.curve());
  }

  private static String words(Interval piece) {
    if (Double.isInfinite(piece.low())) {
      return "below " + Digits.of(piece.high(), 3) + " GeV";
    }
    return Double.isInfinite(piece.high())
        ? "above " + Digits.of(piece.low(), 3) + " GeV"
        : Digits.of(piece.low(), 3) + " to " + Digits.of(piece.high(), 3) + " GeV";
  }

  /** The mass found from the isotopes' expected spectra in the standard halo, less the true one. */
  private static @Nullable Double isotopeShift(double mass, List<Observation> used) {
    if (used.stream().allMatch(each -> each.detector().target().components().size() == 1)) {
      return null;
    }
    SpeedDistribution speeds = Halo.standard().at(Cycle.ANNUAL.timeAt(0.25));
    List<RecoilSpectrum> expected = new ArrayList<>();
    double events = used.stream().mapToDouble(each -> (double) each.events()).sum();
    for (Observation each : used) {
      Acceptance acceptance = each.spectrum().get().acceptance();
      double[] cells = new DetectorModel(each.setup()).signal(Wimp.scalar(mass, 1), speeds);
      double total = Vectors.sum(cells);
      double scale = total > 0 ? MANY_EVENTS * (double) each.events() / events / total : 0;
      RecoilSpectrum.of(acceptance, Arrays.stream(cells).map(count -> scale * count).toArray(), 0.0)
          .ifKnown(expected::add);
    }
    return MassFit.of(expected)
        .flatMap(MassFit::value)
        .optional()
        .map(found -> found - mass)
        .orElse(null);
  }

  private static boolean seasonsDiffer(List<Observation> used) {
    // The events and their summed ⟨cos ωt⟩ of live time, for each target.
    List<double[]> targets = new ArrayList<>();
    for (List<Observation> group : Estimates.byTarget(used).values()) {
      double[] sums = new double[2];
      for (Observation each : group) {
        each.timedLiveTime()
            .ifKnown(
                live -> {
                  sums[0] += (double) each.events();
                  sums[1] +=
                      (double) each.events() * live.mean(period -> period.meanCos(Cycle.ANNUAL, 1));
                });
      }
      targets.add(sums);
    }
    return targets.stream()
        .anyMatch(
            a ->
                targets.stream()
                    .anyMatch(
                        b ->
                            SEASONAL_SHAPE * Math.abs(a[1] / a[0] - b[1] / b[0])
                                > NOTABLE * Math.sqrt(1 / a[0] + 1 / b[0])));
  }
}

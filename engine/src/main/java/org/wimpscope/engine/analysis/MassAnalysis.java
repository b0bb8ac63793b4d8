package org.wimpscope.engine.analysis;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.estimate.Acceptance;
import org.wimpscope.engine.estimate.ChiSquared;
import org.wimpscope.engine.estimate.Interval;
import org.wimpscope.engine.estimate.Outcome;
import org.wimpscope.engine.estimate.RecoilSpectrum;
import org.wimpscope.engine.estimate.mass.MassEstimate;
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

  /** The ratio of a folded 95% interval's ends beyond which the 68% one says too little. */
  private static final double LOOSE = 3;

  private MassAnalysis() {}

  static Outcome<Results.Mass> describe(Estimates estimates, Warnings warnings) {
    MassEstimates mass = estimates.mass();
    List<Observation> used =
        mass.observations().stream()
            .filter(each -> each.events() > 0 && each.recorded().isKnown())
            .toList();
    List<String> names = used.stream().map(Observation::name).toList();
    return mass.fromShapes()
        .map(
            fit -> {
              Double shift =
                  fit.value()
                      .optional()
                      .map(value -> isotopeShift(value, used, mass.isMatched()))
                      .orElse(null);
              warn(fit, shift, used, warnings);
              warnOfFit(estimates, fit, names, warnings);
              Outcome<MassEstimate> withRates = mass.withRates();
              if (!mass.isMatched()) {
                warnIfLoose("mass", fit, warnings);
              }
              withRates.ifKnown(each -> warnIfLoose("mass.with_rates", each, warnings));
              if (!isImplausible(fit)
                  && withRates.optional().filter(MassAnalysis::isImplausible).isPresent()) {
                warnings.add(
                    "the detectors' rates do not agree with their shapes (p < 0.001), so"
                        + " mass.with_rates should not be trusted; check the exposures and the"
                        + " efficiencies");
              }
              return describe(
                  fit,
                  shift,
                  names,
                  mass.isMatched() ? Results.Mass.MATCHED_SPEEDS : Results.Mass.FOLDED,
                  withRates.map(
                      each -> describe(each, null, names, Results.Mass.FOLDED, null, null)),
                  estimates.signal().verdict().state().admitsSignal() ? mass.calibrated() : null);
            });
  }

  private static Results.Mass describe(
      MassEstimate fit,
      @Nullable Double shift,
      List<String> names,
      String method,
      @Nullable Outcome<Results.Mass> withRates,
      @Nullable Outcome<CalibratedMass> calibrated) {
    return new Results.Mass(
        fit.value().map(Results.Value::new),
        fit.interval68(),
        fit.interval95(),
        fit.pieces68(),
        fit.pieces95(),
        fit.goodnessOfFit(),
        shift,
        names,
        fit.curve(),
        method,
        withRates,
        calibrated);
  }

  private static boolean isImplausible(MassEstimate fit) {
    return ChiSquared.isImplausible(fit.goodnessOfFit());
  }

  private static void warnIfLoose(String key, MassEstimate folded, Warnings warnings) {
    Interval wider = folded.interval95();
    if (wider != null && (wider.isOpen() || wider.high() > LOOSE * wider.low())) {
      warnings.add(
          key,
          "the spectra say little of the mass, so its 95% interval can be far more than twice as"
              + " wide as the 68% one; quote the 95% region, with all its pieces");
    }
  }

  private static void warnOfFit(
      Estimates estimates, MassEstimate fit, List<String> used, Warnings warnings) {
    if (isImplausible(fit)) {
      String p = " (p = " + Digits.of(fit.goodnessOfFit().get().pValue(), 2) + ")";
      warnings.add(
          estimates.exceedsSplines()
              ? "the fit of the mass misses fine features of the spectra"
                  + p
                  + ", so its intervals may be too narrow"
              : "no mass makes the targets' speeds agree"
                  + p
                  + ", so the mass and its intervals should not be trusted: check backgrounds,"
                  + " efficiencies and energy scales");
    }
    Verdict verdict = estimates.signal().verdict();
    for (String name : verdict.state() == Verdict.State.EXCESS ? used : List.<String>of()) {
      if (!requireNonNull(verdict.detectors()).contains(name)) {
        warnings.add(
            name,
            "its background is not stated in full, so the mass and the speeds hold only if all its"
                + " other events are WIMPs");
      }
    }
  }

  private static void warn(
      MassEstimate fit, @Nullable Double shift, List<Observation> used, Warnings warnings) {
    Interval interval = fit.interval68();
    Interval wider = fit.interval95();

    if (wider != null && wider.isOpen()) {
      warnings.add(
          "the mass's "
              + (interval != null && interval.isOpen() ? "68%" : "95%")
              + " interval is open: the data set no limit on one side, so quote the mass as a"
              + " bound");
    }
    List<String> others =
        fit.pieces95().stream()
            .filter(piece -> !piece.equals(wider))
            .map(MassAnalysis::words)
            .toList();
    if (!others.isEmpty()) {
      warnings.add(
          "the mass's 95% region is in pieces, so quote them all; also not excluded: "
              + String.join(", ", others));
    }

    if (shift != null && interval != null && Math.abs(shift) > NOTABLE * interval.width() / 2) {
      warnings.add(
          "taking each natural element as one nucleus shifts the mass by about "
              + Digits.of(shift, 2)
              + " GeV, which its intervals do not include; `method: folded` removes that");
    }
    if (seasonsDiffer(used)) {
      warnings.add(
          "the detectors ran in different seasons and so saw different speeds; with this many"
              + " events that can shift the mass by more than its error. Choose the same seasons"
              + " with time_range");
    }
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
  private static @Nullable Double isotopeShift(
      double mass, List<Observation> used, boolean isMatched) {
    if (used.stream().allMatch(each -> each.detector().target().components().size() == 1)) {
      return null;
    }
    if (!isMatched) {
      // The folded fit takes each isotope on its own.
      return 0.0;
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
                  sums[1] += (double) each.events() * live.meanCos(Cycle.ANNUAL, 1);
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

package org.wimpscope.engine.analysis;

import static java.util.Objects.requireNonNull;

import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.function.BiConsumer;
import org.wimpscope.engine.detector.Background;
import org.wimpscope.engine.detector.Nuisance;
import org.wimpscope.engine.detector.Response;
import org.wimpscope.engine.estimate.ChiSquared;
import org.wimpscope.engine.estimate.Outcome;
import org.wimpscope.engine.estimate.folded.SpectrumFit;
import org.wimpscope.engine.estimate.limits.BestModel;
import org.wimpscope.engine.estimate.limits.Misfit;
import org.wimpscope.engine.math.Digits;
import org.wimpscope.engine.model.DetectorChannel;

/** The verdict with what it rests on, and with what a user must know before trusting it. */
final class VerdictAnalysis {
  /** Few backgrounds are known better than this in shape. */
  private static final double THIN_MARGIN = 0.1;

  /** So many detectors seldom have the same uncertainty for causes of their own. */
  private static final int MANY = 4;

  private VerdictAnalysis() {}

  /** The fit is that of a free halo. */
  static Verdict describe(Estimates estimates, Outcome<SpectrumFit> fit, Warnings warnings) {
    SignalEstimates signal = estimates.signal();
    Verdict bare = signal.verdict();
    warnOfRepeats(estimates.observations(), warnings);
    if (bare.reason().contains(VerdictRules.AS_STATED)) {
      signal
          .search()
          .unstatedErrors()
          .forEach(each -> warnings.add("an excess is not claimed, since " + each));
    }
    if (!signal.bestModel().isKnown()) {
      return bare;
    }
    signal.misfits().forEach(each -> warnings.add(each.detector(), words(each, signal)));
    if (bare.state() != Verdict.State.EXCESS) {
      String hidden =
          signal
              .outsideMasks()
              .optional()
              .filter(
                  test ->
                      test.pValue() < Verdict.EXCESS && signal.search().unstatedErrors().isEmpty())
              .map(
                  test ->
                      ". But outside the misfit a WIMP has "
                          + Digits.of(test.sigmas(), 3)
                          + " σ; state what causes the misfit, to test that")
              .orElse("");
      return bare.because(bare.state(), bare.reason() + hidden)
          .withFit(null, signal.bestModel().get().goodnessOfFit(), signal.misfits());
    }
    BestModel best = signal.ofExcess().optional().orElse(signal.bestModel().get());
    Outcome<ChiSquared> goodness = best.goodnessOfFit();
    BestModel.Margin margin =
        best.margin(requireNonNull(bare.significance()), requireNonNull(bare.localSignificance()));
    if (margin.share() < THIN_MARGIN
        && estimates.observations().stream()
            .noneMatch(each -> hasUncertainShape(each.detector().response()))) {
      warnings.add(
          "the excess has a margin of only "
              + percent(margin.share())
              + ", and every background's shape is taken as exact; state how well it is known with"
              + " shape_uncertainty");
    }
    return bare.because(bare.state(), bare.reason() + words(margin))
        .withFit(
            margin,
            ChiSquared.isImplausible(goodness) && fit.isKnown()
                ? fit.get().goodnessOfFit()
                : goodness,
            signal.misfits());
  }

  private static String percent(double share) {
    return Digits.of(100 * share, 2) + "%";
  }

  private static String words(BestModel.Margin margin) {
    return ". It rests mostly on the background of "
        + margin.detector()
        + (margin.isMost() ? "" : " and others")
        + " "
        + margin.where()
        + ": "
        + (margin.share() < 1
            ? "an error of " + percent(margin.share()) + " in the background"
            : (margin.events() < 100
                    ? Digits.of(margin.events(), 2)
                    : String.format(
                        Locale.ROOT, "%,.0f", Double.valueOf(Digits.of(margin.events(), 2))))
                + " more events of background, shaped like the signal,")
        + " would remove it"
        + (margin.events() < 1
            ? ". The test adds a floor of "
                + DetectorChannel.BACKGROUND_FLOOR
                + " events to the stated background"
            : "");
  }

  private static String words(Misfit misfit, SignalEstimates signal) {
    boolean isNet =
        signal.search().searched().stream()
            .anyMatch(each -> each.name().equals(misfit.detector()) && each.isNet());
    return "far "
        + (misfit.significance() < 0 ? "fewer" : "more")
        + " events were seen than the stated background can give "
        + misfit.where()
        + (misfit.isMasked()
            ? ", so its limits leave out the events " + signal.masked(misfit.detector())
            : isNet
                ? ", so its net rates give no limit"
                : ", so its limits come from the optimum interval")
        + "; check the background and its uncertainty";
  }

  private static boolean hasUncertainShape(Response response) {
    return response.backgrounds().stream()
        .anyMatch(
            each ->
                !each.ofShape().isEmpty()
                    || each.errors() != null
                    || !each.variations().isEmpty()
                    || (each.shape() instanceof Background.Rate rate
                        && response.uncertainty().tables().stream()
                            .anyMatch(table -> table.isOf(rate.curve()))));
  }

  /** Errors that are taken as independent average out, and a common one does not. */
  private static void warnOfRepeats(List<Observation> observations, Warnings warnings) {
    Map<String, Set<String>> users = new LinkedHashMap<>();
    for (Observation each : observations.stream().filter(Observation::hasEnergies).toList()) {
      BiConsumer<String, Nuisance> add =
          (what, nuisance) -> {
            if (nuisance.name() == null) {
              users
                  .computeIfAbsent(
                      percent(nuisance.size()) + " on " + what, key -> new LinkedHashSet<>())
                  .add(each.name());
            }
          };
      Response response = each.detector().response();
      response
          .uncertainty()
          .all()
          .forEach(effect -> add.accept("the " + effect.quantity().word(), effect.nuisance()));
      for (Background component : response.backgrounds()) {
        component
            .ofSize()
            .forEach(nuisance -> add.accept("the background " + component.name(), nuisance));
        component
            .ofShape()
            .forEach(nuisance -> add.accept("the shape of " + component.name(), nuisance));
      }
    }
    users.forEach(
        (what, names) -> {
          if (names.size() >= MANY) {
            warnings.add(
                names.size()
                    + " detectors repeat an uncertainty of "
                    + what
                    + " without a name, so it is taken to average out among them. If it has one"
                    + " cause, give it one name in all, as in {NAME: 0.1}; if not, give each its"
                    + " own");
          }
        });
  }
}

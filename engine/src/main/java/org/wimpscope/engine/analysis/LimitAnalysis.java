package org.wimpscope.engine.analysis;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.estimate.Outcome;
import org.wimpscope.engine.estimate.folded.RecordedSpectrum;
import org.wimpscope.engine.estimate.limits.CombinedLimits;
import org.wimpscope.engine.estimate.limits.Hypothesis;
import org.wimpscope.engine.estimate.limits.Limit;
import org.wimpscope.engine.estimate.limits.LimitSettings;
import org.wimpscope.engine.estimate.limits.SearchedDetector;
import org.wimpscope.engine.estimate.limits.SignalSearch;
import org.wimpscope.engine.estimate.mass.WimpMass;
import org.wimpscope.engine.math.Digits;
import org.wimpscope.engine.math.Lazy;
import org.wimpscope.engine.math.Vectors;
import org.wimpscope.engine.physics.Constants;
import org.wimpscope.engine.physics.SpeedDistribution;
import org.wimpscope.engine.physics.TabulatedSpeeds;
import org.wimpscope.engine.physics.Wimp;

/** The limits as results, with what a user must know before trusting them. */
final class LimitAnalysis {
  static final String NO_EXPOSURE =
      "a limit needs energies and an exposure: set mass_kg or exposure_kg_days";

  /** With up to this many masses for the cross section, η̃ is bounded for each of them too. */
  private static final int FEW_MASSES = 5;

  private static final List<Double> USUAL_ETA_MASSES = List.of(1.0, 10.0, 100.0);

  /** A limit below this share of the expected 95% band takes a shortfall of nearly 4 σ. */
  private static final double TOO_STRONG = 0.7;

  private static final int FEW_EVENTS = 10;

  private final SignalSearch search;
  private final List<CombinedLimits.Found> found;

  /** The mass at which η̃ is measured, if there may be a signal. */
  private final Optional<Double> measured;

  private final boolean isBrief;
  private final Lazy<SpeedDistribution> halo;
  final boolean isExcess;

  LimitAnalysis(Estimates estimates, boolean isBrief, Warnings warnings) {
    this.isBrief = isBrief;
    search = estimates.signal().search();
    halo = new Lazy<>(() -> TabulatedSpeeds.sample(search.settings().halo().average()));
    isExcess = estimates.signal().verdict().state() == Verdict.State.EXCESS;
    measured =
        estimates
            .mass()
            .forSpeeds()
            .optional()
            .map(WimpMass::value)
            .filter(mass -> estimates.signal().verdict().state() != Verdict.State.NO_EXCESS);
    found =
        search.hasExposure()
            ? estimates
                .signal()
                .limits(
                    Stream.concat(
                            search.masses().stream().map(Hypothesis::inHalo),
                            etaMasses(estimates).flatMap(mass -> search.steps(mass).stream()))
                        .toList(),
                    !isBrief)
            : List.of();
    warn(warnings);
    // A signal's own mass matters more than those of the limits.
    List<Double> masses = measured.map(List::of).orElseGet(search::masses);
    estimates
        .observations()
        .forEach(
            each -> GridChecks.warnOfEnd(each.setup(), masses, search.settings().halo(), warnings));
    warnOfTwoSided(warnings);
  }

  /** Among them is the one at which η̃ is measured, so that the two can be drawn together. */
  private Stream<Double> etaMasses(Estimates estimates) {
    LimitSettings settings = search.settings();
    Set<Double> masses = new TreeSet<>(settings.etaMasses());
    if (masses.isEmpty() && settings.masses().size() <= FEW_MASSES) {
      masses.addAll(settings.masses());
    }
    estimates
        .mass()
        .forSpeeds()
        .optional()
        .filter(mass -> !mass.isFitted() || measured.isPresent())
        .ifPresent(mass -> masses.add(mass.value()));
    return masses.isEmpty() ? USUAL_ETA_MASSES.stream() : masses.stream();
  }

  /** An excess distorts the fits at other masses, which says nothing against the background. */
  private void warn(Warnings warnings) {
    Map<String, List<String>> missing = new LinkedHashMap<>();
    for (CombinedLimits.Found each : found) {
      if (each.hypothesis() instanceof Hypothesis.InHalo
          && each.combined() instanceof Outcome.Unavailable<Limit> none
          && !none.reason().equals(Limit.NET_RATES)
          && (!search.settings().masses().isEmpty()
              || !List.of(Limit.UNSEEN, Limit.ONLY_TAIL).contains(none.reason()))) {
        missing
            .computeIfAbsent(
                none.reason().equals(Limit.ONLY_TAIL)
                    ? Limit.ONLY_TAIL
                    : "a signal cannot be seen or cannot be fitted",
                key -> new ArrayList<>())
            .add(Digits.of(each.hypothesis().mass()));
      }
      (isBrief ? Map.of("all detectors", each.combined()) : each.detectors())
          .forEach(
              (name, own) -> {
                if (!isExcess && own.optional().filter(LimitAnalysis::isTooStrong).isPresent()) {
                  warnings.add(
                      name,
                      "far fewer events were seen than the stated background gives, so its limits"
                          + " should not be trusted; check the background and its uncertainty");
                }
              });
    }
    missing.forEach(
        (reason, masses) ->
            warnings.add(
                "there is no limit at "
                    + String.join(", ", masses)
                    + " GeV, where "
                    + reason
                    + "; leave such masses out of limits.masses"));
  }

  private void warnOfTwoSided(Warnings warnings) {
    LimitSettings.TwoSided asked = search.settings().twoSided();
    for (CombinedLimits.Found each : asked == null ? List.<CombinedLimits.Found>of() : found) {
      Limit limit = each.combined().optional().orElse(null);
      Double events = limit == null ? null : limit.events();
      if (limit != null && events != null && !limit.method().equals(Limit.TWO_SIDED)) {
        warnings.add(
            "two-sided limits need every background to be stated in full, and to fit; the limits"
                + " name the method that was used instead");
      } else if (events != null && events < FEW_EVENTS && requireNonNull(asked).toys() == 0) {
        warnings.add(
            "an asymptotic two-sided limit of fewer than "
                + FEW_EVENTS
                + " events can be a third too strong; set limits.toys");
      }
    }
  }

  /** The lowest point of all detectors' limit, among the masses that one of them can see. */
  Optional<Limits.AtMass> lowest(Observation observation) {
    return found.stream()
        .filter(each -> each.hypothesis() instanceof Hypothesis.InHalo && each.combined().isKnown())
        .filter(
            each -> each.detectors().getOrDefault(observation.name(), Options.leftOut()).isKnown())
        .map(each -> new Limits.AtMass(each.hypothesis().mass(), each.combined().get()))
        .min(Comparator.comparingDouble(each -> each.limit().value()));
  }

  /** By cell: the signal at one point of the limit. */
  double[] signal(Observation observation, Limits.AtMass at) {
    Wimp wimp =
        new Wimp(
            at.mass(),
            at.limit().value(),
            search.settings().density(),
            observation.setup().interaction(),
            Constants.PROTON_MASS);
    return Vectors.times(
        observation.instrument.model().signal(wimp, halo.get()),
        requireNonNull(observation.instrument.signalKgDays()));
  }

  /** The same at the lowest point; 0 without a limit. */
  double[] excluded(Observation observation) {
    return lowest(observation)
        .map(at -> signal(observation, at))
        .orElseGet(() -> new double[observation.detector().gridCells()]);
  }

  private static boolean isTooStrong(Limit limit) {
    return limit.expected() != null && limit.value() < TOO_STRONG * limit.expected().band95().low();
  }

  Limits combined() {
    return describe(
        search.searched().stream()
            .filter(SearchedDetector::hasExposure)
            .map(detector -> detector.name())
            .toList(),
        search.hasExposure(),
        CombinedLimits.Found::combined);
  }

  Limits of(String detector) {
    if (isBrief) {
      return new Limits(search.settings().confidence(), null, Options.leftOut(), Options.leftOut());
    }
    return describe(
        null,
        search.searched().stream()
            .anyMatch(each -> each.hasExposure() && each.name().equals(detector)),
        each -> requireNonNull(each.detectors().get(detector)));
  }

  private Limits describe(
      @Nullable List<String> names,
      boolean isExposed,
      Function<CombinedLimits.Found, Outcome<Limit>> limit) {
    List<Limits.AtMass> curve = new ArrayList<>();
    Map<Double, List<Limits.AtSpeed>> steps = new TreeMap<>();
    for (CombinedLimits.Found each : isExposed ? found : List.<CombinedLimits.Found>of()) {
      double mass = each.hypothesis().mass();

      limit
          .apply(each)
          .ifKnown(
              known -> {
                if (each.hypothesis() instanceof Hypothesis.Step step) {
                  steps
                      .computeIfAbsent(mass, key -> new ArrayList<>())
                      .add(new Limits.AtSpeed(step.speed(), known));
                } else {
                  curve.add(new Limits.AtMass(mass, known));
                }
              });
    }
    boolean isReady =
        isExposed
            && search.searched().stream()
                .filter(each -> names == null || names.contains(each.name()))
                .anyMatch(each -> !each.detector().response().signalMasses().isEmpty());
    String reason =
        !isExposed
            ? NO_EXPOSURE
            : Stream.of(Limit.NET_RATES, Limit.ONLY_TAIL)
                .filter(
                    cause -> found.stream().map(limit).anyMatch(Outcome.unavailable(cause)::equals))
                .findFirst()
                .orElse(Limit.UNSEEN);
    return new Limits(
        search.settings().confidence(),
        names,
        curve.isEmpty() ? Outcome.unavailable(reason) : Outcome.of(curve),
        steps.isEmpty()
            ? Outcome.unavailable(isReady ? RecordedSpectrum.READY_SIGNALS : reason)
            : Outcome.of(
                steps.entrySet().stream()
                    .map(
                        each ->
                            new Limits.Eta(
                                each.getKey(),
                                measured.equals(Optional.of(each.getKey())),
                                each.getValue()))
                    .toList()));
  }
}

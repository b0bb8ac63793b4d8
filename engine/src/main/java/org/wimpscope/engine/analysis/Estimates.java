package org.wimpscope.engine.analysis;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.detector.Detector;
import org.wimpscope.engine.estimate.Outcome;
import org.wimpscope.engine.estimate.RecoilSpectrum;
import org.wimpscope.engine.estimate.folded.Consistency;
import org.wimpscope.engine.estimate.limits.AmplitudeSearch;
import org.wimpscope.engine.estimate.limits.SignalSearch;
import org.wimpscope.engine.estimate.limits.Workers;
import org.wimpscope.engine.estimate.modulation.ClaimChecks;
import org.wimpscope.engine.estimate.modulation.CycleFit;
import org.wimpscope.engine.estimate.modulation.JointCycle;
import org.wimpscope.engine.estimate.modulation.ModulationClaim;
import org.wimpscope.engine.estimate.published.PublishedMass;
import org.wimpscope.engine.math.Lazy;
import org.wimpscope.engine.summary.BinSums;
import org.wimpscope.engine.summary.Summary;

/**
 * The one place where estimators meet observations. An analysis describes what it offers, and an
 * ensemble holds the same against the truth. Nothing is worked out before it is asked for.
 */
public final class Estimates {
  /**
   * Up to this many detectors all pairs give a mass; beyond, each target's largest stands for it.
   */
  private static final int MAX_PAIRED = 8;

  private final List<Observation> observations;
  private final Options options;
  private final MassEstimates mass;
  private final Lazy<SignalEstimates> signal;
  private final Lazy<AmplitudeEstimates> amplitudes;
  private final Lazy<Outcome<ModulationClaim>> claim = new Lazy<>(this::judge);
  private final Lazy<Outcome<JointCycle>> cycle = new Lazy<>(() -> cycleOf(timedGroups()));
  private final Map<String, DetectorEstimates> detectors = new LinkedHashMap<>();

  public Estimates(List<Observation> observations, Options options) {
    this(observations, options, null, Workers.THREADS);
  }

  /** What an ensemble's experiments share, since it does not depend on their events. */
  public record Searches(
      Supplier<SignalSearch> ofSpectra, Supplier<Outcome<AmplitudeSearch>> ofAmplitudes) {
    /** For one experiment's own instruments. */
    public static Searches ofObserved(List<Observation> observations, Options options) {
      return of(observations.stream().map(each -> each.instrument).toList(), options);
    }

    public static Searches of(List<Instrument> instruments, Options options) {
      return new Searches(
          SignalEstimates.searchOf(instruments, options),
          AmplitudeEstimates.searchOf(instruments.get(0).setup().cycle(), options));
    }
  }

  /** With searches that are shared, or else null. */
  public Estimates(
      List<Observation> observations, Options options, @Nullable Searches shared, Workers workers) {
    this(observations, options, shared, new MassEstimates(observations, options, workers), null);
  }

  /** The signal's estimates are made anew if they are null. */
  private Estimates(
      List<Observation> observations,
      Options options,
      @Nullable Searches shared,
      MassEstimates mass,
      @Nullable SignalEstimates known) {
    this.observations = observations;
    this.options = options;
    this.mass = mass;
    amplitudes =
        new Lazy<>(
            () ->
                new AmplitudeEstimates(
                    this,
                    shared != null
                        ? shared.ofAmplitudes
                        : AmplitudeEstimates.searchOf(
                            observations.get(0).setup().cycle(), options)));
    signal =
        new Lazy<>(
            () ->
                known != null
                    ? known
                    : new SignalEstimates(
                        observations,
                        options,
                        mass,
                        shared == null ? null : shared.ofSpectra,
                        () -> amplitudes().claim().state() == ModulationClaim.State.SEEN,
                        mass.workers));
    observations.forEach(
        each -> detectors.put(each.name(), new DetectorEstimates(each, options, mass)));
  }

  /** With the mass and the speeds from only those detectors that an excess stands for. */
  Estimates ofSignal() {
    List<Observation> kept =
        observations.stream().filter(each -> !signal().leavesOut(each.name())).toList();
    return kept.size() == observations.size()
        ? this
        : new Estimates(
            observations, options, null, new MassEstimates(kept, options, mass.workers), signal());
  }

  /** The spectra of those observations that have one. */
  static List<RecoilSpectrum> spectra(List<Observation> observations) {
    return observations.stream().flatMap(each -> each.spectrum().optional().stream()).toList();
  }

  /** The observations by the name of their target, in the order given. */
  static Map<String, List<Observation>> byTarget(List<Observation> observations) {
    return observations.stream()
        .collect(
            Collectors.groupingBy(
                each -> each.detector().target().name(), LinkedHashMap::new, Collectors.toList()));
  }

  /** True if a misfit of the free halo may be due to its splines, and not to the detectors. */
  boolean exceedsSplines() {
    return signal().verdict().state().admitsSignal()
        && Consistency.resolvedShare(mass.withExposures()) < 1;
  }

  public List<Observation> observations() {
    return observations;
  }

  public MassEstimates mass() {
    return mass;
  }

  public SignalEstimates signal() {
    return signal.get();
  }

  public Collection<DetectorEstimates> detectors() {
    return detectors.values();
  }

  /** The speeds of each target's detectors together, by the target's name. */
  public Map<String, SpeedEstimates> targets() {
    Map<String, SpeedEstimates> targets = new LinkedHashMap<>();
    byTarget(observations)
        .forEach((name, group) -> targets.put(name, new SpeedEstimates(group, mass)));
    return targets;
  }

  /** The detectors that take part in the joint fit of the modulation. */
  List<DetectorEstimates> timed() {
    return together().stream().filter(each -> each.series().isKnown()).toList();
  }

  /** All detectors, as fits of the modulation in several of them take them. */
  List<DetectorEstimates> together() {
    return detectors().stream().anyMatch(DetectorEstimates::isLasting)
        ? detectors().stream().map(DetectorEstimates::besideLasting).toList()
        : List.copyOf(detectors());
  }

  /** At the fitted phase if the modulation is significant, and else at the expected one. */
  SeasonalSwings swings() {
    CycleFit joint =
        cycle()
            .optional()
            .map(JointCycle::fit)
            .filter(fit -> fit.pValue() < ModulationClaim.SIGNIFICANT)
            .orElse(null);
    return new SeasonalSwings(
        timed(), fit -> joint == null ? fit.perDay() : fit.perDayAtPhaseOf(joint));
  }

  List<List<ClaimChecks.Member>> members() {
    return timedGroups().stream().map(Estimates::members).toList();
  }

  /** The same in groups of one target and energy range, which share an amplitude per kg. */
  List<List<DetectorEstimates>> timedGroups() {
    Map<List<Object>, List<DetectorEstimates>> groups = new LinkedHashMap<>();
    for (DetectorEstimates each : timed()) {
      Detector detector = each.observation().detector();
      groups
          .computeIfAbsent(
              Arrays.asList(
                  detector.target().components(),
                  detector.low(),
                  detector.high(),
                  detector.response().observables()),
              key -> new ArrayList<>())
          .add(each);
    }
    return List.copyOf(groups.values());
  }

  /** The modulation of all detectors. */
  public Outcome<JointCycle> cycle() {
    return cycle.get();
  }

  /** Whether it may be claimed. */
  public Outcome<ModulationClaim> claim() {
    return claim.get();
  }

  public AmplitudeEstimates amplitudes() {
    return amplitudes.get();
  }

  private Outcome<ModulationClaim> judge() {
    return cycle()
        .map(
            joint ->
                ClaimChecks.judge(
                    joint.fit(), members(), () -> swings().ofRate(joint.fit().likelihoodRatio())));
  }

  private static List<ClaimChecks.Member> members(List<DetectorEstimates> group) {
    return group.stream()
        .map(
            each ->
                new ClaimChecks.Member(
                    each.observation().name(), each.cycle(), each.implausibleGap().isPresent()))
        .toList();
  }

  static Outcome<JointCycle> cycleOf(List<List<DetectorEstimates>> groups) {
    if (groups.isEmpty()) {
      return Outcome.unavailable(
          "no detector has enough events with times, over enough of the period");
    }
    return groups.size() == 1 && groups.get(0).size() == 1
        ? groups.get(0).get(0).cycle()
        : JointCycle.of(
            groups.stream()
                .map(group -> group.stream().map(each -> each.series().get()).toList())
                .toList());
  }

  /** The pairs of detectors with different nuclei, in the order given. */
  public List<List<Observation>> pairs() {
    List<Observation> usable =
        observations.stream()
            .filter(
                each ->
                    each instanceof EventObservation
                        && each.setup().isAsInThesis()
                        && !each.detector().target().isCompound())
            .toList();
    if (usable.size() > MAX_PAIRED) {
      usable =
          byTarget(usable).values().stream()
              .map(group -> Collections.max(group, Comparator.comparingLong(Observation::events)))
              .limit(MAX_PAIRED)
              .toList();
    }
    List<List<Observation>> pairs = new ArrayList<>();
    for (int x = 0; x < usable.size(); x++) {
      for (int y = x + 1; y < usable.size(); y++) {
        List<Observation> pair = List.of(usable.get(x), usable.get(y));
        if (byTarget(pair).size() == 2) {
          pairs.add(pair);
        }
      }
    }
    return pairs;
  }

  /** The five published masses of a pair, from some of their sums. */
  public static List<PublishedMass> publishedMasses(
      List<Observation> pair, Function<Summary, List<BinSums>> sums) {
    Function<Observation, PublishedMass.Side> side =
        each -> new PublishedMass.Side(each.setup(), sums.apply(each.summary()));
    return PublishedMass.all(side.apply(pair.get(0)), side.apply(pair.get(1)));
  }
}

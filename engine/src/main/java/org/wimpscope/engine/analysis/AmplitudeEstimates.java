package org.wimpscope.engine.analysis;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.wimpscope.engine.estimate.ChiSquared;
import org.wimpscope.engine.estimate.Measurement;
import org.wimpscope.engine.estimate.Outcome;
import org.wimpscope.engine.estimate.limits.AmplitudeFit;
import org.wimpscope.engine.estimate.limits.AmplitudeSearch;
import org.wimpscope.engine.estimate.limits.Amplitudes;
import org.wimpscope.engine.estimate.modulation.ClaimChecks;
import org.wimpscope.engine.estimate.modulation.JointCycle;
import org.wimpscope.engine.estimate.modulation.ModulationClaim;
import org.wimpscope.engine.math.Lazy;
import org.wimpscope.engine.math.Vectors;
import org.wimpscope.engine.physics.Cycle;
import org.wimpscope.engine.physics.ModulatedHalo;

/** The part of {@link Estimates} that fits a WIMP to the amplitudes of the ranges of energy. */
public final class AmplitudeEstimates {
  private static final String NO_WIMP =
      "no WIMP fits the amplitudes significantly better than none";

  /**
   * One detector's amplitudes, and the tests of the fits in time that they come from.
   *
   * @param solarShares by range: see {@link CycleFit#solarShareOfError}
   */
  record Measured(
      DetectorEstimates detector,
      Amplitudes amplitudes,
      List<ChiSquared> tests,
      double[] solarShares) {}

  private final Estimates estimates;
  private final Supplier<Outcome<AmplitudeSearch>> search;
  private final List<Measured> usable = new ArrayList<>();
  private final List<String> misfits = new ArrayList<>();
  private final Lazy<Outcome<AmplitudeFit>> fit = new Lazy<>(() -> fitOf(usable));
  private final Lazy<Outcome<AmplitudeFit>> significant =
      new Lazy<>(() -> fit().flatMap(all -> significant(all, usable)));

  AmplitudeEstimates(Estimates estimates, Supplier<Outcome<AmplitudeSearch>> search) {
    this.estimates = estimates;
    this.search = search;
    List<Measured> all =
        estimates.together().stream()
            .filter(AmplitudeEstimates::hasAmplitudes)
            .map(AmplitudeEstimates::measure)
            .filter(each -> each.amplitudes.used().length > 0)
            .toList();
    double threshold =
        ChiSquared.IMPLAUSIBLE / all.stream().mapToInt(each -> each.tests.size()).sum();
    for (Measured each : all) {
      if (each.tests.stream().anyMatch(test -> test.pValue() < threshold)) {
        misfits.add(each.amplitudes.source().name());
      } else {
        usable.add(each);
      }
    }
    // Small misfits may add up, in the sums over energy above all.
    List<Measured> timed = usable.stream().filter(each -> !each.tests.isEmpty()).toList();
    if (ChiSquared.isImplausible(
        ChiSquared.sum(timed.stream().map(each -> each.tests.get(0)).toList()))) {
      timed.forEach(each -> misfits.add(each.amplitudes.source().name()));
      usable.removeIf(each -> !each.tests.isEmpty());
    }
  }

  /** What all experiments of a study can share. */
  static Supplier<Outcome<AmplitudeSearch>> searchOf(Cycle cycle, Options options) {
    return new Lazy<>(() -> AmplitudeSearch.of(options.limits(), cycle));
  }

  /** A ready signal is the same all year. */
  private static boolean hasAmplitudes(DetectorEstimates each) {
    Observation own = each.observation();
    return ModulatedHalo.isYearly(own.setup().cycle())
        && own.detector().response().signalMasses().isEmpty()
        && (own instanceof AmplitudeObservation
            || (each.series().isKnown()
                && (own instanceof RateObservation || own.detector().exposure().total() != null)));
  }

  private static Measured measure(DetectorEstimates detector) {
    Observation own = detector.observation();
    if (own instanceof AmplitudeObservation table) {
      return new Measured(
          detector,
          amplitudes(
              own,
              new double[table.bins().size()],
              table.bins().stream()
                  .map(bin -> Outcome.of(new Measurement(bin.amplitude(), bin.error())))
                  .toList()),
          List.of(),
          new double[table.bins().size()]);
    }
    List<Outcome<JointCycle>> cycles =
        own instanceof EventObservation ? detector.cyclesByRange() : List.of();
    return ofCycles(
        detector,
        cycles.isEmpty() ? List.of(detector.cycle()) : cycles,
        Stream.concat(Stream.of(detector.cycle()), cycles.stream())
            .flatMap(cycle -> cycle.flatMap(each -> each.fit().goodnessOfFit()).optional().stream())
            .toList());
  }

  static Measured ofCycles(
      DetectorEstimates detector, List<Outcome<JointCycle>> cycles, List<ChiSquared> tests) {
    return new Measured(
        detector,
        amplitudes(detector, cycles),
        tests,
        cycles.stream()
            .mapToDouble(
                cycle -> cycle.optional().map(each -> each.fit().solarShareOfError()).orElse(0.0))
            .toArray());
  }

  private static Amplitudes amplitudes(
      DetectorEstimates detector, List<Outcome<JointCycle>> cycles) {
    Observation own = detector.observation();
    double[] leaks =
        cycles.stream()
            .mapToDouble(cycle -> cycle.optional().map(each -> each.fit().leakOfSine()).orElse(0.0))
            .toArray();
    if (own.detector().gridCells() == 0) {
      return amplitudes(
          own, leaks, cycles.stream().map(cycle -> cycle.flatMap(JointCycle::amplitude)).toList());
    }
    double kg =
        requireNonNull(own.detector().exposure().total()) / own.timedLiveTime().get().liveDays();
    return amplitudes(
        own,
        leaks,
        cycles.stream()
            .map(cycle -> cycle.map(each -> each.fit().perDay().times(1 / kg)))
            .toList());
  }

  private static Amplitudes amplitudes(
      Observation own, double[] leaks, List<Outcome<Measurement>> byRange) {
    Measurement none = new Measurement(0, Double.POSITIVE_INFINITY);
    List<Measurement> all = byRange.stream().map(each -> each.optional().orElse(none)).toList();
    return new Amplitudes(
        own.instrument.amplitudeSource(own::ranges),
        all.stream().mapToDouble(Measurement::value).toArray(),
        all.stream().mapToDouble(Measurement::error).toArray(),
        leaks);
  }

  /** The detectors that take part. */
  List<Measured> usable() {
    return usable;
  }

  /** The names of those that do not, since the trend and the cycle do not fit their rates. */
  List<String> misfits() {
    return misfits;
  }

  /** Why there are no amplitudes; known if there are. */
  Outcome<List<Measured>> any() {
    if (!usable.isEmpty()) {
      return Outcome.of(usable);
    }
    return Outcome.unavailable(
        !misfits.isEmpty()
            ? "the trend and the cycle do not fit the rates, so the amplitudes cannot be trusted"
            : ModulatedHalo.isYearly(cycle())
                ? "it needs amplitudes for each kg, and a detector that takes any recoil; set"
                    + " mass_kg or exposure_kg_days"
                : "a WIMP's amplitude is known only for a period of one year");
  }

  Cycle cycle() {
    return estimates.observations().get(0).setup().cycle();
  }

  Outcome<AmplitudeSearch> search() {
    return any().flatMap(some -> search.get());
  }

  /** Of all detectors. */
  public Outcome<AmplitudeFit> fit() {
    return fit.get();
  }

  Outcome<AmplitudeFit> fitOf(List<Measured> some) {
    return search().flatMap(known -> AmplitudeFit.of(known, independent(some)));
  }

  /**
   * An error of the solar neutrinos moves all amplitudes at once, by the shares r of their errors.
   * Since r rᵀ ≤ diag(r Σr), errors that are widened so may be taken as independent.
   */
  static List<Amplitudes> independent(List<Measured> some) {
    double sum = some.stream().mapToDouble(each -> Vectors.sum(each.solarShares)).sum();
    return some.stream()
        .map(
            each ->
                new Amplitudes(
                    each.amplitudes.source(),
                    each.amplitudes.values(),
                    Vectors.tabulate(
                        each.solarShares.length,
                        i ->
                            each.amplitudes.errors()[i]
                                * Math.sqrt(1 + each.solarShares[i] * (sum - each.solarShares[i]))),
                    each.amplitudes.leaks()))
        .toList();
  }

  /** The fit of all detectors if its WIMP may be quoted, or else why not. */
  public Outcome<AmplitudeFit> significant() {
    return significant.get();
  }

  /** The same of some detectors' fit. */
  Outcome<AmplitudeFit> significant(AmplitudeFit found, List<Measured> some) {
    if (!(found.pValue() < Verdict.EXCESS)) {
      return Outcome.unavailable(NO_WIMP);
    }
    return new WimpChecks(this, estimates, found, some)
        .fault()
        .map(
            fault ->
                Outcome.<AmplitudeFit>unavailable(
                    "a WIMP fits the amplitudes, but not reliably: " + fault))
        .orElse(Outcome.of(found));
  }

  /** Whether the modulation of a WIMP may be claimed, and why. */
  public record Claim(ModulationClaim.State state, String reason) {}

  /** Of all detectors. */
  public Claim claim() {
    if (fit() instanceof Outcome.Unavailable<AmplitudeFit> none) {
      return new Claim(
          misfits.isEmpty() ? ModulationClaim.State.NOT_SEEN : ModulationClaim.State.UNRELIABLE,
          none.reason());
    }
    if (significant() instanceof Outcome.Unavailable<AmplitudeFit> none) {
      return new Claim(
          none.reason().equals(NO_WIMP)
              ? ModulationClaim.State.NOT_SEEN
              : ModulationClaim.State.UNRELIABLE,
          none.reason());
    }
    Optional<String> doubt =
        usable.stream().allMatch(each -> each.tests.isEmpty())
            ? Optional.of("there are no times in which to test the trend and the fit")
            : fit().get().isPoor()
                ? Optional.of("no WIMP of the chosen halo fits the amplitudes well (p < 0.001)")
                : ClaimChecks.discord(estimates.members());
    return doubt
        .map(reason -> new Claim(ModulationClaim.State.UNRELIABLE, reason))
        .orElse(
            new Claim(
                ModulationClaim.State.SEEN,
                "the data span two periods, a WIMP fits the amplitudes well, and it survives more"
                    + " flexible trends, steps, and the swings that the stated uncertainties"
                    + " allow"));
  }
}

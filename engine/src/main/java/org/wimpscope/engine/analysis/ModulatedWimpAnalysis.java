package org.wimpscope.engine.analysis;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.detector.Quenching;
import org.wimpscope.engine.estimate.ChiSquared;
import org.wimpscope.engine.estimate.Outcome;
import org.wimpscope.engine.estimate.limits.AmplitudeCeiling;
import org.wimpscope.engine.estimate.limits.AmplitudeFit;
import org.wimpscope.engine.estimate.limits.AmplitudeSearch;
import org.wimpscope.engine.estimate.limits.Amplitudes;
import org.wimpscope.engine.estimate.limits.AmplitudesAgainstSpectra;
import org.wimpscope.engine.estimate.limits.Compatibility;
import org.wimpscope.engine.estimate.limits.Limit;
import org.wimpscope.engine.estimate.limits.Regions;
import org.wimpscope.engine.estimate.mass.MassEstimate;
import org.wimpscope.engine.estimate.modulation.ModulationClaim;

/** The WIMP of the amplitudes as results, and how it agrees with the spectra. */
final class ModulatedWimpAnalysis {
  /** Up to this many detectors are also fitted one by one. */
  private static final int FEW_DETECTORS = 6;

  private final Estimates estimates;
  private final AmplitudeEstimates amplitudes;
  private final Limits limits;
  private final @Nullable Outcome<Regions> excess;

  private final boolean isBrief;

  ModulatedWimpAnalysis(Estimates estimates, Limits limits, boolean isBrief) {
    this.isBrief = isBrief;
    this.estimates = estimates;
    amplitudes = estimates.amplitudes();
    excess = estimates.signal().regions();
    this.limits = limits;
  }

  ModulatedWimp.Joint describe(Warnings warnings) {
    amplitudes
        .misfits()
        .forEach(
            name ->
                warnings.add(
                    name,
                    "left out of the fit of a WIMP to the amplitudes, since the trend and the cycle"
                        + " do not fit the rate, or that of a bin of energy; check live_time and"
                        + " modulation.trend"));
    List<AmplitudeEstimates.Measured> all = amplitudes.usable();
    Map<String, ModulatedWimp> each = new LinkedHashMap<>();
    for (AmplitudeEstimates.Measured own :
        !isBrief && all.size() > 1 && all.size() <= FEW_DETECTORS
            ? all
            : List.<AmplitudeEstimates.Measured>of()) {
      each.put(
          own.amplitudes().source().name(), describe(amplitudes.fitOf(List.of(own)), List.of(own)));
    }
    ModulatedWimp joint = describe(amplitudes.fit(), all);
    Outcome<Compatibility> compatibility = amplitudes.fit().flatMap(this::compatibility);
    Outcome<List<AmplitudeCeiling>> ceilings = amplitudes.any().flatMap(some -> ceilings());
    Map<String, List<ModulatedWimp.Range>> ranges = new LinkedHashMap<>();
    for (AmplitudeEstimates.Measured own : all) {
      if (!isBrief) {
        ranges.put(own.amplitudes().source().name(), ranges(own, joint, compatibility, ceilings));
      }
      warnOfEfficiency(own.detector().observation(), warnings);
    }
    AmplitudeEstimates.Claim claim = amplitudes.claim();
    return new ModulatedWimp.Joint(
        joint,
        compatibility,
        ceilings.map(
            some ->
                AmplitudeCeiling.test(
                    some, AmplitudeEstimates.independent(all), limits.confidence())),
        ranges,
        each.isEmpty() ? null : each,
        claim.state(),
        claim.reason(),
        estimates.swings().margins());
  }

  private static void warnOfEfficiency(Observation own, Warnings warnings) {
    if ((own instanceof AmplitudeObservation || own instanceof RateObservation)
        && own.detector().response().corrections().contains("efficiency")) {
      warnings.add(
          own.name(),
          "rates and amplitudes are taken as corrected for `efficiency` already; if they are not,"
              + " divide them by it");
    }
  }

  private ModulatedWimp describe(
      Outcome<AmplitudeFit> fit, List<AmplitudeEstimates.Measured> some) {
    Outcome<AmplitudeFit> significant =
        some.equals(amplitudes.usable())
            ? amplitudes.significant()
            : fit.flatMap(found -> amplitudes.significant(found, some));
    return new ModulatedWimp(
        fit.map(AmplitudeFit::withoutWimp),
        fit.map(AmplitudeFit::pValue),
        significant.flatMap(AmplitudeFit::solutions),
        significant.flatMap(AmplitudeFit::regions),
        new ModulatedWimp.UpperLimits(
            limits.confidence(),
            some.stream().map(each -> each.amplitudes().source().name()).toList(),
            fit.flatMap(ModulatedWimpAnalysis::curve),
            fit.isKnown() ? againstLimits(some) : null),
        caveat(some));
  }

  /** Whatever could fake a modulation could also cancel one. */
  private @Nullable String againstLimits(List<AmplitudeEstimates.Measured> some) {
    for (AmplitudeEstimates.Measured each : some) {
      String name = each.detector().observation().name();
      if (!each.detector().toleratesDecays()) {
        return name + " spans less than two periods, so a decay or a drift could hide a modulation";
      }
      if (each.detector().implausibleGap().isPresent()) {
        return name
            + " has a gap that its live time does not declare, which could hide a modulation";
      }
    }
    return estimates
        .claim()
        .optional()
        .filter(
            claim ->
                claim.state() == ModulationClaim.State.UNRELIABLE
                    && amplitudes.claim().state() != ModulationClaim.State.SEEN)
        .map(
            claim ->
                "the rate changes in a way that is not understood, which could hide a modulation")
        .orElse(null);
  }

  /** A test of the modulation needs no quenching, so a study may well have left it out. */
  private static @Nullable String caveat(List<AmplitudeEstimates.Measured> some) {
    return some.stream()
        .map(each -> each.detector().observation())
        .filter(
            each ->
                !each.hasEnergies()
                    && each.detector().response().quenching().equals(Quenching.none()))
        .findFirst()
        .map(
            each ->
                each.name()
                    + " states no quenching, so its energies are taken for those of the recoils")
        .orElse(null);
  }

  private static Outcome<List<Limits.AtMass>> curve(AmplitudeFit fit) {
    List<Limits.AtMass> curve = new ArrayList<>();
    fit.masses()
        .forEach(
            mass -> fit.limit(mass).ifKnown(limit -> curve.add(new Limits.AtMass(mass, limit))));
    return curve.isEmpty() ? Outcome.unavailable(Limit.UNSEEN) : Outcome.of(curve);
  }

  private Outcome<Compatibility> compatibility(AmplitudeFit fit) {
    if (excess != null && excess.isKnown()) {
      return ChiSquared.isImplausible(excess.get().goodnessOfFit())
          ? Outcome.unavailable("the chosen halo does not fit the spectra")
          : AmplitudesAgainstSpectra.withSignal(fit, excess.get());
    }
    return limits
        .crossSection()
        .flatMap(
            curve -> {
              SortedMap<Double, Double> values = new TreeMap<>();
              curve.forEach(each -> values.put(each.mass(), each.limit().value()));
              return AmplitudesAgainstSpectra.withLimits(fit, values, limits.confidence());
            });
  }

  private Outcome<List<AmplitudeCeiling>> ceilings() {
    return limits.eta().map(all -> all.stream().map(ModulatedWimpAnalysis::ceiling).toList());
  }

  private static AmplitudeCeiling ceiling(Limits.Eta eta) {
    SortedMap<Double, Double> bounds = new TreeMap<>();
    eta.points().forEach(point -> bounds.put(point.speed(), point.limit().value()));
    return new AmplitudeCeiling(eta.mass(), bounds);
  }

  private List<ModulatedWimp.Range> ranges(
      AmplitudeEstimates.Measured own,
      ModulatedWimp joint,
      Outcome<Compatibility> spectra,
      Outcome<List<AmplitudeCeiling>> ceilings) {
    Amplitudes measured = own.amplitudes();
    AmplitudeSearch.Source source = measured.source();
    Outcome<double[]> fitted =
        joint
            .regions()
            .map(
                best ->
                    amplitudes
                        .search()
                        .get()
                        .amplitudes(source, best.regions().mass(), best.regions().crossSection()));
    Outcome<double[]> allowed =
        spectra.map(
            test ->
                amplitudes
                    .search()
                    .get()
                    .amplitudes(source, test.mass(), requireNonNull(test.crossSection())));
    double mass = spectra.optional().map(Compatibility::mass).orElse(MassEstimate.HEAVIEST);
    Outcome<double[]> most =
        ceilings.map(
            all ->
                Collections.min(
                        all,
                        Comparator.comparingDouble(each -> Math.abs(Math.log(each.mass() / mass))))
                    .of(source));
    Observation observation = own.detector().observation();
    List<double[]> ends = observation.ranges();
    return Arrays.stream(measured.used())
        .mapToObj(
            i ->
                new ModulatedWimp.Range(
                    observation.shown(ends.get(i)[0]),
                    observation.shown(ends.get(i)[1]),
                    measured.values()[i],
                    measured.errors()[i],
                    at(fitted, i),
                    at(allowed, i),
                    at(most, i)))
        .toList();
  }

  private static @Nullable Double at(Outcome<double[]> values, int range) {
    return values.optional().map(all -> all[range]).filter(Double::isFinite).orElse(null);
  }
}

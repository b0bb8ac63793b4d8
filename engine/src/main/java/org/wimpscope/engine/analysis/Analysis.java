package org.wimpscope.engine.analysis;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import java.util.Arrays;
import java.util.EnumMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.detector.LiveTime;
import org.wimpscope.engine.estimate.ChiSquared;
import org.wimpscope.engine.estimate.Measurement;
import org.wimpscope.engine.estimate.Outcome;
import org.wimpscope.engine.estimate.folded.FoldedHalo;
import org.wimpscope.engine.estimate.folded.SpectrumFit;
import org.wimpscope.engine.estimate.limits.BestModel;
import org.wimpscope.engine.estimate.limits.Regions;
import org.wimpscope.engine.estimate.limits.Workers;
import org.wimpscope.engine.estimate.mass.WimpMass;
import org.wimpscope.engine.estimate.speeds.HaloFit;
import org.wimpscope.engine.estimate.speeds.HaloPosterior;
import org.wimpscope.engine.estimate.speeds.HaloPriors;
import org.wimpscope.engine.estimate.speeds.Speeds;
import org.wimpscope.engine.physics.Interaction;
import org.wimpscope.engine.physics.Nucleus;
import org.wimpscope.engine.physics.SpeedDistribution;
import org.wimpscope.engine.physics.TabulatedSpeeds;
import org.wimpscope.engine.physics.Target;
import org.wimpscope.engine.summary.Exclusion;
import org.wimpscope.engine.summary.Setup;
import org.wimpscope.engine.summary.Summary;

/** From observations to results, with the default estimators and the published ones beside them. */
public final class Analysis {
  private final Estimates estimates;
  private final Options options;
  private final Warnings warnings = new Warnings();
  private final Map<String, SpeedDistribution> halos = new LinkedHashMap<>();

  /** About the thesis's estimators, which the user did not ask for and cannot mend. */
  private final Warnings caveats = new Warnings();

  /** About the speeds. They are passed on only where there may be a signal. */
  private final Warnings ofSignal;

  private Analysis(List<Observation> observations, Options options, Workers workers) {
    estimates = new Estimates(observations, options, null, workers).ofSignal();
    ofSignal = estimates.signal().verdict().state().admitsSignal() ? warnings : new Warnings();
    this.options = options;
    options
        .halos()
        .forEach((name, halo) -> halos.put(name, TabulatedSpeeds.sample(halo.average())));
  }

  /** The detectors' names must differ. */
  public static Results of(List<Observation> observations, Options options) {
    return of(observations, options, Workers.THREADS);
  }

  /** The same, with others to simulate the experiments that calibrate its tests and limits. */
  public static Results of(List<Observation> observations, Options options, Workers workers) {
    return new Analysis(observations, options, workers).run();
  }

  /** For one detector's share of the work, with warnings of its own. */
  private Analysis(Analysis whole) {
    estimates = whole.estimates;
    options = whole.options;
    halos.putAll(whole.halos);
    ofSignal = estimates.signal().verdict().state().admitsSignal() ? warnings : new Warnings();
  }

  private Results run() {
    boolean isBackground = estimates.signal().verdict().state() == Verdict.State.NO_EXCESS;
    Outcome<Results.Mass> mass =
        MassAnalysis.describe(estimates, isBackground ? ofSignal : warnings);
    LimitAnalysis limits = new LimitAnalysis(estimates, options.isBrief(), warnings);
    Outcome<SpectrumFit> fit = estimates.mass().bestFit();

    Verdict verdict = VerdictAnalysis.describe(estimates, fit, warnings);
    Outcome<SpectrumFit> best = estimates.signal().bestModelWithTimes().map(BestModel::describe);
    TimeAnalysis times = new TimeAnalysis(estimates, options, warnings);
    Limits combined = limits.combined();
    PublishedAnalysis published = new PublishedAnalysis(estimates, halos, caveats);
    Map<String, Results.DetectorResult> detectors =
        describeAll(each -> fitOf(each, fit, best), limits, times);
    Map<String, Results.TargetResult> targets = new LinkedHashMap<>();
    estimates.targets().forEach((name, pooled) -> targets.put(name, describe(pooled, detectors)));
    Results.PublishedMasses masses = published.masses();
    return new Results(
        verdict.with(NuisanceResult.of(estimates, fit, best, combined)),
        combined,
        regions(),
        interactionWords(estimates.observations()),
        couplings(),
        mass,
        ModulationAnalysis.joint(
            estimates,
            () ->
                new ModulatedWimpAnalysis(estimates, combined, options.isBrief())
                    .describe(warnings)),
        detectors,
        targets,
        masses,
        published.massesByYear(),
        warnings.list());
  }

  static String interactionWords(List<Observation> observations) {
    return observations.isEmpty()
        ? Interaction.SCALAR.words()
        : observations.stream().allMatch(each -> each.detector().response().signal() != null)
            ? "that of the given signal"
            : observations.get(0).setup().interaction().words();
  }

  private @Nullable Outcome<Couplings> couplings() {
    if (!options.further().couplings()) {
      return null;
    }
    return estimates.signal().verdict().state() == Verdict.State.NO_EXCESS
        ? Outcome.unavailable("there is no excess to fit them to")
        : estimates
            .mass()
            .ifFittable(() -> Couplings.of(estimates.mass().withExposures(), options.wimpMass()));
  }

  private @Nullable Outcome<Regions> regions() {
    Outcome<Regions> regions = estimates.signal().regions();
    if (regions != null && ChiSquared.isImplausible(regions.flatMap(Regions::goodnessOfFit))) {
      warnings.add(
          "the halo under `limits` does not fit the excess (p < 0.001), so the regions in mass and"
              + " cross section should not be trusted. A background that is missing from the study,"
              + " such as a line, does that too; rule it out before you choose another"
              + " limits.halo");
    }
    return regions;
  }

  /** Side by side, and then in the order given. */
  private Map<String, Results.DetectorResult> describeAll(
      Function<Observation, Outcome<SpectrumFit.OfDetector>> fits,
      LimitAnalysis limits,
      TimeAnalysis times) {
    record Described(String name, Results.DetectorResult result, Analysis own) {}
    // What all detectors wait for is worked out first, so that it has the threads to itself.
    estimates.mass().forSpeeds();
    Map<String, Results.DetectorResult> detectors = new LinkedHashMap<>();
    for (Described each :
        List.copyOf(estimates.detectors()).parallelStream()
            .map(
                detector -> {
                  Analysis own = new Analysis(this);
                  return new Described(
                      detector.observation().name(),
                      own.describe(detector, fits, limits, times),
                      own);
                })
            .toList()) {
      detectors.put(each.name(), each.result());
      warnings.addAll(each.own().warnings);
      caveats.addAll(each.own().caveats);
    }
    return detectors;
  }

  private Results.DetectorResult describe(
      DetectorEstimates detector,
      Function<Observation, Outcome<SpectrumFit.OfDetector>> fits,
      LimitAnalysis limits,
      TimeAnalysis times) {
    ModulationAnalysis modulation = new ModulationAnalysis(options.isBrief(), warnings);
    PublishedAnalysis published = new PublishedAnalysis(estimates, halos, caveats);
    Observation each = detector.observation();
    Summary summary = each.summary();
    Map<Exclusion, Long> excluded = new EnumMap<>(Exclusion.class);
    Arrays.stream(Exclusion.values())
        .forEach(reason -> excluded.put(reason, summary.excluded(reason)));
    DataWarnings.add(each, warnings);
    Outcome<SpectrumFit.OfDetector> fit = fits.apply(each);
    if (ChiSquared.isImplausible(fit.flatMap(SpectrumFit.OfDetector::goodnessOfFit))
        && estimates.mass().bestFit().isKnown()) {
      warnings.add(
          each.name(),
          estimates.exceedsSplines()
              ? "the fit misses fine features of the spectrum (p < 0.001), as it would for a halo"
                  + " with a sharp end or a cold stream; the errors of the mass and the speeds"
                  + " may then be too small"
              : "no halo fits the spectrum (p < 0.001), so what follows from it should not be"
                  + " trusted; check the background, "
                  + (each.detector().gridCells() > 0
                      ? "and the response"
                      : "the efficiency and the resolution"));
    }
    Integer energyBins = each.energyBins();
    boolean isBrief = options.isBrief();
    GridResult grid = isBrief ? null : GridResult.of(each, fit, () -> limits.excluded(each));
    return new Results.DetectorResult(
        each.detector().target().name(),
        each.events(),
        each.timeBins(),
        energyBins,
        summary.rows() + requireNonNullElse(each.timeBins(), 0) + requireNonNullElse(energyBins, 0),
        excluded,
        each.binSums().flatMap(sums -> PublishedAnalysis.meanEnergy(each.setup(), sums)),
        liveDays(each),
        each.detector().exposure().total(),
        isBrief
            ? Options.leftOut()
            : each instanceof NetObservation
                ? Outcome.unavailable(NetObservation.NO_COUNTS)
                : each.hasEnergies()
                    ? Outcome.of(ShownSpectrum.of(each))
                    : each.binSums().map(none -> List.of()),
        isBrief ? noSpeeds() : speeds(detector.halo()),
        modulation.of(detector),
        isBrief ? PublishedAnalysis.leftOut() : published.of(detector),
        isBrief ? Map.of() : published.years(detector),
        each.detector().response().backgrounds().isEmpty()
            ? null
            : fit.map(SpectrumFit.OfDetector::backgrounds),
        fit.map(
            own ->
                new Results.FittedSpectrum(
                    isBrief ? List.of() : grid == null ? own.bins() : grid.fittedBins(),
                    own.exposure(),
                    own.energyScale(),
                    own.goodnessOfFit())),
        limits.of(each.name()),
        each instanceof EventObservation events ? events.rounding.describe(each) : null,
        grid,
        isBrief ? null : SpectrumParts.of(each, fit, limits),
        times.of(each));
  }

  private Results.TargetResult describe(
      SpeedEstimates pooled, Map<String, Results.DetectorResult> detectors) {
    Observation first = pooled.group().get(0);
    HaloPriors priors = options.further().priors();
    return new Results.TargetResult(
        pooled.group().stream().map(Observation::name).toList(),
        effectiveNucleus(first.setup(), estimates.mass().forSpeeds()),
        pooled.group().size() == 1 && !options.isBrief()
            ? requireNonNull(detectors.get(first.name())).speeds()
            : speeds(pooled),
        priors == null
            ? null
            : testable(pooled.speeds(false)).flatMap(speeds -> HaloPosterior.of(speeds, priors)));
  }

  /** In the fit of a free halo; without one, in the best model of the stated backgrounds. */
  private static Outcome<SpectrumFit.OfDetector> fitOf(
      Observation each, Outcome<SpectrumFit> free, Outcome<SpectrumFit> best) {
    return Stream.of(free, best)
        .flatMap(all -> all.optional().stream())
        .map(all -> all.detectors().get(each.name()))
        .filter(Objects::nonNull)
        .findFirst()
        .map(Outcome::of)
        .orElseGet(
            () ->
                each.recorded()
                    .flatMap(known -> free)
                    .flatMap(all -> Outcome.unavailable("there are no events")));
  }

  private static Outcome<Double> liveDays(Observation observation) {
    LiveTime live = observation.detector().exposure().liveTime();
    return (live == null ? observation.timedLiveTime() : Outcome.of(live)).map(LiveTime::liveDays);
  }

  private Results.SpeedResult speeds(SpeedEstimates halo) {
    Outcome<Speeds> speeds = halo.speeds(true);
    Outcome<Measurement> crossSection = halo.densityCrossSection();
    if (speeds.isKnown() && estimates.mass().forSpeeds().get().isRough()) {
      ofSignal.add(
          "the fitted mass is uncertain by more than 25%, which the speeds' errors and the tests of"
              + " halos follow only roughly; set wimp_mass to see them at one mass");
    }
    Outcome<Speeds> testable = testable(speeds);
    return new Results.SpeedResult(
        speeds.map(Speeds::range),
        speeds.map(each -> Results.byOrder(each.moments())),
        speeds.map(Speeds::momentCovariance),
        speeds.map(Speeds::velocity),
        testable.map(
            each ->
                PublishedAnalysis.testHalos(
                    halos, each::judging, each::expectedPoints, each::curve)),
        testable.flatMap(HaloFit::of),
        crossSection,
        halo.eta(true).map(FoldedHalo.Eta::measured));
  }

  private static Results.SpeedResult noSpeeds() {
    return new Results.SpeedResult(
        Options.leftOut(),
        Options.leftOut(),
        Options.leftOut(),
        Options.leftOut(),
        Options.leftOut(),
        Options.leftOut(),
        Options.leftOut(),
        Options.leftOut());
  }

  private Outcome<Speeds> testable(Outcome<Speeds> speeds) {
    return speeds.isKnown() && estimates.mass().restsOnCompounds()
        ? Outcome.unavailable(
            "with a mass that is fitted from compounds, true halos are rejected too often; set"
                + " wimp_mass to test halos at one mass")
        : speeds;
  }

  private static Results.@Nullable EffectiveNucleus effectiveNucleus(
      Setup setup, Outcome<WimpMass> mass) {
    Target target = setup.detector().target();
    if (target.isCompound() || target.components().size() == 1) {
      return null;
    }
    Nucleus nucleus = setup.nucleus();
    return new Results.EffectiveNucleus(
        nucleus.mass(),
        nucleus.effective().massNumber(),
        mass.optional().map(used -> nucleus.alphaSpread(used.value())).orElse(null));
  }
}

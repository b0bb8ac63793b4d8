package org.wimpscope.engine.analysis;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.detector.Background;
import org.wimpscope.engine.detector.Detector;
import org.wimpscope.engine.detector.LiveTime;
import org.wimpscope.engine.estimate.ChiSquared;
import org.wimpscope.engine.estimate.Measurement;
import org.wimpscope.engine.estimate.Outcome;
import org.wimpscope.engine.estimate.folded.FoldedHalo;
import org.wimpscope.engine.estimate.folded.RecordedSpectrum;
import org.wimpscope.engine.estimate.folded.SpectrumFit;
import org.wimpscope.engine.estimate.limits.Regions;
import org.wimpscope.engine.estimate.limits.Workers;
import org.wimpscope.engine.estimate.mass.WimpMass;
import org.wimpscope.engine.estimate.speeds.HaloFit;
import org.wimpscope.engine.estimate.speeds.HaloPosterior;
import org.wimpscope.engine.estimate.speeds.HaloPriors;
import org.wimpscope.engine.estimate.speeds.Speeds;
import org.wimpscope.engine.math.Digits;
import org.wimpscope.engine.math.Poisson;
import org.wimpscope.engine.math.Vectors;
import org.wimpscope.engine.model.Backgrounds;
import org.wimpscope.engine.model.DetectorModel;
import org.wimpscope.engine.physics.Interaction;
import org.wimpscope.engine.physics.Nucleus;
import org.wimpscope.engine.physics.SpeedDistribution;
import org.wimpscope.engine.physics.TabulatedSpeeds;
import org.wimpscope.engine.physics.Target;
import org.wimpscope.engine.summary.Cells;
import org.wimpscope.engine.summary.Exclusion;
import org.wimpscope.engine.summary.Setup;
import org.wimpscope.engine.summary.Summary;

/** From observations to results, with the default estimators and the published ones beside them. */
public final class Analysis {
  private static final int SPECTRUM_BINS = 32;

  private static final double FAR_ABOVE = 2;

  private final Estimates estimates;
  private final Options options;
  private final Warnings warnings = new Warnings();
  private final Map<String, SpeedDistribution> halos = new LinkedHashMap<>();

  /** About the thesis's estimators, which the user did not ask for and cannot mend. */
  private final Warnings caveats = new Warnings();

  /** About the speeds. They are passed on only where there may be a signal. */
  private final Warnings ofSignal;

  private Analysis(List<Observation> observations, Options options, Workers workers) {
    estimates = new Estimates(observations, options, null, workers);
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
    LimitAnalysis limits = new LimitAnalysis(estimates, warnings);
    Outcome<SpectrumFit> fit = estimates.mass().bestFit();

    PublishedAnalysis published = new PublishedAnalysis(estimates, halos, caveats);
    Map<String, Results.DetectorResult> detectors = describeAll(fit, limits);
    Map<String, Results.TargetResult> targets = new LinkedHashMap<>();
    estimates.targets().forEach((name, pooled) -> targets.put(name, describe(pooled, detectors)));
    Results.PublishedMasses masses = published.masses();
    return new Results(
        estimates.signal().verdict(),
        limits.combined(),
        regions(),
        estimates.observations().stream()
            .map(each -> each.setup().interaction())
            .findFirst()
            .orElse(Interaction.SCALAR)
            .words(),
        couplings(),
        mass,
        ModulationAnalysis.joint(estimates),
        detectors,
        targets,
        masses,
        published.massesByYear(),
        warnings.list());
  }

  private @Nullable Outcome<Couplings> couplings() {
    if (!options.further().couplings()) {
      return null;
    }
    return estimates.signal().verdict().state() == Verdict.State.NO_EXCESS
        ? Outcome.unavailable("there is no excess to fit them to")
        : Couplings.of(estimates.mass().withExposures(), options.wimpMass());
  }

  private @Nullable Outcome<Regions> regions() {
    Outcome<Regions> regions = estimates.signal().regions();
    if (regions != null && ChiSquared.isImplausible(regions.flatMap(Regions::goodnessOfFit))) {
      warnings.add(
          "the halo under `limits` does not fit the excess (p < 0.001), so the regions in mass and"
              + " cross section should not be trusted; choose another limits.halo, or quote `mass`,"
              + " which assumes none");
    }
    return regions;
  }

  /** Side by side, and then in the order given. */
  private Map<String, Results.DetectorResult> describeAll(
      Outcome<SpectrumFit> joint, LimitAnalysis limits) {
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
                      detector.observation().name(), own.describe(detector, joint, limits), own);
                })
            .toList()) {
      detectors.put(each.name(), each.result());
      warnings.addAll(each.own().warnings);
      caveats.addAll(each.own().caveats);
    }
    return detectors;
  }

  private Results.DetectorResult describe(
      DetectorEstimates detector, Outcome<SpectrumFit> joint, LimitAnalysis limits) {
    ModulationAnalysis modulation = new ModulationAnalysis(options.trendDegree(), warnings);
    PublishedAnalysis published = new PublishedAnalysis(estimates, halos, caveats);
    Observation each = detector.observation();
    Summary summary = each.summary();
    Map<Exclusion, Long> excluded = new EnumMap<>(Exclusion.class);
    Arrays.stream(Exclusion.values())
        .forEach(reason -> excluded.put(reason, summary.excluded(reason)));
    warnOfData(each);
    Outcome<SpectrumFit.OfDetector> fit = fitOf(each, joint);
    List<Observation.EnergyBin> histogram = each.histogram();
    Integer energyBins = histogram == null ? null : histogram.size();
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
        each.hasEnergies() ? Outcome.of(spectrum(each)) : each.binSums().map(none -> List.of()),
        speeds(detector.halo()),
        modulation.of(detector),
        published.of(detector),
        published.years(detector),
        each.detector().response().backgrounds().isEmpty()
            ? null
            : fit.map(SpectrumFit.OfDetector::backgrounds),
        fit.map(
            own ->
                new Results.FittedSpectrum(
                    own.bins(), own.exposure(), own.energyScale(), own.goodnessOfFit())),
        limits.of(each.name()));
  }

  private Results.TargetResult describe(
      SpeedEstimates pooled, Map<String, Results.DetectorResult> detectors) {
    Observation first = pooled.group().get(0);
    HaloPriors priors = options.further().priors();
    return new Results.TargetResult(
        pooled.group().stream().map(Observation::name).toList(),
        effectiveNucleus(first.setup(), estimates.mass().forSpeeds()),
        pooled.group().size() == 1
            ? requireNonNull(detectors.get(first.name())).speeds()
            : speeds(pooled),
        priors == null
            ? null
            : testable(pooled.speeds(false)).flatMap(speeds -> HaloPosterior.of(speeds, priors)));
  }

  private Outcome<SpectrumFit.OfDetector> fitOf(Observation each, Outcome<SpectrumFit> joint) {
    Outcome<SpectrumFit.OfDetector> fit =
        each.recorded()
            .flatMap(known -> joint)
            .flatMap(
                all -> {
                  SpectrumFit.OfDetector own = all.detectors().get(each.name());
                  return own == null ? Outcome.unavailable("there are no events") : Outcome.of(own);
                });
    if (ChiSquared.isImplausible(fit.flatMap(SpectrumFit.OfDetector::goodnessOfFit))) {
      warnings.add(
          each.name(),
          "no halo fits the spectrum (p < 0.001), so what follows from it should not be trusted;"
              + " check the background, the efficiency and the resolution");
    }
    return fit;
  }

  private static Outcome<Double> liveDays(Observation observation) {
    LiveTime live = observation.detector().exposure().liveTime();
    return (live == null ? observation.timedLiveTime() : Outcome.of(live)).map(LiveTime::liveDays);
  }

  private void warnOfData(Observation each) {
    warnings.addLeftOut(each.detector(), each.setup().interaction());
    if (each.isEmpty()) {
      List<String> reasons = Exclusion.inWords(List.of(each.summary()));
      warnings.add(
          each.name(),
          "no events were selected"
              + (reasons.isEmpty()
                  ? ""
                  : ": "
                      + String.join("; ", reasons)
                      + ". Check the units and the cuts before you quote a limit"));
    }
    each.recorded().ifKnown(spectrum -> warnOfBackground(each.name(), spectrum));
    if (each.summary().undated() > 0 && each.detector().exposure().liveTime() != null) {
      warnings.add(
          each.name(),
          "events without times cannot be checked against the live time, so all were kept; name a"
              + " time column under `columns`, or give only events from within the live time");
    }
    if (each instanceof EventObservation && each.instrument.model().known().size() < Cells.COUNT) {
      warnings.add(
          each.name(),
          "a table (efficiency, background, quenching or form factor) ends inside the energy range;"
              + " mass and speeds use only the part that it covers. Extend the table, or narrow"
              + " energy_range");
    }
  }

  /** A background far above the events is a fault of the study, whatever its uncertainty. */
  private void warnOfBackground(String name, RecordedSpectrum spectrum) {
    Backgrounds backgrounds = spectrum.model().backgrounds();
    DetectorModel.CellRange known = spectrum.model().known();
    double stated = 0;
    for (int c = 0; c < backgrounds.components().size(); c++) {
      double share = Arrays.stream(backgrounds.shape(c, 0), known.from(), known.to()).sum();
      stated +=
          backgrounds.components().get(c).isFree()
              ? 0
              : share * backgrounds.events(c, requireNonNullElse(spectrum.kgDays(), 0.0));
    }
    if (stated > FAR_ABOVE * spectrum.events()
        && Poisson.atMost(spectrum.events(), stated / FAR_ABOVE) < ChiSquared.IMPLAUSIBLE) {
      warnings.add(
          name,
          "the stated background is "
              + Digits.of(stated, 3)
              + " events, but only "
              + Digits.of(spectrum.events(), 3)
              + " were seen; check its unit and the exposure");
    }
  }

  private static List<Results.SpectrumBin> spectrum(Observation observation) {
    Detector detector = observation.detector();
    Cells cells = Cells.of(detector);
    double[] below = Vectors.cumulative(observation.cellCounts());
    Double kgDays = detector.exposure().total();
    List<Background> stated = detector.response().backgrounds();
    boolean isStated =
        !stated.isEmpty()
            && stated.stream()
                .noneMatch(each -> each.isFree() || (each.isRate() && kgDays == null));
    double[] background =
        observation.instrument.model().backgrounds().expected(requireNonNullElse(kgDays, 0.0));
    List<Results.SpectrumBin> bins = new ArrayList<>();
    DetectorModel model = observation.instrument.model();
    int end = model.cuts().stream().reduce((first, last) -> last).orElse(Cells.COUNT);
    for (int cell = model.cutFrom(0), step; cell < end; cell += step) {
      step = Math.min(end, model.cutFrom(cell + Cells.COUNT / SPECTRUM_BINS)) - cell;
      double low = cells.energy(cell);
      double high = cells.energy(cell + step);
      bins.add(
          new Results.SpectrumBin(
              low,
              high,
              Math.round(below[cell + step] - below[cell]),
              isStated ? Arrays.stream(background, cell, cell + step).sum() : null));
    }
    return bins;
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
        testable.map(this::testHalos),
        testable.flatMap(HaloFit::of),
        crossSection,
        halo.eta(true).map(FoldedHalo.Eta::measured));
  }

  private Map<String, Results.HaloTest> testHalos(Speeds speeds) {
    Map<String, Results.HaloTest> tests =
        PublishedAnalysis.testHalos(halos, speeds::judging, speeds::expectedPoints);
    tests.replaceAll(
        (name, test) ->
            test.expected().length == 0
                ? test
                : new Results.HaloTest(
                    test.estimate(),
                    test.expected(),
                    speeds.curve(requireNonNull(halos.get(name)))));
    return tests;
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

package org.wimpscope.engine.analysis;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.detector.Detector;
import org.wimpscope.engine.detector.LiveTime;
import org.wimpscope.engine.estimate.Measurement;
import org.wimpscope.engine.estimate.Outcome;
import org.wimpscope.engine.estimate.RecoilSpectrum;
import org.wimpscope.engine.estimate.mass.MassFit;
import org.wimpscope.engine.estimate.mass.WimpMass;
import org.wimpscope.engine.estimate.speeds.CrossSection;
import org.wimpscope.engine.estimate.speeds.HaloFit;
import org.wimpscope.engine.estimate.speeds.Speeds;
import org.wimpscope.engine.math.Vectors;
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

  private final List<Observation> observations;
  private final Options options;
  private final Warnings warnings = new Warnings();
  private final Map<String, SpeedDistribution> halos = new LinkedHashMap<>();

  private Analysis(List<Observation> observations, Options options) {
    this.observations = observations;
    this.options = options;
    options
        .halos()
        .forEach((name, halo) -> halos.put(name, TabulatedSpeeds.sample(halo.average())));
  }

  /** The detectors' names must differ. */
  public static Results of(List<Observation> observations, Options options) {
    return new Analysis(observations, options).run();
  }

  /** The spectra of those observations that have one. */
  public static List<RecoilSpectrum> spectra(List<Observation> observations) {
    return observations.stream().flatMap(each -> each.spectrum().optional().stream()).toList();
  }

  private Results run() {
    Outcome<MassFit> fit = MassFit.of(spectra(observations));
    Outcome<Results.Mass> mass =
        fit.map(each -> MassAnalysis.describe(each, observations, warnings));
    Outcome<WimpMass> used = options.massForSpeeds(fit);
    ModulationAnalysis modulation = new ModulationAnalysis(options.trendDegree(), warnings);
    PublishedAnalysis published = new PublishedAnalysis(used, halos, warnings);
    Map<String, Results.DetectorResult> detectors = new LinkedHashMap<>();
    for (Observation each : observations) {
      Summary summary = each.summary();
      Map<Exclusion, Long> excluded = new EnumMap<>(Exclusion.class);
      Arrays.stream(Exclusion.values())
          .forEach(reason -> excluded.put(reason, summary.excluded(reason)));
      warnOfData(each);
      Integer timeBins = each instanceof CountObservation counts ? counts.timeBins() : null;
      detectors.put(
          each.name(),
          new Results.DetectorResult(
              each.detector().target().name(),
              each.events(),
              timeBins,
              summary.rows() + requireNonNullElse(timeBins, 0),
              excluded,
              each.binSums().flatMap(sums -> PublishedAnalysis.meanEnergy(each.setup(), sums)),
              liveDays(each),
              each.detector().exposure().total(),
              each.binSums().map(sums -> spectrum(each)),
              speeds(each.spectrum().map(List::of), used),
              modulation.of(each),
              published.of(each),
              published.years(each)));
    }
    Map<String, Results.TargetResult> targets = targets(detectors, used);
    Outcome<Results.JointModulation> joint = modulation.joint(observations);
    Results.PublishedMasses masses = published.masses(observations);
    return new Results(
        mass,
        joint,
        detectors,
        targets,
        masses,
        published.massesByYear(observations),
        warnings.list());
  }

  private static Outcome<Double> liveDays(Observation observation) {
    LiveTime live = observation.detector().exposure().liveTime();
    return (live == null ? observation.timedLiveTime() : Outcome.of(live)).map(LiveTime::liveDays);
  }

  private void warnOfData(Observation each) {
    if (each.events() == 0) {
      warnings.add(each.name(), "no events were selected");
    }
    if (each.summary().undated() > 0 && each.detector().exposure().liveTime() != null) {
      warnings.add(
          each.name(),
          "events without times cannot be checked against the live time; all were kept");
    }
    if (each.spectrum()
        .optional()
        .filter(spectrum -> spectrum.acceptance().tablesFallShort())
        .isPresent()) {
      warnings.add(
          each.name(),
          "a table (efficiency, background, quenching or form factor) ends inside the energy range;"
              + " mass and speeds use only the part that it covers");
    }
  }

  private static List<Results.SpectrumBin> spectrum(Observation observation) {
    Detector detector = observation.detector();
    Cells cells = Cells.of(detector);
    double[] below = Vectors.cumulative(observation.summary().cellCounts());
    Double kgDays = detector.response().background() == null ? null : detector.exposure().total();
    double[] background = observation.instrument.model().background();
    List<Results.SpectrumBin> bins = new ArrayList<>();
    int step = Cells.COUNT / SPECTRUM_BINS;
    for (int cell = 0; cell < Cells.COUNT; cell += step) {
      double low = cells.energy(cell);
      double high = cells.energy(cell + step);
      bins.add(
          new Results.SpectrumBin(
              low,
              high,
              Math.round(below[cell + step] - below[cell]),
              kgDays == null ? null : kgDays * Arrays.stream(background, cell, cell + step).sum()));
    }
    return bins;
  }

  private Results.SpeedResult speeds(Outcome<List<RecoilSpectrum>> pooled, Outcome<WimpMass> mass) {
    Outcome<Speeds> speeds =
        pooled.flatMap(spectra -> mass.flatMap(used -> Speeds.estimate(spectra, used)));
    Outcome<Measurement> crossSection =
        pooled.flatMap(spectra -> mass.flatMap(used -> CrossSection.timesDensity(spectra, used)));
    if (crossSection.isKnown()) {
      warnings.add(
          "density × cross section takes every event above the given background for a WIMP, and is"
              + " then a lower bound: WIMPs too slow to be seen are not counted");
    }
    return new Results.SpeedResult(
        speeds.map(Speeds::range),
        speeds.map(each -> Results.byOrder(each.moments())),
        speeds.map(Speeds::momentCovariance),
        speeds.map(Speeds::velocity),
        speeds.map(
            each -> PublishedAnalysis.testHalos(halos, each.velocity(), each::expectedPoints)),
        speeds.flatMap(HaloFit::of),
        crossSection);
  }

  private Map<String, Results.TargetResult> targets(
      Map<String, Results.DetectorResult> detectors, Outcome<WimpMass> mass) {
    Map<String, Results.TargetResult> targets = new LinkedHashMap<>();
    byTarget(observations)
        .forEach(
            (name, group) -> {
              List<RecoilSpectrum> spectra = spectra(group);
              Observation first = group.get(0);
              targets.put(
                  name,
                  new Results.TargetResult(
                      group.stream().map(Observation::name).toList(),
                      effectiveNucleus(first.setup(), mass),
                      group.size() == 1 || spectra.isEmpty()
                          ? requireNonNull(detectors.get(first.name())).speeds()
                          : speeds(Outcome.of(spectra), mass)));
            });
    return targets;
  }

  /** The observations by the name of their target, in the order given. */
  public static Map<String, List<Observation>> byTarget(List<Observation> observations) {
    return observations.stream()
        .collect(
            Collectors.groupingBy(
                each -> each.detector().target().name(), LinkedHashMap::new, Collectors.toList()));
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

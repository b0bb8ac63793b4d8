package org.wimpscope.jobs.command;

import static java.util.Objects.requireNonNull;

import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.wimpscope.engine.analysis.GridChecks;
import org.wimpscope.engine.analysis.SignalWarnings;
import org.wimpscope.engine.analysis.Warnings;
import org.wimpscope.engine.detector.Observables;
import org.wimpscope.engine.estimate.limits.LimitSettings;
import org.wimpscope.engine.estimate.limits.NeutrinoFloor;
import org.wimpscope.engine.math.Digits;
import org.wimpscope.engine.math.Droppable;
import org.wimpscope.engine.model.DetectorModel;
import org.wimpscope.engine.physics.Wimp;
import org.wimpscope.engine.predict.FurtherForecast;
import org.wimpscope.engine.predict.HaloDescription;
import org.wimpscope.engine.predict.MassForecast;
import org.wimpscope.engine.predict.Prediction;
import org.wimpscope.engine.predict.RecordedBin;
import org.wimpscope.engine.predict.Sensitivity;
import org.wimpscope.engine.predict.TrueSpectra;
import org.wimpscope.engine.simulate.Truth;
import org.wimpscope.engine.summary.Setup;
import org.wimpscope.jobs.io.InputException;
import org.wimpscope.jobs.results.PredictResults;
import org.wimpscope.jobs.spark.SparkWorkers;
import org.wimpscope.jobs.study.Scenarios;
import org.wimpscope.jobs.study.Study;
import org.wimpscope.jobs.study.TruthSpec;
import org.wimpscope.jobs.study.data.DetectorSpec;

/**
 * Rates, spectra, and the mass and the limit to be expected. Starts Spark only to simulate few
 * events.
 */
public final class PredictCommand {
  private static final List<Double> USUAL_MASSES =
      List.of(10.0, 15.0, 20.0, 30.0, 50.0, 70.0, 100.0, 150.0, 200.0);

  /** Upper energies that are tried, as multiples of the highest of the detectors. */
  private static final List<Double> USUAL_STRETCHES = List.of(0.5, 1.5);

  /** For a detector with neither expected events nor an exposure. */
  private static final double USUAL_EVENTS = 250;

  /** Multiples of the stated exposures at which limits are forecast, beside 1. */
  private static final List<Double> USUAL_EXPOSURES = List.of(10.0, 100.0);

  private static final int MAX_FORECASTS = 10_000;

  private PredictCommand() {}

  public static PredictResults run(Run run) {
    Study study = run.study;
    if (!study.hasTruth()) {
      return withoutTruth(run);
    }
    TruthSpec spec = study.truth();
    Truth truth = spec.truths().get(0);
    Warnings warnings = new Warnings();
    study.unused().warnings().forEach(warnings::add);
    if (spec.truths().size() > 1) {
      warnings.add(
          "spectra and rates are for the first of the WIMP masses; put another first in"
              + " truth.wimp_mass to see its own");
    }
    if (!spec.hasCrossSection()) {
      warnings.add(
          "truth.cross_section is not given, so rates are for "
              + Digits.of(truth.wimp().crossSection())
              + " "
              + study.crossSectionKind().unit()
              + "; set it to your own value");
    }
    List<Setup> setups =
        study.detectors().stream().map(each -> Scenarios.withPeriod(study, each, null)).toList();
    setups.forEach(setup -> warnings.addLeftOut(setup.detector(), truth.wimp().interaction()));
    setups.forEach(
        setup -> GridChecks.warnOfEnd(setup, List.of(truth.wimp().mass()), truth.halo(), warnings));
    setups.forEach(setup -> SignalWarnings.add(new DetectorModel(setup), warnings));
    Map<String, Prediction> detectors = new LinkedHashMap<>();
    setups.forEach(
        setup ->
            detectors.put(
                setup.detector().name(), Prediction.of(setup, truth, study.predict().energies())));
    Map<String, Supplier<List<TrueSpectra.Row>>> signals = new LinkedHashMap<>();
    setups.forEach(
        setup ->
            signals.put(
                setup.detector().name(), new Droppable<>(() -> TrueSpectra.rows(setup, truth))));
    long nuclei = setups.stream().map(setup -> setup.detector().target().name()).distinct().count();
    List<MassForecast> forecasts = nuclei > 1 ? forecasts(study, setups, warnings) : null;
    List<Sensitivity> sensitivity = sensitivity(run, setups);
    List<NeutrinoFloor> floor = Sensitivity.floor(setups, study.options().limits(), sensitivity);
    Wimp wimp = truth.wimp();
    return new PredictResults(
        wimp.mass(),
        wimp.crossSection(),
        study.crossSectionKind(),
        wimp.density(),
        detectors,
        HaloDescription.of(truth.halo()),
        spec.profile(),
        forecasts,
        sensitivity.isEmpty() ? null : sensitivity,
        floor.isEmpty() ? null : floor,
        FurtherForecast.of(
            setups,
            truth,
            events(
                study,
                setups,
                study.options().further().couplings() || study.options().further().priors() != null
                    ? warnings
                    : new Warnings()),
            study.options()),
        study.overlays(),
        recorded(setups, truth, detectors),
        signals,
        warnings.list());
  }

  /** The limit to expect needs no WIMP. */
  private static PredictResults withoutTruth(Run run) {
    Study study = run.study;
    LimitSettings limits = study.options().limits();
    List<Setup> setups =
        study.detectors().stream().map(each -> Scenarios.withPeriod(study, each, null)).toList();
    List<Sensitivity> sensitivity = sensitivity(run, setups);
    if (sensitivity.isEmpty()) {
      throw InputException.in(
          study.path(),
          "there is nothing to predict: rates need truth: {wimp_mass: ...}, and the limit to expect"
              + " needs a detector with an exposure, or with mass_kg and a live_time");
    }
    Warnings warnings = new Warnings();
    study.unused().warnings().forEach(warnings::add);
    for (Setup setup : setups) {
      warnings.addLeftOut(setup.detector(), setup.interaction());
      SignalWarnings.add(new DetectorModel(setup), warnings);
    }
    List<NeutrinoFloor> floor = Sensitivity.floor(setups, limits, sensitivity);
    return new PredictResults(
        null,
        null,
        study.crossSectionKind(),
        limits.density(),
        Map.of(),
        HaloDescription.of(limits.halo()),
        null,
        null,
        sensitivity,
        floor.isEmpty() ? null : floor,
        new FurtherForecast(null, null),
        study.overlays(),
        Map.of(),
        Map.of(),
        warnings.list());
  }

  private static List<Sensitivity> sensitivity(Run run, List<Setup> setups) {
    List<Double> given = run.study.predict().exposures();
    return Sensitivity.of(
        setups,
        run.study.options().limits(),
        Stream.concat(Stream.of(1.0), (given.isEmpty() ? USUAL_EXPOSURES : given).stream())
            .distinct()
            .sorted()
            .toList(),
        run.study.options().fitsTime(),
        new SparkWorkers(run.cluster));
  }

  private static Map<String, PredictResults.Recorded> recorded(
      List<Setup> setups, Truth truth, Map<String, Prediction> predictions) {
    Map<String, PredictResults.Recorded> recorded = new LinkedHashMap<>();
    for (Setup setup : setups) {
      String name = setup.detector().name();
      Observables grid = setup.detector().response().observables();
      recorded.put(
          name,
          new PredictResults.Recorded(
              grid == null ? null : grid.axes().get(0).name(),
              RecordedBin.of(setup, truth, requireNonNull(predictions.get(name)))));
    }
    return recorded;
  }

  /** Each detector's expected signal, unless its exposure gives that. */
  private static Map<String, Double> events(Study study, List<Setup> setups, Warnings warnings) {
    Map<String, Double> events = new HashMap<>();
    for (int k = 0; k < setups.size(); k++) {
      DetectorSpec detector = study.detectors().get(k);
      if (!detector.expectedEvents().isEmpty()) {
        events.put(detector.name(), detector.expectedEvents().get(0));
      } else if (setups.get(k).detector().exposure().total() == null) {
        events.put(detector.name(), USUAL_EVENTS);
        warnings.add(
            detector.name(),
            "without expected_events or an exposure, the forecast assumes "
                + Digits.of(USUAL_EVENTS)
                + " events; give one of the two");
      }
    }
    return events;
  }

  private static List<MassForecast> forecasts(Study study, List<Setup> setups, Warnings warnings) {
    Map<String, Double> events = events(study, setups, warnings);
    List<Truth> truths = study.truth().truths();
    Set<Double> masses =
        new TreeSet<>(
            study.predict().masses().isEmpty() && truths.size() == 1
                ? USUAL_MASSES
                : study.predict().masses());
    truths.forEach(each -> masses.add(each.wimp().mass()));
    // Observables have no upper energy that could be moved.
    double highest =
        setups.stream()
            .filter(setup -> setup.detector().gridCells() == 0)
            .mapToDouble(setup -> setup.detector().high())
            .max()
            .orElse(0);
    double threshold =
        setups.stream().mapToDouble(setup -> setup.detector().low()).max().orElseThrow();
    List<Double> uppers =
        study.predict().upperEnergies().isEmpty()
            ? USUAL_STRETCHES.stream()
                .map(each -> each * highest)
                .filter(each -> each > 2 * threshold)
                .toList()
            : study.predict().upperEnergies();
    if (masses.size() * (uppers.size() + 1) > MAX_FORECASTS) {
      throw InputException.in(
          study.path(), "the forecast has more than the limit of " + MAX_FORECASTS + " points");
    }
    return Stream.concat(Stream.of(Optional.<Double>empty()), uppers.stream().map(Optional::of))
        .flatMap(
            upper ->
                MassForecast.forMasses(
                    setups, truths.get(0), List.copyOf(masses), events, upper.orElse(null))
                    .stream())
        .toList();
  }
}
